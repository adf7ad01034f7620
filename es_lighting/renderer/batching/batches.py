"""A scene's objects, gathered into batches that can each be drawn as instances."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from es_lighting.formats.scenes.references import finder, rename_files_in
from es_lighting.gles.passes import DrawState
from es_lighting.meshes.mesh import Doubles, Floats, Mesh
from es_lighting.renderer.frame import FeedbackPass, shared
from es_lighting.renderer.frequencies import Frequency
from es_lighting.renderer.materials.context import VariantKey
from es_lighting.renderer.materials.maps import decode_in_background
from es_lighting.renderer.materials.material_inputs import MaterialInputs
from es_lighting.renderer.materials.technique import Technique
from es_lighting.renderer.materials.variant import Variant
from es_lighting.renderer.revisions import next_revision
from es_lighting.renderer.world.instances import (
    Instances,
    MeshBuffers,
    buffers_of,
    instance_records,
    light_list_attributes,
)
from es_lighting.scene.deformation import Deformation
from es_lighting.scene.geometry import Drawable
from es_lighting.scene.materials import maps_of, part_material
from es_lighting.scene.model import Part
from es_lighting.scene.picture import Picture
from es_lighting.scene.placement import Bounds, is_sheared
from es_lighting.scene.pose import ScenePose
from es_lighting.scene.types import Material, RenderSettings
from es_lighting.scene.values import Shading

if TYPE_CHECKING:
    from es_lighting.renderer.materials.user.shaders import UserShaders
    from es_lighting.renderer.world.deformer import Deformer

Rows = NDArray[np.intp]


class BatchKey(NamedTuple):
    drawable: Drawable
    material: str | None
    shading: Shading | None
    mirrored: bool
    sheared: bool
    deformed: tuple[Deformation, int] | None  # each has vertices, and so a batch, of its own


class Materials(NamedTuple):
    named: dict[str, Material]
    changes: dict[str, dict[str, Any]]  # to models' own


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
    """Instances that share a mesh, a material, a winding and a shading."""

    rows: Rows  # of the pose's placements
    technique: Technique
    material: Material

    def __init__(self, key: BatchKey, part: Part, part_number: int) -> None:
        self.key, self.part, self.part_number = key, part, part_number
        self._made_from: tuple[object, VariantKey | None] = None, None
        self._instances: dict[tuple[object, ...], Instances] = {}
        self.lacks_uvs = False
        self.deformer: Deformer | None = None

    def posed_mesh(self) -> Mesh:
        """The part's mesh as it is now drawn. A deformed one is worked out anew, on the CPU."""
        if self.key.deformed is None:
            return self.part.mesh
        deformation, instance = self.key.deformed
        return deformation.pose(instance).apply(self.part.mesh)

    @property
    def variant(self) -> Variant | None:
        """None if it has shaders that owe nothing to the built-in ones."""
        return self.technique.variant

    def new_inputs(self, materials: Materials, key: VariantKey) -> MaterialInputs | None:
        """None if its technique is up to date."""
        if self._source(materials) is self._made_from[0] and key is self._made_from[1]:
            return None
        material, maps = material_of(self.key.material, self.part, materials, key.render)
        if not key.normal_maps:
            maps = {slot: each for slot, each in maps.items() if slot != "normal_map"}
        model = "none" if material.unlit else key.render.specular_model
        return MaterialInputs(material, maps, self.part.mesh, self.key.drawable.origin, key, model)

    def _source(self, materials: Materials) -> object:
        name = self.key.material
        return materials.changes.get(self.part.name) if name is None else materials.named[name]

    def set_material(self, inputs: MaterialInputs, materials: Materials, key: VariantKey) -> None:
        name, part, material = self.key.material, self.part, inputs.material
        user = None
        if material.shaders is not None:
            from es_lighting.renderer.materials.user.shaders import UserShaders

            user = UserShaders(f"materials.{name or part.name}", inputs, part, key)
        variant = (
            Variant(inputs, key, sheared=self.key.sheared) if user is None or user.is_copy else None
        )
        state = DrawState(
            cull=None if material.double_sided else "back", clockwise=self.key.mirrored
        )
        self.technique = Technique(variant, user, state, key)
        self.material, self.lacks_uvs = material, bool(inputs.pictures) and part.mesh.uvs is None
        self._made_from = self._source(materials), key
        if self.deformer:  # the new technique may need another
            self._instances = {}

    def instances(self, frequency: Frequency | None, tessellation: int = 1) -> Instances:
        """Those that are shaded at one frequency. With none, those that cast shadows."""
        if self.key.deformed:
            tangents = self.technique.deformed_tangent_uv_set(self.part.mesh)
        else:
            tangents = None if frequency is None else self.technique.tangent_uv_set(frequency)
        if (key := (frequency, tessellation, tangents)) not in self._instances:
            buffers, count = self._buffers(tessellation, tangents), len(self.rows)
            lists = light_list_attributes(count) if frequency in ("light-list", "mixed") else None
            self._instances[key] = Instances(buffers, count, lists)
        return self._instances[key]

    def _buffers(self, tessellation: int, tangents: int | None) -> MeshBuffers:
        mesh = self.part.mesh
        if self.key.deformed is None:
            return buffers_of(mesh, tessellation, tangents)
        from es_lighting.renderer.world.deformer import Deformer

        deformation, instance = self.key.deformed
        self.deformer = shared(
            (deformation, mesh, tangents), lambda: Deformer(deformation, mesh, tangents)
        )
        return self.deformer.buffers(instance)


class _Parts(list[Part]):
    """Unlike a plain list, this can be shared weakly."""


class Batches:
    """The batches of a scene's pose. Those that `before` has too are kept."""

    def __init__(self, pose: ScenePose, before: "Batches | None") -> None:
        self.pose, self.placements = pose, pose.placements
        self.revision = next_revision()  # new whenever anything moves
        self.records_revision = self.revision  # likewise, unless only vertices do
        placed = pose.placements
        self._sheared, self._mirrored = is_sheared(placed.linear), np.linalg.det(placed.linear) < 0
        if before and before.pose is pose:  # so that an animation cannot switch shaders to and fro
            self._sheared |= before._sheared
        self._parts = {each: _parts_of(each) for each in set(pose.drawables)}
        self._by_key: dict[BatchKey, list[Batch]] = {}
        for key, rows in self._rows_by_key().items():
            kept = before._by_key.get(key) if before else None
            self._by_key[key] = kept or [
                Batch(key, part, at) for at, part in enumerate(self._parts[key.drawable])
            ]
            for batch in self._by_key[key]:
                batch.rows = np.array(rows)
        self.all = [batch for batches in self._by_key.values() for batch in batches]
        # An item is one part of one instance.
        self.item_rows: Rows = np.concatenate([np.empty(0, np.intp), *(b.rows for b in self.all)])
        self.item_batches: Rows = np.repeat(
            range(len(self.all)), [len(b.rows) for b in self.all]
        ).astype(np.intp)
        self.silhouettes: list[object] = []  # all that a shadow needs of each batch's material
        self.user_shaders: list[UserShaders] = []
        self.notices: list[str] = []
        self.material_revision = 0
        self._origin = np.zeros(3)
        self._records = instance_records(placed.linear, placed.translation, self._sheared)
        self._deformed = [batch for batch in self.all if batch.key.deformed]

    @property
    def bounds(self) -> Bounds:
        return self.pose.bounds

    @property
    def is_rotated(self) -> bool:
        """False only for one instance that is moved and evenly scaled, and no more."""
        linear = self.placements.linear
        return len(linear) != 1 or bool((linear[0] != abs(linear[0, 0, 0]) * np.eye(3)).any())

    def objects_of(self, rows: Rows) -> list[int]:
        """The places in the scene's `objects` of those that these instances belong to."""
        return sorted(set(self.pose.row_objects[rows].tolist()))

    def feedback_passes(self) -> tuple[FeedbackPass, ...]:
        deformers = dict.fromkeys(batch.deformer for batch in self._deformed)
        return tuple(each for deformer in deformers if deformer for each in deformer.passes())

    def set_materials(self, materials: Materials, key: VariantKey) -> None:
        stale = {b: inputs for b in self.all if (inputs := b.new_inputs(materials, key))}
        built_in = (each for each in stale.values() if each.pictures and not each.material.shaders)
        pictures = (picture for each in built_in for picture in each.unread_maps().unpacked())
        decoded = decode_in_background(pictures, key.largest_texture)
        for batch, inputs in stale.items():
            batch.set_material(inputs, materials, key)
        del decoded  # the techniques hold them now
        self.material_revision = next_revision()
        self.user_shaders = [b.technique.user for b in self.all if b.technique.user]
        self.notices = [
            f"objects[{self.objects_of(batch.rows)[0]}]: the model has no texture coordinates, so "
            "each map shows as one colour."
            for batch in self.all
            if batch.lacks_uvs
        ]
        self.silhouettes = [
            batch.material.double_sided if batch.technique.alpha == "opaque" else batch.technique
            for batch in self.all
        ]

    def follow(self, rows: Rows) -> bool:
        """Takes these rows' new placements. False if one of them now belongs in another batch."""
        linear, sheared = self.placements.linear[rows], self._sheared[rows]
        offsets = self.placements.translation[rows] - self._origin
        records, self.revision = instance_records(linear, offsets, sheared), next_revision()
        if self._deformed and np.array_equal(records, self._records[rows]):
            return True
        self._records[rows], self.records_revision = records, self.revision
        has_flipped = (records[:, -1] < 0) != self._mirrored[rows]
        may_shear = self.pose.may_shear
        return not (has_flipped.any() or (may_shear and (is_sheared(linear) > sheared).any()))

    def records(self, origin: Doubles) -> Floats:
        """Each instance's record."""
        if (origin != self._origin).any():
            self._origin, placed = origin, self.placements
            self._records = instance_records(
                placed.linear, placed.translation - origin, self._sheared
            )
        return self._records

    def _rows_by_key(self) -> dict[BatchKey, list[int]]:
        pose, rows = self.pose, dict[tuple[Any, ...], list[int]]()
        objects = map(pose.objects.__getitem__, pose.row_objects.tolist())
        columns = pose.drawables, objects, self._mirrored.tolist(), self._sheared.tolist()
        for row, (drawable, obj, mirrored, sheared) in enumerate(zip(*columns, strict=True)):
            key = drawable, obj.material, obj.shading, mirrored, sheared, pose.deformed.get(row)
            rows.setdefault(key, []).append(row)
        return {BatchKey(*key): each for key, each in rows.items()}


def _parts_of(drawable: Drawable) -> _Parts:
    return shared(drawable, lambda: _Parts(drawable.parts()))
