"""Pictures as textures."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from es_lighting.files import stamp
from es_lighting.formats.pictures import read_picture
from es_lighting.gles.textures import Sampling
from es_lighting.renderer.frame import TextureData, shared
from es_lighting.scene.picture import Picture

Pixels = NDArray[np.uint8]
TILED = Sampling("repeat", "repeat", "smooth")
_SAMPLES_A_SIDE = 61


@dataclass(frozen=True, eq=False)
class Map(TextureData):
    brightness: float = 1.0  # the root mean square of its colours, in linear terms
    alpha_brightness: float = 1.0


@dataclass(frozen=True, eq=False)
class DiffuseAndSpecular:
    diffuse: Map
    specular: Map | None  # None if it is in the diffuse map's alpha


def map_of(
    picture: Picture, largest: int, *, srgb: bool = False, sampling: Sampling = TILED
) -> Map:
    source = _Source(picture, None, largest)
    return shared(
        (*source.key, srgb, sampling), lambda: _map(source, source.read(), srgb, sampling)
    )


def diffuse_and_specular(
    diffuse: Picture, specular: Picture, largest: int, *, srgb: bool
) -> DiffuseAndSpecular:
    """A grey specular map of the same size goes in alpha, which saves a fetch at every pixel."""
    packed = _Source(diffuse, specular, largest)
    apart = [_Source(picture, None, largest) for picture in (diffuse, specular)]

    def make() -> DiffuseAndSpecular:
        colors, shine = (source.read() for source in apart)
        if shine.shape == colors.shape and (shine[..., 1:3] == shine[..., :1]).all():
            colors[..., 3] = shine[..., 0]
            return DiffuseAndSpecular(_map(packed, colors, srgb, TILED), None)
        return DiffuseAndSpecular(
            shared((*apart[0].key, srgb, TILED), lambda: _map(apart[0], colors, srgb, TILED)),
            shared((*apart[1].key, False, TILED), lambda: _map(apart[1], shine, False, TILED)),
        )

    return shared((*packed.key, srgb), make)


def root_mean_square(values: ArrayLike) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


@dataclass(frozen=True)
class _Source:
    colors: Picture
    alpha: Picture | None
    largest: int

    @property
    def key(self) -> tuple[object, ...]:
        files = [each.source for each in (self.colors, self.alpha) if each]
        return self, *(stamp(file) for file in files if isinstance(file, Path))

    def read(self) -> Pixels:
        """Always RGBA, because ES 3.0 cannot make mipmaps of sRGB without alpha."""
        rgb = read_picture(self.colors, largest_side=self.largest)
        pixels = np.full((*rgb.shape[:2], 4), 255, np.uint8)
        pixels[..., :3] = rgb
        if self.alpha:
            pixels[..., 3] = read_picture(self.alpha, largest_side=self.largest)[..., 0]
        return pixels


def _map(source: _Source, pixels: Pixels, srgb: bool, sampling: Sampling) -> Map:
    height, width, _ = pixels.shape
    sample = pixels[:: height // _SAMPLES_A_SIDE + 1, :: width // _SAMPLES_A_SIDE + 1] / 255
    decoded = [pixels]  # for the first reader; a later one reads the file again
    return Map(
        lambda: [decoded.pop() if decoded else source.read()],
        sampling,
        srgb,
        brightness=root_mean_square(sample[..., :3] ** (2.2 if srgb else 1)),
        alpha_brightness=root_mean_square(sample[..., 3]),
    )
