"""The sRGB colour space: its luminance weights, and its transfer function from 0 to 1."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

LUMINANCE = 0.2126, 0.7152, 0.0722  # of red, green and blue, as in Rec. 709


def decoded(srgb: NDArray[Any]) -> NDArray[Any]:
    linear: NDArray[Any] = ((srgb + 0.055) / 1.055) ** 2.4
    return np.asarray(np.where(srgb <= 0.04045, srgb / 12.92, linear))


def encoded(linear: NDArray[Any]) -> NDArray[Any]:
    linear = np.clip(linear, 0, 1)
    return np.asarray(
        np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    )
