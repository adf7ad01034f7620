"""The rules that types alone cannot state. Each check returns a private copy of what passed.

Files and scenes built in Python go through the same functions.
"""

import math
from collections.abc import Collection, Sequence
from itertools import count
from numbers import Real
from typing import Annotated, Any

import msgspec
import numpy as np

from es_lighting.errors import InputError
from es_lighting.meshes.mesh import Doubles
from es_lighting.meshes.shapes import MIN_DETAIL
from es_lighting.scene import limits
from es_lighting.scene.placement import QUATERNION, SCALE, as_array, poses_of
from es_lighting.scene.tables import fold_keys, quote, recheck, suggest
from es_lighting.scene.types import (
    FORMAT,
    MAPS,
    NO_ATTENUATION,
    Camera,
    Light,
    Material,
    Object,
    RenderSettings,
    Rotation,
    Scene,
    Table,
)
from es_lighting.scene.values import A_COLOR, Number, Unplaced, Vec3, if_set, triple

# Brighter than this, a surface colour was surely typed on the 0 to 255 scale.
_BRIGHTEST_COLOR = 10
_NO_TURN = Rotation()
_NEARLY_ZERO = 1 / limits.MAGNITUDE
_POSES = list[Annotated[tuple[Number, ...], msgspec.Meta(min_length=10, max_length=10)]]


def check_scene(scene: Scene) -> Scene:
    check_top_level(scene)
    result = Scene(
        title=scene.title,
        description=scene.description,
        time=check_time(scene.time),
        render=check_render(scene.render),
        camera=check_camera(scene.camera),
        lights=check_lights(scene.lights),
        materials={name: check_material(each, name) for name, each in scene.materials.items()},
        objects=[
            check_object(each, index, scene.materials) for index, each in enumerate(scene.objects)
        ],
        model_materials=check_model_materials(scene.model_materials),
    )
    _name_materials(result, scene.objects)
    return result


def _name_materials(checked: Scene, originals: list[Object]) -> None:
    """Gives a name to each Material that objects hold themselves, so that later steps meet none."""
    names: dict[int, str] = {}
    spare = (name for n in count(1) if (name := f"material{n}") not in checked.materials)
    for obj, original in zip(checked.objects, originals, strict=True):
        if isinstance(obj.material, Material):
            if id(original.material) not in names:
                names[id(original.material)] = name = next(spare)
                checked.materials[name] = obj.material
            obj.material = names[id(original.material)]


def check_time(time: Any) -> float:
    if (
        isinstance(time, bool)
        or not isinstance(time, Real)
        or not abs(float(time)) <= limits.MAGNITUDE
    ):
        raise InputError(f"time: expected seconds within ±{limits.MAGNITUDE:g}, not {quote(time)}.")
    return float(time)


def check_top_level(scene: Scene) -> None:
    """What can be checked without looking at any light, material or object."""
    if not isinstance(scene, Scene):
        raise InputError(
            f"expected a Scene, not {quote(scene)}. Get one from load_scene(), or make one, as in "
            "Scene(objects=[Object(model=mesh)])."
        )
    check_format(scene.format)
    for key, kind, expected in (
        ("title", str, "text"),
        ("description", str, "text"),
        ("lights", list, "a list"),
        ("objects", list, "a list"),
        ("materials", dict, "a dict"),
        ("model_materials", dict, "a dict"),
    ):
        if not isinstance(value := getattr(scene, key), kind):
            raise InputError(f"{key}: expected {expected}, not {quote(value)}.")
    check_counts(len(scene.lights), len(scene.objects))


def check_format(version: object) -> None:
    if type(version) is not int or version < 1:
        raise InputError(f"format: expected a whole number from 1, not {quote(version)}.")
    if version > FORMAT:
        raise InputError(
            f"format: this scene is in format {version}, and this es-lighting reads up to "
            f"format {FORMAT}. Upgrade es-lighting."
        )


def check_counts(lights: int, objects: int) -> None:
    for key, number, limit in (
        ("lights", lights, limits.LIGHTS),
        ("objects", objects, limits.OBJECTS),
    ):
        if number > limit:
            raise InputError(
                f"{key}: there are {number:,}, and the limit is {limit:,}. Remove some."
            )


def check_render(item: Any) -> RenderSettings:
    settings = recheck(item, RenderSettings, "render")
    _check_colors(settings, "render", surface=True, exposure=min(settings.exposure, 1))
    return settings


def check_camera(item: Any) -> Camera:
    camera = recheck(item, Camera, "camera")
    _check_direction(camera.up, "camera.up")
    if camera.position is None:
        if camera.parent is not None:
            raise InputError(
                'camera: with a parent it needs "position", in the parent\'s coordinates, as in '
                "position = [0, 1, 5]."
            )
        if camera.direction is not None:
            _check_direction(camera.direction, "camera.direction")
            _check_up(camera, camera.direction)
        return camera
    if if_set(camera.near) and if_set(camera.far) and camera.near >= camera.far:
        raise InputError(
            f"camera.near: {camera.near:g} is not less than far, {camera.far:g}. "
            "Lower near or raise far."
        )
    view = [to - start for to, start in zip(camera.target, camera.position, strict=True)]
    if math.hypot(*view) < _NEARLY_ZERO:
        raise InputError("camera.position: the camera stands on its target. Move one of them.")
    _check_up(camera, view)
    return camera


def _check_up(camera: Camera, view: Sequence[float]) -> None:
    along = sum(a * b for a, b in zip(view, camera.up, strict=True))
    if abs(along) / math.hypot(*view) / math.hypot(*camera.up) > 1 - 1e-10:
        other = "[0, 0, -1]" if camera.up[1] else "[0, 1, 0]"
        raise InputError(f"camera.up: the camera looks along its up. Set up = {other}, say.")


def check_lights(items: list[Any]) -> list[Light]:
    lights = [check_light(item, index) for index, item in enumerate(items)]
    check_shadow_count(lights)
    return lights


def check_shadow_count(lights: list[Light]) -> None:
    casting = [index for index, light in enumerate(lights) if light.shadows]
    if len(casting) > limits.SHADOW_LIGHTS:
        raise InputError(
            f"lights[{casting[limits.SHADOW_LIGHTS]}].shadows: {len(casting)} lights have shadows, "
            f"and the limit is {limits.SHADOW_LIGHTS}. Turn some off."
        )


def check_light(item: Any, index: int) -> Light:
    place = f"lights[{index}]"
    light = recheck(item, Light, place)
    if isinstance(item.position, Unplaced):
        light.position = item.position
    _check_colors(light, place, surface=False)
    placed = not light.follow_camera
    if light.follow_camera and light.parent:
        raise InputError(f'{place}: both "follow_camera" and "parent" are given. Keep one.')
    if light.parent and light.position is None and light.type != "directional":
        light.position = (0.0, 0.0, 0.0)
    for key, needed, example in (
        ("position", placed and light.type != "directional", "[1, 2, 3]"),
        ("direction", placed and light.type != "point", "[0, -1, 0]"),
        ("outer_angle", light.type == "spot", "20"),
    ):
        if needed and getattr(light, key) is None:
            raise InputError(
                f'{place}: a {light.type} light needs "{key}", as in {key} = {example}.'
            )
    if light.direction is not None:
        _check_direction(light.direction, f"{place}.direction")
    if light.outer_angle is not None and (light.inner_angle or 0) > light.outer_angle:
        raise InputError(
            f"{place}.inner_angle: {light.inner_angle:g} is over outer_angle, "
            f"{light.outer_angle:g}. Swap them."
        )
    if light.reach is not None and light.attenuation != NO_ATTENUATION:
        raise InputError(f'{place}: both "attenuation" and "reach" are given. Keep one.')
    if not any(light.attenuation):
        raise InputError(f"{place}.attenuation: all zero is infinitely bright. Use [1, 0, 0].")
    return light


def check_model_materials(entries: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Plain tables, in which even a key at its default is a change."""
    checked = {}
    for name, entry in entries.items():
        keys = fold_keys(entry, Material, f"model_materials.{name}")
        material = check_material(Material(**keys), name, "model_materials")
        checked[name] = {key: getattr(material, key) for key in keys if keys[key] is not None}
        # In place, as in a Material, or an array would be copied again in every frame.
        entry.update({key: checked[name][key] for key in MAPS if entry.get(key) is not None})
    return checked


def check_material(item: Any, name: str, table: str = "materials") -> Material:
    if not isinstance(name, str):
        raise InputError(f"{table}: a material's name must be text, not {quote(name)}.")
    return _check_material_at(item, f"{table}.{name}")


def _check_material_at(item: Any, place: str) -> Material:
    material = recheck(item, Material, place)
    _check_colors(material, place, surface=True)
    if material.checker is not None:
        _check_colors(material.checker, f"{place}.checker", surface=True)
    for key, value in material.uniforms.items():
        if isinstance(value, int | float) and not abs(value) <= limits.MAGNITUDE:
            raise InputError(
                f"{place}.uniforms.{key}: expected a number within ±{limits.MAGNITUDE:g}."
            )
    for key in ("uniforms", "inputs"):
        if getattr(material, key) and material.shaders is None:
            raise InputError(f'{place}.{key}: only a material with "shaders" has {key}. Add some.')
    return material


def check_object(item: Any, index: int, materials: Collection[str]) -> Object:
    place = f"objects[{index}]"
    obj = recheck(item, Object, place)
    if (obj.shape is None) == (obj.model is None) and (obj.shape or obj.name is None):
        raise InputError(
            f'{place}: give either "shape" or "model", as in shape = "sphere". For a group, give '
            'neither, and a "name".'
        )
    if "/" in (obj.name or ""):
        raise InputError(
            f'{place}.name: a "/" is for naming a node, as in "robot/Hand". Remove it.'
        )
    for key in ("animation", "nodes") if obj.model is None else ():
        if getattr(obj, key) not in (None, {}):
            raise InputError(f'{place}.{key}: only an object with a "model" has {key}. Remove it.')
    for name, node in obj.nodes.items():
        _check_rotation(node.rotation, f"{place}.nodes.{name}.rotation")
    if isinstance(obj.material, Material):
        obj.material = _check_material_at(obj.material, f"{place}.material")
    elif obj.material is not None and obj.material not in materials:
        raise InputError(
            f"{place}.material: there is no material {quote(obj.material)}. "
            + suggest(obj.material, materials)
        )
    if min(map(abs, triple(obj.scale))) < _NEARLY_ZERO:
        raise InputError(f"{place}.scale: a scale of zero leaves no surface to light. Try 0.01.")
    _check_rotation(obj.rotation, f"{place}.rotation")
    if obj.shape and obj.detail and obj.detail < (minimum := MIN_DETAIL[obj.shape]):
        raise InputError(f"{place}.detail: a {obj.shape} needs at least {minimum}.")
    return obj


def checked_poses(objects: list[Any]) -> Doubles | None:
    """The objects' poses, checked all at once. None if `check_object` might refuse one."""
    try:
        turns = [obj.rotation for obj in objects if obj.rotation is not None]
        if not set(map(type, turns)) <= {Rotation} or any(
            len(_ways_given(each)) > 1 for each in turns if each.euler or each.quaternion
        ):
            return None
        lengths = {len(each) for obj in objects for each in (obj.position, obj.scale)}
        poses = as_array(msgspec.convert(poses_of(objects), _POSES))
    except (TypeError, ValueError, msgspec.ValidationError):
        return None
    smallest = min(np.abs(poses[:, SCALE]).min(), np.abs(poses[:, QUATERNION]).max(axis=1).min())
    return poses if lengths == {3} and smallest >= _NEARLY_ZERO else None


def _check_rotation(rotation: Rotation | None, place: str) -> None:
    if rotation is None:
        return
    _check_direction(rotation.axis, f"{place}.axis")
    if len(given := _ways_given(rotation)) > 1:
        raise InputError(f"{place}: {' and '.join(given)} are both given. Keep one.")
    if rotation.quaternion is not None and math.hypot(*rotation.quaternion) < _NEARLY_ZERO:
        raise InputError(
            f"{place}.quaternion: all zero is no rotation at all. For no turn, give [0, 0, 0, 1]."
        )


def _ways_given(rotation: Rotation) -> list[str]:
    ways = {
        "degrees": (rotation.axis, rotation.degrees) != (_NO_TURN.axis, _NO_TURN.degrees),
        "euler": rotation.euler is not None,
        "quaternion": rotation.quaternion is not None,
    }
    return [name for name, is_given in ways.items() if is_given]


def _check_direction(vector: Vec3, place: str) -> None:
    if math.hypot(*vector) < _NEARLY_ZERO:
        raise InputError(f"{place}: a zero vector points nowhere. Give one like [0, 1, 0].")


def _check_colors(table: Table, place: str, *, surface: bool, exposure: float = 1.0) -> None:
    for key in table._triples:
        color = getattr(table, key)
        if isinstance(color, str):  # well-formed ones have become numbers by now
            raise InputError(f"{place}.{key}: expected {A_COLOR}, not {quote(color)}.")
        scale = 1.0 if key == "background" else exposure
        if surface and color is not None and max(color) * scale > _BRIGHTEST_COLOR:
            cure = quote([round(channel / 255, 3) for channel in color])
            raise InputError(
                f"{place}.{key}: {quote(color)} looks like a 0–255 colour, but colours run "
                f"from 0 to 1. Write {cure}."
            )
