"""Pictures as textures."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from es_lighting.gles.objects import Owned
from es_lighting.gles.textures import Texture2D

Pixels = NDArray[np.uint8]
_SAMPLES_A_SIDE = 61


class Map(Texture2D):
    """Trilinear and repeating; without `tiles`, its top and bottom do not meet.

    A grey `passenger` of the same size rides in alpha, which saves a fetch at every pixel.
    """

    def __init__(
        self, owner: Owned, rgb: Pixels, passenger: Pixels | None, *, srgb: bool, tiles: bool
    ) -> None:
        height, width, _ = rgb.shape
        super().__init__(owner, (width, height), srgb=srgb, mipmaps=True, repeat=(True, tiles))
        # Always RGBA, because ES 3.0 cannot make mipmaps of sRGB without alpha.
        pixels = np.full((height, width, 4), 255, np.uint8)
        pixels[..., :3] = rgb
        self.has_passenger = False
        if passenger is not None and passenger.shape == rgb.shape and _is_grey(passenger):
            pixels[..., 3], self.has_passenger = passenger[..., 0], True
        self.write(pixels)
        sample = pixels[:: height // _SAMPLES_A_SIDE + 1, :: width // _SAMPLES_A_SIDE + 1] / 255
        # Root mean squares, in linear terms.
        self.brightness = root_mean_square(sample[..., :3] ** (2.2 if srgb else 1))
        self.passenger_brightness = root_mean_square(sample[..., 3])


def _is_grey(rgb: Pixels) -> bool:
    return np.array_equal(rgb[..., 0], rgb[..., 1]) and np.array_equal(rgb[..., 0], rgb[..., 2])


def root_mean_square(values: ArrayLike) -> float:
    return float(np.sqrt(np.mean(np.square(values))))
