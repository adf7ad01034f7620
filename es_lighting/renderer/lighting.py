"""A scene's lights in the form that lights.glsl reads."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import get_args

import numpy as np

from es_lighting.meshes.mesh import Doubles, Floats
from es_lighting.renderer.glsl import Switches
from es_lighting.scene.lights import attenuation_of, pose_of
from es_lighting.scene.types import Camera, Light
from es_lighting.scene.values import LightType, triple

VECTORS_A_LIGHT = 6
COLORS = slice(2, 5)  # those that hold ambient, diffuse and specular
# Plain uniforms are quickest on a Raspberry Pi. More lights than this go in a uniform block.
_MOST_PLAIN_LIGHTS = 16
_HARD_EDGE = 1e9
_DIMMEST = 1e-12
_KINDS = get_args(LightType)


@dataclass(frozen=True, eq=False)
class LightSet:
    lights: list[Light]  # in the shaders' order
    vectors: Doubles  # (lights, VECTORS_A_LIGHT, 4)
    switches: Switches

    @cached_property
    def floats(self) -> Floats:
        """One array for every material, so that a program they share uploads it once."""
        return self.vectors.astype(np.float32)


class LightPacker:
    """Packs again only the lights that changed."""

    def __init__(self) -> None:
        self._packed: dict[int, tuple[Light, list[float]]] = {}
        self._inputs: tuple[object, ...] = ()
        self._result: LightSet | None = None

    def pack(self, lights: list[Light], camera: Camera, anchor: Doubles) -> LightSet:
        """`lights` are a mirror's, which replaces those that change."""
        follows = any(light.follow_camera for light in lights)
        inputs = (lights, camera if follows else None, tuple(anchor))
        if self._result is None or inputs != self._inputs:
            ordered = sorted(lights, key=lambda light: _KINDS.index(light.type))
            known = self._packed if inputs[1:] == self._inputs[1:] else {}
            self._packed = {
                id(light): known.get(id(light)) or (light, _numbers(light, camera, anchor))
                for light in ordered
            }
            numbers = [self._packed[id(light)][1] for light in ordered]
            vectors = np.array(numbers).reshape(-1, VECTORS_A_LIGHT, 4)
            switches = with_whiteness(_switches(ordered), False)
            # Lights that have had a colour keep the programs for it, or white would compile anew.
            had_color = self._result is not None and self._result.switches == switches
            if len(ordered) > 1 and not had_color and not np.ptp(vectors[:, COLORS, :3], 2).any():
                switches = with_whiteness(switches, True)
            self._inputs, self._result = inputs, LightSet(ordered, vectors, switches)
        return self._result


def with_whiteness(switches: Switches, white: bool) -> Switches:
    """Several white lights are summed in one channel, and a block serves every material alike.

    Otherwise it is quicker to multiply each light by the material's colours beforehand.
    """
    return {**switches, "WHITE_LIGHTS": white, "MATERIAL_LAST": white or switches["LIGHT_BLOCK"]}


def _switches(ordered: list[Light]) -> Switches:
    kinds = [light.type for light in ordered]
    casting = [at for at, light in enumerate(ordered) if light.shadows]
    slots = (casting.index(at) if at in casting else -1 for at in range(len(ordered)))
    return {
        "LIGHTS": len(ordered),
        **{f"{kind.upper()}_LIGHTS": kinds.count(kind) for kind in _KINDS},
        "LIGHT_BLOCK": len(ordered) > _MOST_PLAIN_LIGHTS,
        "SPOT_EXPONENT": any(light.type == "spot" and light.exponent for light in ordered),
        "SHADOWS": len(casting),
        "SHADOW_SLOTS": ", ".join(map(str, slots)) if casting else "",
    }


def _numbers(light: Light, camera: Camera, anchor: Doubles) -> list[float]:
    position, direction = pose_of(light, camera)
    tint = triple(light.color)
    colors = [
        [channel * share for channel, share in zip(triple(term), tint, strict=True)]
        for term in (light.ambient, light.diffuse, light.specular)
    ]
    attenuation = attenuation_of(light)
    # In large or small units, a light's colour may not fit 16 bits. Its fade carries the size.
    peak = 1.0 if light.type == "directional" else max(*map(max, colors), _DIMMEST)
    numbers = [position[axis] - anchor[axis] for axis in range(3)]
    numbers += [0.0, direction.x, direction.y, direction.z, light.exponent]
    for color, k in zip(colors, attenuation, strict=True):
        numbers += [value / peak for value in (*color, k)]
    outer = math.cos(math.radians(light.outer_angle or 0))
    inner = outer if light.inner_angle is None else math.cos(math.radians(light.inner_angle))
    return [*numbers, outer, 1 / max(inner - outer, 1 / _HARD_EDGE), 0.0, 0.0]
