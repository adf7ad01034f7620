"""Which light an input such as `pointLights[2].diffuse` names, and its value."""

import math
import re
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.materials.inputs import INPUTS, Input, canonical_name
from es_lighting.scene.lights import attenuation_of, pose_of
from es_lighting.scene.types import Camera, Light
from es_lighting.scene.values import triple

SUN_DISTANCE = 1e4  # in lengths of the view, where a shader wants a place for a directional light
_MIN_SOFTNESS = 1e-6  # shaders divide by the difference between a cone's two cosines
_DARK = Light(type="directional", direction=(0.48, -0.6, 0.64), color=0.0)
_STRUCTS = {"lights": None, "dirLight": "directional", "pointLights": "point", "spotLight": "spot"}
_NAME = re.compile(r"(\w+)(?:\[(\d{1,4})\])?(\.\w+)?")


class LightInput(NamedTuple):
    name: str  # in the table
    type: str | None  # None for lights of any type
    number: int  # among those

    def index_in(self, lights: list[Light]) -> int | None:
        """None if the scene has no such light."""
        indices = [at for at, light in enumerate(lights) if self.type in (None, light.type)]
        return indices[self.number] if self.number < len(indices) else None

    def value(self, lights: list[Light], camera: Camera, centre: Doubles, origin: Doubles) -> Any:
        """For an object at `centre`. That and the result are relative to `origin`."""
        light = _DARK if (at := self.index_in(lights)) is None else lights[at]
        attenuation = (1, 0, 0) if light.type == "directional" else attenuation_of(light)
        match member := self.name.removeprefix("light.").removeprefix("uLight").lower():
            case "ambient" | "diffuse" | "specular":
                return np.multiply(triple(getattr(light, member)), triple(light.color))
            case "attenuation":
                return attenuation
            case "constant" | "linear" | "quadratic":
                return attenuation[("constant", "linear", "quadratic").index(member)]
            case "cutoff" | "outercutoff":
                return _cone_cosines(light)[member == "outercutoff"]
        position, direction = map(np.array, pose_of(light, camera))
        position -= origin
        if light.type == "directional":
            position = centre - direction * SUN_DISTANCE * camera.far
        towards = (position - centre) / (np.linalg.norm(position - centre) or 1)
        if self.name == "light.direction":
            return -towards if light.type == "point" else direction
        return towards if self.name == "uLightDirection" else position


@cache
def light_input(name: str) -> LightInput | None:
    if not (found := _NAME.fullmatch(name)):
        return None
    base, number, member = found.groups()
    own = f"light{member}" if member and base in _STRUCTS else base + (member or "")
    own = canonical_name(own) if member else own
    if own not in INPUTS or INPUTS[own].scope != "light":
        return None
    return LightInput(own, _STRUCTS.get(base), int(number or 0))


def input_named(name: str) -> Input | None:
    light = light_input(name)
    return INPUTS.get(light.name if light else name)


def keys_of_lights(names: Iterable[str], lights: list[Light]) -> dict[int, set[str]]:
    """The lights that these inputs name, each with those of its keys that they carry."""
    reached: dict[int, set[str]] = {}
    for light in filter(None, map(light_input, names)):
        if (at := light.index_in(lights)) is not None:
            reached.setdefault(at, set()).update(INPUTS[light.name].keys)
    return reached


def _cone_cosines(light: Light) -> tuple[float, float]:
    """Inner and outer. All but a spot shine in every direction."""
    if light.type != "spot":
        return -2.0, -3.0
    outer = math.cos(math.radians(light.outer_angle or 0))
    inner = outer if light.inner_angle is None else math.cos(math.radians(light.inner_angle))
    return inner, min(outer, inner - _MIN_SOFTNESS)
