"""Normals for surfaces that lack them: smooth, except across edges sharper than an angle.

A corner is one vertex of one triangle. A point is a place that several vertices may share.
A fan is the corners round a point that are joined by smooth edges; it has one normal.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from es_lighting.meshes.arrays import (
    ROWS_AT_ONCE,
    Array,
    comparable_columns,
    distinct_rows,
    unit_rows,
)

_MOST_FACES_ON_AN_EDGE = 4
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
    xyz = comparable_columns(positions)
    firsts, point_of_vertex = distinct_rows(*xyz)
    report(0.2)
    facing, angles = _faces(xyz, triangles)
    has_area = np.asarray(facing.any(axis=0))
    if not has_area.any():
        return None
    if not has_area.all():
        facing, angles, triangles = facing[:, has_area], angles[has_area], triangles[has_area]
    report(0.4)
    points = triangles if len(firsts) == len(positions) else point_of_vertex[triangles]
    fans, normals = _fans(points, facing, angles, math.radians(smooth_angle))
    report(0.8)

    if missing is not None:
        fans[~missing[triangles.ravel()]] = 0  # a vertex that has its normal is not split
    vertices, triangles, fan_of_vertex = _one_fan_per_vertex(triangles, len(positions), fans)
    return Smoothed(has_area, vertices, triangles, normals.take(fan_of_vertex, axis=0))


def face_normals(positions: Array, triangles: Array) -> Array:
    """(triangles, 3), at length 1; zero where a triangle has no area."""
    return _faces(comparable_columns(positions), triangles)[0].T


def _faces(xyz: Array, triangles: Array) -> tuple[Array, Array]:
    """Unit normals as (3, triangles), zero without area; and angles as (triangles, 3)."""
    facing = np.empty((3, len(triangles)), np.float32)
    angles = np.empty((len(triangles), 3), np.float32)
    for start in range(0, len(triangles), ROWS_AT_ONCE):
        span = slice(start, start + ROWS_AT_ONCE)
        corners = triangles[span].T.astype(np.intp, order="C")
        x, y, z = ((values := axis.take(corners))[[1, 2, 0]] - values for axis in xyz)  # edges
        cross = np.array([u[0] * v[1] - v[0] * u[1] for u, v in ((y, z), (z, x), (x, y))])
        length = np.sqrt((cross * cross).sum(axis=0))
        length[length == 0] = np.inf
        facing[:, span] = cross / length
        # How far two corners are from a right angle; three calls of arctan2 take thrice as long.
        a, b = (
            np.arctan(sum(edges[corner] * edges[corner - 1] for edges in (x, y, z)) / length)
            for corner in (0, 1)
        )
        angles[span, 0], angles[span, 1], angles[span, 2] = np.pi / 2 + a, np.pi / 2 + b, abs(a + b)
    return facing, angles


def _fans(points: Array, facing: Array, angles: Array, limit: float) -> tuple[Array, Array]:
    """Each corner's fan, and each fan's normal."""
    fans = points.astype(np.int32, order="C").ravel()
    normals = _mean_normals(points, facing, angles)
    # Most points are one fan: all their faces are within half the limit of the mean.
    least_agreement = max(math.cos(limit / 2) - _ROUNDING / 4, 0.01)
    creased, means = np.zeros(len(normals), bool), np.ascontiguousarray(normals.T)
    for start in range(0, len(points), ROWS_AT_ONCE):
        span = slice(start, start + ROWS_AT_ONCE)
        places = points[span].T.astype(np.intp, order="C")
        agreement = sum(
            mean.take(places) * axis[span] for mean, axis in zip(means, facing, strict=True)
        )
        creased[places[agreement < least_agreement]] = True
    corners = np.flatnonzero(creased[fans])
    if len(corners):
        groups = _groups(len(corners), *_smooth_neighbours(points, corners, facing, limit))
        fans[corners] = len(normals) + groups
        own = facing[:, corners // 3]
        extra = _mean_normals(groups[:, None], own, angles.ravel()[corners, None])
        cancelled = ~extra[groups].any(axis=1)  # as on a sheet with a face on each side
        extra[groups[cancelled]] = own.T[cancelled]
        normals = np.concatenate([normals, extra])
    return fans, np.ascontiguousarray(normals)


def _mean_normals(fans: Array, facing: Array, angles: Array) -> Array:
    # Weighted by angle, so the way a polygon was cut into triangles makes no difference.
    sums = np.zeros((3, int(fans.max()) + 1), np.float32)
    for start in range(0, len(angles), ROWS_AT_ONCE):
        span = slice(start, start + ROWS_AT_ONCE)
        places, weights = fans[span].T.astype(np.intp, order="C").ravel(), angles[span].T.copy()
        for total, axis in zip(sums, facing, strict=True):
            np.add.at(total, places, (weights * axis[span]).ravel())
    return unit_rows(sums.T)


def _smooth_neighbours(
    points: Array, corners: Array, facing: Array, limit: float
) -> tuple[Array, Array]:
    """Pairs of places in `corners` that lie at one point, on either side of a smooth edge."""
    face, side = np.divmod(corners, 3)
    here, ahead, behind = (points[face, (side + step) % 3].astype(np.int64) for step in range(3))
    leaving, arriving = here << 32 | ahead, here << 32 | behind
    by_leaving, by_arriving = np.argsort(leaving), np.argsort(arriving)
    leaving, arriving = leaving[by_leaving], np.append(arriving[by_arriving], -1)
    match = np.searchsorted(arriving[:-1], leaving)
    pairs = []
    for _ in range(_MOST_FACES_ON_AN_EDGE):
        shared = arriving[match] == leaving
        by_leaving, leaving, match = by_leaving[shared], leaving[shared], match[shared]
        one, other = by_leaving, by_arriving[match]
        cosine = sum(axis.take(face[one]) * axis.take(face[other]) for axis in facing)
        smooth = cosine >= math.cos(limit) - _ROUNDING
        pairs.append((one[smooth], other[smooth]))
        match += 1
    ones, others = zip(*pairs, strict=True)
    return np.concatenate(ones), np.concatenate(others)


def _groups(count: int, ones: Array, others: Array) -> Array:
    """Number the connected components of a graph, given its edges."""
    leader = np.arange(count)
    while len(ones):
        leader[np.maximum(ones, others)] = np.minimum(ones, others)
        while not np.array_equal(higher := leader[leader], leader):
            leader = higher
        ones, others = leader[ones], leader[others]
        apart = ones != others
        ones, others = ones[apart], others[apart]
    numbers: Array = np.cumsum(leader == np.arange(count)) - 1
    return numbers.take(leader)


def _one_fan_per_vertex(
    triangles: Array, count: int, fans: Array
) -> tuple[Array | None, Array, Array]:
    """Copy each vertex that lies in several fans: the vertices, triangles and each vertex's fan."""
    vertices = triangles.ravel()
    fan_of_vertex = np.zeros(count, fans.dtype)
    fan_of_vertex[vertices] = fans
    strays = np.flatnonzero(fan_of_vertex[vertices] != fans)
    if len(strays) == 0:
        return None, triangles, fan_of_vertex
    first, copy = distinct_rows(vertices[strays], fans[strays])
    chosen = np.concatenate([np.arange(count), vertices[strays[first]]])
    vertices = vertices.astype(np.int32)
    vertices[strays] = count + copy
    return chosen, vertices.reshape(-1, 3), np.concatenate([fan_of_vertex, fans[strays[first]]])
