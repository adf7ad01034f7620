"""A scene's lights in the form that lights.glsl reads."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from operator import mul
from typing import Any, get_args

import numpy as np
from pyglm import glm

from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.frame import BufferData
from es_lighting.renderer.glsl import Switches
from es_lighting.renderer.revisions import next_revision
from es_lighting.scene import limits
from es_lighting.scene.framing import as_tuple
from es_lighting.scene.lights import attenuation_of, pose_of
from es_lighting.scene.types import Camera, Light
from es_lighting.scene.values import LightType, triple

# A light's vectors, in the order of the uniform block.
POSITION, DIRECTION, ATTENUATION, CONE, COLORS, RANGE = 0, 1, 2, 3, slice(4, 7), 7
VECTORS = 8
_NAMES = tuple(f"uPackedLight{each}" for each in ("Position", "Direction", "Attenuation", "Cone"))
WIDEST_VIEW = math.radians(52)  # half-angle of a shadow map; past it, a cube's faces are sharper
# Plain uniforms are quickest on a Raspberry Pi. More lights than this go in a uniform block.
_MAX_PLAIN_LIGHTS = 16
# A Pi's compiler runs out of registers if it unrolls more lights than this.
MAX_UNROLLED_LIGHTS = 6
# Two switches depend on the lights' colours, as each saves over a tenth of the instructions of
# several lights. With these values, the shaders serve any colours.
ANY_COLORS: Switches = {"WHITE_LIGHTS": False, "AMBIENT_LIGHTS": True}
_HARD_EDGE = 1e9
_MIN_PEAK = 1e-12
_MIN_CONSTANT_ATTENUATION = 0.001
_TYPES = get_args(LightType)


@dataclass(frozen=True, eq=False)
class LightSet:
    lights: list[Light]  # in the shaders' order
    vectors: Doubles  # (lights, VECTORS, 3)
    switches: Switches
    block: BufferData | None
    revision: int = field(default_factory=next_revision)

    @property
    def colors(self) -> Doubles:
        return self.vectors[:, COLORS]

    @property
    def shadow_count(self) -> int:
        return int(self.switches["SHADOWS"])

    @cached_property
    def uniforms(self) -> dict[str, Any]:
        """Where there is a block, the shaders read their arrays from that."""
        ends = type_ends([light.type for light in self.lights], self.shadow_count)
        return light_uniforms(self.vectors, ends)


class LightPacker:
    """Packs again only the lights that changed."""

    def __init__(self) -> None:
        self._packed: dict[int, tuple[Light, Doubles]] = {}
        self._inputs: tuple[object, ...] = ()
        self._result: LightSet | None = None

    def pack(self, lights: list[Light], camera: Camera, origin: Doubles, mediump: bool) -> LightSet:
        """`lights` are a snapshot's, which replaces those that change."""
        follows = any(light.follow_camera for light in lights)
        inputs = (lights, camera if follows else None, origin.tobytes(), mediump)
        if self._result is None or inputs != self._inputs:
            ordered = in_shader_order(lights)
            known = self._packed if inputs[2:] == self._inputs[2:] else {}
            if inputs[1:2] != self._inputs[1:2]:  # the camera has moved
                known = {key: each for key, each in known.items() if not each[0].follow_camera}
            self._packed = {
                id(light): known.get(id(light))
                or (light, np.array(_numbers(light, camera, origin)))
                for light in ordered
            }
            numbers = [self._packed[id(light)][1] for light in ordered]
            vectors = np.array(numbers).reshape(-1, VECTORS, 3)
            if mediump:  # or the sum overflows beside a light, and infinity × 0 speckles
                vectors[:, ATTENUATION, 0] = vectors[:, ATTENUATION, 0].clip(
                    _MIN_CONSTANT_ATTENUATION
                )
            self._inputs, self._result = inputs, _light_set(ordered, vectors, self._result)
        return self._result


def in_shader_order(lights: list[Light]) -> list[Light]:
    return [lights[at] for at in shader_order(lights)]


def shader_order(lights: list[Light]) -> list[int]:
    """Their places in the scene, in the order that the shaders take them."""
    keys = [(not light.shadows, _TYPES.index(light.type)) for light in lights]
    return sorted(range(len(lights)), key=keys.__getitem__)


def peak_of(light: Light) -> float:
    """In large or small units a colour may not fit 16 bits, so the attenuation carries its size."""
    return 1.0 if light.type == "directional" else max(*_colors(light), _MIN_PEAK)


def light_uniforms(vectors: Doubles, ends: tuple[int, ...]) -> dict[str, Any]:
    values = {name: vectors[:, at] for at, name in enumerate(_NAMES)}
    values |= {"uPackedLightColors": vectors[:, COLORS], "uPackedLightRange": vectors[:, RANGE]}
    return values | {"uPackedLightEnds": ends}


def type_ends(types: Sequence[str], shadows: int) -> tuple[int, ...]:
    """Where each type's run ends, after the lights with shadows."""
    return tuple(accumulate(map(types[shadows:].count, _TYPES), initial=shadows))[1:]


def projection_of(light: Light) -> str:
    """That of its shadow map, as shadows.glsl names it."""
    if light.type == "directional":
        return "ORTHOGRAPHIC"
    narrow = light.type == "spot" and math.radians(light.outer_angle or 0) <= WIDEST_VIEW
    return "PERSPECTIVE" if narrow else "PERSPECTIVE_OR_CUBE"


def incident_light(lights: LightSet, at: int, points: Doubles) -> tuple[Doubles, Doubles, Doubles]:
    """At each point: L, the attenuation with its cone, and the distance, as in lights.glsl."""
    kind, vectors = lights.lights[at].type, lights.vectors[at]
    if kind == "directional":
        ones = np.ones(len(points))
        return np.broadcast_to(-vectors[DIRECTION], points.shape), ones, ones * np.inf
    to_light = vectors[POSITION] - points
    distance = np.sqrt(np.einsum("ni,ni->n", to_light, to_light)) + 1e-15
    to_light /= distance[:, None]
    constant, linear, quadratic = vectors[ATTENUATION]
    attenuation = 1 / (constant + distance * (linear + distance * quadratic))
    inverse_range, is_squared, _ = vectors[RANGE]
    if inverse_range:
        attenuation *= (1 - (distance * inverse_range) ** 4).clip(0, 1)
    if kind == "spot":
        cosine = -np.einsum("ni,i->n", to_light, vectors[DIRECTION])
        outer, scale, exponent = vectors[CONE]
        ramp = ((cosine - outer) * scale).clip(0, 1)
        attenuation *= (ramp * ramp if is_squared else ramp) * cosine.clip(1e-37) ** exponent
    return to_light, attenuation, distance


def light_switches(ordered: list[Light]) -> Switches:
    """For these types of light, whatever their colours."""
    casting = [light for light in ordered if light.shadows]
    switches: dict[str, bool | int | str] = {
        "LIGHTS": len(ordered),
        "LIGHT_BLOCK": len(ordered) > _MAX_PLAIN_LIGHTS,
        "LIGHT_PRODUCTS": len(ordered) == 1,  # saves about a tenth of the instructions
        "SHADOWS": len(casting),
        "RANGE": any(light.range for light in ordered),
        "SQUARED_EDGE": any(light.squared_edge for light in ordered),
        **ANY_COLORS,
    }
    for at, light in enumerate(casting):
        switches |= {f"LIGHT_{at}": f"{light.type}Light", f"SHADOW_{at}": projection_of(light)}
    start, ends = len(casting), type_ends([light.type for light in ordered], len(casting))
    for kind, axis, end in zip(_TYPES, "xyz", ends, strict=True):
        name, is_unrolled = kind.upper(), len(ordered) <= MAX_UNROLLED_LIGHTS
        switches |= {f"{name}_LOOP": end > start, f"{name}_FROM": start}
        switches[f"{name}_TO"], start = end if is_unrolled else f"uPackedLightEnds.{axis}", end
    return switches


def _light_set(ordered: list[Light], vectors: Doubles, before: LightSet | None) -> LightSet:
    block = None
    if before is not None and _have_only_moved(ordered, vectors, before):
        switches = before.switches
    else:
        switches = _switches_after(before, ordered, vectors[:, COLORS])
    if switches["LIGHT_BLOCK"]:
        rows = np.zeros((VECTORS * len(ordered), 4), np.float32)  # std140 pads a vec3
        rows[:, :3] = np.concatenate(
            [*vectors[:, : COLORS.start].swapaxes(0, 1), *vectors[:, COLORS], vectors[:, RANGE]]
        )
        block = (before and before.block) or BufferData(rows, 16 * VECTORS * limits.LIGHTS)
        block.array = rows
    return LightSet(ordered, vectors, switches, block)


def _have_only_moved(ordered: list[Light], vectors: Doubles, before: LightSet) -> bool:
    if vectors[:, ATTENUATION:].tobytes() != before.vectors[:, ATTENUATION:].tobytes():
        return False
    pairs = zip(ordered, before.lights, strict=True)
    return all((a.type, a.shadows) == (b.type, b.shadows) for a, b in pairs)


def _switches_after(before: LightSet | None, ordered: list[Light], colors: Doubles) -> Switches:
    general = light_switches(ordered)
    switches = dict(general)
    if len(ordered) > 1:
        switches["WHITE_LIGHTS"] = bool((colors == colors[:, :, :1]).all())
        switches["AMBIENT_LIGHTS"] = bool(colors[:, 0].any())
    # Only the first programs and the general ones are prewarmed, so use no third kind.
    if before is not None and {**before.switches, **ANY_COLORS} == general:
        still_hold = all(before.switches[k] in (general[k], switches[k]) for k in ANY_COLORS)
        return before.switches if still_hold else general
    return switches


def _colors(light: Light) -> list[float]:
    terms = triple(light.ambient) + triple(light.diffuse) + triple(light.specular)
    return list(map(mul, terms, triple(light.color) * 3))


def _numbers(light: Light, camera: Camera, origin: Doubles) -> list[float]:
    position, direction = pose_of(light, camera)
    colors, peak = _colors(light), peak_of(light)
    outer = math.cos(math.radians(light.outer_angle or 0))
    inner = outer if light.inner_angle is None else math.cos(math.radians(light.inner_angle))
    return [
        *as_tuple(position - glm.dvec3(*origin.tolist())),
        *as_tuple(direction),
        *(k / peak for k in attenuation_of(light)),
        *(outer, 1 / max(inner - outer, 1 / _HARD_EDGE), light.exponent),
        *(channel / peak for channel in colors),
        *(1 / (light.range or math.inf), light.squared_edge, 0),
    ]
