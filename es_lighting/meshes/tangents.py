"""The directions of +u and +v on a surface, which a normal map is read against."""

from dataclasses import replace

import numpy as np

from es_lighting.meshes.mesh import Mesh
from es_lighting.meshes.refine import unit


def with_tangents(mesh: Mesh, *, second_uvs: bool = False) -> Mesh:
    """Add tangents if the mesh has none, splitting vertices where its UVs are mirrored."""
    if mesh.tangents is not None:
        return mesh
    given = mesh.uvs2 if second_uvs else mesh.uvs
    uvs = np.zeros((len(mesh.positions), 2), np.float32) if given is None else given
    a, b, c = mesh.triangles.T
    ab, ac = mesh.positions[b] - mesh.positions[a], mesh.positions[c] - mesh.positions[a]
    uv_ab, uv_ac = uvs[b] - uvs[a], uvs[c] - uvs[a]
    mirrored = uv_ab[:, 0] * uv_ac[:, 1] < uv_ab[:, 1] * uv_ac[:, 0]
    along_u = unit(ab * uv_ac[:, 1:] - ac * uv_ab[:, 1:])
    along_u[mirrored] *= -1

    # Opposite tangents would cancel, so each side of a mirror line gets its own vertex.
    keys, corners = np.unique(
        (mesh.triangles.astype(np.int64) * 2 + mirrored[:, None]).ravel(), return_inverse=True
    )
    source = keys // 2
    summed = np.column_stack(
        [np.bincount(corners, np.repeat(axis, 3), len(keys)) for axis in along_u.T]
    )
    opened = mesh.with_triangles(
        corners.reshape(-1, 3).astype(np.uint32), lambda rows: rows[source]
    )
    tangents = np.column_stack([unit(summed.astype(np.float32)), 1 - 2 * (keys % 2)])
    return replace(opened, tangents=tangents.astype(np.float32))
