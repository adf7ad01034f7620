"""What each supplied name stands for. Users' shaders work in the true world, with no anchor."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from es_lighting.meshes.mesh import Doubles, Floats
from es_lighting.renderer.materials.custom.names import keys_brought_by, light_of
from es_lighting.renderer.materials.technique import FrameContext
from es_lighting.renderer.world.instances import matrices_of
from es_lighting.renderer.world.view import columns, look_along
from es_lighting.scene.framing import axes_of
from es_lighting.scene.lights import attenuation_of, pose_of
from es_lighting.scene.types import Light
from es_lighting.scene.values import triple

SUN_DISTANCE = 1e4  # in lengths of the view, where a shader wants a place for a directional light
_LEAST_SOFTNESS = 1e-6  # shaders divide by the difference between a cone's two cosines
_DARK = Light(type="directional", direction=(0.48, -0.6, 0.64), color=0.0)


def place_of_light(name: str, lights: list[Light]) -> int | None:
    """In the scene's list, of the light that a supplied name tells of."""
    if (found := light_of(name)) is None:
        return None
    places = [at for at, light in enumerate(lights) if found[0] in (None, light.type)]
    return places[found[1]] if found[1] < len(places) else None


def keys_of_lights(names: Iterable[str], lights: list[Light]) -> dict[int, set[str]]:
    """The lights that these names tell of, each with the keys that they bring."""
    reached: dict[int, set[str]] = {}
    for name in names:
        if (at := place_of_light(name, lights)) is not None:
            reached.setdefault(at, set()).update(keys_brought_by(name))
    return reached


class FrameValues:
    def __init__(self, setting: FrameContext) -> None:
        self._setting, self._view = setting, setting.view

    def of(self, names: Iterable[str], record: Floats) -> dict[str, Any]:
        """For the object with this instance record. A material's names are left out."""
        view, normal = self._view, np.eye(4)
        model, normal[:3, :3] = matrices_of(record)
        to_clip = view.matrix @ model
        model[:3, 3] += view.origin
        values = self._shared | {
            "uMMatrix": columns(model),
            "uMVPMatrix": columns(to_clip),
            "uNormalMatrix": columns(normal),
        }
        for name in names:
            if found := light_of(name):
                at = place_of_light(name, self._setting.scene_lights)
                light = _DARK if at is None else self._setting.scene_lights[at]
                values[name] = self._member(light, found[2], model[:3, 3])
        return values

    @cached_property
    def _shared(self) -> dict[str, Any]:
        view = self._view
        _, up, forward = axes_of(view.camera)
        return {
            "uCamera": view.eye,
            "uTime": self._setting.seconds,
            "uResolution": view.size,
            "uVMatrix": columns(look_along(view.eye, forward, up)),
            "uPMatrix": columns(
                view.matrix @ np.linalg.inv(look_along(view.eye - view.origin, forward, up))
            ),
        }

    def _member(self, light: Light, member: str, centre: Doubles) -> Any:
        match member:
            case "ambient" | "diffuse" | "specular" | "lightColor":
                term = getattr(light, "diffuse" if member == "lightColor" else member)
                return np.multiply(triple(term), triple(light.color))
            case "constant" | "linear" | "quadratic":
                fade = (1, 0, 0) if light.type == "directional" else attenuation_of(light)
                return fade[("constant", "linear", "quadratic").index(member)]
            case "cutOff" | "outerCutOff":
                return _cosines(light)[member == "outerCutOff"]
        camera = self._view.camera
        position, direction = map(np.array, pose_of(light, camera))
        if light.type == "directional":
            position = centre - direction * SUN_DISTANCE * camera.far
        towards = (position - centre) / (np.linalg.norm(position - centre) or 1)
        if member == "direction":
            return -towards if light.type == "point" else direction
        return towards if member == "uLightDirection" else position


def _cosines(light: Light) -> tuple[float, float]:
    """Of the inner cone and the outer. All but a spot shine every way."""
    if light.type != "spot":
        return -2.0, -3.0
    outer = math.cos(math.radians(light.outer_angle or 0))
    inner = outer if light.inner_angle is None else math.cos(math.radians(light.inner_angle))
    return inner, min(outer, inner - _LEAST_SOFTNESS)
