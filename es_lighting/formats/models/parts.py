"""Finished pieces of a model, merged into as few parts as can be drawn and named."""

from dataclasses import replace
from itertools import count

import numpy as np

from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.grouping import MAX_SEPARATE_PARTS, is_blended, joined
from es_lighting.formats.models.primitive import Appearance, Primitive
from es_lighting.meshes.arrays import Array, unit_rows
from es_lighting.meshes.mesh import VERTEX_DATA, Mesh
from es_lighting.scene.model import Part


class MaterialNames:
    """A material that the file does not name is called material1, material2 and so on."""

    def __init__(self, taken: set[str]) -> None:
        self._spare = (name for number in count(1) if (name := f"material{number}") not in taken)
        self._given: dict[object, str] = {}

    def of(self, appearance: Appearance) -> str:
        if not appearance.name and (look := _material_key(appearance)) not in self._given:
            self._given[look] = next(self._spare)
        return appearance.name or self._given[look]


class Parts:
    """Of one mesh."""

    def __init__(self, names: MaterialNames, context: LoadContext) -> None:
        self._material_names, self._context = names, context
        self._alike: dict[object, list[Primitive]] = {}
        self._names: set[str] = set()
        self._blended = 0

    def add(self, piece: Primitive) -> None:
        appearance, piece = piece.appearances[0], _with_usable_tangents(piece)
        self._names.add(appearance.name)
        name = appearance.name if len(self._names) <= MAX_SEPARATE_PARTS else None
        self._blended += (blended := is_blended(appearance))
        place = self._blended if blended and self._blended <= MAX_SEPARATE_PARTS else None
        key = _material_key(appearance), name, place, piece.tangents is None, piece.is_flat_shaded
        self._alike.setdefault(key, []).append(piece)

    def merged(self) -> tuple[Part, ...]:
        parts = []
        for pieces in self._alike.values():
            appearance = pieces[0].appearances[0]
            name, mesh = self._material_names.of(appearance), _mesh(joined(pieces))
            material, maps, peak = appearance.material, appearance.maps, self._map_peak(appearance)
            parts.append(Part(mesh, material, maps, name, appearance.ggx, peak))
        return tuple(parts)

    def _map_peak(self, appearance: Appearance) -> float:
        picture = appearance.maps.get("diffuse_map")
        texels = None if picture is None else self._context.sample(picture)
        return 1.0 if texels is None else float(np.quantile(texels.max(axis=1), 0.9))


def _material_key(appearance: Appearance) -> object:
    versions = filter(None, [(appearance.material, appearance.maps), appearance.ggx])
    return tuple((repr(material), *maps.items()) for material, maps in versions)


def _with_usable_tangents(piece: Primitive) -> Primitive:
    """Drop all the tangents if any is degenerate; the renderer then computes them."""
    if piece.tangents is None:
        return piece
    directions = unit_rows(piece.tangents[:, :3])
    tangents = np.column_stack([directions, np.where(piece.tangents[:, 3] < 0, -1, 1)])
    if directions.any(axis=1).all():
        return replace(piece, tangents=tangents)
    return replace(piece, tangents=None, morph_tangents=None)


def _mesh(whole: Primitive) -> Mesh:
    data = {name: getattr(whole, name) for name in VERTEX_DATA}
    return Mesh(
        is_flat_shaded=whole.is_flat_shaded,
        triangles=_owned(whole.triangles, np.uint32),
        **{name: _owned(rows, np.float32) for name, rows in data.items() if rows is not None},
    )


def _owned(rows: Array, dtype: type) -> Array:
    # A view is copied, or it would keep the whole file in memory.
    return rows.astype(dtype, order="C", copy=not rows.flags.owndata)
