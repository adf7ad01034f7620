"""Array operations that stay fast on millions of rows."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]  # in whatever type of number the file uses

CHUNK_ROWS = 2**13  # few enough to stay in the processor's cache
_HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


def distinct_rows(*columns: Array) -> tuple[Array, Array]:
    """The first row of each kind, in their order, and each row's place in that list."""
    first = first_equal_rows(*columns)
    is_first = first == np.arange(len(first), dtype=np.int32)
    return np.flatnonzero(is_first), (np.cumsum(is_first, dtype=np.int32) - 1).take(first)


def first_equal_rows(*columns: Array) -> Array:
    """For each row, the first that is equal to it."""
    return _first_equal_rows([_bits(column) for column in columns])


def row_hashes(*columns: Array, seed: int = 0) -> Array:
    hashes = np.full(len(columns[0]), seed, np.uint64)
    for start in range(0, len(hashes), CHUNK_ROWS):
        span = slice(start, start + CHUNK_ROWS)
        some = hashes[span]
        for column in columns:
            some ^= _bits(column[span])
            some ^= some >> np.uint64(29)
            some *= _HASH_MULTIPLIER
            some ^= some >> np.uint64(32)
    return hashes


def _first_equal_rows(columns: list[Array], seed: int = 0) -> Array:
    """Sorts one word per row, its hash above its number: far faster than `unique` or `argsort`."""
    count = len(columns[0])
    shift = np.uint64(count.bit_length())
    words = row_hashes(*columns, seed=seed) << shift
    words |= np.arange(count, dtype=np.uint64)
    words.sort()
    order = (words & np.uint64((1 << int(shift)) - 1)).view(np.int64)
    words >>= shift
    starts = np.flatnonzero(np.concatenate([[True], words[1:] != words[:-1]]))
    if len(starts) == count:
        return np.arange(count, dtype=np.int32)
    first = np.empty(count, np.int32)
    first[order] = np.repeat(order[starts].astype(np.int32), np.diff(starts, append=count))
    del words, order
    # Hash collisions are resolved by another round, with another seed.
    unlike = np.flatnonzero(np.any([column.take(first) != column for column in columns], axis=0))
    if len(unlike):
        first[unlike] = unlike[_first_equal_rows([column[unlike] for column in columns], seed + 1)]
    return first


def _bits(column: Array) -> Array:
    if column.dtype.kind == "f":
        column = column + column.dtype.type(0)  # turns -0.0 into 0.0
    return column.view(f"u{column.itemsize}")


def used_vertices(triangles: Array, vertex_count: int) -> tuple[Array, Array]:
    """The vertices that the triangles name, and the triangles counting only those."""
    if triangles.size * 16 < vertex_count:  # one of many small parts must not cost the whole
        used, renumbered = np.unique(triangles, return_inverse=True)
        return used, renumbered.reshape(-1, 3)
    is_used = np.zeros(vertex_count, bool)
    for start in range(0, len(triangles), CHUNK_ROWS):
        is_used[triangles[start : start + CHUNK_ROWS].astype(np.intp)] = True
    if is_used.all():
        return np.arange(vertex_count), triangles
    return np.flatnonzero(is_used), (np.cumsum(is_used, dtype=np.int32) - 1).take(triangles)


def normalized_columns(positions: Array) -> Array:
    """x, y and z near unit size, so that squares cannot overflow, and with sin 2π as 0."""
    xyz: Array = np.array(positions.T, np.float32, order="C")
    _, exponent = math.frexp(max(xyz.max(), -xyz.min()))
    np.ldexp(xyz, -exponent, out=xyz)
    xyz[np.abs(xyz) < 1e-9] = 0
    return xyz


def unit_rows(vectors: Array) -> Array:
    """Each row at length 1, or zero where it has no usable length."""
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors, dtype=np.float64))
    units: Array = np.divide(vectors, lengths[:, None], dtype=np.float32)
    units[~((lengths > 1e-30) & (lengths < 1e30))] = 0
    return units
