"""Finds the proxy mesh's large flat parts. Light is never interpolated across one of them."""

from dataclasses import dataclass

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.bounce.geometry.spacing import Spacing
from es_lighting.renderer.bounce.geometry.vectors import (
    argmin_by,
    chunks,
    dot,
    labels_of,
    length,
    normalize,
    vector_areas,
)

_MAX_WALLS = 160


@dataclass(frozen=True, eq=False)
class Wall:
    """Triangles in one plane."""

    normal: Array
    offset: float
    low: Array  # the corners of a box about them
    high: Array
    edges: Array  # (3, triangles, 4): how far inside of each edge (x, y, z, 1) is

    def signed_distance(self, points: Array) -> Array:
        heights: Array = dot(points, self.normal) - self.offset
        return heights

    def is_near(self, points: Array, margin: Array | float) -> Array:
        """Whether each point is within its margin of the box."""
        near: Array = np.maximum(self.low - points, points - self.high).max(axis=1) <= margin
        return near

    def covers(self, points: Array, margin: Array) -> Array:
        """For points in the plane, whether each is within its margin of a triangle."""
        covered = self.is_near(points, margin)
        rows = np.flatnonzero(covered)
        for chunk in chunks(len(rows), max(2**15 // self.edges.shape[1], 128)):
            some = rows[chunk]
            edges = self._edges_near(points[some], margin[some].max())
            inside = np.einsum("eti,ip->etp", edges[..., :3], points[some].T.copy())
            covered[some] = ((inside + edges[..., 3:]).min(axis=0) >= -margin[some]).any(axis=0)
        return covered

    def _edges_near(self, points: Array, margin: float) -> Array:
        """Those of the triangles that may be within `margin` of the points' bounding box."""
        low, high, inwards = points.min(axis=0), points.max(axis=0), self.edges[..., :3]
        deepest = dot(inwards, np.where(inwards > 0, high, low)) + self.edges[..., 3]
        return self.edges[:, deepest.min(axis=0) >= -margin]


class Walls:
    """Holds the walls of a scene, largest first."""

    def __init__(self, corners: Array, spacing: Spacing) -> None:
        self.all: list[Wall] = []
        if len(corners):
            self._find(corners, spacing)
        self._boxes = np.array([(each.low, each.high) for each in self.all]).reshape(-1, 2, 3)
        self._normals = np.array([each.normal for each in self.all]).reshape(-1, 3)
        self._offsets = np.array([each.offset for each in self.all])

    def intersecting(self, points: Array, margin: float) -> list[Wall]:
        """Returns the walls within `margin` of the points' bounding box whose planes cut it."""
        low, high = np.array([(column.min(), column.max()) for column in points.T]).T
        near = (self._boxes[:, 0] <= high + margin) & (self._boxes[:, 1] >= low - margin)
        heights = np.abs(self._normals @ (low + high) - 2 * self._offsets)
        cuts = heights < np.abs(self._normals) @ (high - low)
        return [self.all[at] for at in np.flatnonzero(near.all(axis=1) & cuts)]

    def split_groups(self, groups: Array, points: Array, widths: Array, limit: float) -> Array:
        """Groups of points, each about its width across, split where a wall runs through.

        Once there are `limit` groups, the walls that are left, which are the smallest, split none.
        """
        count = groups.max() + 1
        groups = groups.copy()
        for wall in self.intersecting(points, float(widths.max())):
            heights = wall.signed_distance(points)
            rows = np.flatnonzero(np.abs(heights) < 2 * widths)
            behind = rows[heights[rows] < 0]
            projected = points[behind] - heights[behind, None] * wall.normal
            reached = np.zeros(count, bool)
            reached[groups[behind[wall.covers(projected, widths[behind] / 2)]]] = True
            moved = rows[(heights[rows] >= 0) & reached[groups[rows]]]
            old, new = np.unique(groups[moved], return_inverse=True)
            groups[moved] = count + new
            count += len(old)
            if count >= limit and np.count_nonzero(np.bincount(groups)) >= limit:
                break
        return labels_of(groups)

    def between(self, points: Array, others: Array) -> Array:
        """Whether a wall stands between each point and each of the points that its row names."""
        blocked = np.zeros(others.shape, bool)
        for wall in self.intersecting(points, 0.0):
            heights = wall.signed_distance(points)
            behind = heights < 0
            rows, columns = np.nonzero(behind[:, None] != behind[others])
            ends = others[rows, columns]
            along = heights[rows] / (heights[rows] - heights[ends])
            direction = points[ends] - points[rows]
            crossings = points[rows] + along[:, None] * direction
            blocked[rows, columns] |= wall.covers(crossings, 0.01 * length(direction))
        return blocked

    def _find(self, corners: Array, spacing: Spacing) -> None:
        areas = vector_areas(corners)
        normals, areas = normalize(areas), length(areas)
        # A plane is the same from either side.
        normals *= np.where(normals @ (0.53, 0.67, 0.79) < 0, -1, 1)[:, None]
        offsets = dot(normals, corners[:, 0])
        plane = labels_of(*np.round(normals.T * 997), np.round(offsets / spacing.closest * 97))
        largest, totals = argmin_by(plane, -areas), np.bincount(plane, areas)
        is_large = totals > 2 * spacing.at(corners[largest].mean(axis=1)) ** 2
        order = np.argsort(-totals, kind="stable")
        for number in order[is_large[order]][:_MAX_WALLS]:
            own, first = corners[plane == number], largest[number]
            sides = own[:, [1, 2, 0]] - own
            inwards = normalize(np.cross(vector_areas(own)[:, None], sides))
            edges = np.dstack([inwards, -dot(inwards, own)]).swapaxes(0, 1)
            box = own.min(axis=(0, 1)), own.max(axis=(0, 1))
            self.all.append(Wall(normals[first], float(offsets[first]), *box, edges))
