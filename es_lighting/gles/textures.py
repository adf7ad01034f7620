"""Textures: pictures to sample, and layers of depth to compare against."""

import math
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from es_lighting.gles.api import gl
from es_lighting.gles.objects import Owned

Size = tuple[int, int]
Wrap = Literal["repeat", "clamp", "mirror"]
DATA_SIDE = 2048  # the largest that ES 3.0 promises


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

    def _sample_by(self, sampling: "Sampling") -> None:
        wraps = {
            "repeat": gl.GL_REPEAT,
            "clamp": gl.GL_CLAMP_TO_EDGE,
            "mirror": gl.GL_MIRRORED_REPEAT,
        }
        min_filter, mag_filter = (getattr(gl, f"GL_{name}") for name in sampling.filters)
        self._set(
            min_filter=min_filter,
            mag_filter=mag_filter,
            wrap_s=wraps[sampling.wrap_s],
            wrap_t=wraps[sampling.wrap_t],
        )

    def _free(self) -> None:
        gl.glDeleteTextures(1, [self.id])


class Sampling(NamedTuple):
    wrap_s: Wrap = "clamp"
    wrap_t: Wrap = "clamp"
    # "smooth" is trilinear. "nearest" has mipmaps too, for far away; "exact" has none.
    filter: Literal["smooth", "nearest", "exact"] = "exact"
    min_filter: tuple[str, str | None] | None = None  # otherwise: within mipmaps, and between them

    @property
    def filters(self) -> tuple[str, str]:
        """GL's names of the min filter and the mag filter."""
        near = "linear" if self.filter == "smooth" else "nearest"
        within, between = self.min_filter or (near, None if self.filter == "exact" else "linear")
        return (f"{within}_mipmap_{between}" if between else within).upper(), near.upper()


class Texture2D(Texture):
    """Row 0 is at the bottom. Eight bits a channel, or with `floats`, 16-bit floats."""

    def __init__(
        self,
        owner: Owned,
        size: Size,
        sampling: Sampling = Sampling(),
        *,
        channels: int = 4,
        srgb: bool = False,
        floats: bool = False,
        levels: int = 1,
    ) -> None:
        super().__init__(owner, gl.GL_TEXTURE_2D, size)
        rgba = gl.GL_RGBA16F if floats else gl.GL_SRGB8_ALPHA8 if srgb else gl.GL_RGBA8
        storage, self._format = {
            1: (gl.GL_R8, gl.GL_RED),
            3: (gl.GL_RGB8, gl.GL_RGB),
            4: (rgba, gl.GL_RGBA),
        }[channels]
        self._type = gl.GL_HALF_FLOAT if floats else gl.GL_UNSIGNED_BYTE
        gl.glTexStorage2D(self._target, levels, storage, *size)
        self._levels = levels
        self._sample_by(sampling)

    @classmethod
    def of(
        cls, owner: Owned, levels: Sequence[NDArray[Any]], sampling: Sampling, *, srgb: bool = False
    ) -> Self:
        """From RGBA mipmaps of bytes or half floats. One level of bytes generates the rest."""
        height, width = levels[0].shape[:2]
        floats = levels[0].dtype != np.uint8
        generate = len(levels) == 1 and not floats and "MIPMAP" in sampling.filters[0]
        count = max(width, height).bit_length() if generate else len(levels)
        texture = cls(owner, (width, height), sampling, srgb=srgb, floats=floats, levels=count)
        texture.fill(levels)
        return texture

    def fill(self, levels: Sequence[NDArray[Any]]) -> None:
        """Replaces the picture by another of its size. Mipmaps that are not given are generated."""
        for level, pixels in enumerate(levels):
            self.write(pixels, level=level)
        if len(levels) < self._levels:
            gl.glGenerateMipmap(self._target)

    def write(self, pixels: NDArray[Any], x: int = 0, y: int = 0, level: int = 0) -> None:
        height, width = pixels.shape[:2]
        self.bind(0)
        gl.glPixelStorei(gl.GL_UNPACK_ALIGNMENT, 1)
        gl.glTexSubImage2D(
            self._target, level, x, y, width, height, self._format, self._type, pixels
        )


class CubeMap(Texture):
    """From mipmaps that are each six RGBA faces of 16-bit floats: +X, -X, +Y, -Y, +Z, -Z."""

    def __init__(self, owner: Owned, levels: Sequence[NDArray[Any]], sampling: Sampling) -> None:
        super().__init__(owner, gl.GL_TEXTURE_CUBE_MAP, (len(levels[0][0]),) * 2)
        gl.glTexStorage2D(self._target, len(levels), gl.GL_RGBA16F, *self.size)
        self._sample_by(sampling)
        for level, faces in enumerate(levels):
            for face, pixels in enumerate(faces, int(gl.GL_TEXTURE_CUBE_MAP_POSITIVE_X)):
                size = pixels.shape[:2]
                gl.glTexSubImage2D(face, level, 0, 0, *size, gl.GL_RGBA, gl.GL_HALF_FLOAT, pixels)


def texture_of(
    owner: Owned, levels: Sequence[NDArray[Any]], sampling: Sampling, *, srgb: bool
) -> Texture:
    if levels[0].ndim == 4:
        return CubeMap(owner, levels, sampling)
    return Texture2D.of(owner, levels, sampling, srgb=srgb)


class DataLayers(Texture):
    """A long array of vec4s for `texelFetch`, in rows and layers of DATA_SIDE."""

    def __init__(self, owner: Owned, texels: int) -> None:
        rows = -(-texels // DATA_SIDE)
        super().__init__(
            owner, gl.GL_TEXTURE_2D_ARRAY, (min(texels, DATA_SIDE), min(rows, DATA_SIDE))
        )
        self._extent = (*self.size, -(-rows // DATA_SIDE))
        gl.glTexStorage3D(self._target, 1, gl.GL_RGBA32F, *self._extent)
        self._set(min_filter=gl.GL_NEAREST, mag_filter=gl.GL_NEAREST)

    def write(self, texels: NDArray[np.float32]) -> None:
        padded = np.zeros((math.prod(self._extent), 4), np.float32)
        padded[: len(texels)] = texels
        self.bind(0)
        gl.glTexSubImage3D(self._target, 0, 0, 0, 0, *self._extent, gl.GL_RGBA, gl.GL_FLOAT, padded)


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


class DepthTexture(Texture):
    """A depth buffer that a `sampler2D` can read afterwards."""

    def __init__(self, owner: Owned, size: Size) -> None:
        super().__init__(owner, gl.GL_TEXTURE_2D, size)
        gl.glTexStorage2D(self._target, 1, gl.GL_DEPTH_COMPONENT24, *size)
        self._set(min_filter=gl.GL_NEAREST, mag_filter=gl.GL_NEAREST)
