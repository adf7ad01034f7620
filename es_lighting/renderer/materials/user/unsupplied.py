"""One message for all the names that nothing supplies, with a line to paste.

A wrong guess draws a wrong picture and says nothing, so a name that is unclear gets none.
"""

import json
import re

from es_lighting.errors import InputError
from es_lighting.gles.programs import Program, Uniform
from es_lighting.renderer.materials.inputs import canonical_name
from es_lighting.renderer.materials.light_inputs import input_named, light_input
from es_lighting.scene.types import Material

# What a name's letters suggest. The first that fits, and has the right type, wins. "" is no input.
_ATTRIBUTES = {
    "bitan|binorm|instance|offset|morph|target|bone|joint|weight": "",
    "norm|nrm|nor$": "aNormal",
    "tang|^(a|in|v)?tan$": "aTangent",
    "uv|(?<!ver)tex|^(a|in|v)?st$": "aTexCoor",
    "col": "aColor",
    "pos|vert|coord": "aPosition",
}
_MATRICES = {
    "light|shadow|tex(?<!vertex)|uv|bone|joint|prev|last": "",
    "norm|^u?nmat|inv.*transp": "uNormalMatrix",
    "inv": "",
    "mvp|wvp|pvm|(model|world).*proj|proj.*model": "uMVPMatrix",
    "(model|world)view|^u?mv(mat|$)": "uMVMatrix",
    "viewproj|projview|^u?(vp|pv)(mat|$)": "",  # the plain inputs have no such product
    "proj|^u?p(mat|$)": "uPMatrix",
    "view|camera|^u?v(mat|$)": "uVMatrix",
    "model|world|^u?m(mat|$)": "uMMatrix",
}
_SAMPLERS = {
    "shadow|depth|height|env|sky|irrad|screen|light|noise|ramp|lut|buffer|detail": "",
    "metal.*rough|rough.*metal": "sMetallicRoughnessMap",
    "rough": "roughnessMap",
    "metal": "metallicMap",
    "occl|^[us]?(tex(ture)?)?ao": "sOcclusionMap",
    "spec": "sSpecularMap",
    "norm": "sNormalMap",
    "emi|glow": "sEmissionMap",
    "diff|albedo|col": "sTexture",
    "^[us]?(my|our|main|base|i)?(tex(ture)?|sampler|image|map|channel|unit|d)+$": "sTexture",
}
_LIGHT = "(?=.*((?<!high)light|(?<!c)lamp|sun))"
_OTHERS = {
    f"{_LIGHT}.*amb": "uLightAmbient",
    f"{_LIGHT}.*spec": "uLightSpecular",
    f"{_LIGHT}.*(dif|col|intens|radiance)": "uLightDiffuse",
    f"{_LIGHT}.*atten": "uLightAttenuation",
    f"{_LIGHT}.*(pos|loc)": "uLightLocation",
    f"{_LIGHT}.*dir": "light.direction",
    "^[un]?(num|n)(of)?lights$|lights?(count|num)": "uLightCount",
    "^u?(light|lamp|sun)s?$": "uLightLocation",
    "(cam|eye|view).*(pos|loc)|^u?(cam|camera|eye)$": "uCamera",
    "ambi|^(u|mat|material)?ka$": "material.ambient",
    "spec|^(u|mat|material)?ks$": "material.specular",
    "emis|^(u|mat|material)?ke$": "material.emission",
    "diff|albedo|^(u|mat|material)?kd$": "material.diffuse",
    "^u?(base|obj|object|mat|material|surface|model|main|our)?colou?r$": "material.diffuse",
    "shin|spec.*(pow|exp)": "material.shininess",
    "rough": "uRoughness",
    "metal": "uMetallic",
    "^[ui]?(elapsed|global|current)?(time|seconds)$": "uTime",
    "^[ui]?(screen|viewport|window)?resolution$|(screen|viewport|window)size": "uResolution",
}
# What to do about some names that have no input.
_CURES = {
    "bitan|binorm": "Use cross(aNormal, aTangent.xyz) * aTangent.w, with a vec4 aTangent.",
    "^u?(viewproj|projview|projectionview|vp|pv)": "Use uPMatrix * uVMatrix.",
    "shadow(map|tex|mat)|lightspace": "Your own shaders get no shadow maps. Take it out.",
}


def unsupplied(program: Program, names: list[str], material: Material, place: str) -> InputError:
    guesses = _guesses(program, names, material)
    places = dict.fromkeys(map(program.place_of, names))
    rows = ["\n".join(places), f"Nothing supplies {', '.join(names)}."]
    if guesses:
        rows[-1] += f" Put this in [{place}], and check it:"
        rows.append(f"inputs = {_inline(material.inputs | guesses)}")
    rows += [
        _cure(name, program.uniforms.get(name), place) for name in names if name not in guesses
    ]
    return InputError("\n    ".join(rows))


def _guesses(program: Program, names: list[str], material: Material) -> dict[str, str]:
    guesses: dict[str, str] = {}
    for name in names:
        guess = _likeliest(name, program.uniforms.get(name))
        if guess and guess not in guesses.values():  # two names are two things
            guesses[name] = guess
    # A matrix that is just called "transform" is whatever the others leave to do.
    meanings = material.inputs | guesses
    taken = {canonical_name(meanings.get(name, name)) for name in program.uniforms}
    for name in names:
        is_vague = re.fullmatch("u?(transform(ation)?)?(mat|matrix)?", _letters(name))
        is_needed = taken.isdisjoint(("uMMatrix", "uMVMatrix", "uMVPMatrix"))
        if is_vague and is_needed and _fits("uMMatrix", program.uniforms.get(name)):
            rest = "uMVMatrix" if "uPMatrix" in taken else "uMVPMatrix"
            guesses[name] = "uMMatrix" if "uVMatrix" in taken else rest
            taken.add(guesses[name])
    return guesses


def _likeliest(name: str, uniform: Uniform | None) -> str:
    letters = _letters(name)
    if uniform is None:
        return next((ours for word, ours in _ATTRIBUTES.items() if re.search(word, letters)), "")
    index = found[0] if (found := re.search(r"\[\d+\]", name)) else ""
    if (member := name.rpartition(".")[2]) != name:
        ours = f"light.{member}" if re.match(_LIGHT, letters) else f"material.{member}"
        if light_input(ours) and index:
            return f"pointLights{index}.{member}" if _fits(ours, uniform) else ""
        if _fits(ours, uniform) and not index:
            return ours
    kind = uniform.type
    table = _SAMPLERS if kind.is_sampler else _MATRICES if kind.is_matrix else _OTHERS
    for pattern, ours in table.items():
        if re.search(pattern, letters) and (not ours or _fits(ours, uniform)):
            if index:
                return ours + index if ours.startswith("uLight") and light_input(ours) else ""
            return ours
    return ""


def _fits(name: str, uniform: Uniform | None) -> bool:
    found = input_named(canonical_name(name))
    if found is None or uniform is None or uniform.type.glsl not in found.types:
        return False
    return uniform.length == 1 or (found.scope == "light" and name.startswith("uLight"))


def _cure(name: str, uniform: Uniform | None, place: str) -> str:
    for pattern, cure in _CURES.items():
        if re.search(pattern, _letters(name)):
            return f"{name}: {cure}"
    if uniform is None:
        return f"{name}: a mesh has no such attribute. Take it out, or name one in `inputs`."
    if uniform.type.glsl == "sampler2D":
        return f"{name} needs a picture. Name one of the material's maps for it in `inputs`."
    if uniform.type.is_sampler:
        return f"{name}: only a sampler2D can be given a picture. Take it out."
    return f"{name} needs a value. Give it {amount_for(uniform)} in {place}.uniforms."


def amount_for(uniform: Uniform) -> str:
    """Such as "3 numbers"."""
    count, glsl = uniform.type.numbers * uniform.length, uniform.type.glsl
    if glsl == "bool" and count == 1:
        return "true or false"
    sort = "number" if re.match("float|vec|mat", glsl) else "whole number"
    return f"{count} {sort}{'s' * (count > 1)}"


def _letters(name: str) -> str:
    return re.sub("[^a-z]", "", name.lower())


def _inline(table: dict[str, str]) -> str:
    keys = (key if key.isidentifier() else json.dumps(key) for key in table)
    pairs = zip(keys, map(json.dumps, table.values()), strict=True)
    return "{ " + ", ".join(f"{key} = {value}" for key, value in pairs) + " }"
