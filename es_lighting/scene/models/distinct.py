"""Finding equal rows among millions, which is how corners come to share vertices."""

import numpy as np

from es_lighting.scene.models.surface import Array

_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


def distinct_rows(*columns: Array) -> tuple[Array, Array]:
    """The first row of each kind, in their order, and each row's place in that list.

    Sorts one hash per row: numpy's own `unique` over rows is some twenty times slower.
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
