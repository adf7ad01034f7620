"""One message for all the names that nothing supplies, with lines to paste."""

import json
import re

from es_lighting.errors import InputError
from es_lighting.gles.programs import Program, Uniform
from es_lighting.renderer.materials.inputs import SYNONYMS
from es_lighting.renderer.materials.light_inputs import input_named, light_input
from es_lighting.scene.types import Material

# What a name's letters suggest. The first that fits, and has the right type, wins.
_ATTRIBUTES = {
    "bitan|binorm": "",
    "norm|nrm|nor$": "aNormal",
    "tan": "aTangent",
    "uv|(?<!ver)tex|st$": "aTexCoor",
    "col": "aColor",
    "pos|vert|coord": "aPosition",
}
_LIGHT = "(?=.*(light|lamp|sun))"
_UNIFORMS = {
    "mvp|wvp|pvm|(model|world).*proj|proj.*model|transform": "uMVPMatrix",
    "(model|world)view|^u?mv(mat|$)": "uMVMatrix",
    "viewproj|projview|^u?vp(mat|$)": "",  # the plain inputs have no such product
    "norm|^u?nmat": "uNormalMatrix",
    "proj|^u?p(mat|$)": "uPMatrix",
    "view|camera|^u?v(mat|$)": "uVMatrix",
    "model|world|^u?m(mat|$)": "uMMatrix",
    "spec|gloss": "sSpecularMap",
    "norm|bump": "sNormalMap",
    "emi|glow": "sEmissionMap",
    "tex|map|diff|albedo|image|sampler|col|channel": "sTexture",
    **{f"{_LIGHT}.*{term[:3]}": f"light.{term}" for term in ("ambient", "diffuse", "specular")},
    f"{_LIGHT}.*col": "lightColor",
    f"{_LIGHT}.*dir": "light.direction",
    _LIGHT: "uLightLocation",
    "cam|eye|view": "uCamera",
    "ambi|ka$": "material.ambient",
    "spec|ks$": "material.specular",
    "emi|ke$": "material.emission",
    "diff|albedo|col|kd$": "material.diffuse",
    "shin|spec|gloss|power": "material.shininess",
    "time|second": "uTime",
    "resol|screen|viewport": "uResolution",
}


def unsupplied(program: Program, names: list[str], material: Material, place: str) -> InputError:
    inputs: dict[str, object] = dict(material.inputs)
    uniforms: dict[str, object] = dict(material.uniforms)
    for name in names:
        if match := _likeliest(name, uniform := program.uniforms.get(name)):
            inputs[name] = match
        elif uniform is None or uniform.type.is_sampler:
            inputs[name] = "aColor" if uniform is None else "sTexture"
        else:
            count = uniform.type.numbers * uniform.length
            uniforms[name] = [0] * count if count > 1 else 0
    tables = {"inputs": (inputs, material.inputs), "uniforms": (uniforms, material.uniforms)}
    return InputError(
        "\n    ".join(
            [
                "\n".join(map(program.place_of, names)),
                f"Nothing supplies {', '.join(names)}. Put this in [{place}], and check it:",
                *(f"{key} = {_inline(new)}" for key, (new, old) in tables.items() if new != old),
            ]
        )
    )


def _likeliest(name: str, uniform: Uniform | None) -> str:
    if uniform and (member := name.rpartition(".")[2]) != name:
        for ours in (f"light.{member}", f"material.{member}"):
            is_like = bool(light_input(ours)) == bool(re.match(_LIGHT, name.lower()))
            if is_like and uniform.type.glsl in _types_of(ours):
                index = re.search(r"\[\d+\]", name)
                return f"pointLights{index[0]}.{member}" if index and light_input(ours) else ours
    letters = re.sub("[^a-z]", "", name.lower())
    for pattern, ours in (_UNIFORMS if uniform else _ATTRIBUTES).items():
        fits = not uniform or (
            uniform.length == 1 and uniform.type.glsl in _types_of(ours or "uMMatrix")
        )
        if fits and re.search(pattern, letters):
            return ours
    return ""


def _types_of(name: str) -> tuple[str, ...]:
    found = input_named(SYNONYMS.get(name, name))
    return found.types if found else ()


def _inline(table: dict[str, object]) -> str:
    keys = (key if key.isidentifier() else json.dumps(key) for key in table)
    pairs = zip(keys, map(json.dumps, table.values()), strict=True)
    return "{ " + ", ".join(f"{key} = {value}" for key, value in pairs) + " }"
