"""A glTF mesh in its saved pose: morph targets at their weights, skins on their joints."""

import numpy as np

from es_lighting.formats.gltf.file import GltfFile, from_normalized
from es_lighting.formats.gltf.schema import MeshPrimitive
from es_lighting.formats.models.primitive import Primitive
from es_lighting.formats.models.transforms import transform_per_vertex
from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import Doubles


def morphed(
    primitive: Primitive,
    file: GltfFile,
    source: MeshPrimitive,
    used: Array,
    weights: tuple[float, ...],
) -> Primitive:
    for target, weight in zip(source.targets, weights, strict=False):
        for name, attribute in (("positions", "POSITION"), ("normals", "NORMAL")):
            rows = getattr(primitive, name)
            if weight and attribute in target and rows is not None:
                shift = weight * file.values(target[attribute], (3,), used)
                primitive = primitive.with_data({name: rows + shift})
        if weight and "TANGENT" in target and primitive.tangents is not None:
            shift = weight * file.values(target["TANGENT"], (3,), used)
            tangents = primitive.tangents + np.pad(shift, ((0, 0), (0, 1)))
            primitive = primitive.with_data({"tangents": tangents})
    return primitive


def skinned(
    primitive: Primitive, file: GltfFile, source: MeshPrimitive, used: Array, joints: Doubles
) -> Primitive:
    """In world space: the joints place a skinned mesh, and its own node does not."""
    blend, total = np.zeros((len(used), 3, 4)), np.zeros(len(used))
    for joint_set in "01":
        names = f"JOINTS_{joint_set}", f"WEIGHTS_{joint_set}"
        if not all(name in source.attributes for name in names):
            break
        joint_indices, weights = (
            file.values(source.attributes[name], (4,), used) for name in names
        )
        weights = weights if weights.dtype.kind == "f" else from_normalized(weights)
        joint_indices = np.where(weights > 0, joint_indices, 0).astype(np.int64)
        for extreme in (joint_indices.min(), joint_indices.max()):
            file.item(range(len(joints)), extreme, "joint")
        for joint, weight in zip(joint_indices.T, weights.T, strict=True):
            blend += joints[joint, :3] * weight[:, None, None]
            total += weight
    blend = np.where((total > 0)[:, None, None], blend / total[:, None, None], np.eye(3, 4))
    return transform_per_vertex(primitive, blend, slice(None))


def joint_matrices(file: GltfFile, skin_index: int, world: Doubles) -> Doubles:
    skin = file.item(file.document.skins, skin_index, "skin")
    file.item(file.document.nodes, max(skin.joints, default=0), "node")
    matrices: Doubles = world[skin.joints]
    if skin.inverse_bind_matrices is not None:
        inverses = file.values(skin.inverse_bind_matrices, (16,), np.arange(len(skin.joints)))
        matrices = matrices @ inverses.reshape(-1, 4, 4).transpose(0, 2, 1)
    return matrices
