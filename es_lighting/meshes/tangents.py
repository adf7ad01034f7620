"""The directions of +u and +v on a surface, which a normal map is read against."""

import numpy as np

from es_lighting.meshes.mesh import Floats, Mesh
from es_lighting.meshes.refine import unit


def with_tangents(mesh: Mesh) -> tuple[Mesh, Floats]:
    """The mesh, cut open where its texture is mirrored, and (x, y, z, ±1) for each vertex.

    xyz points along +u. w is +1 where cross(normal, xyz) points along +v, else −1.
    """
    uvs = np.zeros((len(mesh.positions), 2), np.float32) if mesh.uvs is None else mesh.uvs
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
    opened = Mesh(
        mesh.positions[source],
        mesh.normals[source],
        corners.reshape(-1, 3).astype(np.uint32),
        uvs[source],
        None if mesh.colors is None else mesh.colors[source],
    )
    tangents = np.column_stack([unit(summed.astype(np.float32)), 1 - 2 * (keys % 2)])
    return opened, tangents.astype(np.float32)
