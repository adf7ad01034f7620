"""A scene's objects, gathered into batches that can each be drawn as instances."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from es_lighting.formats.geometries import geometries_of
from es_lighting.formats.scenes.references import finder, rename_files_in
from es_lighting.gles.passes import DrawState
from es_lighting.meshes.mesh import Doubles, Floats
from es_lighting.renderer.frame import shared
from es_lighting.renderer.frequencies import Frequency
from es_lighting.renderer.materials.context import VariantKey
from es_lighting.renderer.materials.material_inputs import MaterialInputs
from es_lighting.renderer.materials.technique import Technique
from es_lighting.renderer.materials.variant import Variant
from es_lighting.renderer.revisions import next_revision
from es_lighting.renderer.world.instances import (
    Instances,
    buffers_of,
    instance_records,
    light_list_attributes,
)
from es_lighting.renderer.world.snapshot import is_mirrored
from es_lighting.scene.geometry import Geometry
from es_lighting.scene.materials import maps_of, part_material
from es_lighting.scene.model import Part
from es_lighting.scene.picture import Picture
from es_lighting.scene.placement import Bounds, as_array, place, place_at, poses_of
from es_lighting.scene.types import Material, Object, RenderSettings
from es_lighting.scene.values import Shading

if TYPE_CHECKING:
    from es_lighting.renderer.materials.user.shaders import UserShaders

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
    for row, (each, geometry) in enumerate(zip(objects, geometries, strict=True)):
        key = geometry, each.material, is_mirrored(each), each.shading
        groups.setdefault(key, []).append(row)
    return {BatchKey(*key): rows for key, rows in groups.items()}


def material_of(
    name: str | None, part: Part, materials: Materials, settings: RenderSettings
) -> tuple[Material, dict[str, Picture]]:
    """The named material with its pictures found, or else the part's own."""
    if name is None:
        return part_material(part, settings, materials.changes.get(part.name))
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
        self._made_from: tuple[object, VariantKey | None] = None, None
        self._instances: dict[tuple[object, ...], Instances] = {}
        self.lacks_uvs = False

    @property
    def variant(self) -> Variant | None:
        """None if it has shaders that owe nothing to the built-in ones."""
        return self.technique.variant

    def set_material(self, materials: Materials, key: VariantKey) -> None:
        name, part = self.key.material, self.part
        named = materials.changes.get(part.name) if name is None else materials.named[name]
        if named is self._made_from[0] and key is self._made_from[1]:
            return
        material, maps = material_of(name, part, materials, key.render)
        if not key.normal_maps:
            maps = {slot: each for slot, each in maps.items() if slot != "normal_map"}
        model = "none" if material.unlit else key.render.specular_model
        inputs = MaterialInputs(material, maps, part.mesh, self.key.geometry.origin, key, model)
        user = None
        if material.shaders is not None:
            from es_lighting.renderer.materials.user.shaders import UserShaders

            user = UserShaders(f"materials.{name or part.name}", inputs, part, key)
        variant = Variant(inputs, key) if user is None or user.is_copy else None
        state = DrawState(
            cull=None if material.double_sided else "back", clockwise=self.key.mirrored
        )
        self.technique = Technique(variant, user, state, key)
        self.material, self.lacks_uvs = material, bool(maps) and part.mesh.uvs is None
        self._made_from = named, key

    def instances(self, frequency: Frequency | None, tessellation: int = 1) -> Instances:
        """Those that are shaded at one frequency. With none, those that cast shadows."""
        tangents = None if frequency is None else self.technique.tangent_uv_set(frequency)
        if (key := (frequency, tessellation, tangents)) not in self._instances:
            buffers, count = buffers_of(self.part.mesh, tessellation, tangents), len(self.rows)
            lists = light_list_attributes(count) if frequency in ("light-list", "mixed") else None
            self._instances[key] = Instances(buffers, count, lists)
        return self._instances[key]


class _Parts(list[Part]):
    """Unlike a plain list, this can be shared weakly."""


class Batches:
    """A scene's batches, and where its objects are. Batches that `before` has too are kept."""

    def __init__(self, objects: list[Object], before: "Batches | None") -> None:
        self.geometries = geometries_of(objects)
        self.placements = place(objects, self.geometries)
        self.revision = next_revision()  # new whenever anything moves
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
        self.silhouettes: list[object] = []  # all that a shadow needs of each batch's material
        self.user_shaders: list[UserShaders] = []
        self.notices: list[str] = []
        self._origin = np.zeros(3)
        self._records = instance_records(self.placements.linear, self.placements.translation)

    @cached_property
    def bounds(self) -> Bounds:
        return self.placements.bounds()

    def set_materials(self, materials: Materials, key: VariantKey) -> None:
        for batch in self.all:
            batch.set_material(materials, key)
        self.user_shaders = [b.technique.user for b in self.all if b.technique.user]
        self.notices = [
            f"objects[{batch.rows[0]}]: the model has no texture coordinates, so each map shows "
            "as one colour."
            for batch in self.all
            if batch.lacks_uvs
        ]
        self.silhouettes = [
            batch.material.double_sided if batch.technique.alpha == "opaque" else batch.technique
            for batch in self.all
        ]

    def move(self, objects: list[Object], rows: list[int], poses: Doubles | None) -> None:
        if poses is None:
            poses = as_array(poses_of(objects[row] for row in rows))
        moved, which = place_at(poses, [self.geometries[row] for row in rows]), np.array(rows)
        self.placements.assign(which, moved)
        self._records[which] = instance_records(moved.linear, moved.translation - self._origin)
        self.revision = next_revision()
        vars(self).pop("bounds", None)

    def records(self, origin: Doubles) -> Floats:
        """Each object's instance record."""
        if (origin != self._origin).any():
            self._origin, placed = origin, self.placements
            self._records = instance_records(placed.linear, placed.translation - origin)
        return self._records


def _parts_of(geometry: Geometry) -> _Parts:
    return shared(geometry, lambda: _Parts(geometry.parts()))
