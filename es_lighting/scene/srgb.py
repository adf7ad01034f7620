"""The sRGB curve, between a picture's levels and amounts of light. Both run from 0 to 1."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def decoded(levels: NDArray[Any]) -> NDArray[Any]:
    light: NDArray[Any] = ((levels + 0.055) / 1.055) ** 2.4
    return np.asarray(np.where(levels <= 0.04045, levels / 12.92, light))


def encoded(light: NDArray[Any]) -> NDArray[Any]:
    light = np.clip(light, 0, 1)
    return np.asarray(
        np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
    )
