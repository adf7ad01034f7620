"""A glTF file's skins, and its meshes' joints, weights and morph targets."""

import numpy as np

from es_lighting.formats.gltf.file import GltfFile, from_normalized
from es_lighting.formats.gltf.schema import MeshPrimitive
from es_lighting.formats.models.primitive import Primitive
from es_lighting.formats.models.skins import check_joint_count, check_morph_target_count
from es_lighting.meshes.arrays import Array
from es_lighting.scene.nodes import Skin

_MORPHED = {"POSITION": "positions", "NORMAL": "normals", "TANGENT": "tangents"}


def read_skin(file: GltfFile, index: int) -> Skin:
    skin = file.item(file.document.skins, index, "skin")
    check_joint_count(count := len(skin.joints), file.context)
    file.item(file.document.nodes, max(skin.joints, default=0), "node")
    inverse_binds = np.tile(np.eye(4), (count, 1, 1))
    if skin.inverse_bind_matrices is not None:
        columns = file.values(skin.inverse_bind_matrices, (16,), np.arange(count))
        inverse_binds[:, :3] = columns.reshape(-1, 4, 4).transpose(0, 2, 1)[:, :3]
    return Skin(np.array(skin.joints, np.intp), inverse_binds)


def with_skin(
    primitive: Primitive, file: GltfFile, source: MeshPrimitive, used: Array, skin: Skin
) -> Primitive:
    joints: list[Array] = []
    weights: list[Array] = []
    attributes = source.attributes
    while {*(names := (f"JOINTS_{len(joints)}", f"WEIGHTS_{len(joints)}"))} <= attributes.keys():
        file.reserve(32 * len(used))
        numbers, shares = (file.values(attributes[name], (4,), used) for name in names)
        joints.append(numbers)
        weights.append(shares if shares.dtype.kind == "f" else from_normalized(shares))
    if not joints:
        return primitive
    data = {"skin": skin, "joints": np.hstack(joints), "weights": np.hstack(weights)}
    return primitive.with_data(data)


def with_morph_targets(
    primitive: Primitive, file: GltfFile, source: MeshPrimitive, used: Array
) -> Primitive:
    check_morph_target_count(count := len(source.targets), file.context)
    for attribute, name in _MORPHED.items():
        if getattr(primitive, name) is None or not any(attribute in t for t in source.targets):
            continue
        file.reserve(12 * count * len(used))  # a sparse target takes next to nothing in the file
        shifts = np.zeros((len(used), count, 3), np.float32)
        for at, target in enumerate(source.targets):
            if attribute in target:
                shifts[:, at] = file.values(target[attribute], (3,), used)
        primitive = primitive.with_data({f"morph_{name}": shifts.reshape(len(used), -1)})
    return primitive
