"""Joining small primitives, and separating blended instances so that they can be sorted."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

import numpy as np

from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.primitive import Appearance, Primitive, check_indices
from es_lighting.formats.models.transforms import transform_per_vertex
from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import VERTEX_DATA
from es_lighting.scene.materials import alpha_of

# Each part is a draw. Past so many blended ones, or names, those that look alike are merged.
MAX_SEPARATE_PARTS = 256
SMALL_MESH_VERTICES = 256  # vertices, below which numpy's overhead outweighs the work
_JOIN_BATCH_SIZE = 1024
_vertex_data = attrgetter(*VERTEX_DATA)
_IDENTITY = np.eye(4)[None]


def regrouped(primitives: list[Primitive], context: LoadContext) -> Iterator[Primitive]:
    """The same triangles, with small meshes joined so that later steps run in batches."""
    groups: dict[object, list[Primitive]] = {}
    parts_left = MAX_SEPARATE_PARTS
    for primitive in primitives:
        if not primitive.triangle_count:
            continue
        if (
            parts_left > 0
            and len(primitive.appearances) == 1
            and is_blended(primitive.appearances[0])
        ):
            count = min(primitive.copies, parts_left)
            for chosen in np.array_split(np.arange(primitive.copies), count):
                groups[object()] = [_with_copies(primitive, chosen)]
                parts_left -= 1
        elif _can_join(primitive):
            absent = [rows is None for rows in _vertex_data(primitive)]
            groups.setdefault((*primitive.appearances, *absent), []).append(primitive)
        else:
            groups[object()] = [primitive]
    for group in groups.values():
        for start in range(0, len(group), _JOIN_BATCH_SIZE):
            batch = group[start : start + _JOIN_BATCH_SIZE]
            yield batch[0] if len(batch) == 1 else _placed_together(batch, context)


def is_blended(appearance: Appearance) -> bool:
    return alpha_of(appearance.material) == "blend"


def joined(pieces: list[Primitive]) -> Primitive:
    """Concatenate the vertices and triangles. Other fields come from the first piece."""
    if len(pieces) == 1:
        return pieces[0]
    sizes = [len(piece.positions) for piece in pieces]
    columns = zip(VERTEX_DATA, zip(*map(_vertex_data, pieces), strict=True), strict=True)
    data = {name: _concatenated(arrays, sizes, name == "colors") for name, arrays in columns}
    triangles = np.concatenate([p.triangles for p in pieces], dtype=np.int32, casting="unsafe")
    starts = np.cumsum([0, *sizes[:-1]], dtype=np.int32)
    triangles += starts.repeat([len(piece.triangles) for piece in pieces])[:, None]
    return replace(pieces[0].with_data(data), triangles=triangles)


def _with_copies(primitive: Primitive, chosen: Array) -> Primitive:
    nodes, transforms = primitive.nodes, primitive.transforms
    return replace(
        primitive,
        nodes=None if nodes is None else nodes[chosen],
        transforms=None if transforms is None else transforms[chosen],
    )


def _can_join(primitive: Primitive) -> bool:
    """A primitive whose winding or normals must be inferred from its shape stays alone."""
    return (
        len(primitive.positions) < SMALL_MESH_VERTICES
        and primitive.is_rigid
        and len(primitive.appearances) == 1
        and primitive.copies == 1
        and primitive.has_explicit_sidedness
        and (primitive.normals is not None or primitive.is_flat_shaded)
    )


def _placed_together(pieces: list[Primitive], context: LoadContext) -> Primitive:
    whole = joined(pieces)
    check_indices(whole.triangles, len(whole.positions), context)
    matrices = np.concatenate([_IDENTITY if p.transforms is None else p.transforms for p in pieces])
    owners = np.arange(len(pieces)).repeat([len(piece.positions) for piece in pieces])
    if whole.nodes is not None:
        nodes = np.concatenate([p.nodes for p in pieces if p.nodes is not None], dtype=np.float32)
        whole = replace(whole, nodes=None, node_ids=nodes[owners, None])
    return transform_per_vertex(whole, matrices, owners)


def _concatenated(arrays: Sequence[Array | None], sizes: list[int], absent: float) -> Array | None:
    width = max((rows.shape[1] for rows in arrays if rows is not None), default=0)

    def filled(rows: Array | None, size: int) -> Array:
        if rows is None:
            return np.full((size, width), absent, np.float32)
        if rows.shape[1] < width:
            return np.pad(rows, ((0, 0), (0, width - rows.shape[1])), constant_values=absent)
        return rows

    return np.concatenate(list(map(filled, arrays, sizes))) if width else None
