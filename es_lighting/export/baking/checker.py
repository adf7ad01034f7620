"""Cuts triangles along a solid checker's cells, so that vertex colours can hold its sharp edges."""

from typing import NamedTuple

import numpy as np

from es_lighting.meshes.arrays import Array, distinct_rows

_ON_BOUNDARY = 2e-4  # of a cell; more than the nudge in base_color.glsl


class Pieces(NamedTuple):
    """Triangles that each lie in one cell. No vertex is shared between two cells."""

    triangles: Array
    corners: Array  # (vertices, 3): those of the source triangle that each lies in
    weights: Array  # (vertices, 3), of those corners
    cells: Array  # (vertices, 3), whole numbers

    def interpolate(self, values: Array) -> Array:
        """`values` is (..., source vertices, width)."""
        corners = values[..., self.corners, :]
        result: Array = np.einsum("vc,...vcw->...vw", self.weights, corners)
        return result


def cut_into_cells(points: Array, triangles: Array, max_triangles: int) -> Pieces | None:
    """`points` are measured in cells. None if that takes too many triangles."""
    # A polygon's corner is a point and its weights. The last corner fills the unused places.
    polygons = np.dstack([points[triangles], np.tile(np.eye(3), (len(triangles), 1, 1))])
    counts, sources = np.full(len(triangles), 3), np.arange(len(triangles))
    cells = np.empty((len(triangles), 0))
    for axis in range(3):
        along = polygons[..., axis]
        along[:] = np.where(np.abs(along - along.round()) < _ON_BOUNDARY, along.round(), along)
        first = np.floor(along.min(axis=1))
        slabs = np.maximum(np.ceil(along.max(axis=1)) - first, 1)
        if slabs.sum() > max_triangles:
            return None
        which = np.arange(len(slabs)).repeat(slabs.astype(np.intp))
        low = first[which] + np.arange(len(which)) - (slabs.cumsum() - slabs)[which]
        polygons, counts = _clipped(polygons[which], counts[which], axis, low, 1)
        polygons, counts = _clipped(polygons, counts, axis, low + 1, -1)
        sources, cells = sources[which], np.column_stack([cells[which], low])
    if np.maximum(counts - 2, 0).sum() > max_triangles:
        return None
    owners, places = np.nonzero(np.arange(polygons.shape[1]) < counts[:, None])
    later = np.flatnonzero(places >= 2)
    fans = np.column_stack([later - places[later], later - 1, later])
    corners, weights = triangles[sources[owners]], polygons[owners, places, 3:]
    # Neighbours in one cell share a vertex if it has the same weights of the same corners.
    named = np.where(weights > 1e-9, corners, -1)
    order = np.argsort(named, axis=1)
    keys = (np.take_along_axis(each, order, axis=1) for each in (named, weights.round(9)))
    kept, renumbered = distinct_rows(*np.hstack([*keys, cells[owners]]).T.copy())
    return Pieces(renumbered[fans], corners[kept], weights[kept], cells[owners[kept]])


def _clipped(
    polygons: Array, counts: Array, axis: int, plane: Array, side: int
) -> tuple[Array, Array]:
    """Sutherland and Hodgman's clipping, to one side of each polygon's own plane."""
    count, width, _ = polygons.shape
    places, rows = np.arange(width), np.arange(count)[:, None]
    is_used, following = places < counts[:, None], (places + 1) % counts[:, None]
    heights = side * (polygons[..., axis] - plane[:, None])
    next_heights = heights[rows, following]
    crosses = is_used & (heights * next_heights < 0)
    fractions = np.divide(heights, heights - next_heights, np.zeros_like(heights), where=crosses)
    crossings = polygons + fractions[..., None] * (polygons[rows, following] - polygons)
    crossings[..., axis] = plane[:, None]
    candidates = np.stack([polygons, crossings], axis=2).reshape(count, 2 * width, -1)
    is_kept = np.stack([is_used & (heights >= 0), crosses], axis=2).reshape(count, -1)
    counts = is_kept.sum(axis=1)
    order = np.argsort(~is_kept, axis=1, kind="stable")
    chosen = order[rows, np.minimum(np.arange(counts.max()), counts[:, None] - 1)]
    return candidates[rows, chosen], counts
