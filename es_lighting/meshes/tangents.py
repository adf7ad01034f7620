"""The directions of +u and +v on a surface, which a normal map is read against.

They follow MikkTSpace, which glTF asks for and most normal maps are baked with.
"""

from dataclasses import replace

import numpy as np

from es_lighting.meshes.arrays import Array, distinct_rows, first_equal_rows, unit_rows
from es_lighting.meshes.mesh import Mesh
from es_lighting.meshes.normals import connected_components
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

    # Equal vertices count as one. Opposite tangents would cancel, so a mirror line parts a fan.
    welded = first_equal_rows(*mesh.positions.T, *mesh.normals.T, *uvs.T)[mesh.triangles]
    groups = _fans(welded, signs)
    sums = np.zeros((groups.max() + 1, 3))
    for corner, (one, other) in enumerate([(ab, ac), (ac - ab, -ab), (-ac, ab - ac)]):
        normals = mesh.normals[mesh.triangles[:, corner]]
        cosines = np.einsum("ij,ij->i", _across(normals, one), _across(normals, other))
        weighted = _across(normals, along_u) * np.arccos(cosines.clip(-1, 1))[:, None]
        for total, values in zip(sums.T, weighted.T, strict=True):
            total += np.bincount(groups[:, corner], values, len(sums))
    is_mirrored = np.zeros(len(sums), bool)
    is_mirrored[groups[signs < 0]] = True
    # A triangle with no direction of its own borrows one from a neighbour.
    lent = np.full(len(mesh.positions), -1)
    lent[welded[signs != 0]] = groups[signs != 0]
    groups = np.where((signs == 0)[:, None] & (lent[welded] >= 0), lent[welded], groups)

    first, corners = distinct_rows(mesh.triangles.ravel(), groups.ravel())
    opened = mesh.with_vertices(
        mesh.triangles.ravel()[first], corners.reshape(-1, 3).astype(np.uint32)
    )
    own = groups.ravel()[first]
    tangents = np.column_stack([unit(sums[own].astype(np.float32)), 1 - 2 * is_mirrored[own]])
    return replace(opened, tangents=tangents.astype(np.float32))


def _fans(triangles: Array, signs: Array) -> Array:
    """Numbers the corners: alike where edges join them round a vertex, through one sign."""
    here, sign = np.tile(triangles.ravel(), 2), np.tile(signs.repeat(3), 2)
    there = np.concatenate([triangles[:, [1, 2, 0]].ravel(), triangles[:, [2, 0, 1]].ravel()])
    others, count = first_equal_rows(here, there, sign)[triangles.size :], triangles.size
    corners = np.flatnonzero(others < count)  # whose arriving edge is another's leaving edge
    return connected_components(count, corners, others[corners]).reshape(-1, 3)


def _across(normals: Array, vectors: Array) -> Array:
    """Each vector's direction in the plane that its normal stands on."""
    with np.errstate(all="ignore"):
        return unit_rows(vectors - normals * np.einsum("ij,ij->i", normals, vectors)[:, None])
