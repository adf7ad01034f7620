"""Resolves `#include` and `#if` in the package's shaders.

The driver could do the `#if`s, but doing them here means that the text which is compiled is also
the plain, readable text which `es-lighting shaders` hands out.
"""

import re
from collections.abc import Mapping
from functools import cache

from es_lighting.files import SHADERS
from es_lighting.gles.programs import Line, Source

Switches = Mapping[str, bool | int | str]

_DIRECTIVE = re.compile(r'#(if|elif|else|endif|include)\b\s*"?([^"]*)"?')


def assemble(file: str, switches: Switches) -> Source:
    """One shader. Switches that are not booleans also become `#define`s, where it uses them."""
    version, *body = _resolve(file, switches, set())
    words = {word for line in body for word in re.findall(r"[A-Z_]+", line.text)}
    defines = [
        Line(f"#define {name} {value}", version.file, version.number)
        for name, value in switches.items()
        if name in words and not isinstance(value, bool)
    ]
    return (version, *defines, *body)


def _resolve(file: str, switches: Switches, included: set[str]) -> list[Line]:
    lines: list[Line] = []
    open_ifs: list[tuple[bool, bool]] = []  # this branch is taken; some branch has been
    for line in _lines_of(file):
        directive = _DIRECTIVE.match(line.text)
        word, argument = directive.groups() if directive else ("", "")
        if word == "endif":
            open_ifs.pop()
        elif word in ("if", "elif", "else"):
            done = word != "if" and open_ifs.pop()[1]
            taken = not done and (word == "else" or _holds(argument, switches))
            open_ifs.append((taken, done or taken))
        elif all(taken for taken, _ in open_ifs):
            if word != "include":
                lines.append(line)
            elif argument not in included:
                included.add(argument)
                lines += _resolve(argument, switches, included)
    return lines


def _holds(condition: str, switches: Switches) -> bool:
    return any(
        all(switches.get(name.strip()) for name in option.split("&&"))
        for option in condition.split("||")
    )


@cache
def _lines_of(file: str) -> Source:
    text = (SHADERS / file).read_text(encoding="utf-8")
    return tuple(Line(line, file, number) for number, line in enumerate(text.splitlines(), 1))
