"""A reader's skins and morph targets, checked and brought to the form that `Mesh` has."""

from dataclasses import replace

import numpy as np

from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.instances import Instanced
from es_lighting.formats.models.primitive import Primitive
from es_lighting.meshes.joints import strongest_joints
from es_lighting.meshes.mesh import MORPH_DATA
from es_lighting.scene import limits
from es_lighting.scene.nodes import Nodes, Skin


def check_joint_count(count: int, context: LoadContext) -> None:
    if count > limits.JOINTS:
        raise context.error(
            f"a skin has {count:,} joints, over the limit of {limits.JOINTS:,}", "Simplify the rig."
        )


def check_morph_target_count(count: int, context: LoadContext) -> None:
    if count > limits.MORPH_TARGETS:
        raise context.error(
            f"a mesh has {count:,} morph targets, over the limit of {limits.MORPH_TARGETS:,}",
            "Remove some.",
        )


def with_checked_morphs(primitive: Primitive, context: LoadContext) -> Primitive:
    for name in MORPH_DATA:
        if (rows := getattr(primitive, name)) is None:
            continue
        check_morph_target_count(rows.shape[1] // 3, context)
        if not (is_usable := np.abs(rows) <= limits.MAGNITUDE).all():
            context.warn(
                "some morph targets are NaN or infinite in places, and move nothing there."
            )
            primitive = primitive.with_data({name: np.where(is_usable, rows, 0)})
    return primitive


def with_checked_skin(mesh: Instanced, nodes: Nodes, context: LoadContext) -> Instanced:
    """A vertex with no weights follows the mesh's own node, which becomes one more joint."""
    if (skin := mesh.skin) is None:
        return mesh
    count = len(skin.joints)
    check_joint_count(count, context)
    if not (np.abs(skin.joint_matrices(nodes.saved_matrices)) <= limits.MAGNITUDE).all():
        raise context.error("a joint's matrix is NaN or infinite")
    primitives = [_with_checked_weights(each, count, context) for each in mesh.primitives]
    if any(each.joints is not None and each.joints.max() == count for each in primitives):
        context.warn("some vertices of a skin have weights that sum to zero, and follow no joint.")
        inverse_binds = np.concatenate([skin.inverse_binds, np.eye(4)[None]])
        skin = Skin(np.append(skin.joints, mesh.nodes[0]), inverse_binds)
    return replace(mesh, primitives=primitives, skin=skin)


def _with_checked_weights(primitive: Primitive, count: int, context: LoadContext) -> Primitive:
    joints, weights = primitive.joints, primitive.weights
    if joints is None or weights is None or not weights.size:
        joints = weights = np.zeros((len(primitive.positions), 1))
    is_used = (weights > 0) & (weights < np.inf)
    joints, weights = np.where(is_used, joints, 0), np.where(is_used, weights, 0)
    for joint in (joints[is_used].min(), joints.max()) if is_used.any() else ():
        if not 0 <= joint < count:
            raise context.error(
                f"a vertex names joint {joint:.0f}, but its skin has only {count:,}"
            )
    joints, weights = joints.astype(np.float32), weights.astype(np.float64)
    used = is_used.sum(axis=1)
    joints[used == 0, 0], weights[used == 0, 0] = count, 1
    if used.max() > limits.JOINTS_PER_VERTEX:
        context.warn(
            f"some vertices follow {used.max()} joints, and only their strongest "
            f"{limits.JOINTS_PER_VERTEX} are kept."
        )
    width = 4 if used.max() <= 4 else limits.JOINTS_PER_VERTEX
    joints, weights = strongest_joints(joints, weights, width)
    return replace(primitive, joints=joints, weights=weights)
