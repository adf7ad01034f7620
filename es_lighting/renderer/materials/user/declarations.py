"""The declaration to add, where a shader uses one of our inputs without declaring it."""

import re

from es_lighting.formats.shaders import code_of
from es_lighting.gles.programs import CompileError
from es_lighting.renderer.frame import ProgramText
from es_lighting.renderer.materials.inputs import PACKED, canonical_name
from es_lighting.renderer.materials.light_inputs import input_named
from es_lighting.source import DESKTOP_PRECISION, text_of

_ARRAY = "[4]"


def declaration_for(error: CompileError, text: ProgramText, renamed: dict[str, str]) -> str | None:
    """`renamed` is the material's `inputs`."""
    if (name := error.undeclared) is None:
        return None
    code = code_of(text.vertex if error.in_vertex_shader else text.fragment)
    array = _ARRAY if re.search(rf"\b{name}\s*\[", code) else ""

    def type_of(typed: str, pattern: str) -> str | None:
        found = input_named(own := canonical_name(renamed.get(typed, typed)))
        if found is None or own in PACKED:
            return None
        is_sampled = re.search(rf"\btexture\w*\s*\(\s*{pattern}\b", code)
        return "sampler2D" if is_sampled and "sampler2D" in found.types else found.types[0]

    if glsl := type_of(name, name):
        found = input_named(canonical_name(renamed.get(name, name)))
        assert found is not None
        if found.scope != "vertex":
            length = array if found.scope == "light" and _is_list(name, code) else ""
            return _to_add(f"uniform {_precision(name, error, text)}{glsl} {name}{length};")
        if not error.in_vertex_shader:
            return f"Only the vertex shader gets {name}. Pass it on from there."
        is_es3 = "300" in text.vertex[0].text
        return _to_add(f"{'in' if is_es3 else 'attribute'} {glsl} {name};")
    element = rf"{name}(?:\s*\[[^\]]*\])?\."
    members = dict.fromkeys(re.findall(rf"\b{element}(\w+)", code))
    types = {each: type_of(f"{name}.{each}", element + each) for each in members}
    if not (types and all(types.values())):
        return None
    fields = " ".join(f"{glsl} {each};" for each, glsl in types.items())
    struct = f"{name[0].upper()}{name[1:]}Inputs"
    return _to_add(f"struct {struct} {{ {fields} }}; uniform {struct} {name}{array};")


def _is_list(name: str, code: str) -> bool:
    """Rather than one vector whose components are taken by number."""
    return name.endswith("s") or bool(re.search(rf"\b{name}\s*\[\s*(\D|\d+\s*\]\s*\.)", code))


def _precision(name: str, error: CompileError, text: ProgramText) -> str:
    """A uniform of both stages needs the same precision in both."""
    is_highp = DESKTOP_PRECISION in text_of(text.fragment)
    is_shared = not error.in_vertex_shader and re.search(rf"\b{name}\b", code_of(text.vertex))
    return "highp " if is_shared and not is_highp else ""


def _to_add(declaration: str) -> str:
    return f"It is supplied once you declare it. Add this near the top: {declaration}"
