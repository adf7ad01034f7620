"""Splits a mesh into smaller triangles, with a seam wherever a wall meets it."""

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.bounce.geometry.spacing import Spacing
from es_lighting.renderer.bounce.geometry.vectors import chunks, dot, length
from es_lighting.renderer.bounce.geometry.walls import Wall, Walls

_LONGEST_EDGE = 1.6  # all these are in spacings
_ON_PLANE = 1e-3
_TOUCHING = 0.1
_MAX_CUT_TESTS = 5 * 10**7  # walls × triangles
_NEXT = [1, 2, 0]


class Tessellator:
    """Holds each vertex as barycentric `weights` of three `corners` of the source mesh."""

    def __init__(self, positions: Array, triangles: Array) -> None:
        self.positions, self.triangles = positions, triangles.astype(np.int32)
        self.corners = np.repeat(np.arange(len(positions), dtype=np.int32)[:, None], 3, axis=1)
        self.weights = np.zeros((len(positions), 3))
        self.weights[:, 0] = 1

    def interpolate(self, values: Array) -> Array:
        """Interpolates an attribute of the source mesh to the new vertices."""
        terms = (self.weights[:, at, None] * values[self.corners[:, at]] for at in range(3))
        return np.asarray(sum(terms))

    def refine(self, spacing: Spacing, max_added: int) -> None:
        """Halve long edges. Only its ends decide, so two meshes that share an edge stay closed."""
        limit = len(self.triangles) + max_added
        rows = np.arange(len(self.triangles))
        while len(rows) and len(self.triangles) < limit:
            ratios = np.concatenate(
                [self._edge_ratios(rows[chunk], spacing) for chunk in chunks(len(rows), 2**15)]
            )
            long = ratios > 1
            if long.sum() > (room := limit - len(self.triangles)):
                long = ratios > np.sort(ratios[long])[-room - 1] * 1.001
                limit = 0
            some = long.any(axis=1)
            rows = self._split(rows[some], long[some], None)

    def cut(self, walls: Walls, spacing: Spacing) -> None:
        """Adds a seam along each wall, so that light does not leak under it."""
        crossing = walls.intersecting(self.positions, _TOUCHING * spacing.widest)
        for wall in crossing[: _MAX_CUT_TESTS // len(self.triangles)]:
            self._cut(wall, spacing)

    def _edge_ratios(self, rows: Array, spacing: Spacing) -> Array:
        """Returns each edge's length over the longest allowed, or 0 if it is surely short."""
        starts = self.positions[self.triangles[rows]]
        lengths = length(starts[:, _NEXT] - starts) / _LONGEST_EDGE
        ratios, undecided = np.zeros(lengths.shape), lengths > spacing.closest
        ratios[undecided] = lengths[undecided] / spacing.at(
            (starts + starts[:, _NEXT])[undecided] / 2
        )
        return ratios

    def _cut(self, wall: Wall, spacing: Spacing) -> None:
        heights = wall.signed_distance(self.positions)
        heights[np.abs(heights) < _ON_PLANE * spacing.closest] = 0
        signs = np.sign(heights).astype(np.int8)
        a, b, c = (signs[column] for column in self.triangles.T)
        rows = np.flatnonzero((a != b) | (b != c))
        starts = self.triangles[rows]
        ends = starts[:, _NEXT]
        crosses = signs[starts] * signs[ends] < 0
        i, j = starts[crosses], ends[crosses]
        along = (heights[i] / (heights[i] - heights[j]))[:, None]
        points = self.positions[i] + along * (self.positions[j] - self.positions[i])
        # Cut on past the wall's end, so that where two walls meet there is a vertex.
        near = wall.is_near(points, 2 * _LONGEST_EDGE * spacing.widest)
        near[near] = wall.covers(points[near], _LONGEST_EDGE * spacing.at(points[near]))
        crosses[crosses] = near
        count, some = len(self.positions), crosses.any(axis=1)
        rows = np.union1d(rows, self._split(rows[some], crosses[some], heights))
        signs = np.append(signs, np.zeros(len(self.positions) - count, np.int8))

        # The triangles behind the wall get vertices of their own along it.
        triangles = self.triangles[rows]
        sides = signs[triangles]
        behind, in_front = sides.min(axis=1) < 0, sides.max(axis=1) > 0
        seam = np.intersect1d(triangles[behind & ~in_front], triangles[in_front & ~behind])
        points = self.positions[seam]
        seam = seam[wall.covers(points, _TOUCHING * spacing.at(points))]
        if len(seam):
            moved = np.isin(triangles, seam) & (behind & ~in_front)[:, None]
            triangles[moved] = len(self.positions) + np.searchsorted(seam, triangles[moved])
            self.triangles[rows] = triangles
            self._add(self.positions[seam], self.corners[seam], self.weights[seam])

    def _split(self, rows: Array, marked: Array, heights: Array | None) -> Array:
        """Split marked edges in half, or where the height is 0. Returns the pieces' rows."""
        if not len(rows):
            return rows
        triangles = self.triangles[rows]
        starts, ends = triangles[marked].astype(np.int64), triangles[:, _NEXT][marked]
        keys = np.minimum(starts, ends) << 32 | np.maximum(starts, ends)
        keys, edge = np.unique(keys, return_inverse=True)
        midpoints: Array = np.full(triangles.shape, -1, np.int32)
        midpoints[marked] = len(self.positions) + edge
        i, j = keys >> 32, keys & 0xFFFFFFFF
        along = np.full(len(i), 0.5) if heights is None else heights[i] / (heights[i] - heights[j])
        self._add_between(i, j, along[:, None])

        done = []
        while len(triangles):  # each round bisects a triangle's longest marked edge
            sides = self.positions[triangles[:, _NEXT]] - self.positions[triangles]
            first = np.where(midpoints >= 0, dot(sides, sides), -1).argmax(axis=1)
            rotated = (first[:, None] + np.arange(3)) % 3
            a, b, c = np.take_along_axis(triangles, rotated, axis=1).T
            ab, bc, ca = np.take_along_axis(midpoints, rotated, axis=1).T
            none = np.full_like(a, -1)
            triangles = np.column_stack([a, ab, c, ab, b, c]).reshape(-1, 3)
            midpoints = np.column_stack([none, none, ca, none, bc, none]).reshape(-1, 3)
            more = midpoints.max(axis=1) >= 0
            done.append(triangles[~more])
            triangles, midpoints = triangles[more], midpoints[more]
        pieces, count = np.concatenate(done), len(self.triangles)
        self.triangles[rows] = pieces[: len(rows)]
        self.triangles = np.concatenate([self.triangles, pieces[len(rows) :]])
        return np.append(rows, np.arange(count, len(self.triangles)))

    def _add_between(self, i: Array, j: Array, along: Array) -> None:
        corners = np.hstack([self.corners[i], self.corners[j]])
        weights = np.hstack([self.weights[i] * (1 - along), self.weights[j] * along])
        # Both ends lie on one triangle, so at most three of these six differ.
        same = corners[:, :, None] == corners[:, None, :]
        is_first = same.argmax(axis=2) == np.arange(6)
        weights = np.einsum("nij,nj->ni", same, weights) * is_first
        best = np.argsort(-weights, axis=1, kind="stable")[:, :3]
        self._add(
            self.positions[i] * (1 - along) + self.positions[j] * along,
            np.take_along_axis(corners, best, axis=1),
            np.take_along_axis(weights, best, axis=1),
        )

    def _add(self, positions: Array, corners: Array, weights: Array) -> None:
        self.positions = np.concatenate([self.positions, positions])
        self.corners = np.concatenate([self.corners, corners])
        self.weights = np.concatenate([self.weights, weights])
