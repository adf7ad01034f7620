"""Compiling and linking, with errors traced back to files, and setting uniforms."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from es_lighting.errors import InputError
from es_lighting.gles.api import gl
from es_lighting.gles.objects import Owned

# Mesa writes "0:12(5): error: ...", ANGLE and most others "ERROR: 0:12: ...".
_LOG_LINE = re.compile(r"(?:ERROR: )?\d+:(\d+)(?:\(\d+\))?: (?:(?:preprocessor )?error: )?(.*)")


@dataclass(frozen=True)
class Line:
    """A line of GLSL, and where it was written."""

    text: str
    file: str
    number: int


Source = tuple[Line, ...]


def text_of(source: Source) -> str:
    return "".join(f"{line.text}\n" for line in source)


@dataclass(frozen=True)
class UniformType:
    glsl: str
    numbers: int
    dtype: type
    setter: str
    is_matrix: bool = False


@dataclass
class Uniform:
    location: int
    type: UniformType
    length: int  # of an array; otherwise 1
    is_array: bool
    numbers: bytes = b""  # that it now holds
    value: Any = None  # which they were made from, if that is known

    def pack(self, value: Any) -> "Packed":
        numbers: Any = np.asarray(value, self.type.dtype)
        if self.type.glsl == "mat3" and numbers.shape == (4, 4):  # as GLSL's mat3() does
            numbers = numbers[:3, :3]
        return self, numbers.tobytes(), min(numbers.size // self.type.numbers, self.length)


Packed = tuple[Uniform, bytes, int]


class Program(Owned):
    """A linked pair. Every look-up happens here, once."""

    def __init__(self, owner: Owned, vertex: Source, fragment: Source) -> None:
        super().__init__(owner)
        self.id = int(gl.glCreateProgram())
        self.sources = vertex, fragment
        try:
            self._link(vertex, fragment)
        except InputError:
            self.close()
            raise
        self.attributes = {
            name: int(gl.glGetAttribLocation(self.id, name))
            for name, _, _ in self._active(gl.GL_ACTIVE_ATTRIBUTES, gl.glGetActiveAttrib)
            if not name.startswith("gl_")
        }
        self.uniforms = {
            name.removesuffix("[0]"): Uniform(
                location, _types().get(kind, _SAMPLER), length, name.endswith("[0]")
            )
            for name, length, kind in self._active(gl.GL_ACTIVE_UNIFORMS, gl.glGetActiveUniform)
            if (location := int(gl.glGetUniformLocation(self.id, name))) >= 0
        }
        self.blocks = int(gl.glGetProgramiv(self.id, gl.GL_ACTIVE_UNIFORM_BLOCKS))

    def use(self) -> None:
        gl.glUseProgram(self.id)

    def set(self, values: Mapping[str, Any]) -> None:
        """Set the uniforms that this program has, while it is in use. Matrices go by columns.

        A value that has not changed costs no GL call. Never edit an array in place.
        """
        for name, value in values.items():
            uniform = self.uniforms.get(name)
            if uniform is not None and uniform.value is not value:
                self.load([uniform.pack(value)])
                uniform.value = value

    def pack(self, values: Mapping[str, Any]) -> list[Packed]:
        """What `set` does before it calls GL, for values that will be loaded again and again."""
        uniforms = self.uniforms
        return [uniforms[name].pack(value) for name, value in values.items() if name in uniforms]

    def load(self, packed: list[Packed]) -> None:
        for uniform, numbers, count in packed:
            if numbers != uniform.numbers:
                uniform.numbers, uniform.value = numbers, None
                setter = getattr(gl, uniform.type.setter)
                if uniform.type.is_matrix:
                    setter(uniform.location, count, False, numbers)
                else:
                    setter(uniform.location, count, numbers)

    def place_of(self, name: str) -> str:
        """The file and line that first mention `name`, with the line's text."""
        return _first_mention(name, self.sources) or self.sources[0][0].file

    def _link(self, vertex: Source, fragment: Source) -> None:
        for stage, source in ((gl.GL_VERTEX_SHADER, vertex), (gl.GL_FRAGMENT_SHADER, fragment)):
            shader = gl.glCreateShader(stage)
            gl.glAttachShader(self.id, shader)
            gl.glDeleteShader(shader)  # it now lives as long as the program
            gl.glShaderSource(shader, text_of(source))
            gl.glCompileShader(shader)
            if not gl.glGetShaderiv(shader, gl.GL_COMPILE_STATUS):
                raise InputError(_compile_message(_decoded(gl.glGetShaderInfoLog(shader)), source))
        gl.glLinkProgram(self.id)
        if not gl.glGetProgramiv(self.id, gl.GL_LINK_STATUS):
            raise InputError(_link_message(_decoded(gl.glGetProgramInfoLog(self.id)), self.sources))

    def _active(self, count: Any, describe: Any) -> list[tuple[str, int, int]]:
        found = [describe(self.id, at) for at in range(int(gl.glGetProgramiv(self.id, count)))]
        return [(_decoded(name), int(length), int(kind)) for name, length, kind in found]

    def _free(self) -> None:
        gl.glDeleteProgram(self.id)


def _decoded(text: Any) -> str:
    return text if isinstance(text, str) else bytes(text).split(b"\0")[0].decode(errors="replace")


def _compile_message(log: str, source: Source) -> str:
    """The first error alone: the rest usually follow from it."""
    for entry in log.splitlines():
        if (found := _LOG_LINE.match(entry)) and not found[2].startswith("warning"):
            line = source[min(max(int(found[1]), 1), len(source)) - 1]
            return f"{line.file}:{line.number}: {found[2].strip()}\n    {line.text.strip()}"
    return f"{source[0].file}: does not compile: {' '.join(log.split())}"


def _link_message(log: str, sources: tuple[Source, Source]) -> str:
    cause = " ".join(log.replace("error: ", "").split()).rstrip(".")
    message = f"{sources[0][0].file} and {sources[1][0].file} do not link: {cause}."
    quoted = re.findall(r"[`'\"](\w+)['\"]", cause) + re.findall(r"\b[a-z]+[A-Z]\w*", cause)
    for name in quoted:
        if places := [at for source in sources if (at := _first_mention(name, (source,)))]:
            return "\n    ".join([message, *places])
    return message


def _first_mention(name: str, sources: tuple[Source, ...]) -> str | None:
    word = re.compile(rf"\b{name.partition('.')[0].partition('[')[0]}\b")
    for line in (line for source in sources for line in source):
        if word.search(line.text):
            return f"{line.file}:{line.number}: {line.text.strip()}"
    return None


_SAMPLER = UniformType("sampler", 1, np.int32, "glUniform1iv")


@cache
def _types() -> dict[int, UniformType]:
    types = {int(gl.GL_SAMPLER_2D): replace(_SAMPLER, glsl="sampler2D")}
    for constant, scalar, prefix, dtype, suffix in (
        ("FLOAT", "float", "", np.float32, "f"),
        ("INT", "int", "i", np.int32, "i"),
        ("UNSIGNED_INT", "uint", "u", np.uint32, "ui"),
        ("BOOL", "bool", "b", np.int32, "i"),
    ):
        for size in (1, 2, 3, 4):
            name, glsl = (f"_VEC{size}", f"{prefix}vec{size}") if size > 1 else ("", scalar)
            kind = UniformType(glsl, size, dtype, f"glUniform{size}{suffix}v")
            types[int(getattr(gl, f"GL_{constant}{name}"))] = kind
    for columns in (2, 3, 4):
        for rows in (2, 3, 4):
            shape = f"{columns}" if rows == columns else f"{columns}x{rows}"
            kind = UniformType(
                f"mat{shape}", columns * rows, np.float32, f"glUniformMatrix{shape}fv", True
            )
            types[int(getattr(gl, f"GL_FLOAT_MAT{shape}"))] = kind
    return types
