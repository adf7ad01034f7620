"""Compiling and linking, with errors traced back to files, and setting uniforms."""

import ctypes
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from es_lighting.errors import InputError
from es_lighting.gles.api import gl
from es_lighting.gles.desktop_glsl import for_es31
from es_lighting.gles.logs import (
    compile_message,
    first_mention,
    link_message,
    undeclared_name,
    without_line_directives,
)
from es_lighting.gles.objects import Owned
from es_lighting.source import Source, text_of


@dataclass(frozen=True)
class UniformType:
    glsl: str
    numbers: int
    dtype: type
    setter: str
    is_matrix: bool = False

    @property
    def is_sampler(self) -> bool:
        return self.glsl.startswith("sampler")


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


class CompileError(InputError):
    undeclared: str | None = None  # the name, where that is the fault
    in_vertex_shader = False


class Program(Owned):
    """A linked pair. Every look-up happens here, once."""

    def __init__(
        self,
        owner: Owned,
        vertex: Source,
        fragment: Source,
        captured: Sequence[str] = (),
        *,
        may_use_es31: bool = False,
    ) -> None:
        """`captured` are the outputs that transform feedback writes, interleaved."""
        super().__init__(owner)
        self.id = int(gl.glCreateProgram())
        self.sources = vertex, fragment
        self.es30_error: str | None = None  # why ES 3.0 refused it, if it took ES 3.1
        self._shaders = [*map(gl.glCreateShader, (gl.GL_VERTEX_SHADER, gl.GL_FRAGMENT_SHADER))]
        for shader in self._shaders:
            gl.glAttachShader(self.id, shader)
            gl.glDeleteShader(shader)  # it now lives as long as the program
        if captured:
            names = (ctypes.c_char_p * len(captured))(*(name.encode() for name in captured))
            gl.glTransformFeedbackVaryings(self.id, len(names), names, gl.GL_INTERLEAVED_ATTRIBS)
        try:
            try:
                self._link(vertex, fragment)
            except InputError as error:
                if not (may_use_es31 and (pair := for_es31(vertex, fragment))):
                    raise
                self.es30_error = str(error)
                self._link(*pair)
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
        return first_mention(name, self.sources) or self.sources[0][0].file

    def _link(self, vertex: Source, fragment: Source) -> None:
        for shader, source in zip(self._shaders, (vertex, fragment), strict=True):
            if (log := _compile(shader, source)) is not None:
                log = _compile(shader, without_line_directives(source)) or log
                error = CompileError(compile_message(log, source))
                error.undeclared, error.in_vertex_shader = undeclared_name(log), source is vertex
                raise error
        gl.glLinkProgram(self.id)
        if not gl.glGetProgramiv(self.id, gl.GL_LINK_STATUS):
            raise InputError(link_message(_decoded(gl.glGetProgramInfoLog(self.id)), self.sources))

    def _active(self, count: Any, describe: Any) -> list[tuple[str, int, int]]:
        found = [describe(self.id, at) for at in range(int(gl.glGetProgramiv(self.id, count)))]
        return [(_decoded(name), int(length), int(kind)) for name, length, kind in found]

    def _free(self) -> None:
        gl.glDeleteProgram(self.id)


def _compile(shader: int, source: Source) -> str | None:
    """The log, if it fails."""
    gl.glShaderSource(shader, text_of(source))
    gl.glCompileShader(shader)
    failed = not gl.glGetShaderiv(shader, gl.GL_COMPILE_STATUS)
    return _decoded(gl.glGetShaderInfoLog(shader)) if failed else None


def _decoded(text: Any) -> str:
    return text if isinstance(text, str) else bytes(text).split(b"\0")[0].decode(errors="replace")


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
