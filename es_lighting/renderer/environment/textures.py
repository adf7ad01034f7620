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
from es_lighting.renderer.environment.integrals import ggx_integrals
from es_lighting.renderer.environment.prefilter import (
    SMALLEST_FACE,
    cube_levels,
    matte_level,
    resized,
)
from es_lighting.renderer.frame import TextureData
from es_lighting.scene import limits
from es_lighting.scene.picture import Picture
from es_lighting.scene.srgb import decoded

_FINE_FACE, _COARSE_FACE = 256, 128
_WIDEST = 2048
_BRIGHTEST = float(np.finfo(np.float16).max)
_KEPT = 2


@dataclass(frozen=True, eq=False)
class Lighting(TextureData):
    last_level: int = 0
    brightness: float = 1.0  # the most that a matte white surface gathers


def lighting_of(picture: Picture | None, *, srgb: bool, glossy: bool) -> Lighting:
    """With no picture, the sky is white."""
    return _lighting(picture, srgb, glossy, _stamp(picture))


def bright_reflection_of(picture: Picture) -> TextureData:
    """A picture that is brighter than white. ES 3.0 cannot make mipmaps of floats itself."""
    return _reflection(picture, _stamp(picture))


@cache
def integrals(smoothest: float) -> TextureData:
    levels = [_with_alpha(ggx_integrals(smoothest))]
    return TextureData(lambda: levels, Sampling(filter="smooth"))


@lru_cache(_KEPT)
def _lighting(picture: Picture | None, srgb: bool, glossy: bool, _: object) -> Lighting:
    if picture is None:
        levels = [np.ones((6, SMALLEST_FACE, SMALLEST_FACE, 3), np.float32)]
    elif not glossy:
        levels = [matte_level(_light_in(picture, srgb))]
    else:
        sky = _light_in(picture, srgb)
        levels = cube_levels(sky, _FINE_FACE if len(sky) >= 2 * _FINE_FACE else _COARSE_FACE)
    pixels = [_with_alpha(level) for level in levels]
    return Lighting(
        lambda: pixels,
        Sampling(filter="smooth"),
        last_level=len(levels) - 1,
        brightness=float(levels[-1].max()),
    )


@lru_cache(_KEPT)
def _reflection(picture: Picture, _: object) -> TextureData:
    levels: list[Floats] = [_light_in(picture, False)]
    while max(size := levels[-1].shape[:2]) > 1:
        levels.append(resized(levels[-1], *(max(side // 2, 1) for side in size)))
    pixels = [_with_alpha(level) for level in levels]
    return TextureData(lambda: pixels, Sampling("repeat", "clamp", "smooth"))


def _light_in(picture: Picture, srgb: bool) -> Floats:
    """Bottom row first."""
    if is_radiance(picture):
        return read_radiance(picture, _WIDEST)[::-1]
    pixels = read_picture(picture, largest_side=limits.PICTURE_SIDE)[..., :3]
    step = -(-max(pixels.shape) // _WIDEST)
    levels = np.arange(256) / 255
    light: Floats = (decoded(levels) if srgb else levels).astype(np.float32)[pixels[::step, ::step]]
    return light


def _stamp(picture: Picture | None) -> object:
    return stamp(picture.source) if picture and isinstance(picture.source, Path) else None


def _with_alpha(rgb: NDArray[Any]) -> NDArray[np.float16]:
    rgba = np.ones((*rgb.shape[:-1], 4), np.float16)
    rgba[..., :3] = np.minimum(rgb, _BRIGHTEST)
    return rgba
