"""Splits triangles where a measured error is largest, by Rivara's longest-edge bisection.

Triangles that share an edge in space are split together, even across a seam or between two meshes,
so no crack or T-junction opens. No angle falls below half of the smallest that its source had.
"""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from es_lighting.meshes.arrays import Array, first_equal_rows

# Each round splits the worst triangles that together hold this share of the error. Less would take
# more rounds, and more would spend triangles where they do little.
_SHARE = 0.6
_EXPECTED_GAIN = 0.4  # of a triangle's error, from one bisection
_WELD_GRID = 0.01  # of a short edge
_WELD_OFFSET = 0.381966  # keeps round coordinates, with their rounding errors, inside one cell
_NEXT = [1, 2, 0]


class AdaptiveMesh:
    """Vertices are only ever added. Each new one takes the mean of its edge's `values`."""

    def __init__(self, positions: Array, values: Array, triangles: Array) -> None:
        self.positions, self.values = positions, values
        self.triangles = triangles.astype(np.int32)
        self.sources = np.arange(len(triangles), dtype=np.int32)  # what each one was cut from
        self._errors: Array | None = None

    def refine(
        self, measure: Callable[[Array], Array], goal: float, max_triangles: int
    ) -> Iterator[float]:
        """Splits until the errors add up to at most `goal`, or there is no room for more.

        `measure` gives the error of each of some triangles, which are rows of three vertices. This
        yields the sum before each round and after the last. Call it again to go further.
        """
        if self._errors is None:
            self._errors = measure(self.triangles)
        while True:
            yield (total := float(self._errors.sum()))
            if total <= goal:
                return
            worst = np.argsort(-self._errors, kind="stable")
            share = min(_SHARE * total, (total - goal) / _EXPECTED_GAIN + 0.02 * total)
            count = np.searchsorted(self._errors[worst].cumsum(), share) + 1
            kept = self._split(worst[:count], max_triangles - len(self.triangles))
            if kept.all():
                return
            pieces = self.triangles[np.count_nonzero(kept) :]
            self._errors = np.concatenate([self._errors[kept], measure(pieces)])

    def forget_errors(self) -> None:
        """For when `measure` would now give others."""
        self._errors = None

    @cached_property
    def _welded(self) -> Array:
        """The same number for vertices at the same place."""
        lengths = self._edge_lengths()
        short = np.quantile(lengths[lengths > 0], 0.05) if lengths.any() else 1.0
        cells = np.floor(self.positions / (_WELD_GRID * short) + _WELD_OFFSET)
        return first_equal_rows(*np.ascontiguousarray(cells.T))

    def _edge_lengths(self) -> Array:
        squares = np.zeros(self.triangles.shape)
        for coordinates in self.positions.T:
            starts = coordinates[self.triangles]
            squares += (starts[:, _NEXT] - starts) ** 2
        return np.sqrt(squares)

    def _split(self, wanted: Array, room: int) -> Array:
        """As many as there is room for, in order. Returns which stay whole; pieces follow those."""
        edges = _edge_numbers(self._welded[self.triangles])
        longest = self._edge_lengths().argmax(axis=1)
        marked = _marked_edges(edges, longest, wanted, room)
        kept: Array = ~np.asarray(marked.any(axis=1))
        if kept.all():
            return kept
        rows = np.flatnonzero(~kept)[:, None]
        longest_first = rows, (longest[rows] + np.arange(3)) % 3
        triangles, marked = self.triangles[longest_first], marked[longest_first]
        midpoints = np.full(triangles.shape, -1, np.int32)
        midpoints[marked] = self._add_midpoints(
            triangles[marked], triangles[:, _NEXT][marked], edges[longest_first][marked]
        )
        halves, sources = _halved(triangles, midpoints[:, 0]), np.tile(self.sources[~kept], 2)
        second = np.concatenate([midpoints[:, 2], midpoints[:, 1]])
        again = second >= 0
        quarters = _halved(halves[again], second[again])
        self.triangles = np.concatenate([self.triangles[kept], halves[~again], quarters])
        self.sources = np.concatenate([self.sources[kept], sources[~again], *[sources[again]] * 2])
        return kept

    def _add_midpoints(self, starts: Array, ends: Array, edges: Array) -> Array:
        """One for each pair of vertices, so that a seam keeps its two sides."""
        _, first, which = np.unique(_pairs(starts, ends), return_index=True, return_inverse=True)
        a, b, count = starts[first], ends[first], len(self.positions)
        self.positions, self.values = (
            np.concatenate([rows, (rows[a] + rows[b]) / 2])
            for rows in (self.positions, self.values)
        )
        self._welded = np.concatenate([self._welded, count + first_equal_rows(edges[first])])
        return count + which


def _pairs(starts: Array, ends: Array) -> Array:
    """One number for two vertices, in either order."""
    keys: Array = np.minimum(starts, ends).astype(np.int64) << 32 | np.maximum(starts, ends)
    return keys


def _edge_numbers(triangles: Array) -> Array:
    return first_equal_rows(_pairs(triangles, triangles[:, _NEXT]).ravel()).reshape(-1, 3)


def _marked_edges(edges: Array, longest: Array, wanted: Array, room: int) -> Array:
    """A triangle that has any edge split has its longest split too, which may spread further."""
    own = edges[np.arange(len(edges)), longest]
    # For each edge, the place in `wanted` of the first triangle that needs it split.
    ranks = np.full(edges.size, len(wanted), np.int32)
    rows, needed = wanted, np.arange(len(wanted), dtype=np.int32)
    while len(rows):
        np.minimum.at(ranks, own[rows], needed)
        first, second, third = ranks[edges.T]
        lowest = np.minimum(np.minimum(first, second), third)
        rows = np.flatnonzero(lowest < ranks[own])
        needed = lowest[rows]
    # Each marked edge of each triangle adds one triangle.
    added = np.bincount(ranks[edges].ravel(), minlength=len(wanted))[: len(wanted)].cumsum()
    marked: Array = ranks[edges] < np.searchsorted(added, room, side="right")
    return marked


def _halved(triangles: Array, midpoints: Array) -> Array:
    """Across the first edge. Each half starts with the edge that it keeps of the other two."""
    a, b, c = triangles.T
    return np.concatenate([np.column_stack([c, a, midpoints]), np.column_stack([b, c, midpoints])])
