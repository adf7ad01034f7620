"""Vector arithmetic and grouping, on many rows at once."""

from collections.abc import Iterator

import numpy as np

from es_lighting.meshes.arrays import Array, distinct_rows

TINY = 1e-300


def dot(a: Array, b: Array) -> Array:
    result: Array = np.einsum("...i,...i->...", a, b)
    return result


def length(vectors: Array) -> Array:
    result: Array = np.sqrt(dot(vectors, vectors))
    return result


def normalize(vectors: Array) -> Array:
    """Returns unit vectors. A zero vector stays zero."""
    result: Array = vectors / np.maximum(length(vectors), TINY)[..., None]
    return result


def vector_areas(corners: Array) -> Array:
    """Each triangle's normal, as long as its area."""
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def sum_by(labels: Array, values: Array, count: int) -> Array:
    """The sum of the rows that have each label."""
    return np.column_stack([np.bincount(labels, column, count) for column in values.T])


def argmin_by(labels: Array, costs: Array) -> Array:
    """For each label from 0 up, the first row of its least cost."""
    least = np.full(labels.max() + 1, np.inf)
    np.minimum.at(least, labels, costs)
    rows = np.flatnonzero(costs == least[labels])
    first = np.full(len(least), len(labels))
    np.minimum.at(first, labels[rows], rows)
    return first


def labels_of(*columns: Array) -> Array:
    """Numbers from 0 up, equal for equal rows."""
    return distinct_rows(*columns)[1].astype(np.intp)


def cells_of(points: Array, widths: Array | float) -> Array:
    """Columns that name a cell of a grid. Its faces avoid round numbers, where walls stand."""
    cells: Array = np.floor(points.T / widths + 0.3819).astype(np.int64)
    return cells


def dominant_axis(normals: Array) -> Array:
    """Returns 0 to 5 for the nearest of +X, -X, +Y, -Y, +Z and -Z to each normal."""
    axis = (np.abs(normals) * (1.0, 1.01, 1.02)).argmax(axis=1)  # 45° is common: break the tie
    result: Array = 2 * axis + (normals[np.arange(len(normals)), axis] < 0)
    return result


def chunks(count: int, step: int) -> Iterator[slice]:
    step = max(step, 1)
    return (slice(start, start + step) for start in range(0, count, step))
