"""The sliders of a scene's materials, bounces and detail."""

import math
import statistics
from collections.abc import Iterator
from typing import NamedTuple

from es_lighting.meshes.shapes import LEAST_DETAIL
from es_lighting.scene import limits
from es_lighting.scene.geometry import detail_of
from es_lighting.scene.materials import colors_of, maps_of, own_material, roughness_of
from es_lighting.scene.types import Material, Scene
from es_lighting.viewer.state.session import Session
from es_lighting.viewer.state.slider import Slider

_MOST_DETAIL = 96
_MOST_TRIANGLES = 1_200_000  # drawn, so that a drag to the end cannot freeze the window


class _Lit(NamedTuple):
    """A material that the general shaders light."""

    name: str
    material: Material
    is_shiny: bool
    of_model: bool  # in which case `material` is not the scene's to change

    def get(self, scene: Scene, key: str) -> float:
        changes = scene.model_materials.get(self.name, {}) if self.of_model else {}
        own = roughness_of(self.material) if key == "roughness" else getattr(self.material, key)
        return float(changes.get(key, own))

    def set(self, scene: Scene, key: str, value: float) -> None:
        if self.of_model:
            scene.model_materials.setdefault(self.name, {})[key] = round(value, 4)
        else:
            setattr(self.material, key, round(value, 4))


def scene_sliders(session: Session) -> Iterator[Slider]:
    scene, materials = session.scene, list(_lit_materials(session))
    is_lit = any(at not in session.lights_off for at in range(len(scene.lights)))
    shiny = [each for each in materials if each.is_shiny]
    if scene.render.specular_model == "ggx":
        yield from (_share(scene, materials, key) for key in ("roughness", "metallic") if materials)
    elif shiny and is_lit and session.has("specular") and "specular" not in session.switched_off:
        yield _shininess(scene, shiny)
    if session.usual_bounces and session.uses_general_shaders:
        yield _bounces(scene)
    yield from _detail(session)


def _lit_materials(session: Session) -> Iterator[_Lit]:
    scene = session.scene
    names = dict.fromkeys(thing.material for thing in scene.objects)
    found = [(n, scene.materials[n], maps_of(scene.materials[n]), False) for n in names if n]
    found += [
        (name, *own_material(part, scene.render, scene.model_materials.get(name)), True)
        for name, part in session.own_parts.items()
    ]
    for name, material, maps, of_model in found:
        if name in session.generally_lit and not material.unlit:
            yield _Lit(name, material, any(colors_of(material, maps).specular), of_model)


def _shininess(scene: Scene, shiny: list[_Lit]) -> Slider:
    """Shows the first material's, and keeps the others in proportion."""
    starts = [each.get(scene, "shininess") or 1 for each in shiny]

    def move(value: float) -> None:
        for each, own in zip(shiny, starts, strict=True):
            each.set(scene, "shininess", own * value / starts[0])

    low, high, is_whole = min(1, starts[0]), max(512, starts[0]), starts[0] % 1 == 0
    return Slider(
        "Shininess", low, high, lambda: shiny[0].get(scene, "shininess"), move, True, is_whole
    )


def _share(scene: Scene, materials: list[_Lit], key: str) -> Slider:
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


def _bounces(scene: Scene) -> Slider:
    def move(value: float) -> None:
        scene.render.bounces = int(value)

    return Slider("Bounces", 0, limits.BOUNCES, lambda: scene.render.bounces, move, whole=True)


def _detail(session: Session) -> Iterator[Slider]:
    """Shows the finest object's, and keeps the others in proportion."""
    objects = list(session.scene.objects)
    if not objects:
        return
    starts = [detail_of(thing) for thing in objects]
    leasts = [LEAST_DETAIL[thing.shape] if thing.shape else 1 for thing in objects]
    start = max(starts)
    triangles = sum(each * own**2 for each, own in zip(session.triangles, starts, strict=False))
    finest = starts.index(start)
    most = max(
        start, min(int(start * math.sqrt(_MOST_TRIANGLES / max(triangles, 1))), _MOST_DETAIL)
    )

    def move(value: float) -> None:
        for thing, own, least in zip(objects, starts, leasts, strict=True):
            detail = min(max(round(own * value / start), least), limits.DETAIL)
            if detail != detail_of(thing):
                thing.detail = detail

    if most > leasts[finest]:
        yield Slider(
            "Detail", leasts[finest], most, lambda: detail_of(objects[finest]), move, True, True
        )
