"""A tiny target that takes one pixel of a large picture, from several draws, in one read-back."""

from collections.abc import Generator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from es_lighting.gles.api import gl
from es_lighting.gles.framebuffers import Framebuffer, Renderbuffer
from es_lighting.gles.objects import Owned
from es_lighting.gles.passes import DrawState, RenderPass
from es_lighting.gles.textures import Size

SLOTS = 16


class PixelProbe(Owned):
    """Each slot is the 2×2 quad that holds the pixel, so that derivatives are the picture's."""

    def __init__(self, owner: Owned, *, integers: bool) -> None:
        """With `integers`, shaders write a uvec4. Otherwise they write ordinary colours."""
        super().__init__(owner)
        size, self._integers = (2 * SLOTS, 2), integers
        color = Renderbuffer(self, gl.GL_RGBA32UI if integers else gl.GL_RGBA8, size, 1)
        self._target = Framebuffer(
            self, color, Renderbuffer(self, gl.GL_DEPTH_COMPONENT24, size, 1)
        )

    def slots(self, size: Size, x: int, y: int, count: int) -> Generator[RenderPass, None, None]:
        """Clears, then yields a pass for each slot. The pixel counts from the bottom left."""
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, self._target.id)
        (into := RenderPass()).apply(DrawState())
        if self._integers:
            gl.glClearBufferuiv(gl.GL_COLOR, 0, np.zeros(4, np.uint32))
        else:
            gl.glClearBufferfv(gl.GL_COLOR, 0, np.array([0, 0, 0, 1], np.float32))
        gl.glClear(gl.GL_DEPTH_BUFFER_BIT)
        gl.glEnable(gl.GL_SCISSOR_TEST)
        try:
            for slot in range(count):
                gl.glViewport(2 * slot - (x & ~1), -(y & ~1), *size)
                gl.glScissor(2 * slot, 0, 2, 2)
                yield into
        finally:
            gl.glDisable(gl.GL_SCISSOR_TEST)

    def read(self, x: int, y: int) -> NDArray[Any]:
        """(SLOTS, 4): that pixel in each slot."""
        pixels = np.empty((2, SLOTS, 2, 4), np.uint32 if self._integers else np.uint8)
        layout = (
            (gl.GL_RGBA_INTEGER, gl.GL_UNSIGNED_INT)
            if self._integers
            else (gl.GL_RGBA, gl.GL_UNSIGNED_BYTE)
        )
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, self._target.id)
        gl.glReadPixels(0, 0, 2 * SLOTS, 2, *layout, pixels.ctypes.data)
        return pixels[y & 1, :, x & 1]
