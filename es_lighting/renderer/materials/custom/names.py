"""The names by which a stand-alone shader can ask for something."""

import re

from es_lighting.scene import limits

ATTRIBUTES = ("aPosition", "aNormal", "aTexCoor", "aColor", "aTangent")
# Those that LearnOpenGL's lighting chapters use for the same things.
SYNONYMS = {
    "aPos": "aPosition",
    "aTexCoords": "aTexCoor",
    "model": "uMMatrix",
    "view": "uVMatrix",
    "projection": "uPMatrix",
    "viewPos": "uCamera",
    "lightPos": "uLightLocation",
}
# A struct, and the type of the scene's lights that fill it; None for the first of any type.
STRUCTS = {"light": None, "dirLight": "directional", "pointLights": "point", "spotLight": "spot"}
MAP_OF = {
    "sTexture": "diffuse_map",
    "sSpecularMap": "specular_map",
    "sNormalMap": "normal_map",
    "sEmissionMap": "emission_map",
    "material.ambient": "diffuse_map",
    "material.diffuse": "diffuse_map",
    "material.specular": "specular_map",
    "material.emission": "emission_map",
}
_FADE = ("attenuation", "reach")
# Each member's type, and the keys of a light that it brings to the shader.
_MEMBERS = {
    **dict.fromkeys(("position", "direction"), ("vec3", ())),
    **{term: ("vec3", (term, "color")) for term in ("ambient", "diffuse", "specular")},
    **dict.fromkeys(("constant", "linear", "quadratic"), ("float", _FADE)),
    **dict.fromkeys(("cutOff", "outerCutOff"), ("float", ("inner_angle", "outer_angle"))),
}
_OF_FIRST_LIGHT = ("uLightLocation", "uLightDirection", "lightColor")
# The types that a shader may declare each as.
UNIFORMS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("uMVPMatrix", "uMMatrix", "uVMatrix", "uPMatrix"), ("mat4",)),
    "uNormalMatrix": ("mat3", "mat4"),
    **dict.fromkeys(("uCamera", "objectColor", *_OF_FIRST_LIGHT), ("vec3",)),
    **dict.fromkeys(("uTime", "uR", "material.shininess"), ("float",)),
    "uResolution": ("vec2",),
    **{name: ("vec3", "sampler2D") if "." in name else ("sampler2D",) for name in MAP_OF},
    **{
        f"{struct}{'[0]' * (struct == 'pointLights')}.{member}": (kind,)
        for struct in STRUCTS
        for member, (kind, _) in _MEMBERS.items()
    },
}
_MEMBER = re.compile(r"(\w+)(?:\[(\d{1,3})\])?\.(\w+)")


def types_of(name: str) -> tuple[str, ...]:
    """None, if nothing supplies a uniform of that name."""
    return UNIFORMS.get(re.sub(r"(?<=^pointLights)\[\d{1,3}\]", "[0]", name), ())


def light_of(name: str) -> tuple[str | None, int, str] | None:
    """The type of light that a supplied name tells of, which of those, and the member."""
    if name in _OF_FIRST_LIGHT:
        return None, 0, name
    if (found := _MEMBER.fullmatch(name)) and found[1] in STRUCTS:
        return STRUCTS[found[1]], min(int(found[2] or 0), limits.LIGHTS), found[3]
    return None


def keys_brought_by(name: str) -> tuple[str, ...]:
    """Those of a light's keys, or of the material's."""
    if light := light_of(name):
        default = ("vec3", ("diffuse", "color") if name == "lightColor" else ())
        return _MEMBERS.get(light[2], default)[1]
    own = "diffuse" if name == "objectColor" else name.partition("material.")[2]
    return own, MAP_OF.get(name, "")
