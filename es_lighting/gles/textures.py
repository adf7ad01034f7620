"""Textures: pictures to sample, and layers of depth to compare against."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from es_lighting.gles.api import gl
from es_lighting.gles.objects import Owned

Size = tuple[int, int]


class Texture(Owned):
    def __init__(self, owner: Owned, target: Any, size: Size) -> None:
        super().__init__(owner)
        self.id = int(gl.glGenTextures(1))
        self.size = size
        self._target = target
        self.bind(0)

    def bind(self, unit: int) -> None:
        gl.glActiveTexture(gl.GL_TEXTURE0 + unit)
        gl.glBindTexture(self._target, self.id)

    def _set(self, **parameters: Any) -> None:
        for name, value in parameters.items():
            gl.glTexParameteri(self._target, getattr(gl, f"GL_TEXTURE_{name.upper()}"), value)

    def _free(self) -> None:
        gl.glDeleteTextures(1, [self.id])


class Texture2D(Texture):
    """Eight bits a channel, row 0 at the bottom. Without mipmaps it is read texel for texel."""

    def __init__(
        self,
        owner: Owned,
        size: Size,
        *,
        channels: int = 4,
        srgb: bool = False,
        mipmaps: bool = False,
        repeat: tuple[bool, bool] = (False, False),
    ) -> None:
        super().__init__(owner, gl.GL_TEXTURE_2D, size)
        storage, self._format = {
            1: (gl.GL_R8, gl.GL_RED),
            3: (gl.GL_RGB8, gl.GL_RGB),
            4: (gl.GL_SRGB8_ALPHA8 if srgb else gl.GL_RGBA8, gl.GL_RGBA),
        }[channels]
        self._mipmaps = mipmaps
        gl.glTexStorage2D(self._target, max(size).bit_length() if mipmaps else 1, storage, *size)
        wrap_s, wrap_t = (gl.GL_REPEAT if each else gl.GL_CLAMP_TO_EDGE for each in repeat)
        self._set(
            min_filter=gl.GL_LINEAR_MIPMAP_LINEAR if mipmaps else gl.GL_NEAREST,
            mag_filter=gl.GL_LINEAR if mipmaps else gl.GL_NEAREST,
            wrap_s=wrap_s,
            wrap_t=wrap_t,
        )

    def write(self, pixels: NDArray[np.uint8], x: int = 0, y: int = 0) -> None:
        height, width = pixels.shape[:2]
        self.bind(0)
        gl.glPixelStorei(gl.GL_UNPACK_ALIGNMENT, 1)
        gl.glTexSubImage2D(
            self._target, 0, x, y, width, height, self._format, gl.GL_UNSIGNED_BYTE, pixels
        )
        if self._mipmaps:
            gl.glGenerateMipmap(self._target)


class DepthLayers(Texture):
    """Square depth maps for a `sampler2DArrayShadow`, which filters the results of comparing."""

    def __init__(self, owner: Owned, side: int, layers: int) -> None:
        super().__init__(owner, gl.GL_TEXTURE_2D_ARRAY, (side, side))
        self.layers = layers
        gl.glTexStorage3D(self._target, 1, gl.GL_DEPTH_COMPONENT24, side, side, layers)
        self._set(
            min_filter=gl.GL_LINEAR,
            mag_filter=gl.GL_LINEAR,
            wrap_s=gl.GL_CLAMP_TO_EDGE,
            wrap_t=gl.GL_CLAMP_TO_EDGE,
            compare_mode=gl.GL_COMPARE_REF_TO_TEXTURE,
            compare_func=gl.GL_LEQUAL,
        )
