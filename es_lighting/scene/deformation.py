"""A model's mesh in a pose: its joint matrices and morph weights, and the bounds that they give."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from es_lighting.meshes.deform import deformed
from es_lighting.meshes.mesh import Doubles, Mesh
from es_lighting.scene.hierarchy import Indices
from es_lighting.scene.model import ModelMesh


class MeshPose(NamedTuple):
    joint_matrices: Doubles | None  # (joints, 3, 4)
    morph_weights: Doubles

    def apply(self, mesh: Mesh) -> Mesh:
        return deformed(mesh, *self)

    def frozen(self, mesh: ModelMesh) -> ModelMesh:
        """A rigid mesh that stays in this pose."""
        parts = tuple(replace(part, mesh=self.apply(part.mesh)) for part in mesh.parts)
        return replace(mesh, parts=parts, skin=None)


@dataclass(eq=False)
class Deformation:
    """Instances of one mesh, each in a pose of its own. The arrays are replaced, never edited."""

    mesh: ModelMesh
    node: int  # that shows them, and whose morph weights they take
    joint_matrices: Doubles | None  # (instances, joints, 3, 4)
    morph_weights: Doubles  # (instances, targets)

    def pose(self, instance: int) -> MeshPose:
        joints = None if self.joint_matrices is None else self.joint_matrices[instance]
        return MeshPose(joints, self.morph_weights[instance])

    def extents(self) -> Doubles:
        """Each one's centre, half size and radius.

        A skinned vertex is a weighted mean of points that each lie in one joint's box.
        """
        padding = (np.abs(self.morph_weights) @ self.morph_reach)[:, None]
        if self.joint_matrices is None:
            centre, half = self.mesh.extent[0], self.mesh.extent[1] + padding[:, 0]
            centre = np.broadcast_to(centre, half.shape)
        else:
            joints, centres, halves = self.joint_boxes
            matrices = self.joint_matrices[:, joints]
            centres = np.einsum("njab,jb->nja", matrices[..., :3], centres) + matrices[..., 3]
            halves = np.einsum("njab,njb->nja", np.abs(matrices[..., :3]), halves + padding)
            low, high = (centres - halves).min(axis=1), (centres + halves).max(axis=1)
            centre, half = (low + high) / 2, (high - low) / 2
        return np.column_stack([centre, half, np.linalg.norm(half, axis=1)])

    @cached_property
    def morph_reach(self) -> Doubles:
        """(targets, 3): how far each moves any vertex."""
        reach = np.zeros((self.mesh.morph_targets, 3))
        for part in self.mesh.parts:
            if (targets := part.mesh.morph_positions) is not None:
                own = np.abs(targets).max(axis=0).reshape(-1, 3)
                reach[: len(own)] = np.maximum(reach[: len(own)], own)
        return reach

    @cached_property
    def joint_boxes(self) -> tuple[Indices, Doubles, Doubles]:
        """The joints in use, and the centre and half size of the vertices that each moves."""
        assert self.mesh.skin is not None
        low = np.full((len(self.mesh.skin.joints), 3), np.inf, np.float32)
        high = -low
        for mesh in (part.mesh for part in self.mesh.parts):
            assert mesh.joints is not None and mesh.weights is not None
            vertices, slots = np.nonzero(mesh.weights)
            joints = mesh.joints[vertices, slots].astype(np.intp)
            for axis, values in enumerate(mesh.positions[vertices].T):
                np.minimum.at(low[:, axis], joints, values)
                np.maximum.at(high[:, axis], joints, values)
        used = np.flatnonzero(np.isfinite(low[:, 0]))
        lows, highs = low[used].astype(np.float64), high[used].astype(np.float64)
        return used, (lows + highs) / 2, (highs - lows) / 2
