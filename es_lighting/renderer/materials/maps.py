"""Pictures as textures."""

import os
import weakref
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from es_lighting.files import stamp
from es_lighting.formats.pictures import read_picture
from es_lighting.gles.textures import Sampling
from es_lighting.renderer.frame import TextureData, shared
from es_lighting.scene.picture import Bitmap, Picture, TextureInfo

if TYPE_CHECKING:
    from concurrent.futures import Executor

Pixels = NDArray[np.uint8]
_SAMPLES_A_SIDE = 61
_THREADS = 3  # each holds a second copy of its picture while it works


class MapStatistics(NamedTuple):
    brightness: float  # the root mean square of its colours, in linear terms
    alpha_brightness: float
    mean_green: float
    normal_angle: float  # as a normal map: the root mean square of how far it leans


@dataclass(frozen=True, eq=False, kw_only=True)
class Map(TextureData):
    statistics: Callable[[], MapStatistics]


@dataclass(frozen=True, eq=False)
class DiffuseAndSpecular:
    diffuse: Map
    specular: Map | None  # None if it is in the diffuse map's alpha


def sampling_of(picture: Picture) -> Sampling:
    return Sampling(*picture.info.wrap, picture.info.filter, picture.info.min_filter)


def map_of(picture: Picture, largest: int, *, srgb: bool = False) -> Map:
    source, sampling = _Source(_bare(picture), None, largest), sampling_of(picture)
    return shared(_key(source, srgb, sampling), lambda: _map(source, source.read(), srgb, sampling))


def decode_in_background(pictures: Iterable[tuple[Picture, bool]], largest: int) -> list[Map]:
    """Each comes with whether it is sRGB. `map_of` finds the maps for as long as they are held.

    The caller goes on to compile and upload. A picture's error comes when it is first used.
    """
    files = [
        (_Source(_bare(each), None, largest), srgb, sampling_of(each))
        for each, srgb in pictures
        if not isinstance(each.source, Bitmap)
    ]
    if len(set(files)) < 2:
        return []
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(min(_THREADS, max((os.cpu_count() or 1) - 1, 1)))
    maps = [shared(_key(*file), partial(_pending_map, pool, *file)) for file in files]
    pool.shutdown(wait=False)
    return maps


def diffuse_and_specular(
    diffuse: Picture, specular: Picture, largest: int, *, srgb: bool
) -> DiffuseAndSpecular:
    """A grey specular map of the same size goes in alpha, which saves a fetch at every pixel."""
    sampling = sampling_of(diffuse)
    diffuse, specular = _bare(diffuse), _bare(specular)
    packed = _Source(diffuse, specular, largest)
    apart = [_Source(picture, None, largest) for picture in (diffuse, specular)]

    def make() -> DiffuseAndSpecular:
        colors, specular_pixels = (source.read() for source in apart)
        if (
            specular_pixels.shape == colors.shape
            and (specular_pixels[..., 1:3] == specular_pixels[..., :1]).all()
        ):
            colors = _with_alpha(colors, specular_pixels)
            return DiffuseAndSpecular(_map(packed, colors, srgb, sampling), None)
        return DiffuseAndSpecular(
            shared(_key(apart[0], srgb, sampling), lambda: _map(apart[0], colors, srgb, sampling)),
            shared(
                _key(apart[1], False, sampling),
                lambda: _map(apart[1], specular_pixels, False, sampling),
            ),
        )

    return shared(_key(packed, srgb, sampling), make)


def root_mean_square(values: ArrayLike) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


@dataclass(frozen=True)
class _Source:
    colors: Picture
    alpha: Picture | None
    largest: int

    def read(self) -> Pixels:
        """Always RGBA, because ES 3.0 cannot make mipmaps of sRGB without alpha."""
        pixels = _read(self.colors, self.largest)
        return _with_alpha(pixels, _read(self.alpha, self.largest)) if self.alpha else pixels


def _key(source: _Source, srgb: bool, sampling: Sampling) -> tuple[object, ...]:
    files = [each.source for each in (source.colors, source.alpha) if each]
    return source, srgb, sampling, *(stamp(file) for file in files if isinstance(file, Path))


def _read(picture: Picture, largest: int) -> Pixels:
    if isinstance(picture.source, Bitmap) and max(picture.source.rgba.shape[:2]) <= largest:
        return np.ascontiguousarray(picture.source.rgba[::-1])
    return read_picture(picture, largest_side=largest)


def _with_alpha(pixels: Pixels, grey: Pixels) -> Pixels:
    pixels = pixels.copy()  # a bitmap's are shared
    pixels[..., 3] = grey[..., 0]
    return pixels


def _bare(picture: Picture) -> Picture:
    """All that its pixels depend on."""
    return replace(picture, info=TextureInfo())


def _stride(pixels: int) -> int:
    """A prime, which no regular pattern keeps in step with."""
    return 1 if pixels <= 2**18 else 31


def _map(source: _Source, pixels: Pixels, srgb: bool, sampling: Sampling) -> Map:
    decoded = [pixels]  # for the first reader; a later one reads the file again
    statistics = cache(lambda: _statistics(decoded[0] if decoded else source.read(), srgb))
    if not isinstance(source.colors.source, Bitmap):
        statistics()  # now, since a file would have to be decoded again
    return Map(
        lambda: [decoded.pop() if decoded else source.read()],
        sampling,
        srgb,
        tuple(filter(None, (source.colors, source.alpha))),
        statistics=statistics,
    )


def _pending_map(pool: "Executor", source: _Source, srgb: bool, sampling: Sampling) -> Map:
    decode = cache(lambda: _map(source, source.read(), srgb, sampling))
    job = pool.submit(decode)

    def decoded() -> Map:
        return decode() if job.cancel() else job.result()  # rather than wait for its turn

    pending = Map(
        lambda: decoded().levels(),
        sampling,
        srgb,
        (source.colors,),
        statistics=lambda: decoded().statistics(),
    )
    weakref.finalize(pending, job.cancel)
    return pending


def _statistics(pixels: Pixels, srgb: bool) -> MapStatistics:
    height, width, _ = pixels.shape
    sample = pixels[:: height // _SAMPLES_A_SIDE + 1, :: width // _SAMPLES_A_SIDE + 1] / 255
    return MapStatistics(
        brightness=root_mean_square(sample[..., :3] ** (2.2 if srgb else 1)),
        alpha_brightness=root_mean_square(sample[..., 3]),
        mean_green=float(pixels.reshape(-1, 4)[:: _stride(height * width), 1].mean() / 255),
        normal_angle=root_mean_square(2 * sample[..., :2] - 1) * 2**0.5,
    )
