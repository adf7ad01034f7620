"""A model's tree of nodes, and the skins that follow them."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.hierarchy import Hierarchy, Indices, Mask
from es_lighting.scene.transforms import compose

ROOT = -1  # stands for the model itself, where a node is asked for


@dataclass(frozen=True, eq=False)
class Nodes:
    """In their saved pose, with a row for each node."""

    names: tuple[str, ...]  # each is unique
    hierarchy: Hierarchy
    translations: Doubles
    rotations: Doubles  # quaternions
    scales: Doubles
    visible: Mask  # a hidden node hides its descendants too
    shears: Doubles | None = None  # (n, 3, 3), applied first; from a file's own matrices
    weights: dict[int, Doubles] = field(default_factory=dict)  # of morph targets; 0 if absent

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.names)}

    @cached_property
    def saved_matrices(self) -> Doubles:
        return self.model_matrices(self.translations, self.rotations, self.scales)

    def model_matrices(self, translations: Doubles, rotations: Doubles, scales: Doubles) -> Doubles:
        """(..., n + 1, 4, 4): from each node to the model. The last is the identity, for ROOT."""
        local = compose(translations, rotations, scales)
        if self.shears is not None:
            local[..., :3, :3] = local[..., :3, :3] @ self.shears
        root = np.broadcast_to(np.eye(4), (*local.shape[:-3], 1, 4, 4))
        return np.concatenate([self.hierarchy.world_matrices(local), root], axis=-3)


NO_NODES = Nodes(
    (),
    Hierarchy(np.empty(0, np.intp)),
    np.empty((0, 3)),
    np.empty((0, 4)),
    np.empty((0, 3)),
    np.empty(0, bool),
)


@dataclass(frozen=True, eq=False)
class Skin:
    joints: Indices  # nodes; a mesh's own joint numbers count along this
    inverse_binds: Doubles  # (joints, 4, 4): from the mesh to each joint

    def joint_matrices(self, model_matrices: Doubles) -> Doubles:
        """(..., joints, 3, 4): from the mesh to the model. The mesh's own node plays no part."""
        return model_matrices[..., self.joints, :3, :] @ self.inverse_binds
