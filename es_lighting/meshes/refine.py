"""Meshes made from meshes: finer triangles, and the edges between them."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from es_lighting.meshes.arrays import Array
from es_lighting.meshes.joints import blended_joints, strongest_joints
from es_lighting.meshes.mesh import Floats, Indices, Mesh


def edges_of(mesh: Mesh) -> tuple[Indices, NDArray[np.intp]]:
    """Each edge once, lower vertex first; and for each triangle its edges ab, bc and ca."""
    starts = mesh.triangles.astype(np.uint64)
    ends = starts[:, [1, 2, 0]]
    keys = np.minimum(starts, ends) << np.uint64(32) | np.maximum(starts, ends)
    unique, which = np.unique(keys.ravel(), return_inverse=True)
    edges = np.column_stack([unique >> np.uint64(32), unique & np.uint64(0xFFFFFFFF)])
    return edges.astype(np.uint32), which.reshape(-1, 3)


def split(mesh: Mesh, parts: int) -> Mesh:
    """The same surface with every edge cut into `parts`. Neighbours share their new vertices."""
    if parts == 1:
        return mesh
    edges, edge_of = edges_of(mesh)
    inside = [(i, j) for j in range(1, parts) for i in range(1, parts - j)]
    along = np.arange(1, parts, dtype=np.float32) / parts
    edge_weights = np.column_stack([1 - along, along])
    inside_weights = np.array([(parts - i - j, i, j) for i, j in inside], np.float32) / parts

    def interpolate(values: Floats) -> Floats:
        on_edges = edge_weights @ values[edges]
        within = inside_weights.reshape(-1, 3) @ values[mesh.triangles]
        width = values.shape[1]
        return np.concatenate([values, on_edges.reshape(-1, width), within.reshape(-1, width)])

    # point[t, i, j] is the vertex i steps from a towards b, and j steps towards c.
    count = len(mesh.triangles)
    point = np.zeros((count, parts + 1, parts + 1), np.uint32)
    point[:, 0, 0], point[:, parts, 0], point[:, 0, parts] = mesh.triangles.T
    step = np.arange(1, parts)
    sides = [(step, 0 * step), (parts - step, step), (0 * step, parts - step)]
    for side, (i, j) in enumerate(sides):
        edge = edge_of[:, side, None]
        forward = edges[edge, 0] == mesh.triangles[:, side, None]
        first = len(mesh.positions) + edge * (parts - 1) - 1
        point[:, i, j] = first + np.where(forward, step, parts - step)
    if inside:
        i, j = np.array(inside).T
        used = len(mesh.positions) + len(edges) * (parts - 1)
        point[:, i, j] = used + np.arange(count * len(inside)).reshape(count, -1)

    i, j = _small_triangles(parts)
    triangles = np.ascontiguousarray(point[:, i, j]).reshape(-1, 3)
    finer = replace(mesh, joints=None, weights=None).with_triangles(triangles, interpolate)
    if mesh.joints is not None and mesh.weights is not None:
        # Joint numbers cannot be interpolated, so a new vertex takes those of all its corners.
        sets: list[tuple[Array, Array]] = [(mesh.joints, mesh.weights)]
        for corners, shares in ((edges, edge_weights), (mesh.triangles, inside_weights)):
            if len(shares):
                sets.append(blended_joints(mesh.joints, mesh.weights, corners, shares))
        used = max(np.count_nonzero(weights, axis=1).max() for _, weights in sets)
        kept = [strongest_joints(*each, 4 if used <= 4 else 8) for each in sets]
        joints, weights = map(np.concatenate, zip(*kept, strict=True))
        finer = replace(finer, joints=joints, weights=weights)
    return replace(finer, normals=unit(finer.normals))


def unit(vectors: Floats) -> Floats:
    """Each row at length 1; +Z where it has none."""
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None]
    result = np.zeros_like(vectors)
    result[:, 2] = 1
    np.divide(vectors, lengths, out=result, where=lengths > 0)
    return result


def _small_triangles(parts: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The (i, j) of the corners of the parts² triangles, strip by strip."""
    j, i, flipped = np.mgrid[:parts, :parts, :2].reshape(3, -1)
    keep = i + j + flipped < parts
    j, i, flipped = j[keep], i[keep], flipped[keep]
    return (
        i[:, None] + np.array([[0, 1, 0], [1, 1, 0]])[flipped],
        j[:, None] + np.array([[0, 0, 1], [0, 1, 1]])[flipped],
    )
