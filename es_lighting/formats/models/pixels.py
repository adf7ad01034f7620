"""Pixels, for readers that must make one map out of others."""

import numpy as np
from numpy.typing import NDArray

from es_lighting.formats.pictures import read_alpha, read_picture
from es_lighting.scene import limits
from es_lighting.scene.picture import Picture

Pixels = NDArray[np.uint8]


def pixels_of(picture: Picture) -> Pixels:
    """RGBA, top row first, as a `Bitmap` has them."""
    return read_picture(picture, largest_side=limits.PICTURE_SIDE)[::-1]


def resize_to_largest(*pictures: Pixels) -> list[Pixels]:
    """Each at the size of the largest."""
    from PIL import Image

    height, width = max((each.shape[:2] for each in pictures), key=np.prod)

    def resized(pixels: Pixels) -> Pixels:
        if pixels.shape[:2] == (height, width):
            return pixels
        if pixels.ndim == 3:  # channel by channel, or Pillow would weigh the colours by alpha
            return np.dstack([resized(channel) for channel in np.moveaxis(pixels, 2, 0)])
        image = Image.fromarray(np.ascontiguousarray(pixels))
        return np.asarray(image.resize((width, height), Image.Resampling.BILINEAR))

    return [resized(each) for each in pictures]


def mean_alpha(picture: Picture) -> float:
    alpha = read_alpha(picture)
    return 1.0 if alpha is None else float(alpha.mean()) / 255
