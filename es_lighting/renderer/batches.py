"""Objects grouped so that each group is one instanced draw."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from es_lighting.formats.geometries import geometries_of
from es_lighting.formats.scenes.references import finder, rename_files_in
from es_lighting.gles.objects import Owned
from es_lighting.gles.passes import State
from es_lighting.meshes.mesh import Doubles, Floats
from es_lighting.meshes.refine import split
from es_lighting.renderer.book import BookSurface
from es_lighting.renderer.glsl import Switches
from es_lighting.renderer.look import look_of
from es_lighting.renderer.meshes import GpuMesh, Instances, instance_records
from es_lighting.renderer.mirror import Mirror, is_mirrored
from es_lighting.renderer.resources import Resources
from es_lighting.renderer.surfaces import GeneralSurface, Surface
from es_lighting.scene.geometry import Geometry
from es_lighting.scene.materials import maps_of
from es_lighting.scene.model import Part
from es_lighting.scene.picture import Picture
from es_lighting.scene.placement import Bounds, place
from es_lighting.scene.types import Material, Object
from es_lighting.scene.values import Shading, Stage

Rows = NDArray[np.intp]


@dataclass(frozen=True)
class BatchKey:
    geometry: Geometry
    material: str | None
    mirrored: bool
    shading: Shading | None


def group(objects: list[Object], geometries: list[Geometry]) -> dict[BatchKey, list[int]]:
    groups: dict[tuple[Geometry, str | None, bool, Shading | None], list[int]] = {}
    for row, (thing, geometry) in enumerate(zip(objects, geometries, strict=True)):
        key = geometry, thing.material, is_mirrored(thing), thing.shading
        groups.setdefault(key, []).append(row)
    return {BatchKey(*key): rows for key, rows in groups.items()}


def material_of(
    name: str | None, part: Part, materials: dict[str, Material]
) -> tuple[Material, dict[str, Picture]]:
    """The named material with its pictures found, or else the part's own."""
    if name is None:
        return part.material, part.maps
    found = replace(materials[name], shaders=None)
    rename_files_in(found, f"materials.{name}", finder(Path.cwd()))
    return materials[name], maps_of(found)


class Batch(Owned):
    """Objects that share a mesh, a material, a winding and a shading."""

    surface: Surface
    material: Material
    state: State

    def __init__(
        self, owner: Owned, resources: Resources, key: BatchKey, part: Part, rows: Rows
    ) -> None:
        super().__init__(owner)
        self.key, self.part, self.rows = key, part, rows
        self._resources = resources
        self._style: tuple[object, ...] = ()
        self._instances: dict[tuple[object, ...], Instances] = {}

    def restyle(self, mirror: Mirror, lights: Switches, normal_maps: bool) -> None:
        name, resources, mesh = self.key.material, self._resources, self.part.mesh
        style = (
            None if name is None else mirror.materials[name],
            mirror.render,
            lights,
            normal_maps,
        )
        if style == self._style:
            return
        material, maps = material_of(name, self.part, mirror.materials)
        maps = {key: each for key, each in maps.items() if normal_maps or key != "normal_map"}
        before = self.surface if self._style else None
        if material.shaders is None:
            look = look_of(material, maps, mesh, self.key.geometry.origin, mirror.render, lights)
            self.surface = GeneralSurface(self, resources, look)
        else:
            picture = maps.get("diffuse_map")
            self.surface = BookSurface(self, resources, str(name), material, picture, mesh)
        if before is not None:
            self.surface.take_over_from(before)
        if maps and mesh.uvs is None:
            resources.say_once(
                f"objects[{self.rows[0]}]: the model has no texture coordinates, so each map "
                "shows as one colour."
            )
        self._style, self.material = style, material
        self.state = State(cull=not material.double_sided, clockwise=self.key.mirrored)

    def instances(self, stage: Stage | None, parts: int = 1) -> Instances:
        """Those of the batch that are drawn one way. With no stage, those that cast shadows."""
        tangents = stage is not None and self.surface.needs_tangents(stage)
        key = stage, parts, tangents
        if key not in self._instances:
            mesh = self._resources.shared.claim(
                self,
                (self.part.mesh, parts, tangents),
                lambda owner: GpuMesh(owner, split(self.part.mesh, parts), tangents=tangents),
            )
            self._instances[key] = Instances(self, mesh, len(self.rows))
        return self._instances[key]


class Batches(Owned):
    """A scene's batches, and where its objects are."""

    def __init__(self, owner: Owned, resources: Resources, objects: list[Object]) -> None:
        super().__init__(owner)
        self.geometries = geometries_of(objects)
        self.placements = place(objects, self.geometries)
        self.version = object()  # replaced whenever anything moves
        self.all = [
            Batch(self, resources, key, part, np.array(rows))
            for key, rows in group(objects, self.geometries).items()
            for part in _parts(self, resources, key.geometry)
        ]
        # An item is one part of one object.
        self.item_rows: Rows = np.concatenate([np.empty(0, np.intp), *(b.rows for b in self.all)])
        self.item_batches: Rows = np.repeat(
            range(len(self.all)), [len(b.rows) for b in self.all]
        ).astype(np.intp)
        self._anchor = np.zeros(3)
        self._records = instance_records(self.placements.linear, self.placements.translation)

    @cached_property
    def bounds(self) -> Bounds:
        return self.placements.bounds()

    def move(self, objects: list[Object], rows: list[int]) -> None:
        moved = place([objects[row] for row in rows], [self.geometries[row] for row in rows])
        self.placements.assign(rows, moved)
        self._records[rows] = instance_records(moved.linear, moved.translation - self._anchor)
        self.version = object()
        vars(self).pop("bounds", None)

    def records(self, anchor: Doubles) -> Floats:
        """Each object's instance record."""
        if (anchor != self._anchor).any():
            self._anchor, placed = anchor, self.placements
            self._records = instance_records(placed.linear, placed.translation - anchor)
        return self._records


def _parts(user: Owned, resources: Resources, geometry: Geometry) -> tuple[Part, ...]:
    return resources.shared.claim(user, geometry, lambda _: geometry.parts())
