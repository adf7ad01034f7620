"""Which triangles a pixel's ray meets."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from es_lighting.meshes.mesh import Doubles, Floats, Indices

# In pixels. A rasteriser rounds vertices to a sixteenth of one at worst, and has the last word.
_MARGIN = 1 / 16


class Intersections(NamedTuple):
    triangles: NDArray[np.intp]
    weights: Doubles  # (n, 3): of the corners, perspective-correct
    depths: Doubles  # in normalised device coordinates
    is_counterclockwise: NDArray[np.bool_]  # on the screen


def intersect(points: Floats, triangles: Indices, matrix: Doubles) -> Intersections:
    """Those that cover the pixel, or nearly do.

    `matrix` takes a point, of three or four numbers, to a clip space in which x / w and y / w are
    pixels from the ray.
    """
    linear, offset = matrix[:, : points.shape[1]], matrix[:, 3] * (points.shape[1] == 3)
    # A triangle with all of its corners past one side of the pixel cannot cover it.
    sides = np.array([[1, 0, 0, -1], [-1, 0, 0, -1], [0, 1, 0, -1], [0, -1, 0, -1]], np.float64)
    outcodes = np.zeros(len(points), np.uint8)
    for bit, (row, shift) in enumerate(zip(sides @ linear, sides @ offset, strict=True)):
        outcodes |= (points @ row.astype(np.float32) > np.float32(-shift)).view(np.uint8) << bit
    codes = outcodes.take(triangles)
    near = np.flatnonzero(codes[:, 0] & codes[:, 1] & codes[:, 2] == 0)

    clip = points[triangles[near]].astype(np.float64) @ linear.T + offset
    after, before = np.roll(clip, -1, axis=1), np.roll(clip, 1, axis=1)
    areas = after[..., 0] * before[..., 1] - after[..., 1] * before[..., 0]  # opposite each corner
    total = areas.sum(axis=1, keepdims=True)
    edges = after[..., :2] * before[..., 3:] - before[..., :2] * after[..., 3:]
    is_inside = areas * np.sign(total) >= -_MARGIN * np.linalg.norm(edges, axis=2)
    kept = np.flatnonzero(is_inside.all(axis=1) & (total[:, 0] != 0))
    weights = (areas[kept] / total[kept]).clip(0)
    weights /= weights.sum(axis=1, keepdims=True)
    z, w = np.einsum("nc,ncv->vn", weights, clip[kept, :, 2:])
    seen = np.abs(z) < w
    return Intersections(
        near[kept][seen], weights[seen], z[seen] / w[seen], total[kept, 0][seen] > 0
    )
