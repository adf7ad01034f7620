"""Morphing and skinning on the CPU, for a pose that stays. deform.vert does the same on the GPU."""

from dataclasses import replace

import numpy as np

from es_lighting.meshes.mesh import DEFORM_DATA, Doubles, Floats, Mesh
from es_lighting.meshes.refine import unit

_MORPHED = {
    "positions": "morph_positions",
    "normals": "morph_normals",
    "tangents": "morph_tangents",
}


def deformed(mesh: Mesh, joint_matrices: Doubles | None, morph_weights: Doubles) -> Mesh:
    """The same triangles in one pose. `joint_matrices` are (joints, 3, 4)."""
    count = len(mesh.positions)
    vectors: dict[str, Doubles] = {}
    for name, targets_name in _MORPHED.items():
        if (rows := getattr(mesh, name)) is not None:
            vectors[name] = rows[:, :3].astype(np.float64)
            if (targets := getattr(mesh, targets_name)) is not None:
                targets = targets.reshape(count, -1, 3)
                vectors[name] += np.einsum("vtc,t->vc", targets, morph_weights[: targets.shape[1]])
    if joint_matrices is not None and mesh.joints is not None and mesh.weights is not None:
        blend = np.zeros((count, 3, 4))
        for joints, weights in zip(mesh.joints.T.astype(np.intp), mesh.weights.T, strict=True):
            blend += joint_matrices[joints] * weights[:, None, None]
        linear = blend[:, :, :3]
        for name, rows in vectors.items():
            matrices = normal_matrices(linear) if name == "normals" else linear
            vectors[name] = np.einsum("vij,vj->vi", matrices, rows)
        vectors["positions"] += blend[:, :, 3]

    positions, normals = vectors["positions"], vectors["normals"]
    if mesh.is_flat_shaded:
        a, b, c = positions[mesh.triangles.T]
        normals[mesh.triangles] = np.cross(b - a, c - a)[:, None]
    tangents = mesh.tangents
    if tangents is not None:
        tangents = np.column_stack([_unit(vectors["tangents"]), tangents[:, 3]])
    return replace(
        mesh,
        positions=positions.astype(np.float32),
        normals=_unit(normals),
        tangents=tangents,
        **dict.fromkeys(DEFORM_DATA),  # type: ignore[arg-type]
    )


def normal_matrices(linear: Doubles) -> Doubles:
    """Cofactor matrices: the inverse transposes up to scale, defined even for singular ones."""
    # Not np.cross, whose overhead adds up in a file of thousands of small meshes.
    wrapped = linear[:, _CYCLIC_AXES[:, None], _CYCLIC_AXES]
    cofactors = wrapped[:, :3, :3] * wrapped[:, 1:, 1:] - wrapped[:, :3, 1:] * wrapped[:, 1:, :3]
    signs = np.where((linear[:, 0] * cofactors[:, 0]).sum(axis=1) < 0, -1, 1)
    sizes = np.maximum(np.abs(cofactors).max(axis=(1, 2)), 1e-300)
    scaled: Doubles = cofactors / (signs * sizes)[:, None, None]
    return scaled


def _unit(vectors: Doubles) -> Floats:
    return unit(vectors).astype(np.float32)  # type: ignore[arg-type]


_CYCLIC_AXES = np.array([1, 2, 0, 1])
