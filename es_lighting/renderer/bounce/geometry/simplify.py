"""Simplifies a mesh by vertex clustering: the vertices in each cell of a grid are merged."""

from dataclasses import dataclass

import numpy as np

from es_lighting.meshes.arrays import Array, distinct_rows
from es_lighting.meshes.mesh import Mesh
from es_lighting.renderer.bounce.geometry.vectors import (
    argmin_by,
    chunks,
    dot,
    labels_of,
    length,
    sum_by,
    vector_areas,
)

_CHUNK_SIZE = 2**15


@dataclass(frozen=True, eq=False)
class Simplified:
    triangles: Array  # of the mesh's own vertices
    sources: Array  # the same triangles before their corners moved, for their colours
    error: Array  # for each vertex of the mesh, how far off it the new surface may lie


def simplify(mesh: Mesh, limit: int) -> Simplified:
    """Keeps about `limit` triangles. Large ones, borders and corners stay, so rooms stay closed."""
    triangles = mesh.triangles
    unchanged = Simplified(triangles, triangles, np.zeros(len(mesh.positions), np.float32))
    if len(triangles) <= limit:
        return unchanged
    low, high = mesh.box
    size = float((high - low).max()) or 1.0
    points = ((mesh.positions - low) / size).astype(np.float32)
    areas, angles = _areas_and_angles(points, triangles)
    largest = np.argsort(-areas, kind="stable")[: limit // 4]
    width = max(float(np.sqrt(2 * (areas.sum() - areas[largest].sum()) / limit)), 1e-5)
    while True:
        cells = np.floor(points.T / np.float32(width * 1.001)).astype(np.int32)
        pinned = np.unique(triangles[largest[areas[largest] > width**2 / 2]])
        cells[:, pinned] = -1 - points[pinned].T.view(np.int32)  # a cell for each such place
        cluster = labels_of(*cells)
        a, b, c = (cluster[column] for column in triangles.T)
        kept = np.flatnonzero((a != b) & (b != c) & (c != a))
        if not len(kept):  # thinner than a cell all over
            return Simplified(triangles[largest], triangles[largest], unchanged.error)
        corners = cluster[triangles[kept]]
        rotated = (corners.argmin(axis=1)[:, None] + np.arange(3)) % 3
        kept = kept[distinct_rows(*np.take_along_axis(corners, rotated, axis=1).T)[0]]
        if len(kept) <= 1.25 * limit or width >= 0.5:
            break
        width = min(width * max(float(np.sqrt(len(kept) / limit)), 1.1), 0.5)

    # The angles about a vertex come to 2π inside a face, π on its border and less at a corner.
    count = np.bincount(cluster)
    middles = sum_by(cluster, points, len(count)) / count[:, None]
    flatness = np.where(angles > 0, np.round(np.minimum(angles / np.pi, 2) * 2), 9)
    chosen = argmin_by(cluster, flatness + length(points - middles[cluster]) / (2 * width))
    error = np.zeros(len(count), np.float32)
    np.maximum.at(error, cluster, np.abs(dot(points[chosen[cluster]] - points, mesh.normals)))
    return Simplified(chosen[cluster[triangles[kept]]], triangles[kept], size * error[cluster])


def _areas_and_angles(points: Array, triangles: Array) -> tuple[Array, Array]:
    """Each triangle's area, and the sum of the angles at each vertex."""
    areas, angles = np.empty(len(triangles)), np.empty(triangles.shape, np.float32)
    for chunk in chunks(len(triangles), _CHUNK_SIZE):
        corners = points[triangles[chunk]]
        areas[chunk] = length(vector_areas(corners))
        sides = corners[:, [1, 2, 0]] - corners
        angles[chunk] = np.arctan2(2 * areas[chunk, None], -dot(sides, sides[:, [2, 0, 1]]))
    return areas, np.bincount(triangles.ravel(), angles.ravel(), len(points))
