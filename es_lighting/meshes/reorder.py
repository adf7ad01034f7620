"""Triangles in an order that lets the GPU reuse the vertices it has just shaded."""

import numpy as np
from numpy.typing import NDArray

from es_lighting.meshes.mesh import Mesh

_RUN = 128  # triangles over which reuse is judged
_RUNS_SAMPLED = 24
_WORTH_SORTING = 1.9  # times the vertices that a perfect order would shade
_BITS = 10  # for each axis
_MORTON_BITS = sum(
    (np.arange(2**_BITS, dtype=np.uint32) >> bit & 1) << 3 * bit for bit in range(_BITS)
)


def for_vertex_cache(mesh: Mesh) -> Mesh:
    """The same surface; sorted along a Z-order curve if it is scattered, as scans often are."""
    if shaded_per_triangle(mesh) < _WORTH_SORTING * len(mesh.positions) / len(mesh.triangles):
        return mesh
    order = np.argsort(_z_order(mesh))
    place = np.empty(len(order), np.uint32)
    place[order] = np.arange(len(order), dtype=np.uint32)
    triangles = place[mesh.triangles]
    first = np.minimum(np.minimum(triangles[:, 0], triangles[:, 1]), triangles[:, 2])
    return mesh.with_triangles(triangles[np.argsort(first)], lambda rows: rows[order])


def shaded_per_triangle(mesh: Mesh) -> float:
    """Distinct vertices for each triangle, in a sample of short runs. About 0.6 is the best."""
    runs = len(mesh.triangles) // _RUN
    if not runs:
        return 0.0
    sample = mesh.triangles[: runs * _RUN].reshape(runs, -1)[:: runs // _RUNS_SAMPLED + 1]
    return float(((np.diff(np.sort(sample)) != 0).sum(axis=1) + 1).mean() / _RUN)


def _z_order(mesh: Mesh) -> NDArray[np.uint32]:
    low, high = mesh.box
    scale = (2**_BITS - 1) / ((high - low).max() or 1)
    code = np.zeros(len(mesh.positions), np.uint32)
    for axis, column in enumerate(mesh.positions.T):
        code |= np.take(_MORTON_BITS, ((column - low[axis]) * scale).astype(np.intp)) << axis
    return code
