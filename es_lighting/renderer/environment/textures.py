"""The environment's textures, each made once for as long as its file stays the same."""

from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from es_lighting.files import stamp
from es_lighting.formats.pictures import read_picture
from es_lighting.formats.radiance import is_radiance, read_radiance
from es_lighting.gles.textures import Sampling
from es_lighting.meshes.mesh import Floats
from es_lighting.renderer.environment.dfg import integrate_dfg
from es_lighting.renderer.environment.prefilter import (
    SMALLEST_FACE,
    irradiance_map,
    prefiltered_radiance,
    resized,
)
from es_lighting.renderer.frame import TextureData
from es_lighting.scene import limits
from es_lighting.scene.picture import Picture
from es_lighting.scene.srgb import decoded

_FINE_FACE, _COARSE_FACE = 256, 128
_MAX_WIDTH = 2048
_MAX_HALF_FLOAT = float(np.finfo(np.float16).max)
_CACHE_SIZE = 2


@dataclass(frozen=True, eq=False)
class EnvironmentMap(TextureData):
    last_level: int = 0
    brightness: float = 1.0  # the peak of the irradiance map


def environment_map_of(picture: Picture | None, *, srgb: bool, specular: bool) -> EnvironmentMap:
    """With no picture, the sky is white."""
    return _environment_map(picture, srgb, specular, _stamp(picture))


def hdr_reflection_of(picture: Picture) -> TextureData:
    """Returns an HDR reflection map with its mipmaps, which ES 3.0 cannot generate for floats."""
    return _reflection(picture, _stamp(picture))


@cache
def dfg_table(min_roughness: float) -> TextureData:
    levels = [_with_alpha(integrate_dfg(min_roughness))]
    return TextureData(lambda: levels, Sampling(filter="smooth"))


@lru_cache(_CACHE_SIZE)
def _environment_map(
    picture: Picture | None, srgb: bool, specular: bool, _: object
) -> EnvironmentMap:
    if picture is None:
        levels = [np.ones((6, SMALLEST_FACE, SMALLEST_FACE, 3), np.float32)]
    elif not specular:
        levels = [irradiance_map(_read_linear(picture, srgb))]
    else:
        sky = _read_linear(picture, srgb)
        levels = prefiltered_radiance(
            sky, _FINE_FACE if len(sky) >= 2 * _FINE_FACE else _COARSE_FACE
        )
    pixels = [_with_alpha(level) for level in levels]
    return EnvironmentMap(
        lambda: pixels,
        Sampling(filter="smooth"),
        last_level=len(levels) - 1,
        brightness=float(levels[-1].max()),
    )


@lru_cache(_CACHE_SIZE)
def _reflection(picture: Picture, _: object) -> TextureData:
    levels: list[Floats] = [_read_linear(picture, False)]
    while max(size := levels[-1].shape[:2]) > 1:
        levels.append(resized(levels[-1], *(max(side // 2, 1) for side in size)))
    pixels = [_with_alpha(level) for level in levels]
    return TextureData(lambda: pixels, Sampling("repeat", "clamp", "smooth"))


def _read_linear(picture: Picture, srgb: bool) -> Floats:
    """Returns the picture as radiance, with its bottom row first."""
    if is_radiance(picture):
        return read_radiance(picture, _MAX_WIDTH)[::-1]
    pixels = read_picture(picture, largest_side=limits.PICTURE_SIDE)[..., :3]
    step = -(-max(pixels.shape) // _MAX_WIDTH)
    levels = np.arange(256) / 255
    light: Floats = (decoded(levels) if srgb else levels).astype(np.float32)[pixels[::step, ::step]]
    return light


def _stamp(picture: Picture | None) -> object:
    return stamp(picture.source) if picture and isinstance(picture.source, Path) else None


def _with_alpha(rgb: NDArray[Any]) -> NDArray[np.float16]:
    rgba = np.ones((*rgb.shape[:-1], 4), np.float16)
    rgba[..., :3] = np.minimum(rgb, _MAX_HALF_FLOAT)
    return rgba
