"""Resolves `#include` and `#if` in the package's shaders.

The driver could do the `#if`s, but doing them here means that the text which is compiled is also
the plain, readable text which `es-lighting shaders` hands out.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache

from es_lighting.files import SHADERS
from es_lighting.renderer.dead_code import without_dead_code
from es_lighting.renderer.frame import ProgramText, shared
from es_lighting.source import Line, Source

Switches = Mapping[str, bool | int | str]

_DIRECTIVE = re.compile(r"\s*#\s*(if\w*|elif|else|endif|include)\b\s*(.*?)\s*(?://.*)?$")
_TEST = re.compile(r"(!?)([A-Z]\w*)|([A-Z]\w*) > (\d+)")
# Programs that nothing uses are kept up to this many, so that switching back compiles nothing.
_SPARE_PROGRAMS = 48


class ShaderFileError(ValueError):
    """A mistake in one of the package's own shaders."""

    def __init__(self, line: Line, cause: str) -> None:
        super().__init__(f"{line.file}:{line.number}: {cause}\n    {line.text.strip()}")


def program_text(
    vertex: str, fragment: str, switches: Switches | None = None, captured: tuple[str, ...] = ()
) -> ProgramText:
    """The same object for the same pair."""
    return _program_text(vertex, fragment, frozenset((switches or {}).items()), captured)


@lru_cache(_SPARE_PROGRAMS)
def _program_text(
    vertex: str,
    fragment: str,
    switches: frozenset[tuple[str, bool | int | str]],
    captured: tuple[str, ...],
) -> ProgramText:
    pair = assemble(vertex, dict(switches)), assemble(fragment, dict(switches))
    return shared((*pair, captured), lambda: ProgramText(*pair, captured))


def assemble(file: str, switches: Switches) -> Source:
    """One shader. Switches that are not booleans also become `#define`s, where it uses them."""
    version, *body = preprocess(file, switches)
    defines = [
        Line(f"#define {name} {value}", version.file, version.number)
        for name, value in sorted(switches.items())
        if not isinstance(value, bool)
    ]
    return without_dead_code((version, *defines, Line("", version.file, version.number), *body))


def preprocess(file: str, switches: Switches) -> Iterator[Line]:
    is_vertex = file.endswith(".vert")
    for line in _resolve(file, {**switches, "VERTEX_STAGE": is_vertex}, set()):
        yield _as_varying(line, "out" if is_vertex else "in")


def _as_varying(line: Line, keyword: str) -> Line:
    """VARYING lets the two stages share one declaration."""
    if not line.text.removeprefix("flat ").startswith("VARYING "):
        return line
    return Line(line.text.replace("VARYING", keyword, 1), line.file, line.number)


def _resolve(file: str, switches: Switches, included: set[str]) -> Iterator[Line]:
    open_ifs: list[tuple[bool, bool, str]] = []  # this branch is taken; some was; its directive
    for line, word, argument in _lines_of(file):
        if word in ("elif", "else", "endif") and not open_ifs:
            raise ShaderFileError(line, "there is no #if for this.")
        if word in ("else", "endif") and argument:
            raise ShaderFileError(line, f"#{word} takes no condition.")
        if word == "endif":
            open_ifs.pop()
        elif word in ("if", "elif", "else"):
            _, done, before = open_ifs.pop() if word != "if" else (False, False, "")
            if before == "else":
                raise ShaderFileError(line, "only #endif can follow #else.")
            taken = (word == "else" or _holds(line, argument, switches)) and not done
            open_ifs.append((taken, done or taken, word))
        elif word not in ("", "include"):
            raise ShaderFileError(line, "write #if NAME or #if !NAME.")
        elif all(taken for taken, _, _ in open_ifs):
            if not word:
                yield line
            elif argument not in included:
                included.add(argument)
                yield Line("", line.file, line.number)
                yield from _resolve(argument.strip('"'), switches, included)
    if open_ifs:
        raise ShaderFileError(line, "an #endif is missing.")


def _holds(line: Line, condition: str, switches: Switches) -> bool:
    """Every test is made, even in a branch not taken, so that a slip cannot hide."""

    def passes(test: str) -> bool:
        if not (found := _TEST.fullmatch(test.strip())):
            raise ShaderFileError(line, "expected NAME, !NAME or NAME > 1, joined by && and ||.")
        if (name := found[2] or found[3]) not in switches:
            raise ShaderFileError(line, f"there is no switch {name}.")
        if found[3]:
            return int(switches[name]) > int(found[4])
        return bool(switches[name]) != bool(found[1])

    options = [[passes(test) for test in option.split("&&")] for option in condition.split("||")]
    return any(map(all, options))


@cache
def _lines_of(file: str) -> tuple[tuple[Line, str, str], ...]:
    """Each line, with its directive and that one's argument if it has any."""
    lines = []
    for number, text in enumerate((SHADERS / file).read_text(encoding="utf-8").splitlines(), 1):
        word, argument = found.groups() if (found := _DIRECTIVE.match(text)) else ("", "")
        lines.append((Line(text, file, number), word, argument))
    return tuple(lines)
