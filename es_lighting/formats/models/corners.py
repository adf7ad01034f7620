"""Vertices for formats that keep attributes at the corners of faces, and weights in lists."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.primitive import Primitive, check_indices
from es_lighting.formats.models.skins import check_joint_count, check_morph_target_count
from es_lighting.meshes.arrays import Array, distinct_rows
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene import limits
from es_lighting.scene.nodes import Skin

_FEW_CORNERS = 1024  # up to which one sort is quicker than hashing each column
_MAX_INFLUENCES = 4 * limits.JOINTS_PER_VERTEX  # `assemble` keeps fewer still, and says so
_MAX_MORPH_BYTES = 2**29  # of one mesh


class Joint(NamedTuple):
    node: int
    inverse_bind: Doubles


class Influences(NamedTuple):
    """A row for each pull of a joint on one of the file's positions."""

    positions: Array
    joints: Array
    weights: Array


def weld_corners(
    positions: Array, corners: Array, triangles: Array, by_corner: dict[str, Array]
) -> tuple[Primitive, Array]:
    """Corners that agree in everything become one vertex. Also gives a corner of each vertex.

    `corners` has each one's row of `positions`, and `triangles` has places in `corners`.
    """
    data = {name: rows.astype(np.float32, copy=False) for name, rows in by_corner.items()}
    if len(corners) > _FEW_CORNERS:
        first, vertex = distinct_rows(corners, *(each for rows in data.values() for each in rows.T))
    else:
        table = np.ascontiguousarray(np.column_stack([corners, *data.values()]))
        keys = table.view(f"V{table[0].nbytes}").ravel()
        _, first, vertex = np.unique(keys, return_index=True, return_inverse=True)
    primitive = Primitive(positions[corners[first]], vertex.take(triangles))
    return primitive.with_data({k: rows.take(first, axis=0) for k, rows in data.items()}), first


def with_skin(
    primitive: Primitive,
    sources: Array,
    influences: Influences,
    joints: list[Joint],
    context: LoadContext,
) -> Primitive:
    """`sources` has each vertex's position in the file. The last joint takes unweighted ones."""
    check_joint_count(len(joints) - 1, context)
    count = int(sources.max()) + 1
    positions, _, weights = influences
    used = np.flatnonzero((weights > 0) & (positions < count))
    used = used[np.lexsort((-weights[used], positions[used]))]
    check_indices(rows := positions[used], count, context)
    columns = np.arange(len(rows)) - np.searchsorted(rows, rows)
    used, rows, columns = (each[columns < _MAX_INFLUENCES] for each in (used, rows, columns))
    table = np.zeros((2, count, columns.max(initial=0) + 1), np.float32)
    table[:, :, 0] = [[len(joints) - 1], [1]]
    table[:, rows, columns] = influences.joints[used], weights[used]
    own_joints, own_weights = table[:, sources]
    joints = joints[: max(int(own_joints.max()) + 1, len(joints) - 1)]
    skin = Skin(np.array([each.node for each in joints]), np.array([each[1] for each in joints]))
    return replace(primitive, skin=skin, joints=own_joints, weights=own_weights)


def empty_morphs(vertex_count: int, target_count: int, context: LoadContext) -> Array:
    """(vertices, targets, 3). A file may list few offsets, so its size does not bound this."""
    check_morph_target_count(target_count, context)
    if 12 * vertex_count * target_count > _MAX_MORPH_BYTES:
        raise context.error(
            f"a mesh's morph targets need over {_MAX_MORPH_BYTES // 2**20} MB", "Remove some."
        )
    return np.zeros((vertex_count, target_count, 3), np.float32)
