"""The table of shader inputs. A name means the same in built-in, exported and users' shaders."""

from typing import Literal, NamedTuple

from es_lighting.scene.types import MAPS

# What a value depends on, and so who supplies it.
Scope = Literal["vertex", "instance", "frame", "object", "light", "material", "pass", "batch"]


class Input(NamedTuple):
    scope: Scope
    types: tuple[str, ...]  # that a shader may declare it as
    meaning: str
    keys: tuple[str, ...] = ()  # the settings that reach a shader through it


_COLOR = ("vec3", "vec4")
_MAP, _BOOL = ("sampler2D",), ("bool",)
_FLOAT, _VEC3, _VEC4, _MAT4 = ("float",), ("vec3",), ("vec4",), ("mat4",)
_ATTENUATION, _CONE = ("attenuation", "reach"), ("inner_angle", "outer_angle")
_TERMS = ("ambient", "diffuse", "specular")


def sampler_of(key: str) -> str:
    """diffuse_map is sTexture, as in the book, and normal_map is sNormalMap."""
    return "sTexture" if key == "diffuse_map" else "s" + key.title().replace("_", "")


PLAIN: dict[str, Input] = {
    "aPosition": Input("vertex", _VEC3, "the vertex, in the mesh's own coordinates"),
    "aNormal": Input("vertex", _VEC3, "its unit normal"),
    "aTexCoor": Input("vertex", ("vec2",), "its texture coordinates; v = 0 is a picture's bottom"),
    "aColor": Input("vertex", _COLOR, "its colour"),
    "aTangent": Input("vertex", _VEC4, "the direction of +u, and -1 where the texture is mirrored"),
    "uMMatrix": Input("object", _MAT4, "the model matrix, from the mesh to the world"),
    "uVMatrix": Input("frame", _MAT4, "the view matrix"),
    "uPMatrix": Input("frame", _MAT4, "the projection matrix"),
    "uMVMatrix": Input("object", _MAT4, "view * model"),
    "uMVPMatrix": Input("object", _MAT4, "projection * view * model"),
    "uNormalMatrix": Input(
        "object", ("mat3", "mat4"), "the inverse transpose of the model matrix, at any scale"
    ),
    "uCamera": Input("frame", _VEC3, "the eye's position; very far back, if orthographic"),
    "uTime": Input("frame", _FLOAT, "seconds"),
    "uResolution": Input("frame", ("vec2",), "the picture's size in pixels"),
    "uLightCount": Input("frame", ("int",), "how many lights the scene has"),
    "uLightLocation": Input("light", _VEC3, "the light's position; very far, if it is directional"),
    "uLightDirection": Input("light", _VEC3, "the unit vector from the object's origin to it"),
    **{
        f"uLight{term.title()}": Input("light", _COLOR, f"its {term} colour", (term, "color"))
        for term in _TERMS
    },
    "uLightAttenuation": Input("light", _VEC3, "its kc, kl and kq", _ATTENUATION),
    "uR": Input("material", _FLOAT, "half the mesh's largest extent"),
    **{
        f"u{key.title()}": Input("material", _COLOR, f"the material's {key}", (key,))
        for key in (*_TERMS, "emission")
    },
    "uShininess": Input("material", _FLOAT, "the material's shininess", ("shininess",)),
    "uRoughness": Input("material", _FLOAT, "the material's roughness", ("roughness", "shininess")),
    "uMetallic": Input("material", _FLOAT, "the material's metallic", ("metallic",)),
    **{
        sampler_of(key): Input("material", _MAP, f"the material's {key}", (key,))
        for key in MAPS
        if key != "reflection_map"
    },
}

# The members of LearnOpenGL's structs, and what else only its shaders ask for. lights[i], dirLight,
# pointLights[i] and spotLight have the members of light.
MEMBERS: dict[str, Input] = {
    **{f"light.{key}": Input("light", _VEC3, f"its {key}") for key in ("position", "direction")},
    **{f"light.{term}": PLAIN[f"uLight{term.title()}"] for term in _TERMS},
    **{
        f"light.{term}": Input("light", _FLOAT, f"its attenuation's {term} term", _ATTENUATION)
        for term in ("constant", "linear", "quadratic")
    },
    "light.cutOff": Input("light", _FLOAT, "the cosine of its inner angle", _CONE),
    "light.outerCutOff": Input("light", _FLOAT, "the cosine of its outer angle", _CONE),
    **{
        f"material.{key}": Input(
            "material", (*_COLOR, *_MAP), f"the material's {key}", (key, f"{its_map}_map")
        )
        for key, its_map in zip(
            (*_TERMS, "emission"), ("diffuse", "diffuse", "specular", "emission"), strict=True
        )
    },
    "material.shininess": Input("material", _FLOAT, "the material's shininess", ("shininess",)),
    "material.ao": Input("material", _FLOAT, "1: only a map occludes"),
    **{
        f"material.{key}Map": Input(
            "material", _MAP, f"its {key} times its map, as grey", (*keys, "metallic_roughness_map")
        )
        for key, *keys in (("roughness", "roughness", "shininess"), ("metallic", "metallic"))
    },
    "render.blinn": Input("material", _BOOL, "unless the model is Phong's", ("specular_model",)),
    "render.gamma": Input("material", _BOOL, "whether the scene is sRGB", ("color_space",)),
    "render.inverse_normals": Input("material", _BOOL, "false: normals point outwards"),
}

_ROW = "row {} of the model matrix; per instance, or set with glVertexAttrib"
# What the built-in shaders take besides, in the form that is quickest for them. A light's "peak"
# is its largest colour channel.
PACKED: dict[str, Input] = {
    "aTexCoor2": Input("vertex", ("vec2",), "the vertex's second set of texture coordinates"),
    **{
        f"aModel{axis}": Input("instance", _VEC4, _ROW.format(row))
        for row, axis in enumerate("XYZ")
    },
    "aNormalScale": Input(
        "instance", _VEC4, "likewise: 1 / scale^2 along each axis, and -1 if mirrored, else 1"
    ),
    "uVPMatrix": Input("pass", _MAT4, "projection * view"),
    "uPackedLightPosition": Input("pass", _VEC3, "where each light is, in the world"),
    "uPackedLightDirection": Input("pass", _VEC3, "the unit vector that each light travels along"),
    "uPackedLightAttenuation": Input(
        "pass", _VEC3, "each light's (kc, kl, kq) / peak; with no attenuation, (1 / peak, 0, 0)"
    ),
    "uPackedLightCone": Input(
        "pass", _VEC3, "(cos outer, 1 / (cos inner - cos outer), exponent) of each spot"
    ),
    "uPackedLightColors": Input("pass", _VEC3, "each light's ambient, diffuse and specular / peak"),
    "uPackedLightRange": Input("pass", _VEC3, "(1 / range or 0, 1 for a squared edge, 0) of each"),
    "uPackedLightEnds": Input(
        "pass", ("ivec3",), "where the directional lights, the point lights and the spots end"
    ),
    "uLightProducts": Input(
        "batch", _VEC3, "the light's ambient, diffuse and specular / peak, times the material's"
    ),
    "uShadowMatrix": Input(
        "pass", _MAT4, "from the world to (s, t, depth); for a cube, to the light's position"
    ),
    "uShadowMap": Input(
        "pass", _VEC4, "its first layer, a texel's width at distance 1, 1 / side, and 1 for a cube"
    ),
    "uShadowCube": Input("pass", _VEC4, "a cube face's scale, and depth = y + z / distance"),
    "sShadowMaps": Input("batch", ("sampler",), "depth maps, with TEXTURE_COMPARE_MODE on"),
    "uTerminatorOffset": Input(
        "batch", _FLOAT, "0 for flat faces; else about edge length * angle between normals / 8"
    ),
    "uSide": Input(
        "batch", _FLOAT, "draw twice: 1 with back faces culled, then -1 with front faces culled"
    ),
    "uSceneAmbient": Input("material", _VEC3, "render.ambient * the material's ambient"),
    "uAmbientAndEmission": Input("material", _VEC3, "render.ambient * ambient + emission"),
    "uExposure": Input("material", _FLOAT, "render.exposure"),
    "uUnlitColor": Input("material", _VEC3, "the diffuse colour of an unlit material"),
    "uMetalColor": Input("material", _VEC3, "the diffuse colour again, as a metal's F0"),
    "uMeanRoughness": Input("material", _FLOAT, "the roughness, times the mean of its map"),
    "uDiffuseAlbedo": Input("material", _VEC3, "diffuse * (1 - metallic), unless a map sets that"),
    "uF90Scale": Input(
        "material", _VEC3, "F90 / specular: 1, unless a glTF material says otherwise"
    ),
    "uReflectivity": Input("material", _VEC3, "the material's reflectivity"),
    "uOpacity": Input("material", _FLOAT, "the material's opacity"),
    "uAlphaCutoff": Input("material", _FLOAT, "the material's alpha_cutoff"),
    "uNormalStrength": Input("material", ("mat2",), "normal_strength, turned as the map is turned"),
    "uOcclusionStrength": Input("material", _FLOAT, "1, unless a glTF material says otherwise"),
    "uMapTransform": Input("material", ("mat3x2",), "from the mesh's (u, v, 1) to a map's own"),
    "uCheckerGrid": Input(
        "material", _VEC4, "xyz: where the mesh's origin is, in cells; w: cells per unit"
    ),
    "uCheckerOdd": Input("material", _VEC3, "checker.odd"),
    "uCheckerEven": Input("material", _VEC3, "checker.even"),
    "sLinearDiffuseMap": Input("material", _MAP, "the diffuse map, decoded if the scene is sRGB"),
    "sDiffuseSpecularMap": Input("material", _MAP, "that map, with a grey specular map as alpha"),
    "sLinearEmissionMap": Input("material", _MAP, "the emission map, decoded if the scene is sRGB"),
    "sReflectionMap": Input("material", _MAP, "the material's reflection_map"),
    "sEnvironment": Input("material", _MAP, "render.environment: a panorama, -Z in the middle"),
    "uEnvironmentLight": Input("material", _VEC3, "render.environment_light"),
    "sEnvironmentLight": Input(
        "material", ("sampler",), "prefiltered radiance; the last mipmap is the irradiance"
    ),
    "uEnvironmentLevels": Input("material", _FLOAT, "the number of that last mipmap"),
    "sDfgTable": Input("material", _MAP, "the split sum's factors, by N.V and roughness"),
}

INPUTS = PLAIN | MEMBERS | PACKED

# LearnOpenGL's names for the same things. One that is declared as another type is something else.
SYNONYMS = {
    "aPos": "aPosition",
    "aTexCoords": "aTexCoor",
    "model": "uMMatrix",
    "view": "uVMatrix",
    "projection": "uPMatrix",
    "viewPos": "uCamera",
    "lightPos": "uLightLocation",
    "lightColor": "uLightDiffuse",
    "objectColor": "uDiffuse",
    "normalMatrix": "uNormalMatrix",
    "camPos": "uCamera",
    "cameraPos": "uCamera",
    "lightPositions": "uLightLocation",
    "lightColors": "uLightDiffuse",
    "metallic": "uMetallic",
    "roughness": "uRoughness",
    "ao": "material.ao",
    **dict.fromkeys(
        ("albedo", "albedoMap", "diffuseMap", "diffuseTexture", "floorTexture", "texture_diffuse1"),
        "material.diffuse",
    ),
    **dict.fromkeys(("specularMap", "texture_specular1"), "material.specular"),
    **dict.fromkeys(("normalMap", "texture_normal1"), "sNormalMap"),
    "metallicMap": "material.metallicMap",
    "roughnessMap": "material.roughnessMap",
    "aoMap": "sOcclusionMap",
    "blinn": "render.blinn",
    "gamma": "render.gamma",
    "inverse_normals": "render.inverse_normals",
}
MEMBER_SYNONYMS = {
    **{f"light.{key.title()}": f"light.{key}" for key in ("position", "linear", "quadratic")},
    **dict.fromkeys(("light.Color", "light.color"), "light.diffuse"),
    **{f"material.{name}": own for name, own in SYNONYMS.items() if name.startswith("texture_")},
}


def canonical_name(name: str) -> str:
    """The table's name for it, if it is a synonym."""
    return SYNONYMS.get(name) or MEMBER_SYNONYMS.get(name, name)
