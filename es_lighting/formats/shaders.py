"""Reading stand-alone GLSL files: the book's, and users' own."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from es_lighting.errors import InputError
from es_lighting.formats.paths import find_file
from es_lighting.formats.text import read_text
from es_lighting.scene import limits
from es_lighting.source import DESKTOP_PRECISION, Line, Source

_COMMENT = re.compile(r"//(?:\\\n|[^\n])*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_VERSION = re.compile(r"\s*#\s*version\s+(\d+)\s*(\w*)\s*")
_INCLUDE = re.compile(r'\s*#\s*include\b\s*(?:["<]([^">]+)[">]\s*$)?')
_ONCE = re.compile(r"\s*#\s*pragma\s+once\b")
_INCLUDE_EXTENSION = re.compile(r"\s*#\s*extension\s+GL_(GOOGLE_include_directive|ARB_\w+_include)")
_ODD_SPACES = "\u00a0\u3000"  # as web pages and Chinese keyboards type them
_ES = "#version 300 es"
_DESKTOP = ("330", "400", "410", "420", "430", "440", "450", "460")
_MOST_INCLUDES = 256


def read_pair(
    vertex: Path, fragment: Path, say: Callable[[str], None] = lambda _: None
) -> tuple[Source, Source]:
    sources = _Shader(vertex).source(say), _Shader(fragment).source(say)
    if ["gl_Position" in code_of(each) for each in sources] == [False, True]:
        raise InputError(
            f"{fragment}: this is a vertex shader, for it sets gl_Position. Name it first of the "
            "two."
        )
    return sources


def files_of_shader(path: Path) -> list[Path]:
    """Itself and its includes, with where a missing one should be."""
    shader = _Shader(path)
    with suppress(InputError):
        shader.source(lambda _: None)
    return shader.files


def code_of(source: Source) -> str:
    return _without_comments("\n".join(line.text for line in source))


class _Shader:
    """The text as it was typed, apart from its version line and its includes."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.files: list[Path] = []
        self._once: set[Path] = set()
        self._guarded: set[Path] = set()  # by an #ifndef, so that a second copy is empty
        self._letters = 0

    def source(self, say: Callable[[str], None]) -> Source:
        pairs = list(self._lines(self._path, ()))
        first = next((at for at, (_, code) in enumerate(pairs) if code.strip()), None)
        if first is None:
            raise InputError(f"{self._path}: the shader is empty. Write it, starting with {_ES}.")
        self._refuse_shadertoy("\n".join(code for _, code in pairs))
        (line, code), rest = pairs[first], pairs[first + 1 :]
        if not (version := _VERSION.fullmatch(code)):
            return tuple(line for line, _ in pairs)
        if version[1] not in ("100", *_DESKTOP) and version.groups() != ("300", "es"):
            raise _error(
                line,
                f"this is not an OpenGL ES 3.0 shader. Start both files with {_ES}, and put "
                "precision highp float; under it in the fragment shader. Desktop versions from "
                "330 up work too.",
            )
        # Nothing may come before the version, nor after it on its line.
        lines = [replace(line, text="#version 100" if version[1] == "100" else _ES)]
        lines += _comment_left_open(line, code)
        if version[1] in _DESKTOP:
            say(f"#version {version[1]} is compiled as 300 es, at highp.")
            extensions = [at for at, (_, code) in enumerate(rest) if "#extension" in code]
            after = extensions[-1] + 1 if extensions else 0
            lines += [line for line, _ in rest[:after]]
            lines.insert(len(lines) if after else 1, replace(line, text=DESKTOP_PRECISION))
            rest = rest[after:]
        return (*lines, *(line for line, _ in rest))

    def _lines(self, path: Path, within: tuple[Path, ...]) -> Iterator[tuple[Line, str]]:
        """Each with its code alone."""
        self.files.append(path)
        text = read_text(path, limit=limits.SHADER_FILE_BYTES)
        self._letters += len(text)
        if self._letters > limits.SHADER_FILE_BYTES or len(self.files) > _MOST_INCLUDES:
            raise InputError(
                f"{self._path}: its includes pass the limit of {_MOST_INCLUDES} files and "
                f"{limits.SHADER_FILE_BYTES // 2**20} MB. Include less."
            )
        if re.match(r"\s*#\s*if", bare := _without_comments(text)):
            self._guarded.add(path)
        rows = zip(text.split("\n"), bare.split("\n"), strict=True)
        for number, (typed, code) in enumerate(rows, 1):
            line = Line(typed, str(path), number)
            if included := _INCLUDE.match(code):
                yield from self._included(line, included[1], (*within, path))
                yield from ((each, "") for each in _comment_left_open(line, code))
            elif _ONCE.match(code):
                self._once.add(path)
            elif not (_INCLUDE_EXTENSION.match(code) or (within and _VERSION.fullmatch(code))):
                yield _with_plain_spaces(line, code)

    def _included(
        self, line: Line, name: str | None, within: tuple[Path, ...]
    ) -> Iterator[tuple[Line, str]]:
        if name is None:
            raise _error(line, 'name the file in quotes, as in #include "light.glsl".')
        if (path := find_file(name, within[-1].parent)) is None:
            self.files.append(within[-1].parent / name)
            raise _error(line, f"there is no file {name}. Give its path from this file's folder.")
        if path in within and path not in self._once:
            if path not in self._guarded:
                raise _error(line, f"{name} comes to include itself. Remove one #include.")
        elif path not in self._once:
            yield from self._lines(path, within)

    def _refuse_shadertoy(self, code: str) -> None:
        if re.search(r"\bmainImage\b", code) and not re.search(r"\bvoid\s+main\b", code):
            raise InputError(
                f"{self._path}: this is a Shadertoy shader. One here needs {_ES}, precision highp "
                "float;, an out vec4 for its colour, and a void main() that sets it, as with "
                "mainImage(color, gl_FragCoord.xy). For iResolution and iTime, declare uniform "
                "vec2 uResolution; and uniform float uTime;."
            )


def _without_comments(text: str) -> str:
    """Everything else keeps its line and column."""
    return _COMMENT.sub(lambda comment: re.sub(r"[^\n]", " ", comment[0]), text)


def _comment_left_open(line: Line, code: str) -> list[Line]:
    """What must stand in for a directive that is taken out."""
    comments = _COMMENT.findall(line.text[len(code.rstrip()) :])
    is_open = comments and comments[-1].startswith("/*") and not comments[-1][2:].endswith("*/")
    return [replace(line, text="/*")] if is_open else []


def _with_plain_spaces(line: Line, code: str) -> tuple[Line, str]:
    if odd := re.search(rf"[^\t\f\v -~{_ODD_SPACES}]", code):
        raise _error(line, f"GLSL has no character {odd[0]!r} outside comments. Retype it.")
    if code.isascii():
        return line, code
    spaces = dict.fromkeys(map(ord, _ODD_SPACES), " ")
    return replace(line, text=line.text.translate(spaces)), code.translate(spaces)


def _error(line: Line, message: str) -> InputError:
    return InputError(f"{line.file}:{line.number}: {message}\n    {line.text.strip()}")
