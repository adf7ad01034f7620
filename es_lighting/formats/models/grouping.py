"""Primitives joined where they are small, and copies parted where they must be sorted."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from es_lighting.formats.models.primitive import Appearance, Primitive, check_indices
from es_lighting.formats.models.reading import Reading
from es_lighting.formats.models.transforms import moved_by_vertex
from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import VERTEX_DATA
from es_lighting.scene.materials import alpha_of

# Each part is a draw. Past so many blended ones, or names, those that look alike are merged.
MOST_APART = 256
SMALL = 256  # vertices, below which numpy's overhead outweighs the work
_JOINED_AT_ONCE = 1024
_UNMOVED = np.eye(4)[None]


def regrouped(primitives: list[Primitive], reading: Reading) -> Iterator[Primitive]:
    """The same triangles. Those of a file of small meshes are then handled many at a time."""
    groups: dict[object, list[Primitive]] = {}
    room = MOST_APART
    for primitive in primitives:
        if not primitive.triangle_count:
            continue
        copies = primitive.transforms
        if room > 0 and len(primitive.appearances) == 1 and is_blended(primitive.appearances[0]):
            for each in (
                [None] if copies is None else np.array_split(copies, min(len(copies), room))
            ):
                groups[object()] = [replace(primitive, transforms=each)]
                room -= 1
        elif _can_join(primitive):
            absent = (getattr(primitive, name) is None for name in VERTEX_DATA)
            groups.setdefault((*primitive.appearances, *absent), []).append(primitive)
        else:
            groups[object()] = [primitive]
    for group in groups.values():
        for start in range(0, len(group), _JOINED_AT_ONCE):
            some = group[start : start + _JOINED_AT_ONCE]
            yield some[0] if len(some) == 1 else _placed_together(some, reading)


def is_blended(appearance: Appearance) -> bool:
    return alpha_of(appearance.material) == "blend"


def joined(pieces: list[Primitive]) -> Primitive:
    """All their triangles, where they stand, with everything else as the first one has it."""
    if len(pieces) == 1:
        return pieces[0]
    sizes = [len(piece.positions) for piece in pieces]
    data = {
        name: _in_a_row([getattr(piece, name) for piece in pieces], sizes, name == "colors")
        for name in VERTEX_DATA
    }
    triangles = np.concatenate([p.triangles for p in pieces], dtype=np.int32, casting="unsafe")
    starts = np.cumsum([0, *sizes[:-1]], dtype=np.int32)
    triangles += starts.repeat([len(piece.triangles) for piece in pieces])[:, None]
    return replace(pieces[0].with_data(data), triangles=triangles)


def _can_join(primitive: Primitive) -> bool:
    """Not if its sides or normals are still to be worked out from its shape alone."""
    return (
        len(primitive.positions) < SMALL
        and len(primitive.appearances) == 1
        and (primitive.transforms is None or len(primitive.transforms) == 1)
        and primitive.sides_are_stated
        and (primitive.normals is not None or primitive.is_faceted)
    )


def _placed_together(pieces: list[Primitive], reading: Reading) -> Primitive:
    whole = joined(pieces)
    check_indices(whole.triangles, len(whole.positions), reading)
    matrices = np.concatenate([_UNMOVED if p.transforms is None else p.transforms for p in pieces])
    owners = np.arange(len(pieces)).repeat([len(piece.positions) for piece in pieces])
    return moved_by_vertex(whole, matrices, owners)


def _in_a_row(arrays: list[Array | None], sizes: list[int], absent: float) -> Array | None:
    width = max((rows.shape[1] for rows in arrays if rows is not None), default=0)

    def filled(rows: Array | None, size: int) -> Array:
        if rows is None:
            return np.full((size, width), absent, np.float32)
        if rows.shape[1] < width:
            return np.pad(rows, ((0, 0), (0, width - rows.shape[1])), constant_values=absent)
        return rows

    return np.concatenate(list(map(filled, arrays, sizes))) if width else None
