"""Shaders as people really type them."""

import re
import tomllib
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import es_lighting as es
from es_lighting.formats.scenes.storage import files_of
from es_lighting.formats.shaders import read_pair
from es_lighting.gles.logs import compile_message
from es_lighting.source import Line, text_of
from tests.making import lamp, middle, png, sun, wall

VERTEX = """#version 330 core
layout (location = 0) in vec3 aPos;
layout (location = 1) in vec3 aNormal;
layout (location = 2) in vec2 aTexCoords;
uniform mat4 model, view, projection;
out vec3 P, N;
out vec2 uv;
void main() {
    P = (model * vec4(aPos, 1.0)).xyz;
    N = transpose(inverse(mat3(model))) * aNormal;
    uv = aTexCoords;
    gl_Position = projection * view * vec4(P, 1.0);
}
"""
HEAD = "#version 330 core\nin vec3 P, N; in vec2 uv; out vec4 color;\n"
EVERY_LIGHT = """
struct Surface { vec3 ambient; sampler2D diffuse; vec3 specular; float shininess; };
struct Source {
    vec3 position, direction, ambient, diffuse, specular;
    float constant, linear, quadratic, cutOff, outerCutOff;
};
#define LAMPS 4
uniform Surface material;
uniform Source dirLight, spotLight;
uniform Source pointLights[LAMPS];
uniform vec3 viewPos;
vec3 from(Source s, vec3 L) {
    vec3 n = normalize(N);
    float glint = pow(max(dot(reflect(-L, n), normalize(viewPos - P)), 0.0), material.shininess);
    return s.ambient * material.ambient + s.specular * material.specular * glint
        + s.diffuse * texture(material.diffuse, uv).rgb * max(dot(n, L), 0.0);
}
vec3 placed(Source s) {
    float d = distance(s.position, P);
    return from(s, (s.position - P) / d) / (s.constant + s.linear * d + s.quadratic * d * d);
}
void main() {
    vec3 sum = from(dirLight, -normalize(dirLight.direction));
    for (int i = 0; i < LAMPS; i++) sum += placed(pointLights[i]);
    float c = dot(normalize(P - spotLight.position), normalize(spotLight.direction));
    float inside = (c - spotLight.outerCutOff) / (spotLight.cutOff - spotLight.outerCutOff);
    color = vec4(sum + placed(spotLight) * clamp(inside, 0.0, 1.0), 1.0);
}
"""
GREY = np.full((1, 1), 0.2)
SPOT = es.Light(
    type="spot", position=(0, 0, 2), direction=(0.1, 0, -1), inner_angle=10, outer_angle=25
)


@pytest.fixture
def shaded(tmp_path):
    def make(fragment, lights=(), vertex=VERTEX, **material):
        for name, text in (("a.vert", vertex), ("a.frag", fragment)):
            (tmp_path / name).write_text(text, encoding="utf-8")
        pair = [tmp_path / "a.vert", tmp_path / "a.frag"]
        return wall(lights, shaders={"per-fragment": pair}, **material)

    return make


def showing(color, declared=""):
    return f"{HEAD}{declared}\nvoid main() {{ color = vec4({color}, 1.0); }}"


@pytest.mark.parametrize(
    "lights",
    [
        [],
        [lamp((1, 1, 1), reach=13, ambient=0.1)],
        [SPOT, lamp((1, 0, 1), color=(0.5, 0, 0)), sun(diffuse=0.2), lamp((-1, 0, 1), reach=7)],
    ],
)
def test_a_tutorials_names_are_driven_by_the_scene(draw, shaded, lights):
    material = {"diffuse": (0.2, 0.4, 0.6), "ambient": 0.5, "specular": 0.3, "shininess": 20}
    own = draw(shaded(HEAD + EVERY_LIGHT, lights, **material))
    assert np.abs(own - draw(wall(lights, **material))).max() <= 2


def test_the_first_chapters_names_and_the_notice(shaded, caplog):
    declared = "uniform vec3 lightColor, objectColor, lightPos;"
    light = lamp((0, 0, 0.5), color=(1, 0.4, 1))
    scene = shaded(showing("lightColor * objectColor * lightPos.z", declared), [light], diffuse=0.8)
    assert es.render(scene, (1, 1)).getpixel((0, 0)) == (102, 41, 102)
    assert "330 is compiled as 300 es" in caplog.text and "cannot reach" not in caplog.text


def test_the_newer_names_are_supplied(draw, shaded):
    vertex = VERTEX.replace("uv = aTexCoords;", "uv = aTangent.xw;").replace(
        "out vec2", "in vec4 aTangent; out vec2"
    )
    declared = "uniform vec2 uResolution; uniform sampler2D sNormalMap;"
    color = "uv.x * uv.y, uResolution.x / 255.0, texture(sNormalMap, uv).b"
    scene = shaded(showing(color, declared), vertex=vertex, normal_map=np.full((1, 1), 0.2))
    assert middle(draw(scene)).tolist() == [255, 65, 51]


def test_all_unsupplied_names_come_at_once_as_lines_that_work_when_pasted(draw, shaded):
    vertex = VERTEX.replace("aPos", "in_vertex").replace("projection", "u_proj")
    declared = "uniform vec3 eyePosition; uniform float gain; struct M { vec3 kd; }; uniform M mat;"
    scene = shaded(showing("mat.kd + gain * eyePosition", declared), vertex=vertex, diffuse=0.2)
    with pytest.raises(es.Error) as raised:
        draw(scene)
    pasted = tomllib.loads("\n".join(re.findall(r"\w+ = \{.*", str(raised.value))))
    assert pasted == {
        "inputs": {
            "in_vertex": "aPosition",
            "u_proj": "uPMatrix",
            "eyePosition": "uCamera",
            "mat.kd": "material.diffuse",
        },
    }
    assert "gain needs a value. Give it 1 number in materials.wall.uniforms." in str(raised.value)
    scene.materials["wall"].inputs, scene.materials["wall"].uniforms = pasted["inputs"], {"gain": 0}
    assert middle(draw(scene)).tolist() == [51] * 3
    scene.materials["wall"].inputs["u_proj"] = "uPMatirx"
    with pytest.raises(es.Error, match=r'inputs\.u_proj: .* Did you mean "uPMatrix"'):
        draw(scene)


@pytest.mark.parametrize(
    ("declared", "cure"),
    [
        ("float f(float x) { return pow(x, 32); }", "write 32.0 for 32"),
        ("float f(float x) { return 2 * x; }", "write 32.0 for 32"),
        ("uniform float gain = 1.0;", "no first value"),
        ("in Block { vec3 a; } block;", "no in or out blocks"),
    ],
)
def test_what_only_a_desktop_allows_shows_the_line_and_the_cure(draw, shaded, declared, cure):
    with pytest.raises(es.Error, match=rf"a\.frag:3: .*\n +{re.escape(declared)}\n.*{cure}"):
        draw(shaded(showing("N", declared)))


@pytest.mark.parametrize(
    ("declared", "used", "guess"),
    [
        ("mat4 u_MVMatrix", "u_MVMatrix[0]", "uMVMatrix"),
        ("mat4 worldInverseTranspose", "worldInverseTranspose[0]", "uNormalMatrix"),
        ("mat4 lightSpaceMatrix", "lightSpaceMatrix[0]", None),
        ("mat4 viewProjection", "viewProjection[0]", None),
        ("mat4 inverseView", "inverseView[0]", None),
        ("mat4 transform", "transform[0]", None),
        ("sampler2D ourTexture", "texture(ourTexture, uv)", "sTexture"),
        ("sampler2D u_roughTex", "texture(u_roughTex, uv)", "roughnessMap"),
        ("sampler2D u_aoTex", "texture(u_aoTex, uv)", "sOcclusionMap"),
        ("sampler2D shadowMap", "texture(shadowMap, uv)", None),
        ("sampler2D depthMap", "texture(depthMap, uv)", None),
        ("sampler2D brdfLUT", "texture(brdfLUT, uv)", None),
        ("samplerCube diffuseMap", "texture(diffuseMap, N)", None),
        ("sampler2DShadow tex", "texture(tex, N)", None),
        ("vec3 u_lampPos[2]", "u_lampPos[1]", "uLightLocation"),
        ("vec3 lightIntensity", "lightIntensity", "uLightDiffuse"),
        ("vec3 fogColor", "fogColor", None),
        ("vec3 viewDir", "viewDir", None),
        ("float specularStrength", "specularStrength", None),
        ("float gamma", "gamma", None),
        ("int nLights", "nLights", "uLightCount"),
    ],
)
def test_a_guess_has_the_right_type_and_meaning_or_there_is_none(
    draw, shaded, declared, used, guess
):
    scene = shaded(showing(f"vec3({used})", f"uniform {declared};"), [sun()], diffuse_map=GREY)
    with pytest.raises(es.Error, match="Nothing supplies") as raised:
        draw(scene)
    pasted = tomllib.loads("\n".join(re.findall(r"\w+ = \{.*", str(raised.value))))
    assert pasted == ({"inputs": {re.split(r"\W", declared)[1]: guess}} if guess else {})
    if guess:
        scene.materials["wall"].inputs = pasted["inputs"]
        draw(scene)


@pytest.mark.parametrize(
    ("matrices", "guess"),
    [
        ("transform", "uMVPMatrix"),
        ("projection * transform", "uMVMatrix"),
        ("projection * view * transform", "uMMatrix"),
    ],
)
def test_a_vague_matrix_is_what_the_others_leave_to_do(draw, shaded, matrices, guess):
    vertex = "#version 330\nin vec4 aPos; uniform mat4 transform, view, projection;\n"
    vertex += f"void main() {{ gl_Position = {matrices} * aPos; }}"
    with pytest.raises(es.Error, match=f'transform = "{guess}"'):
        draw(shaded("#version 330\nout vec4 c; void main() { c = vec4(1); }", vertex=vertex))


@pytest.mark.parametrize(
    ("declared", "color", "expected"),
    [
        ("vec3 lightColors[3]", "lightColors[0].r, lightColors[1].g, lightColors[2].b", (2, 4, 0)),
        ("vec3 lightPositions[2], camPos", "lightPositions[1].xz, camPos.z / 5.0", (1, 3, 3)),
        ("Lamp lights[2]", "lights[0].Color.r, lights[1].Color.g, lights[1].Position.x", (2, 4, 1)),
        ("float metallic, roughness, ao", "metallic, roughness, ao", (2, 4, 5)),
        ("vec3 albedo", "albedo", (1, 2, 3)),
        ("sampler2D albedoMap", "texture(albedoMap, uv).rgb", (1, 2, 3)),
        ("sampler2D texture_specular1", "texture(texture_specular1, uv).rgb", (1, 1, 1)),
        ("sampler2D roughnessMap", "texture(roughnessMap, uv).rgb", (3, 3, 3)),
        ("sampler2D metallicMap", "texture(metallicMap, uv).rgb", (1, 1, 1)),
        ("mat3 normalMatrix", "normalize(normalMatrix * vec3(3, 4, 0))", (3, 4, 0)),
        ("bool blinn, gamma, inverse_normals", "blinn, gamma, inverse_normals", (5, 0, 0)),
    ],
)
def test_the_later_chapters_names_are_the_scenes(draw, shaded, declared, color, expected):
    """`expected` is in fifths."""
    scene = shaded(
        showing(color, f"struct Lamp {{ vec3 Position, Color; }}; uniform {declared};"),
        [sun(diffuse=0.4), lamp((0.2, 0, 0.6), diffuse=0.8)],
        render={"specular_model": "blinn-phong"},
        diffuse=(0.2, 0.4, 0.6),
        specular_map=GREY,
        metallic=0.4,
        roughness=0.8,
        metallic_roughness_map=np.array([[(0, 0.75, 0.5)]]),
    )
    assert middle(draw(scene)) == pytest.approx(51 * np.array(expected), abs=1)


@pytest.mark.parametrize("version", ["400", "410 core", "460 compatibility"])
def test_later_desktop_versions_are_taken(draw, shaded, version):
    scene = shaded(showing("0.2, 0.4, 0.6").replace("330 core", version))
    assert middle(draw(scene)).tolist() == [51, 102, 153]


@pytest.mark.parametrize(
    ("unfinished", "after"),
    [
        ("uniform float a", "uniform float b;"),
        ("float f() { float a = 1.0 // one", "float b = a; return b; }"),
        ("struct S { float a; }", "uniform S s;"),
    ],
)
def test_a_missing_semicolon_shows_the_line_that_lacks_it(draw, shaded, unfinished, after):
    with pytest.raises(es.Error) as raised:
        draw(shaded(showing("N", f"{unfinished}\n\n/* a\nnote */\n{after}")))
    assert str(raised.value).split("\n    ")[1:] == [
        unfinished,
        after,
        "Is a ; missing at the end of line 3?",
    ]


@pytest.mark.parametrize(
    "color",
    [
        "vec3(uTime)",
        "viewPos",
        "lightColors[1]",
        "uLightDiffuse[1].rgb",
        "texture(diffuseMap, uv).rgb",
        "texture(material.diffuse, uv).rgb * material.shininess",
        "pointLights[1].position * pointLights[0].linear",
    ],
)
def test_an_undeclared_input_gets_a_declaration_that_works(draw, shaded, color):
    with pytest.raises(es.Error, match="near the top: ") as raised:
        draw(shaded(showing(color), [sun()]))
    draw(shaded(showing(color, str(raised.value).partition("near the top: ")[2]), [sun()]))


def test_an_undeclared_attribute_belongs_in_the_vertex_shader(draw, shaded):
    with pytest.raises(es.Error, match="near the top: in vec3 aColor;"):
        draw(shaded(showing("N"), vertex=VERTEX.replace("* aNormal", "* aColor")))
    with pytest.raises(es.Error, match="Only the vertex shader gets aNormal"):
        draw(shaded(showing("aNormal")))


def test_a_normal_matrix_beside_a_model_view_matrix_gets_a_notice(shaded, caplog):
    declared = "uniform mat3 normalMatrix;"
    vertex = VERTEX.replace("model", "uMVMatrix").replace("* view ", "")
    es.render(shaded(showing("normalMatrix * N", declared), vertex=vertex), (2, 2))
    assert "For view space, use mat3(uMVMatrix)" in caplog.text


@pytest.mark.parametrize("lamps", [False, True])
@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ("zeros", "matrices"),
        ("black", "background's colour"),
        ("hidden", "hidden"),
        ("behind", "from behind"),
        ("small", None),
        ("none", None),
    ],
)
def test_a_picture_without_its_objects_says_so(shaded, caplog, lamps, fault, said):
    lights, settings = [lamp((0, 0, 1))], {"lamps": lamps, "background": [0, 0, 0]}
    scene = wall(lights, render=settings, eye=(0, 0, -3 if fault == "behind" else 3))
    if fault in ("zeros", "black"):
        given = {"model": [0] * 16} if fault == "zeros" else {}
        scene = shaded(showing("0, 0, 0"), lights, render=settings, uniforms=given)
    scene.objects[0].visible = fault != "hidden"
    if fault == "small":
        scene.objects[0].scale, scene.objects[0].position = 0.02, (0.3, 0.3, 0)
    es.render(scene, (160, 160))
    notices = [text for text in caplog.messages if "none of its objects" in text]
    assert [said in text for text in notices] == ([True] if said else [])


def test_the_driver_gets_the_text_as_typed(draw, shaded, tmp_path):
    body = "precision highp float; // 光\n#define K /* a\n b */ vec4(0, 1, 0, 1)\nout vec4 c;\n"
    body += "void main() { c = K; }"
    vertex = "// a title\n\n" + VERTEX.replace("core", "core /* open\n*/")
    assert middle(draw(shaded(f"#version 300 es\n{body}", vertex=vertex))).tolist() == [0, 255, 0]
    _, fragment = read_pair(tmp_path / "a.vert", tmp_path / "a.frag")
    assert text_of(fragment) == f"#version 300 es\n{body}\n"


def test_includes_are_found_from_their_own_file_and_errors_point_into_them(draw, shaded, tmp_path):
    (folder := tmp_path / "lib").mkdir()
    (folder / "a.glsl").write_text('#pragma once\n#include "B.glsl"\n', encoding="utf-16")
    (folder / "b.glsl").write_text('#include "a.glsl"\nconst vec3 K = vec3(0.2);\n')
    text = showing("K", '#include "lib\\a.glsl" // twice\n#include "lib/a.glsl"')
    assert middle(draw(scene := shaded(text))).tolist() == [51] * 3
    assert folder / "b.glsl" in files_of(scene)
    (folder / "b.glsl").write_text("#line 70 3\n\nconst vec3 K = wrong;\n")
    with pytest.raises(es.Error, match=r"b\.glsl:3: .*\n +const vec3 K = wrong"):
        draw(shaded(text))
    (folder / "b.glsl").write_text('#include "b.glsl"')
    with pytest.raises(es.Error, match=r"b\.glsl:1: .* include itself"):
        draw(shaded(text))


def test_shadertoy_is_named(draw, shaded):
    with pytest.raises(es.Error, match=r"Shadertoy.*void main\(\)"):
        draw(shaded("void mainImage(out vec4 o, in vec2 p) { o = vec4(iTime); }"))


def test_on_a_model_each_part_has_its_own_map_with_its_alpha(draw, shaded, tmp_path):
    png(tmp_path / "t.png", [[(0, 200, 0, 51)]])
    (tmp_path / "m.mtl").write_text("newmtl a\nmap_Kd t.png\nnewmtl b\nKd 1 0 0\n")
    (tmp_path / "m.obj").write_text(
        "mtllib m.mtl\nv 0 -9 0\nv 0 9 0\nv -9 0 0\nv 9 0 0\nvt 0 0\n"
        "usemtl a\nf 1/1 2/1 3/1\nusemtl b\nf 2/1 1/1 4/1\n"
    )
    scene = shaded(showing("texture(sTexture, uv).agb", "uniform sampler2D sTexture;"))
    scene.objects = [es.Object(model=tmp_path / "m.obj", material="wall")]
    assert draw(scene)[32, [10, 54]].tolist() == [[51, 200, 0], [255, 255, 255]]


@pytest.mark.parametrize(
    "log",
    ["0:2(7): error: bad", "ERROR: 0:2: bad", "0(1) : warning C1: a\n0(2) : error C1008: bad"],
)
def test_each_makers_log_points_to_the_file(log):
    source = Line("a", "a.frag", 1), Line("b", "b.glsl", 9)
    assert compile_message(log, source) == "b.glsl:9: bad\n    b"


PIECES = [
    '#include "a.frag"',
    "#include",
    "#version 330",
    "#extension",
    "/*",
    "*/",
    "//",
    "\\",
    "é",
]


@given(st.lists(st.sampled_from([*PIECES, "\n", "\r", " ", "\0", "x"]), max_size=12))
def test_any_text_gives_lines_or_a_message(tmp_path, pieces):
    (file := tmp_path / "a.frag").write_text("".join(pieces), encoding="utf-8", newline="")
    with suppress(es.Error):
        assert all("\n" not in line.text for line in read_pair(file, file)[0])
