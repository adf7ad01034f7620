"""Things to draw into. Every pass clears what it draws to, which tile-based GPUs reward."""

from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_uint
from typing import Any

import numpy as np
from numpy.typing import NDArray

from es_lighting.errors import DeviceError
from es_lighting.gles.api import gl
from es_lighting.gles.objects import Owned
from es_lighting.gles.passes import DrawState, RenderPass
from es_lighting.gles.textures import DepthLayers, DepthTexture, Size, Texture2D

Rgb = tuple[float, float, float]


class Renderbuffer(Owned):
    def __init__(self, owner: Owned, storage: Any, size: Size, samples: int) -> None:
        super().__init__(owner)
        self.id = int(gl.glGenRenderbuffers(1))
        gl.glBindRenderbuffer(gl.GL_RENDERBUFFER, self.id)
        gl.glRenderbufferStorageMultisample(
            gl.GL_RENDERBUFFER, samples if samples > 1 else 0, storage, *size
        )

    def _free(self) -> None:
        gl.glDeleteRenderbuffers(1, [self.id])


class Framebuffer(Owned):
    def __init__(
        self,
        owner: Owned,
        color: Texture2D | Renderbuffer | None = None,
        depth: Renderbuffer | DepthTexture | tuple[DepthLayers, int] | None = None,
    ) -> None:
        super().__init__(owner)
        self.id = int(gl.glGenFramebuffers(1))
        target = gl.GL_FRAMEBUFFER
        gl.glBindFramebuffer(target, self.id)
        for attachment, image in (
            (gl.GL_COLOR_ATTACHMENT0, color),
            (gl.GL_DEPTH_ATTACHMENT, depth),
        ):
            if isinstance(image, Texture2D | DepthTexture):
                gl.glFramebufferTexture2D(target, attachment, gl.GL_TEXTURE_2D, image.id, 0)
            elif isinstance(image, Renderbuffer):
                gl.glFramebufferRenderbuffer(target, attachment, gl.GL_RENDERBUFFER, image.id)
            elif image is not None:
                gl.glFramebufferTextureLayer(target, attachment, image[0].id, 0, image[1])
        if gl.glCheckFramebufferStatus(target) != gl.GL_FRAMEBUFFER_COMPLETE:
            raise DeviceError(
                "The GPU could not make a picture to draw into, most likely for lack of memory. "
                "Try a smaller size, fewer samples or fewer shadows."
            )

    def _free(self) -> None:
        gl.glDeleteFramebuffers(1, [self.id])


class Canvas(Owned):
    """A colour texture to draw into, with depth, and multisampled on the way if asked."""

    def __init__(
        self, owner: Owned, size: Size, samples: int = 1, kept_depth: DepthTexture | None = None
    ) -> None:
        super().__init__(owner)
        self.size, self.samples = size, samples
        self.texture = Texture2D(self, size)
        self._readback: NDArray[np.uint8] | None = None
        depth = kept_depth or Renderbuffer(self, gl.GL_DEPTH_COMPONENT24, size, samples)
        self._keeps_depth = kept_depth is not None
        if samples > 1:
            self._drawn = Framebuffer(self, Renderbuffer(self, gl.GL_RGBA8, size, samples), depth)
            self._resolved = Framebuffer(self, self.texture)
        else:
            self._drawn = self._resolved = Framebuffer(self, self.texture, depth)

    @contextmanager
    def render_pass(self, clear: Rgb) -> Iterator[RenderPass]:
        yield begin_pass(self._drawn.id, self.size, clear)
        if not self._keeps_depth:  # before the resolve, or a Pi stores all four samples of it
            _invalidate(gl.GL_FRAMEBUFFER, gl.GL_DEPTH_ATTACHMENT)
        if self._drawn is not self._resolved:
            whole = (0, 0, *self.size)
            gl.glBindFramebuffer(gl.GL_DRAW_FRAMEBUFFER, self._resolved.id)
            gl.glBlitFramebuffer(*whole, *whole, gl.GL_COLOR_BUFFER_BIT, gl.GL_NEAREST)
            _invalidate(gl.GL_READ_FRAMEBUFFER, gl.GL_COLOR_ATTACHMENT0)

    def read_in_place(self) -> NDArray[np.uint8]:
        """RGBA rows, bottom first. The next call reuses the array, as allocating is slow."""
        if self._readback is None:
            self._readback = np.empty((self.size[1], self.size[0], 4), np.uint8)
        _read_into(self._readback, self._resolved.id, (0, 0, *self.size))
        return self._readback

    def read(self, box: tuple[int, int, int, int] | None = None) -> NDArray[np.uint8]:
        """RGBA rows, top first. `box` is (x, y, width, height) from the bottom left."""
        return read_pixels(self._resolved.id, box or (0, 0, *self.size))


def begin_pass(framebuffer: int, size: Size, clear: Rgb = (0, 0, 0)) -> RenderPass:
    """Bind and clear a framebuffer by its GL name; 0 is the window."""
    gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, framebuffer)
    gl.glViewport(0, 0, *size)
    started = RenderPass()
    started.apply(DrawState())
    gl.glClearColor(*clear, 1.0)
    gl.glClear(gl.GL_COLOR_BUFFER_BIT | gl.GL_DEPTH_BUFFER_BIT | gl.GL_STENCIL_BUFFER_BIT)
    return started


def read_pixels(framebuffer: int, box: tuple[int, int, int, int]) -> NDArray[np.uint8]:
    pixels = np.empty((box[3], box[2], 4), np.uint8)
    _read_into(pixels, framebuffer, box)
    return pixels[::-1]


def _invalidate(target: Any, attachment: Any) -> None:
    """Saves a tile-based GPU from writing it out to memory."""
    gl.glInvalidateFramebuffer(target, 1, byref(c_uint(attachment)))


def _read_into(pixels: NDArray[np.uint8], framebuffer: int, box: tuple[int, int, int, int]) -> None:
    gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, framebuffer)
    gl.glReadPixels(*box, gl.GL_RGBA, gl.GL_UNSIGNED_BYTE, pixels.ctypes.data)
