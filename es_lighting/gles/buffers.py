"""Vertex, index and uniform buffers, and the vertex arrays that tie them to a program."""

import ctypes
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from es_lighting.gles.api import drain_errors, failure, gl
from es_lighting.gles.objects import Owned


class Buffer(Owned):
    """Bytes on the GPU, fixed or rewritten whole."""

    def __init__(self, owner: Owned, data: NDArray[Any] | None = None) -> None:
        super().__init__(owner)
        self.id = int(gl.glGenBuffers(1))
        self._capacity = 0
        if data is not None:
            self._bind()
            self._allocate(data.nbytes, np.ascontiguousarray(data), gl.GL_STATIC_DRAW)

    def reserve(self, size: int) -> None:
        """Make room for `write`, so that it allocates nothing."""
        if size > self._capacity:
            self._bind()
            self._allocate(size, None, gl.GL_DYNAMIC_DRAW)

    def write(self, data: NDArray[Any]) -> None:
        """Replace the contents, without waiting for a frame that still reads the old ones."""
        if data.nbytes > self._capacity:
            self.reserve(max(data.nbytes, 2 * self._capacity))
        data = np.ascontiguousarray(data)
        self._bind()
        access = gl.GL_MAP_WRITE_BIT | gl.GL_MAP_INVALIDATE_BUFFER_BIT
        # A failed mapping leaves a GL error behind, for Context.check() to explain.
        if address := gl.glMapBufferRange(self._target, 0, data.nbytes, access):
            ctypes.memmove(address, data.ctypes.data, data.nbytes)
            gl.glUnmapBuffer(self._target)

    def read(self, size: int) -> bytes:
        """Its first bytes. This waits for whatever writes them."""
        self._bind()
        if not (address := gl.glMapBufferRange(self._target, 0, size, gl.GL_MAP_READ_BIT)):
            raise failure(drain_errors())
        data = ctypes.string_at(address, size)
        gl.glUnmapBuffer(self._target)
        return data

    @property
    def _target(self) -> Any:
        return gl.GL_ARRAY_BUFFER

    def _bind(self) -> None:
        gl.glBindBuffer(self._target, self.id)

    def _allocate(self, size: int, data: NDArray[Any] | None, usage: int) -> None:
        gl.glBufferData(self._target, size, data, usage)
        self._capacity = size

    def _free(self) -> None:
        gl.glDeleteBuffers(1, [self.id])


class UniformBuffer(Buffer):
    """The contents of a `layout(std140)` uniform block."""

    def attach(self, binding: int = 0) -> None:
        gl.glBindBufferBase(gl.GL_UNIFORM_BUFFER, binding, self.id)

    @property
    def _target(self) -> Any:
        return gl.GL_UNIFORM_BUFFER


class IndexBuffer(Buffer):
    """Triangles from rows of three indices, lines from rows of two, points from rows of one."""

    def __init__(self, owner: Owned, indices: NDArray[np.uint32]) -> None:
        short = fits_16_bits(indices)
        super().__init__(owner, indices.astype(np.uint16) if short else indices)
        self.type = gl.GL_UNSIGNED_SHORT if short else gl.GL_UNSIGNED_INT
        self.primitive = (gl.GL_POINTS, gl.GL_LINES, gl.GL_TRIANGLES)[indices.shape[1] - 1]
        self.count = indices.size

    def write(self, data: NDArray[Any]) -> None:
        """As many indices as it has, which fit its type."""
        super().write(data.astype(np.uint16) if self.type == gl.GL_UNSIGNED_SHORT else data)

    @property
    def _target(self) -> Any:
        # The element binding belongs to whichever vertex array is bound; leave that alone.
        return gl.GL_COPY_WRITE_BUFFER


def fits_16_bits(indices: NDArray[Any]) -> bool:
    return bool(indices.max() < 0xFFFF)  # the largest index restarts a strip in ES 3.0


@dataclass(frozen=True)
class Attribute:
    """Where a shader input's floats lie in a buffer. All sizes count floats."""

    buffer: Buffer
    size: int
    offset: int = 0
    stride: int = 0
    per_instance: bool = False


class VertexArray(Owned):
    """Attributes by location, and the indices to draw them with, if any."""

    def __init__(
        self, owner: Owned, attributes: Mapping[int, Attribute], indices: IndexBuffer | None = None
    ) -> None:
        super().__init__(owner)
        self.id = int(gl.glGenVertexArrays(1))
        self._indices = indices
        gl.glBindVertexArray(self.id)
        for location, attribute in attributes.items():
            gl.glBindBuffer(gl.GL_ARRAY_BUFFER, attribute.buffer.id)
            gl.glEnableVertexAttribArray(location)
            offset = ctypes.c_void_p(4 * attribute.offset)
            gl.glVertexAttribPointer(
                location, attribute.size, gl.GL_FLOAT, False, 4 * attribute.stride, offset
            )
            gl.glVertexAttribDivisor(location, int(attribute.per_instance))
        if indices is not None:
            gl.glBindBuffer(gl.GL_ELEMENT_ARRAY_BUFFER, indices.id)

    def draw(self, instances: int = 1, most_indices: int = sys.maxsize) -> None:
        """Without indices, each instance is a strip of four vertices told apart by gl_VertexID."""
        gl.glBindVertexArray(self.id)
        if (indices := self._indices) is None:
            gl.glDrawArraysInstanced(gl.GL_TRIANGLE_STRIP, 0, 4, instances)
        else:
            count = min(indices.count, most_indices)
            gl.glDrawElementsInstanced(indices.primitive, count, indices.type, None, instances)

    def _free(self) -> None:
        gl.glDeleteVertexArrays(1, [self.id])
