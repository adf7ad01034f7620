"""The directions of +u and +v on a surface, which a normal map is read against.

They follow MikkTSpace, which glTF asks for and most normal maps are baked with. That also keeps
apart two fans of triangles that meet at one vertex and share no edge; here they share a tangent.
"""

from dataclasses import replace

import numpy as np

from es_lighting.meshes.arrays import Array, distinct_rows, first_equal_rows, unit_rows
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
    # -1 where the picture is mirrored, and 0 where the triangle covers none of it.
    signs = np.sign(uv_ab[:, 0] * uv_ac[:, 1] - uv_ab[:, 1] * uv_ac[:, 0])
    along_u = (ab * uv_ac[:, 1:] - ac * uv_ab[:, 1:]) * signs[:, None]

    # Equal vertices count as one. Opposite tangents would cancel, so each has a mirrored twin.
    welded = first_equal_rows(*mesh.positions.T, *mesh.normals.T, *uvs.T)[mesh.triangles]
    groups = 2 * welded + (signs < 0)[:, None]
    sums = np.zeros((2 * len(mesh.positions), 3))
    for corner, (one, other) in enumerate([(ab, ac), (ac - ab, -ab), (-ac, ab - ac)]):
        normals = mesh.normals[mesh.triangles[:, corner]]
        cosines = np.einsum("ij,ij->i", _across(normals, one), _across(normals, other))
        weighted = _across(normals, along_u) * np.arccos(cosines.clip(-1, 1))[:, None]
        for total, values in zip(sums.T, weighted.T, strict=True):
            total += np.bincount(groups[:, corner], values, len(sums))
    # A triangle with no direction of its own borrows that of its neighbours.
    groups[signs == 0] += (sums[1::2].any(axis=1) & ~sums[::2].any(axis=1))[welded[signs == 0]]

    first, corners = distinct_rows(mesh.triangles.ravel(), groups.ravel())
    opened = mesh.with_vertices(
        mesh.triangles.ravel()[first], corners.reshape(-1, 3).astype(np.uint32)
    )
    own = groups.ravel()[first]
    tangents = np.column_stack([unit(sums[own].astype(np.float32)), 1 - 2 * (own % 2)])
    return replace(opened, tangents=tangents.astype(np.float32))


def _across(normals: Array, vectors: Array) -> Array:
    """Each vector's direction in the plane that its normal stands on."""
    return unit_rows(vectors - normals * np.einsum("ij,ij->i", normals, vectors)[:, None])
