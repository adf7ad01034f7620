"""The sliders of a scene's materials, bounces and detail."""

import math
import statistics
from collections.abc import Iterator
from typing import NamedTuple

from es_lighting.meshes.shapes import MIN_DETAIL
from es_lighting.scene import limits
from es_lighting.scene.geometry import detail_of
from es_lighting.scene.materials import colors_of, maps_of, part_material, roughness_of
from es_lighting.scene.types import Material, Scene
from es_lighting.viewer.state.session import Session
from es_lighting.viewer.state.slider import Slider

_EXPOSURE_RANGE = 16  # four stops either way
_MAX_DETAIL = 96
_MAX_TRIANGLES = 1_200_000  # drawn, so that a drag to the end cannot freeze the window


class _LitMaterial(NamedTuple):
    """A material that the built-in shaders light."""

    name: str  # of one from a model
    material: Material
    is_shiny: bool
    from_model: bool  # in which case `material` is not the scene's to change

    def get(self, scene: Scene, key: str) -> float:
        changes = scene.model_materials.get(self.name, {}) if self.from_model else {}
        own = roughness_of(self.material) if key == "roughness" else getattr(self.material, key)
        return float(changes.get(key, own))

    def set(self, scene: Scene, key: str, value: float) -> None:
        if self.from_model:
            scene.model_materials.setdefault(self.name, {})[key] = round(value, 4)
        else:
            setattr(self.material, key, round(value, 4))


def scene_sliders(session: Session) -> Iterator[Slider]:
    scene, materials = session.scene, list(_lit_materials(session))
    is_lit = any(index not in session.lights_off for index in range(len(scene.lights)))
    shiny = [each for each in materials if each.is_shiny]
    if scene.render.specular_model == "ggx":
        yield from (
            _unit_slider(scene, materials, key) for key in ("roughness", "metallic") if materials
        )
    elif shiny and is_lit and session.has("specular") and "specular" not in session.switched_off:
        yield _shininess(scene, shiny)
    if session.last_bounces and session.uses_builtin_shaders:
        yield _bounces(scene)
    if (render := session.original.render).exposure != 1 or render.tone_mapping != "none":
        yield _exposure(scene, render.exposure)
    yield from _detail(session)


def _lit_materials(session: Session) -> Iterator[_LitMaterial]:
    scene, count = session.scene, len(session.scene.objects)
    used = (scene.objects[at].material for at in session.adjustable_objects if at < count)
    own = (scene.materials[each] if isinstance(each, str) else each for each in used)
    distinct = {id(material): material for material in own if material}
    found = [("", material, maps_of(material), False) for material in distinct.values()]
    found += [
        (name, *part_material(part, scene.render, scene.model_materials.get(name)), True)
        for name, part in session.adjustable_parts.items()
    ]
    for name, material, maps, from_model in found:
        if not material.unlit:
            yield _LitMaterial(name, material, any(colors_of(material, maps).specular), from_model)


def _shininess(scene: Scene, shiny: list[_LitMaterial]) -> Slider:
    """Shows the first material's, and keeps the others in proportion."""
    starts = [each.get(scene, "shininess") or 1 for each in shiny]

    def move(value: float) -> None:
        for each, own in zip(shiny, starts, strict=True):
            each.set(scene, "shininess", own * value / starts[0])

    low, high, is_integer = min(1, starts[0]), max(512, starts[0]), starts[0] % 1 == 0
    return Slider(
        "Shininess", low, high, lambda: shiny[0].get(scene, "shininess"), move, True, is_integer
    )


def _unit_slider(scene: Scene, materials: list[_LitMaterial], key: str) -> Slider:
    """Shows the materials' mean. They all meet at 0 and at 1, and keep their order between."""
    starts = [each.get(scene, key) for each in materials]
    start = statistics.fmean(starts)

    def move(value: float) -> None:
        end = float(value > start)
        along = (value - start) / (end - start) if end != start else 0
        for each, own in zip(materials, starts, strict=True):
            each.set(scene, key, own + (end - own) * along)

    def mean() -> float:
        return statistics.fmean(each.get(scene, key) for each in materials)

    return Slider(key.capitalize(), 0, 1, mean, move)


def _exposure(scene: Scene, start: float) -> Slider:
    def move(value: float) -> None:
        scene.render.exposure = value

    low, high = start / _EXPOSURE_RANGE, start * _EXPOSURE_RANGE
    return Slider("Exposure", low, high, lambda: scene.render.exposure, move, logarithmic=True)


def _bounces(scene: Scene) -> Slider:
    def move(value: float) -> None:
        scene.render.bounces = int(value)

    return Slider("Bounces", 0, limits.BOUNCES, lambda: scene.render.bounces, move, is_integer=True)


def _detail(session: Session) -> Iterator[Slider]:
    """Shows the finest object's, and keeps the others in proportion."""
    objects = [obj for obj in session.scene.objects if obj.shape or obj.model is not None]
    if not objects:
        return
    starts = [detail_of(obj) for obj in objects]
    minimums = [MIN_DETAIL[obj.shape] if obj.shape else 1 for obj in objects]
    start = max(starts)
    triangles = sum(each * own**2 for each, own in zip(session.triangles, starts, strict=False))
    finest = starts.index(start)
    maximum = max(
        start, min(int(start * math.sqrt(_MAX_TRIANGLES / max(triangles, 1))), _MAX_DETAIL)
    )

    def move(value: float) -> None:
        for obj, own, minimum in zip(objects, starts, minimums, strict=True):
            detail = min(max(round(own * value / start), minimum), limits.DETAIL)
            if detail != detail_of(obj):
                obj.detail = detail

    if maximum > minimums[finest]:
        yield Slider(
            "Detail",
            minimums[finest],
            maximum,
            lambda: detail_of(objects[finest]),
            move,
            True,
            True,
        )
