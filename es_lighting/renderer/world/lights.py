"""A scene's lights in the form that lights.glsl reads."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, get_args

import numpy as np

from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.frame import BufferData
from es_lighting.renderer.glsl import Switches
from es_lighting.scene import limits
from es_lighting.scene.lights import attenuation_of, pose_of
from es_lighting.scene.types import Camera, Light
from es_lighting.scene.values import LightType, triple

# A light's vectors, in the order of the uniform block.
POSITION, DIRECTION, FADE, CONE, COLORS = 0, 1, 2, 3, slice(4, 7)
_NAMES = ("uLightPosition", "uLightDirection", "uLightFade", "uLightCone")
_VECTORS = 7
WIDEST_VIEW = math.radians(52)  # half-angle of a shadow map; past it, a cube's faces are sharper
# Plain uniforms are quickest on a Raspberry Pi. More lights than this go in a uniform block.
_MOST_PLAIN_LIGHTS = 16
_HARD_EDGE = 1e9
_DIMMEST = 1e-12
_KINDS = get_args(LightType)


@dataclass(frozen=True, eq=False)
class Tint:
    """The lights' colours, for each material to multiply by its own."""

    colors: Doubles  # (lights, 3, 3): ambient, diffuse and specular


@dataclass(frozen=True, eq=False)
class LightSet:
    lights: list[Light]  # in the shaders' order
    vectors: Doubles  # (lights, _VECTORS, 3)
    switches: Switches
    tint: Tint | None  # None where the shaders apply the material last
    block: BufferData | None

    @cached_property
    def by_name(self) -> dict[str, Any]:
        values = {name: self.vectors[:, at] for at, name in enumerate(_NAMES)}
        return values | {"uLightColors": self.vectors[:, COLORS]}

    @property
    def uniforms(self) -> dict[str, Any]:
        return {} if self.block else self.by_name


class LightPacker:
    """Packs again only the lights that changed."""

    def __init__(self) -> None:
        self._packed: dict[int, tuple[Light, list[float]]] = {}
        self._inputs: tuple[object, ...] = ()
        self._result: LightSet | None = None

    def pack(self, lights: list[Light], camera: Camera, anchor: Doubles) -> LightSet:
        """`lights` are a snapshot's, which replaces those that change."""
        follows = any(light.follow_camera for light in lights)
        inputs = (lights, camera if follows else None, anchor.tobytes())
        if self._result is None or inputs != self._inputs:
            ordered = sorted(lights, key=lambda each: (not each.shadows, _KINDS.index(each.type)))
            known = self._packed if inputs[1:] == self._inputs[1:] else {}
            self._packed = {
                id(light): known.get(id(light)) or (light, _numbers(light, camera, anchor))
                for light in ordered
            }
            numbers = [self._packed[id(light)][1] for light in ordered]
            vectors = np.array(numbers).reshape(-1, _VECTORS, 3)
            self._inputs, self._result = inputs, _light_set(ordered, vectors, self._result)
        return self._result


def without_short_cuts(switches: Switches) -> Switches:
    """For lights of any colours."""
    return {**switches, "WHITE_LIGHTS": False, "MATERIAL_LAST": switches["LIGHT_BLOCK"]}


def projection_of(light: Light) -> str:
    """That of its shadow map, as shadows.glsl names it."""
    if light.type == "directional":
        return "PARALLEL"
    narrow = light.type == "spot" and math.radians(light.outer_angle or 0) <= WIDEST_VIEW
    return "PERSPECTIVE" if narrow else "PERSPECTIVE_OR_CUBE"


def _light_set(ordered: list[Light], vectors: Doubles, before: LightSet | None) -> LightSet:
    switches, colors = without_short_cuts(_switches(ordered)), vectors[:, COLORS]
    # Lights that have had a colour keep the programs for it, or white would compile anew.
    had_color = before is not None and before.switches == switches
    # Several white lights are summed in one channel, and a block serves every material alike.
    # Otherwise it is quicker to multiply each light by the material's colours beforehand.
    if len(ordered) > 1 and not had_color and (colors == colors[:, :, :1]).all():
        switches = {**switches, "WHITE_LIGHTS": True, "MATERIAL_LAST": True}
    tint = block = None
    if not switches["MATERIAL_LAST"]:
        kept = before and before.tint
        tint = kept if kept and np.array_equal(kept.colors, colors) else Tint(colors)
    if switches["LIGHT_BLOCK"]:
        rows = np.zeros((_VECTORS * len(ordered), 4), np.float32)  # std140 pads a vec3
        rows[:, :3] = np.concatenate([*vectors[:, : COLORS.start].swapaxes(0, 1), *colors])
        block = (before and before.block) or BufferData(rows, 16 * _VECTORS * limits.LIGHTS)
        block.array = rows
    return LightSet(ordered, vectors, switches, tint, block)


def _switches(ordered: list[Light]) -> Switches:
    casting = [light for light in ordered if light.shadows]
    switches: dict[str, bool | int | str] = {
        "LIGHTS": len(ordered),
        "LIGHT_BLOCK": len(ordered) > _MOST_PLAIN_LIGHTS,
        "SPOT_EXPONENT": any(light.type == "spot" and light.exponent for light in ordered),
        "SHADOWS": len(casting),
    }
    for at, light in enumerate(casting):
        switches |= {f"LIGHT_{at}": f"{light.type}Light", f"SHADOW_{at}": projection_of(light)}
    kinds, start = [light.type for light in ordered], len(casting)
    for kind in _KINDS:
        name, count = kind.upper(), kinds[len(casting) :].count(kind)
        switches |= {name: kind in kinds, f"{name}_LOOP": count > 0}
        switches |= {f"{name}_FROM": start, f"{name}_TO": start + count}
        start += count
    return switches


def _numbers(light: Light, camera: Camera, anchor: Doubles) -> list[float]:
    position, direction = pose_of(light, camera)
    tint = triple(light.color)
    colors = [
        channel * share
        for term in (light.ambient, light.diffuse, light.specular)
        for channel, share in zip(triple(term), tint, strict=True)
    ]
    # In large or small units, a light's colour may not fit 16 bits. Its fade carries the size.
    peak = 1.0 if light.type == "directional" else max(*colors, _DIMMEST)
    outer = math.cos(math.radians(light.outer_angle or 0))
    inner = outer if light.inner_angle is None else math.cos(math.radians(light.inner_angle))
    return [
        *(position[axis] - anchor[axis] for axis in range(3)),
        *direction.to_tuple(),
        *(k / peak for k in attenuation_of(light)),
        *(outer, 1 / max(inner - outer, 1 / _HARD_EDGE), light.exponent),
        *(channel / peak for channel in colors),
    ]
