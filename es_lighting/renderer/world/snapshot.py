"""The renderer's own checked copy of a scene, and what changed in it since the last frame."""

import copy
from dataclasses import dataclass, field
from operator import attrgetter
from pathlib import Path
from typing import Any, TypeVar

from msgspec.structs import force_setattr

from es_lighting.formats.scenes.references import finder, rename_changed_files, rename_files_in
from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.revisions import next_revision
from es_lighting.scene import checks
from es_lighting.scene.changes import Watcher
from es_lighting.scene.model_pose import structure_of
from es_lighting.scene.types import Camera, Light, Material, Node, Object, RenderSettings, Scene
from es_lighting.scene.values import if_set

T = TypeVar("T")
_HELD = "(unnamed "
_all_but_pose = attrgetter(
    *(key for key in Object.__struct_fields__ if key not in ("position", "rotation", "scale")),
    "smooth_angle.__class__",  # 40 is not the same as unset
)


@dataclass
class Changes:
    regroup: bool = False  # objects came or went, or one may now belong to another batch
    moved: list[int] = field(default_factory=list)
    poses: Doubles | None = None  # of those, if they are known already


class Snapshot:
    """Small tables are compared each frame. Objects are many, so they report their own changes.

    A part of the snapshot that has not changed stays the same Python object.
    """

    def __init__(self) -> None:
        self.render = RenderSettings()
        self.camera = Camera()
        self.lights: list[Light] = []
        self.materials: dict[str, Material] = {}
        self.model_materials: dict[str, dict[str, Any]] = {}
        self.objects: list[Object] = []  # in which every material is a name
        self.time = 0.0
        # Materials that objects hold themselves, by the names that they have here.
        self._held_materials: dict[str, Material] = {}
        self._held_names: dict[int, str] = {}  # by id()
        # By row: a dict cannot report its changes, so each model's `nodes` is compared.
        self._original_nodes: dict[int, dict[str, Node]] = {}
        self._checked_nodes: dict[int, dict[str, Node]] = {}
        self._typed_model_materials: dict[str, dict[str, Any]] = {}  # before files are found
        self._watcher = Watcher()
        self._originals: list[Object] | None = None
        self._typed: list[tuple[object, ...]] = []  # of each original, when it was last checked
        self._rows: dict[int, list[int]] = {}  # by the id() of an original or its rotation
        # As found on disk, where an object that moves should not look again in every frame.
        self._models: dict[tuple[Path, str], str] = {}

    def update(self, scene: Scene) -> Changes:
        checks.check_top_level(scene)
        if scene.render != self.render:
            self.render = _kept(self.render, checks.check_render(scene.render))
        if scene.camera != self.camera or _depths(scene.camera) != _depths(self.camera):
            self.camera = checks.check_camera(scene.camera)
        self.update_lights(scene.lights)
        if scene.time != self.time:
            self.time = checks.check_time(scene.time)
        self._update_materials(scene.materials)
        self._update_model_materials(scene.model_materials)
        changes = self._update_objects(scene.objects)
        if changes.regroup and self._held_materials:
            used = {obj.material for obj in self.objects}
            self._held_materials = {n: m for n, m in self._held_materials.items() if n in used}
            self._held_names = {id(each): name for name, each in self._held_materials.items()}
            self._update_materials(scene.materials)
        return changes

    def update_lights(self, lights: list[Light]) -> None:
        if lights != self.lights:
            before = dict(enumerate(self.lights))
            checked = [
                before[at]
                if at in before and before[at] == light
                else checks.check_light(light, at)
                for at, light in enumerate(lights)
            ]
            checks.check_shadow_count(checked)
            self.lights = checked

    def _update_materials(self, materials: dict[str, Material]) -> None:
        materials = materials | self._held_materials if self._held_materials else materials
        if _same(materials, self.materials):
            return
        before = self.materials
        self.materials = {
            name: before[name]
            if name in before and _same(material, before[name])
            else _kept(before.get(name), checks.check_material(material, name))
            for name, material in materials.items()
        }
        if any(not name.startswith(_HELD) for name in before.keys() - materials.keys()):
            self._originals = None  # an object may name one that is gone

    def _update_model_materials(self, entries: dict[str, dict[str, Any]]) -> None:
        if _same(entries, self._typed_model_materials):
            return
        checked = checks.check_model_materials(entries)
        self._typed_model_materials = copy.deepcopy(checked)
        rename_changed_files(checked, finder(Path.cwd()))
        before = self.model_materials
        self.model_materials = _kept(
            before, {name: _kept(before.get(name), keys) for name, keys in checked.items()}
        )

    def _update_objects(self, objects: list[Object]) -> Changes:
        rows = {row for changed in self._watcher.take() for row in self._rows.get(changed, ())}
        renoded = set[int]()
        if not _same(self._original_nodes, self._checked_nodes):
            renoded = {
                r for r, n in self._original_nodes.items() if not _same(n, self._checked_nodes[r])
            }
        rows |= renoded
        # Comparing lists of the very same objects runs no Python, and takes 2 ns an object.
        if self._originals is None or objects != self._originals:
            self._follow_list(objects, rows)
            return Changes(regroup=True)
        changes = Changes(moved=sorted(rows))
        changed = [self._originals[row] for row in changes.moved]
        changes.poses = (
            self._only_moved(changed, changes.moved) if changed and not renoded else None
        )
        if changes.poses is None:
            for original, row in zip(changed, changes.moved, strict=True):
                before, self.objects[row] = self.objects[row], self._checked(original, row)
                changes.regroup |= _batch_key(before) != _batch_key(self.objects[row])
                self._typed[row] = _all_but_pose(original)
                self._watch_nodes(original, row)
                self._watch(original.rotation, row)
        if len(self._rows) > 4 * len(objects):  # mostly rotations that have been replaced
            self._index(self._originals)
        return changes

    def _only_moved(self, changed: list[Object], rows: list[int]) -> Doubles | None:
        """Takes the new poses, if nothing else has changed. That needs far less checking."""
        if list(map(_all_but_pose, changed)) != [self._typed[row] for row in rows]:
            return None
        if self._held_names and any(
            type(obj.material) is Material
            and self._held_names.get(id(obj.material)) != self.objects[row].material
            for obj, row in zip(changed, rows, strict=True)
        ):
            return None
        if (poses := checks.checked_poses(changed)) is None:
            return None
        for obj, row in zip(changed, rows, strict=True):
            own = self.objects[row]
            force_setattr(own, "scale", obj.scale)
            force_setattr(own, "position", obj.position)
            if obj.rotation != own.rotation:
                force_setattr(own, "rotation", copy.copy(obj.rotation))
            self._watch(obj.rotation, row)
        return poses

    def _follow_list(self, objects: list[Object], changed_rows: set[int]) -> None:
        unchanged = {
            id(original): self.objects[row]
            for row, original in enumerate(self._originals or ())
            if row not in changed_rows
        }
        self.objects = [
            unchanged.get(id(original)) or self._checked(original, row)
            for row, original in enumerate(objects)
        ]
        self._originals, self._typed = list(objects), list(map(_all_but_pose, objects))
        self._index(objects)
        self._original_nodes, self._checked_nodes = {}, {}
        for row, original in enumerate(objects):
            self._watch_nodes(original, row)

    def _checked(self, original: Object, row: int) -> Object:
        obj = checks.check_object(original, row, self.materials)
        if isinstance(original.material, Material):
            obj.material = self._name_of_held(original.material)
        if isinstance(obj.model, str):
            typed = Path.cwd(), obj.model
            if typed not in self._models:
                rename_files_in(obj, f"objects[{row}]", finder(typed[0]))
                self._models[typed] = obj.model
            obj.model = self._models[typed]
        return obj

    def _name_of_held(self, material: Material) -> str:
        if id(material) not in self._held_names:
            self._held_names[id(material)] = name = f"{_HELD}{next_revision()})"
            self._held_materials[name] = material
        return self._held_names[id(material)]

    def _watch_nodes(self, original: Object, row: int) -> None:
        if original.model is not None:
            self._original_nodes[row] = original.nodes
            self._checked_nodes[row] = self.objects[row].nodes

    def _index(self, objects: list[Object]) -> None:
        self._rows = {}
        for row, original in enumerate(objects):
            self._rows.setdefault(id(original), []).append(row)
            if original.rotation is not None:
                self._rows.setdefault(id(original.rotation), []).append(row)

    def _watch(self, rotation: object, row: int) -> None:
        if rotation is not None and row not in (rows := self._rows.setdefault(id(rotation), [])):
            rows.append(row)


def _batch_key(obj: Object) -> tuple[object, ...]:
    geometry = obj.shape, obj.model, obj.detail, if_set(obj.smooth_angle)
    return geometry, obj.material, obj.shading, obj.name, obj.parent, obj.visible, structure_of(obj)


def _depths(camera: Camera) -> tuple[float | None, float | None]:
    return if_set(camera.near), if_set(camera.far)


def _kept(before: T | None, now: T) -> T:
    return before if before is not None and before == now else now


def _same(one: object, other: object) -> bool:
    try:
        return one == other
    except ValueError:  # an array among a material's uniforms
        return False
