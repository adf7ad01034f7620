"""Chooses the distance between light samples, which is smaller on and around small objects."""

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.bounce.geometry.vectors import chunks, labels_of, length, vector_areas

_EVEN_SAMPLES = 2400
_MAX_COMPONENTS = 64
_SAMPLES_ON_COMPONENTS = 2500
_FINEST = 1 / 12  # of a connected component's size
_WIDENING = 1.5  # a unit away from a component counts as this much more size


class Spacing:
    def __init__(self, corners: Array) -> None:
        """`corners` are the triangles of the proxy mesh."""
        areas = length(vector_areas(corners))
        self.widest = float(np.sqrt(areas.sum() / _EVEN_SAMPLES))
        component = _connected_components(corners)
        low, high = np.full((2, component.max() + 1, 3), [[[np.inf]], [[-np.inf]]])
        np.minimum.at(low, component, corners.min(axis=1))
        np.maximum.at(high, component, corners.max(axis=1))
        sizes = np.maximum(length(high - low), np.sqrt(np.bincount(component, areas)))
        kept = np.argsort(-sizes, kind="stable")[:_MAX_COMPONENTS]
        self._rate = max(_FINEST, float(np.sqrt(5 * len(kept) / _SAMPLES_ON_COMPONENTS)))
        kept = kept[self._rate * sizes[kept] < self.widest]
        self._centres, self._half_sizes = (high + low)[kept] / 2, (high - low)[kept] / 2
        self._sizes = np.maximum(sizes[kept], 1e-4 * self.widest)
        self.closest = float(np.min(self._rate * self._sizes, initial=self.widest))

    def at(self, points: Array) -> Array:
        """Returns the sample spacing at each point."""
        widths = np.full(len(points), self.widest)
        for chunk in chunks(len(points) if len(self._sizes) else 0, 2048):
            squared = np.zeros((len(self._sizes), len(points[chunk])))
            for axis in range(3):
                gap = np.abs(points[chunk, axis] - self._centres[:, axis, None])
                squared += np.maximum(gap - self._half_sizes[:, axis, None], 0) ** 2
            nearest = (self._sizes[:, None] + _WIDENING * np.sqrt(squared)).min(axis=0)
            widths[chunk] = np.minimum(self._rate * nearest, self.widest)
        return widths


def _connected_components(corners: Array) -> Array:
    """Labels each triangle with its connected component, by union-find."""
    triangles = labels_of(*corners.reshape(-1, 3).T).reshape(-1, 3)
    root = np.arange(triangles.max() + 1)
    while (np.ptp(roots := root[triangles], axis=1) > 0).any():
        np.minimum.at(root, roots.ravel(), np.repeat(roots.min(axis=1), 3))
        while (root != root[root]).any():
            root = root[root]
    return labels_of(root[triangles[:, 0]])
