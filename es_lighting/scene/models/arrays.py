"""Work on millions of rows at a time."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]  # in whatever type of number the file uses

_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


def distinct_rows(*columns: Array) -> tuple[Array, Array]:
    """The first row of each kind, in their order, and each row's place in that list.

    Sorts one hash per row: numpy's own `unique` over rows is many times slower.
    """
    hashes = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        # Adding zero turns -0.0 into 0.0.
        bits = column + column.dtype.type(0) if column.dtype.kind == "f" else column
        hashes ^= bits.view(f"u{bits.itemsize}")
        hashes ^= hashes >> np.uint64(29)
        hashes *= _SCRAMBLE
        hashes ^= hashes >> np.uint64(32)
    order = np.argsort(hashes)
    hashes = hashes.take(order)
    starts = np.flatnonzero(np.concatenate([[True], hashes[1:] != hashes[:-1]]))
    del hashes
    first = np.empty(len(order), np.int32)
    earliest = np.minimum.reduceat(order, starts).astype(np.int32)
    first[order] = np.repeat(earliest, np.diff(starts, append=len(order)))
    del order
    own = np.arange(len(first), dtype=np.int32)
    for column in columns:  # rows that only share a hash stay apart
        np.copyto(first, own, where=column[first] != column)
    is_first = first == own
    return np.flatnonzero(is_first), (np.cumsum(is_first, dtype=np.int32) - 1).take(first)


def unit_rows(vectors: Array) -> Array:
    """Each row at length 1, or zero where it has no usable length."""
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors, dtype=np.float64))
    units: Array = np.divide(vectors, lengths[:, None], dtype=np.float32)
    units[~((lengths > 1e-30) & (lengths < 1e30))] = 0
    return units
