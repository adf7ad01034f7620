"""Leaves out of a shader each declaration that `main` never reaches.

So the package's GLSL needs no `#if` around its functions and inputs, and the text that users read
holds only what their scene uses.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from es_lighting.source import Line, Source

_WORD = re.compile(r"(?<![.\w])[A-Za-z_]\w*")
_MACRO_STRUCT_OR_FUNCTION = re.compile(r"#define (\w+)|struct (\w+)|[\w ]*?(\w+)\(.*\}$", re.DOTALL)
_VARIABLE = re.compile(r"(\w+)\s*(?:\[[^\]]*\])?\s*[;=]")


class _Declaration(NamedTuple):
    lines: list[Line]  # with the comment above it
    code: str
    gap: Line | None  # the blank line before it


def without_dead_code(lines: Iterable[Line]) -> Source:
    declarations = list(_declarations(lines))
    names = [_names(each.code) for each in declarations]
    reached, waiting = set[str](), ["main"]
    needs = {name: used for declared, used in names for name in declared}
    while waiting:
        if (name := waiting.pop()) not in reached:
            reached.add(name)
            waiting += needs.get(name, ())
    kept: list[Line] = []
    gap = None
    for each, (declared, _) in zip(declarations, names, strict=True):
        gap = each.gap or gap
        if not declared or reached.intersection(declared):
            kept += [gap, *each.lines] if gap else each.lines
            gap = None
    return tuple(kept)


def _declarations(lines: Iterable[Line]) -> Iterator[_Declaration]:
    """A comment that stands alone describes its file, and is dropped."""
    held: list[Line] = []
    code, depth, gap = "", 0, None
    for line in lines:
        if not (code or line.text.strip()):
            held, gap = [], line
            continue
        held.append(line)
        own = line.text.partition("//")[0].strip()
        code += f"{own}\n" if own else ""
        depth += own.count("{") - own.count("}")
        if depth == 0 and (own.endswith((";", "}")) or own.startswith("#")):
            yield _Declaration(held, code.strip(), gap)
            held, code, gap = [], "", None


@cache
def _names(code: str) -> tuple[tuple[str, ...], frozenset[str]]:
    """Those that it declares, and those that it uses."""
    if code.startswith(("#version", "precision")):
        return (), frozenset()
    found = _MACRO_STRUCT_OR_FUNCTION.match(code)
    declared = filter(None, found.groups()) if found else _VARIABLE.findall(code)
    return tuple(declared), frozenset(_WORD.findall(code))
