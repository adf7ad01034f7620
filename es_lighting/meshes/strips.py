"""Triangle strips and fans as plain triangles."""

import numpy as np

from es_lighting.meshes.arrays import Array


def strip_triangles(indices: Array) -> Array:
    """An index of -1 ends one strip and starts the next."""
    places = np.arange(len(indices))
    since_start = places - np.maximum.accumulate(np.where(indices == -1, places + 1, 0))
    last = np.flatnonzero(since_start >= 2)
    odd = since_start[last] % 2  # every second triangle runs the other way round
    a, b, c = indices[last - 2 + odd], indices[last - 1 - odd], indices[last]
    # Strips are often stitched together by triangles without area.
    triangles: Array = np.stack([a, b, c], axis=1)[(a != b) & (b != c) & (c != a)]
    return triangles


def fan_triangles(indices: Array) -> Array:
    return np.stack([np.full_like(indices[2:], indices[0]), indices[1:-1], indices[2:]], axis=1)
