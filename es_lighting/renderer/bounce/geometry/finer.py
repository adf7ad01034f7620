"""The same surface in smaller triangles, with a seam wherever a wall meets it."""

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.bounce.geometry.spacing import Spacing
from es_lighting.renderer.bounce.geometry.vectors import dot, length, spans
from es_lighting.renderer.bounce.geometry.walls import Wall, Walls

_LONGEST_EDGE = 1.6  # all these are in spacings
_ON_PLANE = 1e-3
_TOUCHING = 0.1
_MOST_CUTTING = 5 * 10**7  # walls × triangles
_NEXT = [1, 2, 0]


class FinerMesh:
    """Each vertex is a weighted mean of the corners of one triangle of the mesh it came from."""

    def __init__(self, positions: Array, triangles: Array) -> None:
        self.positions, self.triangles = positions, triangles.astype(np.int32)
        self.corners = np.repeat(np.arange(len(positions), dtype=np.int32)[:, None], 3, axis=1)
        self.weights = np.zeros((len(positions), 3))
        self.weights[:, 0] = 1

    def spread(self, values: Array) -> Array:
        """Values at the first mesh's vertices, interpolated to this one's."""
        shares = (self.weights[:, at, None] * values[self.corners[:, at]] for at in range(3))
        return np.asarray(sum(shares))

    def refine(self, spacing: Spacing, most_added: int) -> None:
        """Halve long edges. Only its ends decide, so two meshes that share an edge stay closed."""
        most = len(self.triangles) + most_added
        rows = np.arange(len(self.triangles))
        while len(rows) and len(self.triangles) < most:
            excess = np.concatenate(
                [self._excess(rows[span], spacing) for span in spans(len(rows), 2**15)]
            )
            long = excess > 1
            if long.sum() > (room := most - len(self.triangles)):
                long = excess > np.sort(excess[long])[-room - 1] * 1.001
                most = 0
            some = long.any(axis=1)
            rows = self._split(rows[some], long[some], None)

    def cut(self, walls: Walls, spacing: Spacing) -> None:
        crossing = walls.through(self.positions, _TOUCHING * spacing.widest)
        for wall in crossing[: _MOST_CUTTING // len(self.triangles)]:
            self._cut(wall, spacing)

    def _excess(self, rows: Array, spacing: Spacing) -> Array:
        """Each edge's length, as a share of the longest allowed; 0 if it is surely short."""
        starts = self.positions[self.triangles[rows]]
        lengths = length(starts[:, _NEXT] - starts) / _LONGEST_EDGE
        excess, open_ = np.zeros(lengths.shape), lengths > spacing.closest
        excess[open_] = lengths[open_] / spacing.at((starts + starts[:, _NEXT])[open_] / 2)
        return excess

    def _cut(self, wall: Wall, spacing: Spacing) -> None:
        heights = wall.height(self.positions)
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
        behind, before = sides.min(axis=1) < 0, sides.max(axis=1) > 0
        seam = np.intersect1d(triangles[behind & ~before], triangles[before & ~behind])
        points = self.positions[seam]
        seam = seam[wall.covers(points, _TOUCHING * spacing.at(points))]
        if len(seam):
            moved = np.isin(triangles, seam) & (behind & ~before)[:, None]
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
        middles: Array = np.full(triangles.shape, -1, np.int32)
        middles[marked] = len(self.positions) + edge
        i, j = keys >> 32, keys & 0xFFFFFFFF
        along = np.full(len(i), 0.5) if heights is None else heights[i] / (heights[i] - heights[j])
        self._add_between(i, j, along[:, None])

        done = []
        while len(triangles):  # each round bisects a triangle's longest marked edge
            sides = self.positions[triangles[:, _NEXT]] - self.positions[triangles]
            first = np.where(middles >= 0, dot(sides, sides), -1).argmax(axis=1)
            turned = (first[:, None] + np.arange(3)) % 3
            a, b, c = np.take_along_axis(triangles, turned, axis=1).T
            ab, bc, ca = np.take_along_axis(middles, turned, axis=1).T
            none = np.full_like(a, -1)
            triangles = np.column_stack([a, ab, c, ab, b, c]).reshape(-1, 3)
            middles = np.column_stack([none, none, ca, none, bc, none]).reshape(-1, 3)
            more = middles.max(axis=1) >= 0
            done.append(triangles[~more])
            triangles, middles = triangles[more], middles[more]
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
