"""What every reader gives: triangles as the file has them, not yet checked, placed or merged."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from msgspec.structs import replace as copy_with

from es_lighting.formats.models.context import LoadContext
from es_lighting.meshes.arrays import Array, distinct_rows, used_vertices
from es_lighting.meshes.mesh import VERTEX_DATA, Doubles
from es_lighting.meshes.polygons import TooManyCornersError, triangulate
from es_lighting.scene.animation import Clip
from es_lighting.scene.model import ModelCamera, ModelLight
from es_lighting.scene.nodes import NO_NODES, Nodes, Skin
from es_lighting.scene.picture import Picture
from es_lighting.scene.types import Material

Maps = dict[str, Picture]
UV_SETS = ("uvs", "uvs2")


@dataclass(eq=False)
class Appearance:
    """A material with its maps."""

    material: Material = field(default_factory=lambda: Material(specular=0.5, emission=0.0))
    maps: Maps = field(default_factory=dict)
    name: str = ""
    ggx: tuple[Material, Maps] | None = None  # as in `Part`

    @property
    def pictures(self) -> list[Picture]:
        """Those of either material."""
        return [*self.maps.values(), *(self.ggx[1].values() if self.ggx else ())]

    def changed(self, change: Callable[[Material, Maps], tuple[Material, Maps]]) -> "Appearance":
        """With the same change made to both materials."""
        material, maps = change(self.material, self.maps)
        return Appearance(material, maps, self.name, self.ggx and change(*self.ggx))

    def with_keys(self, **keys: object) -> "Appearance":
        """With those keys set in both materials."""
        return self.changed(lambda material, maps: (copy_with(material, **keys), maps))


@dataclass(frozen=True, eq=False)
class Primitive:
    positions: Array
    triangles: Array
    normals: Array | None = None  # a zero row stands for a missing normal
    uvs: Array | None = None
    colors: Array | None = None  # three to a row, or four with alpha
    appearances: tuple[Appearance, ...] = field(default_factory=lambda: (Appearance(),))
    appearance_of_triangle: Array | None = None  # needed with several appearances
    transforms: Doubles | None = None  # (copies, 4, 4), from the mesh to each copy's node
    has_explicit_sidedness: bool = False  # whether the format can say `double_sided`
    uvs2: Array | None = None
    tangents: Array | None = None  # as in `Mesh`
    is_flat_shaded: bool = False  # if it has no normals: use face normals, not smooth ones
    nodes: Array | None = None  # (copies,): the node that shows each; None for the model itself
    skin: Skin | None = None
    # As in `Mesh`, except that a reader may give any number of joints, with weights of any sum.
    joints: Array | None = None
    weights: Array | None = None
    morph_positions: Array | None = None
    morph_normals: Array | None = None
    morph_tangents: Array | None = None
    node_ids: Array | None = None  # set by merging, not by readers

    @property
    def copies(self) -> int:
        each = self.transforms if self.nodes is None else self.nodes
        return 1 if each is None else len(each)

    @property
    def triangle_count(self) -> int:
        return len(self.triangles) * self.copies

    @property
    def is_rigid(self) -> bool:
        has_no_targets = self.morph_positions is self.morph_normals is self.morph_tangents is None
        return has_no_targets and self.skin is None

    def with_vertices(self, chosen: Array, triangles: Array) -> "Primitive":
        """The chosen vertices only, in that order, and triangles that count in that order."""
        data = {name: getattr(self, name) for name in VERTEX_DATA}
        taken = {name: rows.take(chosen, axis=0) for name, rows in data.items() if rows is not None}
        return replace(self, triangles=triangles).with_data(taken)

    def with_data(self, fields: dict[str, Any]) -> "Primitive":
        """As `replace`, but many times quicker, which tells among thousands of small meshes."""
        changed = object.__new__(Primitive)
        vars(changed).update(vars(self), **fields)
        return changed

    def with_shared_vertices(self) -> "Primitive":
        """Vertices that agree in everything become one."""
        data = (getattr(self, name) for name in VERTEX_DATA)
        first, vertex = distinct_rows(*(c for rows in data if rows is not None for c in rows.T))
        return self.with_vertices(first, vertex.take(self.triangles))

    def without_unused_vertices(self) -> "Primitive":
        used, triangles = used_vertices(self.triangles, len(self.positions))
        return self if len(used) == len(self.positions) else self.with_vertices(used, triangles)


@dataclass(eq=False)
class Asset:
    """All that a reader found in a file. A format with no nodes gives only primitives."""

    primitives: list[Primitive]
    nodes: Nodes = NO_NODES
    clips: list[Clip] = field(default_factory=list)
    lights: list[ModelLight] = field(default_factory=list)
    cameras: list[ModelCamera] = field(default_factory=list)


def check_indices(indices: Array, vertex_count: int, context: LoadContext, place: str = "") -> None:
    if indices.dtype.kind == "u" and indices.size and indices.max() < vertex_count:
        return
    for index in (indices.min(), indices.max()) if indices.size else ():
        if not 0 <= index < vertex_count:
            raise context.error(
                f"{place}the index {index:.0f} is out of range: there are {vertex_count:,} "
                "vertices, counted from 0"
            )


def triangulate_polygons(
    positions: Array, corners: Array, sizes: Array, context: LoadContext
) -> tuple[Array, Array]:
    """`triangulate`, within the limits and with a notice of what has too few corners."""
    context.check_triangle_count(int(np.maximum(sizes.astype(np.int32) - 2, 0).sum()))
    context.skipped.update(kind for n, kind in ((1, "points"), (2, "lines")) if n in sizes)
    try:
        return triangulate(positions, corners, sizes)
    except TooManyCornersError as error:
        raise context.error(str(error), "Export it as triangles.") from error


def normalized_colors(colors: Array) -> Array:
    """Colours from 0 to 1, whether the file counts to 1, 255 or 65535."""
    brightest = np.nanmax(colors, initial=0)
    # A little over 1 is rounding or overexposure, not a dark colour out of 255.
    fractions = colors.dtype.kind == "f" and brightest < 2
    full = 1 if fractions else 255 if brightest <= 255 else 65535
    return np.divide(colors, full, dtype=np.float32)
