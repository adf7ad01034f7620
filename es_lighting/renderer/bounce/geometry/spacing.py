"""How far apart light is sampled: evenly over all, and closer on and around small things."""

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.bounce.geometry.vectors import labels_of, length, spans, vector_areas

_EVEN_SAMPLES = 2400
_MOST_THINGS = 64
_SAMPLES_ON_THINGS = 2500
_FINEST = 1 / 12  # of a thing's size
_WIDENING = 1.5  # a unit away from a thing counts as this much more size


class Spacing:
    def __init__(self, corners: Array) -> None:
        """`corners` are the stand-in's. A thing is a connected set of its triangles."""
        areas = length(vector_areas(corners))
        self.widest = float(np.sqrt(areas.sum() / _EVEN_SAMPLES))
        thing = _things(corners)
        low, high = np.full((2, thing.max() + 1, 3), [[[np.inf]], [[-np.inf]]])
        np.minimum.at(low, thing, corners.min(axis=1))
        np.maximum.at(high, thing, corners.max(axis=1))
        sizes = np.maximum(length(high - low), np.sqrt(np.bincount(thing, areas)))
        kept = np.argsort(-sizes, kind="stable")[:_MOST_THINGS]
        self._rate = max(_FINEST, float(np.sqrt(5 * len(kept) / _SAMPLES_ON_THINGS)))
        kept = kept[self._rate * sizes[kept] < self.widest]
        self._centres, self._halves = (high + low)[kept] / 2, (high - low)[kept] / 2
        self._sizes = np.maximum(sizes[kept], 1e-4 * self.widest)
        self.closest = float(np.min(self._rate * self._sizes, initial=self.widest))

    def at(self, points: Array) -> Array:
        widths = np.full(len(points), self.widest)
        for span in spans(len(points) if len(self._sizes) else 0, 2048):
            squared = np.zeros((len(self._sizes), len(points[span])))
            for axis in range(3):
                gap = np.abs(points[span, axis] - self._centres[:, axis, None])
                squared += np.maximum(gap - self._halves[:, axis, None], 0) ** 2
            nearest = (self._sizes[:, None] + _WIDENING * np.sqrt(squared)).min(axis=0)
            widths[span] = np.minimum(self._rate * nearest, self.widest)
        return widths


def _things(corners: Array) -> Array:
    triangles = labels_of(*corners.reshape(-1, 3).T).reshape(-1, 3)
    root = np.arange(triangles.max() + 1)
    while (np.ptp(roots := root[triangles], axis=1) > 0).any():
        np.minimum.at(root, roots.ravel(), np.repeat(roots.min(axis=1), 3))
        while (root != root[root]).any():
            root = root[root]
    return labels_of(root[triangles[:, 0]])
