"""Cutting polygons into triangles, concave ones too."""

import numpy as np

from es_lighting.meshes.arrays import Array

_CHUNK_CORNERS = 2**18
_MAX_CONCAVE_CORNERS = 10_000  # clipping ears off a tangled outline takes quadratic time


class TooManyCornersError(ValueError):
    pass


def triangulate(positions: Array, corners: Array, sizes: Array) -> tuple[Array, Array]:
    """Triangles as places in `corners`, and the polygon that each came from.

    `corners` names the vertices of all the polygons in a row; `sizes` says how many each has.
    """
    sizes = sizes.astype(np.int32)
    counts = np.maximum(sizes - 2, 0)
    if (sizes == 3).all():
        return np.arange(len(corners), dtype=np.int32).reshape(-1, 3), np.arange(len(sizes))

    starts = np.cumsum(sizes, dtype=np.int32) - sizes
    first_triangle = np.cumsum(counts, dtype=np.int32) - counts
    polygon = np.repeat(np.arange(len(sizes), dtype=np.int32), counts)
    step = np.arange(len(polygon), dtype=np.int32) - first_triangle[polygon]
    first_corner = starts[polygon]
    triangles = np.stack([first_corner, first_corner + step + 1, first_corner + step + 2], axis=1)

    for size in np.unique(sizes[sizes > 3]):
        alike = np.flatnonzero(sizes == size)
        for chosen in np.array_split(alike, 1 + len(alike) * int(size) // _CHUNK_CORNERS):
            outlines = positions[corners[starts[chosen, None] + np.arange(size)]].astype(np.float64)
            concave, cuts = _retriangulate_concave(outlines)
            rows = first_triangle[chosen[concave], None] + np.arange(size - 2)
            triangles[rows] = starts[chosen[concave], None, None] + cuts
    return triangles, polygon


def _retriangulate_concave(outlines: Array) -> tuple[Array, Array]:
    """Which outlines a fan from the first corner would spill out of, and a right cut for each."""
    size = outlines.shape[1]
    offsets = outlines - outlines[:, :1]
    fan_normals = np.cross(offsets[:, 1:-1], offsets[:, 2:])
    normal = fan_normals.sum(axis=1)
    concave = np.flatnonzero((np.einsum("pti,pi->pt", fan_normals, normal) < 0).any(axis=1))
    if size == 4:  # the other diagonal
        return concave, np.tile([[1, 2, 3], [1, 3, 0]], (len(concave), 1, 1))
    if len(concave) and size > _MAX_CONCAVE_CORNERS:
        raise TooManyCornersError(
            f"a concave polygon has {size:,} corners, over the limit of {_MAX_CONCAVE_CORNERS:,}"
        )
    cuts = [_clip_ears(offsets[index], normal[index]) for index in concave]
    return concave, np.array(cuts, np.int32).reshape(-1, size - 2, 3)


def _clip_ears(outline: Array, normal: Array) -> Array:
    from mapbox_earcut import triangulate_float64

    axis = int(np.abs(normal).argmax())
    flat = np.ascontiguousarray(outline[:, [(axis + 1) % 3, (axis + 2) % 3]])
    cut = triangulate_float64(flat, np.array([len(flat)], np.uint32)).reshape(-1, 3)
    a, b = (flat[cut[:, corner]] - flat[cut[:, 0]] for corner in (1, 2))
    backwards = (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) * normal[axis] < 0
    cut[backwards] = cut[backwards, ::-1]
    # Corners in a straight line give fewer triangles; the rest are left without area.
    padded = np.zeros((len(flat) - 2, 3), np.int32)
    padded[: len(cut)] = cut[: len(padded)]
    return padded
