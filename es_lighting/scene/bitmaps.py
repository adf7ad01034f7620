"""Pillow images and arrays as bitmaps."""

from typing import TYPE_CHECKING, Any

import numpy as np

from es_lighting.errors import InputError
from es_lighting.meshes.arrays import Array
from es_lighting.scene import limits
from es_lighting.scene.arrays import check_colors, numbers
from es_lighting.scene.picture import Bitmap

if TYPE_CHECKING:
    from PIL.Image import Image

_EXPECTED = "an array of shape (height, width), or (height, width, 3) or 4 with alpha"
# For grey, grey with alpha, RGB and RGBA: the channels that give red, green and blue.
_COLOR_CHANNELS = {1: slice(1), 2: slice(1), 3: slice(3), 4: slice(3)}


def as_picture(value: Any, name: str) -> Any:
    """A Bitmap copied from an image or array. Other values are left to the checks."""
    if hasattr(value, "getbands"):
        _check_size(value.width, value.height, name)
        value = _pixels_of(value, name)
    elif not (hasattr(value, "__array__") or isinstance(value, memoryview)):
        return value
    pixels = numbers(value, name, _EXPECTED)
    if pixels.ndim != 2 and (pixels.ndim != 3 or pixels.shape[2] not in _COLOR_CHANNELS):
        raise InputError(f"{name}: expected {_EXPECTED}, not {pixels.shape}.")
    height, width = pixels.shape[:2]
    _check_size(width, height, name)
    check_colors(pixels, name)
    if pixels.dtype != np.uint8:
        pixels = np.multiply(pixels, 255, dtype=np.float32).round().astype(np.uint8)
    # Stored bottom row first, as GL takes it, so that this copy is the only one.
    rgba = np.empty((height, width, 4), np.uint8)[::-1]
    _fill(rgba, np.atleast_3d(pixels))
    rgba.flags.writeable = False
    return Bitmap(rgba)


def _fill(rgba: Array, pixels: Array) -> None:
    height, width, channels = pixels.shape
    if channels == 4:
        rgba[:] = pixels
        return
    if channels == 3 and pixels.flags.c_contiguous:
        # Reading each pixel as a word, with a byte of the next, is ten times as fast. The last row
        # has no byte after it.
        words = np.ndarray((height - 1, width), "<u4", pixels, strides=pixels.strides[:2])
        np.bitwise_or(words, np.uint32(0xFF000000), out=rgba[:-1].view("<u4")[..., 0])
        rgba, pixels = rgba[-1:], pixels[-1:]
    rgba[..., :3] = pixels[..., _COLOR_CHANNELS[channels]]
    rgba[..., 3] = pixels[..., -1] if channels == 2 else 255


def as_rgb(image: "Image") -> "Image":
    from PIL import Image

    if image.mode == "RGB":
        return image
    # Pillow would clip these to 255 instead of scaling them.
    if image.mode.startswith(("I", "F")):
        values = np.array(image, np.float32)
        values *= 255 if image.mode == "F" else 255 / 65535
        np.nan_to_num(values, copy=False).clip(0, 255, out=values).round(out=values)
        image = Image.fromarray(values.astype(np.uint8))
    return image.convert("RGB")


def _pixels_of(image: "Image", name: str) -> Array:
    try:
        if image.mode == "F":  # checked like any floats
            return np.asarray(image)
        has_alpha = image.has_transparency_data and not image.mode.startswith("I")
        return np.asarray(image.convert("RGBA") if has_alpha else as_rgb(image))
    except Exception as error:  # Pillow reads its file only now, and its decoders raise many kinds
        raise InputError(
            f"{name}: the image is closed, cut short or damaged ({error}). Open it again."
        ) from error


def _check_size(width: int, height: int, name: str) -> None:
    if not 0 < min(width, height) <= max(width, height) <= limits.PICTURE_SIDE:
        raise InputError(
            f"{name}: the picture is {width:,}×{height:,}. Give one of 1 to "
            f"{limits.PICTURE_SIDE:,} pixels a side."
        )
