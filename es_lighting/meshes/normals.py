"""Normals for surfaces that lack them: smooth, except across edges sharper than an angle.

A corner is one vertex of one triangle. A point is a place that several vertices may share.
A fan is the corners round a point that are joined by smooth edges; it has one normal.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from es_lighting.meshes.arrays import (
    CHUNK_ROWS,
    Array,
    distinct_rows,
    normalized_columns,
    unit_rows,
)

_MAX_FACES_PER_EDGE = 4
_ROUNDING = 5e-7


@dataclass(frozen=True)
class Smoothed:
    has_area: Array  # for each given triangle; the others draw nothing, and would cut a fan in two
    vertices: Array | None  # the given vertex that each is a copy of; None if none was split
    triangles: Array  # those that have area
    normals: Array


def smoothed(
    positions: Array,
    triangles: Array,
    missing: Array | None,
    smooth_angle: float,
    report: Callable[[float], None],
) -> Smoothed | None:
    """Normals for the vertices that are `missing` one, or for all. None if nothing has area."""
    xyz = normalized_columns(positions)
    firsts, point_of_vertex = distinct_rows(*xyz)
    report(0.2)
    unit_normals, angles = _faces(xyz, triangles)
    has_area = np.asarray(unit_normals.any(axis=0))
    if not has_area.any():
        return None
    if not has_area.all():
        unit_normals, angles, triangles = (
            unit_normals[:, has_area],
            angles[has_area],
            triangles[has_area],
        )
    report(0.4)
    points = triangles if len(firsts) == len(positions) else point_of_vertex[triangles]
    fans, normals = _fans(points, unit_normals, angles, math.radians(smooth_angle))
    report(0.8)

    if missing is not None:
        fans[~missing[triangles.ravel()]] = 0  # a vertex that has its normal is not split
    vertices, triangles, fan_of_vertex = _one_fan_per_vertex(triangles, len(positions), fans)
    return Smoothed(has_area, vertices, triangles, normals.take(fan_of_vertex, axis=0))


def face_normals(positions: Array, triangles: Array) -> Array:
    """(triangles, 3), at length 1; zero where a triangle has no area."""
    return _faces(normalized_columns(positions), triangles)[0].T


def _faces(xyz: Array, triangles: Array) -> tuple[Array, Array]:
    """Unit normals as (3, triangles), zero without area; and angles as (triangles, 3)."""
    unit_normals = np.empty((3, len(triangles)), np.float32)
    angles = np.empty((len(triangles), 3), np.float32)
    for start in range(0, len(triangles), CHUNK_ROWS):
        span = slice(start, start + CHUNK_ROWS)
        corners = triangles[span].T.astype(np.intp, order="C")
        x, y, z = ((values := axis.take(corners))[[1, 2, 0]] - values for axis in xyz)  # edges
        cross = np.array([u[0] * v[1] - v[0] * u[1] for u, v in ((y, z), (z, x), (x, y))])
        length = np.sqrt((cross * cross).sum(axis=0))
        length[length == 0] = np.inf
        unit_normals[:, span] = cross / length
        # How far two corners are from a right angle; three calls of arctan2 take thrice as long.
        a, b = (
            np.arctan(sum(edges[corner] * edges[corner - 1] for edges in (x, y, z)) / length)
            for corner in (0, 1)
        )
        angles[span, 0], angles[span, 1], angles[span, 2] = np.pi / 2 + a, np.pi / 2 + b, abs(a + b)
    return unit_normals, angles


def _fans(points: Array, unit_normals: Array, angles: Array, limit: float) -> tuple[Array, Array]:
    """Each corner's fan, and each fan's normal."""
    fans = points.astype(np.int32, order="C").ravel()
    normals = _mean_normals(points, unit_normals, angles)
    # Most points are one fan: all their faces are within half the limit of the mean.
    min_cosine = max(math.cos(limit / 2) - _ROUNDING / 4, 0.01)
    creased, means = np.zeros(len(normals), bool), np.ascontiguousarray(normals.T)
    for start in range(0, len(points), CHUNK_ROWS):
        span = slice(start, start + CHUNK_ROWS)
        places = points[span].T.astype(np.intp, order="C")
        cosine = sum(
            mean.take(places) * axis[span] for mean, axis in zip(means, unit_normals, strict=True)
        )
        creased[places[cosine < min_cosine]] = True
    corners = np.flatnonzero(creased[fans])
    if len(corners):
        groups = connected_components(
            len(corners), *_smooth_neighbours(points, corners, unit_normals, limit)
        )
        fans[corners] = len(normals) + groups
        own = unit_normals[:, corners // 3]
        extra = _mean_normals(groups[:, None], own, angles.ravel()[corners, None])
        cancelled = ~extra[groups].any(axis=1)  # as on a sheet with a face on each side
        extra[groups[cancelled]] = own.T[cancelled]
        normals = np.concatenate([normals, extra])
    return fans, np.ascontiguousarray(normals)


def _mean_normals(fans: Array, unit_normals: Array, angles: Array) -> Array:
    # Weighted by angle, so the way a polygon was cut into triangles makes no difference.
    sums = np.zeros((3, int(fans.max()) + 1), np.float32)
    for start in range(0, len(angles), CHUNK_ROWS):
        span = slice(start, start + CHUNK_ROWS)
        places, weights = fans[span].T.astype(np.intp, order="C").ravel(), angles[span].T.copy()
        for total, axis in zip(sums, unit_normals, strict=True):
            np.add.at(total, places, (weights * axis[span]).ravel())
    return unit_rows(sums.T)


def _smooth_neighbours(
    points: Array, corners: Array, unit_normals: Array, limit: float
) -> tuple[Array, Array]:
    """Pairs of places in `corners` that lie at one point, on either side of a smooth edge."""
    face, side = np.divmod(corners, 3)
    here, ahead, behind = (points[face, (side + step) % 3].astype(np.int64) for step in range(3))
    leaving, arriving = here << 32 | ahead, here << 32 | behind
    by_leaving, by_arriving = np.argsort(leaving), np.argsort(arriving)
    leaving, arriving = leaving[by_leaving], np.append(arriving[by_arriving], -1)
    match = np.searchsorted(arriving[:-1], leaving)
    pairs = []
    for _ in range(_MAX_FACES_PER_EDGE):
        shared = arriving[match] == leaving
        by_leaving, leaving, match = by_leaving[shared], leaving[shared], match[shared]
        one, other = by_leaving, by_arriving[match]
        cosine = sum(axis.take(face[one]) * axis.take(face[other]) for axis in unit_normals)
        smooth = cosine >= math.cos(limit) - _ROUNDING
        pairs.append((one[smooth], other[smooth]))
        match += 1
    ones, others = zip(*pairs, strict=True)
    return np.concatenate(ones), np.concatenate(others)


def connected_components(count: int, ones: Array, others: Array) -> Array:
    """Number the connected components of a graph, given its edges."""
    root = np.arange(count)
    while len(ones):
        root[np.maximum(ones, others)] = np.minimum(ones, others)
        while not np.array_equal(higher := root[root], root):
            root = higher
        ones, others = root[ones], root[others]
        apart = ones != others
        ones, others = ones[apart], others[apart]
    numbers: Array = np.cumsum(root == np.arange(count)) - 1
    return numbers.take(root)


def _one_fan_per_vertex(
    triangles: Array, count: int, fans: Array
) -> tuple[Array | None, Array, Array]:
    """Copy each vertex that lies in several fans: the vertices, triangles and each vertex's fan."""
    vertices = triangles.ravel()
    fan_of_vertex = np.zeros(count, fans.dtype)
    fan_of_vertex[vertices] = fans
    to_split = np.flatnonzero(fan_of_vertex[vertices] != fans)
    if len(to_split) == 0:
        return None, triangles, fan_of_vertex
    first, copy = distinct_rows(vertices[to_split], fans[to_split])
    chosen = np.concatenate([np.arange(count), vertices[to_split[first]]])
    vertices = vertices.astype(np.int32)
    vertices[to_split] = count + copy
    return chosen, vertices.reshape(-1, 3), np.concatenate([fan_of_vertex, fans[to_split[first]]])
