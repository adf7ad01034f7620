"""Reading stand-alone shader pairs: the book's, and users' own."""

import re
from pathlib import Path

from es_lighting.errors import InputError
from es_lighting.files import SHADERS
from es_lighting.formats.scenes.references import finder
from es_lighting.formats.text import read_text
from es_lighting.gles.programs import Line, Source
from es_lighting.scene import limits
from es_lighting.scene.types import Material
from es_lighting.scene.values import Stage

_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
_VERSION = re.compile(r"\s*#\s*version\s+(\d+)\s*(\w*)")


def pair_of(material: Material, name: str, stage: Stage) -> tuple[Path, Path]:
    """The vertex and fragment shader for a stage; the other stage's if it has none."""
    shaders = material.shaders
    if not isinstance(shaders, dict):
        stem = f"{shaders}.{stage}"
        return SHADERS / "book" / f"{stem}.vert", SHADERS / "book" / f"{stem}.frag"
    find = finder(Path.cwd())
    vertex, fragment = shaders.get(stage) or next(iter(shaders.values()))
    place = f"materials.{name}.shaders"
    return Path(find(vertex, place)), Path(find(fragment, place))


def read_pair(vertex: Path, fragment: Path) -> tuple[Source, Source]:
    sources = read_shader(vertex), read_shader(fragment)
    if [any("gl_Position" in line.text for line in each) for each in sources] == [False, True]:
        raise InputError(
            f"{fragment}: this is a vertex shader, for it sets gl_Position. Name it first of the "
            "two."
        )
    return sources


def read_shader(path: Path) -> Source:
    """The code, starting at its #version line.

    Comments are dropped: they may be in any script, which not every compiler takes.
    """
    text = read_text(path, limit=limits.SHADER_FILE_BYTES)
    code = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text)
    code = re.sub(
        "[\u00a0\u3000]", " ", code
    )  # spaces as web pages and Chinese keyboards type them
    lines = [Line(line, str(path), number) for number, line in enumerate(code.split("\n"), 1)]
    first = next((at for at, line in enumerate(lines) if line.text.strip()), None)
    if first is None:
        raise InputError(f"{path}: the shader is empty. Write it, starting with #version 300 es.")
    for line in lines:
        if odd := re.search(r"[^\t -~]", line.text):
            raise _error(line, f"GLSL has no character {odd[0]!r} outside comments. Retype it.")
    version = _VERSION.match(lines[first].text)
    if version and version[1] != "100" and version.groups() != ("300", "es"):
        raise _error(
            lines[first],
            "this is not an OpenGL ES 3.0 shader. Start both files with #version 300 es, and put "
            "precision highp float; under it in the fragment shader. ES also turns no int into a "
            "float by itself: write 1.0, not 1.",
        )
    return tuple(lines[first:])


def _error(line: Line, message: str) -> InputError:
    return InputError(f"{line.file}:{line.number}: {message}\n    {line.text.strip()}")
