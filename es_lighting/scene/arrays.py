"""A caller's arrays, checked. Each message starts with the argument's name."""

import numpy as np

from es_lighting.errors import InputError
from es_lighting.meshes.arrays import Array

_ROUNDING = 1e-4


def numbers(value: object, name: str, expected: str) -> Array:
    """As an array of numbers, not yet copied."""
    try:
        array = np.asarray(value)
    except (TypeError, ValueError):
        raise InputError(f"{name}: expected {expected}, with rows of one length.") from None
    if array.dtype.kind not in "biuf":
        found = f"an array of {array.dtype}" if array.ndim else type(value).__name__
        raise InputError(f"{name}: expected {expected}, not {found}.")
    return array


def check_within(array: Array, low: float, high: float, name: str, cure: str) -> None:
    if not (low <= array.min() and array.max() <= high):  # NaN fails both
        at = np.unravel_index(np.argmin((low <= array) & (array <= high)), array.shape)
        value = f"{array[at]:g}" if array.dtype.kind == "f" else array[at]
        raise InputError(f"{name}{[int(index) for index in at]} is {value}. {cure}")


def check_colors(array: Array, name: str) -> None:
    """Other whole numbers are refused: 1 could be full, or nearly black."""
    if array.dtype.kind == "f":
        cure = "Floats run from 0 to 1: scale or clip them, or give uint8."
        check_within(array, -_ROUNDING, 1 + _ROUNDING, name, cure)
    elif array.dtype not in (np.uint8, np.bool_):
        raise InputError(
            f"{name}: expected uint8, or floats from 0 to 1, not {array.dtype}. "
            'Convert it, as with .astype("uint8").'
        )


def frozen(array: Array, dtype: type[np.generic]) -> Array:
    copy = np.array(array, dtype, order="C")
    copy.flags.writeable = False
    return copy
