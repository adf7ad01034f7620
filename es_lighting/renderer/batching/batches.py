"""Objects grouped so that each group is one instanced draw."""

from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from es_lighting.formats.geometries import geometries_of
from es_lighting.formats.scenes.references import finder, rename_files_in
from es_lighting.gles.passes import DrawState
from es_lighting.meshes.mesh import Doubles, Floats
from es_lighting.renderer.frame import shared
from es_lighting.renderer.frequencies import Frequency
from es_lighting.renderer.materials.standard import StandardTechnique
from es_lighting.renderer.materials.technique import Technique, VariantKey
from es_lighting.renderer.materials.variant import Variant, variant_of
from es_lighting.renderer.world.instances import Instances, buffers_of, instance_records
from es_lighting.renderer.world.snapshot import is_mirrored
from es_lighting.scene.geometry import Geometry
from es_lighting.scene.materials import alpha_of, maps_of, own_material
from es_lighting.scene.model import Part
from es_lighting.scene.picture import Picture
from es_lighting.scene.placement import Bounds, as_array, place, place_at, poses_of
from es_lighting.scene.types import Material, Object, RenderSettings
from es_lighting.scene.values import Shading

Rows = NDArray[np.intp]


class BatchKey(NamedTuple):
    geometry: Geometry
    material: str | None
    mirrored: bool
    shading: Shading | None


class Materials(NamedTuple):
    named: dict[str, Material]
    changes: dict[str, dict[str, Any]]  # to models' own


def group(objects: list[Object], geometries: list[Geometry]) -> dict[BatchKey, list[int]]:
    groups: dict[tuple[Geometry, str | None, bool, Shading | None], list[int]] = {}
    for row, (thing, geometry) in enumerate(zip(objects, geometries, strict=True)):
        key = geometry, thing.material, is_mirrored(thing), thing.shading
        groups.setdefault(key, []).append(row)
    return {BatchKey(*key): rows for key, rows in groups.items()}


def material_of(
    name: str | None, part: Part, materials: Materials, settings: RenderSettings
) -> tuple[Material, dict[str, Picture]]:
    """The named material with its pictures found, or else the part's own."""
    if name is None:
        return own_material(part, settings, materials.changes.get(part.name))
    found = replace(materials.named[name], shaders=None)
    rename_files_in(found, f"materials.{name}", finder(Path.cwd()))
    return materials.named[name], maps_of(found)


class Batch:
    """Objects that share a mesh, a material, a winding and a shading."""

    rows: Rows
    technique: Technique
    material: Material

    def __init__(self, key: BatchKey, part: Part) -> None:
        self.key, self.part = key, part
        self._styled: tuple[object, VariantKey | None] = None, None
        self._instances: dict[tuple[object, ...], Instances] = {}

    @property
    def variant(self) -> Variant | None:
        """None for stand-alone shaders."""
        return self.technique.variant if isinstance(self.technique, StandardTechnique) else None

    def restyle(self, materials: Materials, style: VariantKey) -> None:
        name, mesh = self.key.material, self.part.mesh
        named = materials.changes.get(self.part.name) if name is None else materials.named[name]
        if named is self._styled[0] and style is self._styled[1]:
            return
        material, maps = material_of(name, self.part, materials, style.render)
        if not style.normal_maps:
            maps = {key: each for key, each in maps.items() if key != "normal_map"}
        state = DrawState(
            cull=None if material.double_sided else "back", clockwise=self.key.mirrored
        )
        self.technique = self._technique(material, maps, state, style)
        if maps and mesh.uvs is None:
            style.say(
                f"objects[{self.rows[0]}]: the model has no texture coordinates, so each map "
                "shows as one colour."
            )
        self._styled, self.material = (named, style), material

    def _technique(
        self, material: Material, maps: dict[str, Picture], state: DrawState, style: VariantKey
    ) -> Technique:
        variant = partial(
            variant_of, material, maps, self.part.mesh, self.key.geometry.origin, style
        )
        if material.shaders is None:
            return StandardTechnique(variant(), state, alpha_of(material))
        from es_lighting.renderer.materials.custom.technique import CustomTechnique
        from es_lighting.renderer.materials.edited import EditedTechnique, copies_of

        place = f"materials.{self.key.material or self.part.name}"
        if copies := copies_of(material, place):
            return EditedTechnique(variant(), state, material, place, copies, style)
        return CustomTechnique(self.key.material, material, maps, self.part, state, style)

    def instances(self, way: Frequency | None, parts: int = 1) -> Instances:
        """Those of the batch that are drawn one way. With no way, those that cast shadows."""
        tangents = None if way is None else self.technique.tangent_uv_set(way)
        key = way, parts, tangents
        if key not in self._instances:
            buffers = buffers_of(self.part.mesh, parts, tangents)
            self._instances[key] = Instances(buffers, len(self.rows))
        return self._instances[key]


class _Parts(list[Part]):
    """Unlike a plain list, this can be shared weakly."""


class Batches:
    """A scene's batches, and where its objects are. Batches that `before` has too are kept."""

    def __init__(self, objects: list[Object], before: "Batches | None") -> None:
        self.geometries = geometries_of(objects)
        self.placements = place(objects, self.geometries)
        self.version = object()  # replaced whenever anything moves
        self._parts = {each: _parts_of(each) for each in set(self.geometries)}
        self._by_key: dict[BatchKey, list[Batch]] = {}
        for key, rows in group(objects, self.geometries).items():
            kept = before._by_key.get(key) if before else None
            self._by_key[key] = kept or [Batch(key, part) for part in self._parts[key.geometry]]
            for batch in self._by_key[key]:
                batch.rows = np.array(rows)
        self.all = [batch for batches in self._by_key.values() for batch in batches]
        # An item is one part of one object.
        self.item_rows: Rows = np.concatenate([np.empty(0, np.intp), *(b.rows for b in self.all)])
        self.item_batches: Rows = np.repeat(
            range(len(self.all)), [len(b.rows) for b in self.all]
        ).astype(np.intp)
        self.outlines: list[object] = []  # all of the materials that a shadow depends on
        self._origin = np.zeros(3)
        self._records = instance_records(self.placements.linear, self.placements.translation)

    @cached_property
    def bounds(self) -> Bounds:
        return self.placements.bounds()

    def restyle(self, materials: Materials, style: VariantKey) -> None:
        for batch in self.all:
            batch.restyle(materials, style)
        self.outlines = [
            batch.material.double_sided if batch.technique.alpha == "opaque" else batch.technique
            for batch in self.all
        ]

    def move(self, objects: list[Object], rows: list[int], poses: Doubles | None) -> None:
        if poses is None:
            poses = as_array(poses_of(objects[row] for row in rows))
        moved, which = place_at(poses, [self.geometries[row] for row in rows]), np.array(rows)
        self.placements.assign(which, moved)
        self._records[which] = instance_records(moved.linear, moved.translation - self._origin)
        self.version = object()
        vars(self).pop("bounds", None)

    def records(self, origin: Doubles) -> Floats:
        """Each object's instance record."""
        if (origin != self._origin).any():
            self._origin, placed = origin, self.placements
            self._records = instance_records(placed.linear, placed.translation - origin)
        return self._records


def _parts_of(geometry: Geometry) -> _Parts:
    return shared(geometry, lambda: _Parts(geometry.parts()))
