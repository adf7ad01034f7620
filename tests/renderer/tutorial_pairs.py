"""Pairs with the names and the forms of LearnOpenGL's, one for each of its 27 lit examples.

Run as a program, this draws them in a folder, and prints what became of each.
"""

import json
import sys
from pathlib import Path

import es_lighting as es
from tests.making import lamp, middle, sun, wall

VERTEX = """#version 330 core
layout (location = 0) in vec3 aPos;
layout (location = 1) in vec3 aNormal;
layout (location = 2) in vec2 aTexCoords;
layout (location = 3) in vec3 aTangent;
layout (location = 4) in vec3 aBitangent;
uniform mat4 model, view, projection, lightSpaceMatrix;
uniform mat3 normalMatrix;
uniform bool inverse_normals;
{outputs}
void main()
{{
    {o}P = vec3(model * vec4(aPos, 1.0));
    {o}N = {normal};
    {o}T = mat3(model) * aTangent;
    {o}uv = aTexCoords;
    gl_Position = projection * view * vec4({o}P, 1.0f);
}}
"""
FRAGMENT = """#version 330 core
{inputs}
layout (location = 0) out vec4 FragColor;
{declared}
float facing(vec3 place) {{ return max(dot(normalize({i}N), normalize(place - {i}P)), 0.0); }}
void main()
{{
    vec3 P = {i}P, N = {i}N, T = {i}T, sum = vec3(0.0);
    vec2 uv = {i}uv;
    {body};
    FragColor = vec4(sum, 1.0);
}}
"""


def pair(declared, body, *, block=False, normal="mat3(transpose(inverse(model))) * aNormal"):
    members = "vec3 P;", "vec3 N;", "vec3 T;", "vec2 uv;"

    def varyings(way, name):
        if block:
            return f"{way} VS_OUT {{\n{' '.join(members)}\n}} {name};"
        return " ".join(f"{way} {each}" for each in members)

    o, i = ("vs_out.", "fs_in.") if block else ("", "")
    return (
        VERTEX.format(outputs=varyings("out", "vs_out"), o=o, normal=normal),
        FRAGMENT.format(inputs=varyings("in", "fs_in"), i=i, declared=declared, body=body),
    )


def structs(maps, members, lights="light"):
    """A material with those maps, and lights with those members besides the usual ones."""
    material = " ".join(
        f"{'sampler2D' if term in maps else 'vec3'} {term};"
        for term in ("ambient", "diffuse", "specular", "emission")
    )
    return (
        f"struct Material {{ {material} float shininess; }}; uniform Material material;\n"
        f"struct Light {{ vec3 position, direction, ambient, diffuse, specular; {members} }};\n"
        f"uniform Light {lights}; uniform vec3 viewPos;"
    )


def each_light(count, term):
    return f"for (int i = 0; i < {count}; ++i) sum += {term}"


PLAIN = "uniform vec3 lightPos, viewPos, lightColor, objectColor;"
LAMBERT = "sum = lightColor * objectColor * facing(lightPos)"
FADES = "float constant, linear, quadratic;"
SPOT = f"{FADES} float cutOff, outerCutOff;"
MAPPED = "sum = light.diffuse * texture(material.diffuse, uv).rgb * facing(light.position)"
GLINT = "light.specular * pow(facing(viewPos), material.shininess)"
SHINY = f"{MAPPED} + {GLINT} * texture(material.specular, uv).rgb"
FADED = f"{SHINY}; sum /= light.constant + light.linear + light.quadratic"
COSINE = "dot(normalize(P - light.position), light.direction)"
BOTH = "diffuse specular"
ARRAYS = "uniform vec3 lightPositions[4]; uniform vec3 lightColors[4]; uniform vec3 camPos;"
SUMMED = each_light(4, "lightColors[i] * facing(lightPositions[i])")
LISTED = "struct Light { vec3 Position; vec3 Color; }; uniform sampler2D diffuseTexture;"
OF_LIST = "lights[i].Color * facing(lights[i].Position) * texture(diffuseTexture, uv).rgb"
NUMBERS = f"{ARRAYS} uniform vec3 albedo; uniform float metallic, roughness, ao;"
BY_NUMBERS = f"{SUMMED}; sum *= albedo * (1.0 - metallic) * roughness * ao * facing(camPos)"
PICTURES = f"{ARRAYS} uniform sampler2D albedoMap, normalMap, metallicMap, roughnessMap, aoMap;"
BY_PICTURES = (
    f"{SUMMED}; sum *= texture(albedoMap, uv).rgb * (1.0 - texture(metallicMap, uv).r) * "
    "texture(roughnessMap, uv).r * texture(aoMap, uv).r * texture(normalMap, uv + dFdx(uv)).b"
)
CUBES = "uniform samplerCube irradianceMap, prefilterMap; uniform sampler2D brdfLUT;"
IRRADIANCE = "sum += texture(irradianceMap, N).rgb"
SPLIT_SUM = f"{IRRADIANCE} + textureLod(prefilterMap, N, 2.0).rgb * texture(brdfLUT, uv).r"
PBR = {"normal": "normalMatrix * aNormal"}

FOR_ES30 = {
    "colours": pair(PLAIN, "sum = lightColor * objectColor"),
    "diffuse": pair(PLAIN, LAMBERT),
    "materials": pair(
        structs("", ""), f"sum = light.ambient * material.ambient + {GLINT} * material.specular"
    ),
    "plastic": pair(structs("", ""), "sum = light.diffuse * material.diffuse * facing(viewPos)"),
    "diffuse map": pair(structs("diffuse", ""), f"{MAPPED} + {GLINT} * material.specular"),
    "specular map": pair(structs(BOTH, ""), SHINY),
    "emission map": pair(
        structs(f"{BOTH} emission", ""), f"{SHINY} + texture(material.emission, uv).rgb"
    ),
    "directional": pair(structs(BOTH, ""), SHINY.replace("light.position", "P - light.direction")),
    "point": pair(structs(BOTH, FADES), FADED),
    "spot": pair(structs(BOTH, SPOT), f"if ({COSINE} > light.cutOff) {{ {FADED}; }}"),
    "soft spot": pair(
        structs(BOTH, SPOT),
        f"{FADED}; sum *= smoothstep(light.outerCutOff, light.cutOff, {COSINE})",
    ),
    "multiple lights": pair(
        structs(BOTH, SPOT, "dirLight, pointLights[4], spotLight"),
        each_light(4, "(pointLights[i].diffuse + dirLight.diffuse + spotLight.diffuse) / 8.0"),
    ),
    "model": pair("uniform sampler2D texture_diffuse1;", "sum = texture(texture_diffuse1, uv).rgb"),
    "pbr": pair(NUMBERS, BY_NUMBERS, **PBR),
    "pbr with maps": pair(PICTURES, BY_PICTURES, **PBR),
}
FOR_ES31 = {
    "phong": pair(PLAIN, f"{LAMBERT} * pow(facing(viewPos), 32)"),
    "blinn": pair(
        f"{PLAIN} uniform sampler2D floorTexture; uniform bool blinn;",
        "sum = texture(floorTexture, uv).rgb * facing(blinn ? lightPos + viewPos : lightPos)",
        block=True,
    ),
    "gamma": pair(
        f"{ARRAYS} uniform sampler2D floorTexture; uniform bool gamma;",
        f"{SUMMED} * texture(floorTexture, uv).rgb; if (gamma) sum = sqrt(sum)",
        block=True,
    ),
    "normal map": pair(
        f"{PLAIN} uniform sampler2D diffuseMap, normalMap;",
        "sum = texture(diffuseMap, uv).rgb * texture(normalMap, uv).b * normalize(T).x",
        block=True,
    ),
    "hdr": pair(
        f"{LISTED} uniform Light lights[16];",
        each_light(16, OF_LIST),
        block=True,
        normal="inverse_normals ? -aNormal : aNormal",
    ),
    "bloom": pair(
        f"{LISTED} uniform Light lights[4]; layout (location = 1) out vec4 BrightColor;",
        f"{each_light(4, OF_LIST)}; BrightColor = vec4(1.0)",
        block=True,
    ),
}
# They need pictures that only their own programs make or load.
UNSUPPLIED = {
    "shadow map": pair(
        f"{PLAIN} uniform sampler2D shadowMap;",
        f"{LAMBERT} * texture(shadowMap, 1.0 / textureSize(shadowMap, 0)).r",
        block=True,
        normal="mat3(lightSpaceMatrix) * aNormal",
    ),
    "point shadows": pair(
        f"{PLAIN} uniform samplerCube depthMap; uniform float far_plane; uniform bool shadows;",
        f"{LAMBERT} * (shadows ? texture(depthMap, P).r * far_plane : 1.0)",
        block=True,
    ),
    "parallax": pair(
        "uniform sampler2D diffuseMap, depthMap; uniform float heightScale;",
        "sum = texture(diffuseMap, uv + N.xy * texture(depthMap, uv).r * heightScale).rgb",
        block=True,
        normal="cross(aTangent, aBitangent)",
    ),
    "irradiance": pair(NUMBERS + CUBES, f"{BY_NUMBERS}; {IRRADIANCE}", **PBR),
    "ibl": pair(NUMBERS + CUBES, f"{BY_NUMBERS}; {SPLIT_SUM}", **PBR),
    "ibl with maps": pair(PICTURES + CUBES, f"{BY_PICTURES}; {SPLIT_SUM}", **PBR),
}


def scene_of(texts, folder):
    files = folder / "a.vert", folder / "a.frag"
    for file, text in zip(files, texts, strict=True):
        file.write_text(text)
    lights = [lamp((0, 0, 1), diffuse=0.5), sun(diffuse=0.5)]
    return wall(lights, shaders={"per-fragment": files}, diffuse=0.8, roughness=0.5)


def outcome(texts, folder, draw):
    """The red level in the middle, or the message."""
    try:
        return int(middle(draw(scene_of(texts, folder)))[0])
    except es.Error as error:
        return str(error)


def main(folder):
    from es_lighting.formats.models import outside_files
    from tests.pictures import levels

    phong = FOR_ES31["phong"]
    others = {
        "typo": (phong[0], phong[1].replace("FragColor = ", "FragColour = ")),
        "es": [text.replace("330 core", "300 es\nprecision highp float;") for text in phong],
    }
    with es.Renderer((9, 9)) as renderer:

        def draw(scene):
            return levels(renderer.render(scene))

        pairs = FOR_ES31 | UNSUPPLIED | others
        outcomes = {name: outcome(texts, folder, draw) for name, texts in pairs.items()}
        with outside_files(False):
            outcomes["shared"] = outcome(phong, folder, draw)
    print(json.dumps(outcomes))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
