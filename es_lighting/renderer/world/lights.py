"""A scene's lights in the form that lights.glsl reads."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any, get_args

import numpy as np
from pyglm import glm

from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.frame import BufferData
from es_lighting.renderer.glsl import Switches
from es_lighting.scene import limits
from es_lighting.scene.lights import attenuation_of, pose_of
from es_lighting.scene.types import Camera, Light
from es_lighting.scene.values import LightType, triple

# A light's vectors, in the order of the uniform block.
POSITION, DIRECTION, ATTENUATION, CONE, COLORS = 0, 1, 2, 3, slice(4, 7)
_NAMES = ("uLightPosition", "uLightDirection", "uLightFade", "uLightCone")
_VECTORS = 7
WIDEST_VIEW = math.radians(52)  # half-angle of a shadow map; past it, a cube's faces are sharper
# Plain uniforms are quickest on a Raspberry Pi. More lights than this go in a uniform block.
_MOST_PLAIN_LIGHTS = 16
# A Pi's compiler runs out of registers if it unrolls more lights than this.
MOST_UNROLLED_LIGHTS = 6
_HARD_EDGE = 1e9
_DIMMEST = 1e-12
_LEAST_DIMMING = 0.001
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
        ends = {"uLightEnds": self.ends} if self.switches["LONG_LOOPS"] else {}
        return ends if self.block else self.by_name | ends

    @cached_property
    def ends(self) -> tuple[int, ...]:
        return _ends(self.lights)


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
            known = {key: each for key, each in known.items() if not each[0].follow_camera}
            self._packed = {
                id(light): known.get(id(light))
                or (light, np.array(_numbers(light, camera, origin)))
                for light in ordered
            }
            numbers = [self._packed[id(light)][1] for light in ordered]
            vectors = np.array(numbers).reshape(-1, _VECTORS, 3)
            if mediump:  # or the sum overflows beside a light, and infinity × 0 speckles
                vectors[:, ATTENUATION, 0] = vectors[:, ATTENUATION, 0].clip(_LEAST_DIMMING)
            self._inputs, self._result = inputs, _light_set(ordered, vectors, self._result)
        return self._result


def in_shader_order(lights: list[Light]) -> list[Light]:
    return sorted(lights, key=lambda each: (not each.shadows, _KINDS.index(each.type)))


def without_short_cuts(switches: Switches) -> Switches:
    """For the same kinds of lights, whatever their values."""
    return {
        **switches,
        "WHITE_LIGHTS": False,
        # A block serves every material alike. Otherwise it is quicker to multiply each light by
        # the material's colours beforehand.
        "MATERIAL_LAST": switches["LIGHT_BLOCK"],
        "AMBIENT_LIGHTS": True,
        "SPOT_EXPONENT": switches["SPOT"],
    }


def no_lights() -> Switches:
    return without_short_cuts(_switches([]))


def projection_of(light: Light) -> str:
    """That of its shadow map, as shadows.glsl names it."""
    if light.type == "directional":
        return "PARALLEL"
    narrow = light.type == "spot" and math.radians(light.outer_angle or 0) <= WIDEST_VIEW
    return "PERSPECTIVE" if narrow else "PERSPECTIVE_OR_CUBE"


def arriving(lights: LightSet, at: int, points: Doubles) -> tuple[Doubles, Doubles, Doubles]:
    """At each point: L, fade·cone and the distance, as lights.glsl has them."""
    kind, vectors = lights.lights[at].type, lights.vectors[at]
    if kind == "directional":
        ones = np.ones(len(points))
        return np.broadcast_to(-vectors[DIRECTION], points.shape), ones, ones * np.inf
    way = vectors[POSITION] - points
    distance = np.sqrt(np.einsum("ni,ni->n", way, way)) + 1e-15
    way /= distance[:, None]
    constant, linear, quadratic = vectors[ATTENUATION]
    strength = 1 / (constant + distance * (linear + distance * quadratic))
    if kind == "spot":
        cosine, (outer, steepness, exponent) = (
            -np.einsum("ni,i->n", way, vectors[DIRECTION]),
            vectors[CONE],
        )
        strength *= ((cosine - outer) * steepness).clip(0, 1) * cosine.clip(1e-37) ** exponent
    return way, strength, distance


def _light_set(ordered: list[Light], vectors: Doubles, before: LightSet | None) -> LightSet:
    colors, block = vectors[:, COLORS], None
    if before is not None and _have_only_moved(ordered, vectors, before):
        switches, tint = before.switches, before.tint
    else:
        switches, tint = _switches_after(before, ordered, vectors), before.tint if before else None
        if switches["MATERIAL_LAST"]:
            tint = None
        elif tint is None or not np.array_equal(tint.colors, colors):
            tint = Tint(colors)
    if switches["LIGHT_BLOCK"]:
        rows = np.zeros((_VECTORS * len(ordered), 4), np.float32)  # std140 pads a vec3
        rows[:, :3] = np.concatenate([*vectors[:, : COLORS.start].swapaxes(0, 1), *colors])
        block = (before and before.block) or BufferData(rows, 16 * _VECTORS * limits.LIGHTS)
        block.array = rows
    return LightSet(ordered, vectors, switches, tint, block)


def _have_only_moved(ordered: list[Light], vectors: Doubles, before: LightSet) -> bool:
    if vectors[:, ATTENUATION:].tobytes() != before.vectors[:, ATTENUATION:].tobytes():
        return False
    pairs = zip(ordered, before.lights, strict=True)
    return all((a.type, a.shadows) == (b.type, b.shadows) for a, b in pairs)


def _switches_after(before: LightSet | None, ordered: list[Light], vectors: Doubles) -> Switches:
    general = without_short_cuts(_switches(ordered))
    switches: Switches = {**general, **_short_cuts(vectors)}
    # Only the first programs and the general ones are compiled ahead, so use no third kind.
    if before is not None and without_short_cuts(before.switches) == general:
        still_hold = all(before.switches[key] in (general[key], switches[key]) for key in general)
        return before.switches if still_hold else general
    return switches


def _short_cuts(vectors: Doubles) -> Switches:
    """What these lights' present values let the shaders leave out."""
    cuts, colors = {}, vectors[:, COLORS]
    if not vectors[:, CONE, 2].any():
        cuts["SPOT_EXPONENT"] = False
    if len(vectors) > 1 and not colors[:, 0].any():
        cuts["AMBIENT_LIGHTS"] = False
    if len(vectors) > 1 and (colors == colors[:, :, :1]).all():
        cuts |= {"WHITE_LIGHTS": True, "MATERIAL_LAST": True}  # summed in one channel
    return cuts


def _ends(ordered: list[Light]) -> tuple[int, ...]:
    """Where each kind's run ends, after the lights with shadows."""
    kinds = [light.type for light in ordered if not light.shadows]
    return tuple(accumulate(map(kinds.count, _KINDS), initial=len(ordered) - len(kinds)))[1:]


def _switches(ordered: list[Light]) -> Switches:
    casting = [light for light in ordered if light.shadows]
    is_long = len(ordered) > MOST_UNROLLED_LIGHTS
    switches: dict[str, bool | int | str] = {
        "LIGHTS": len(ordered),
        "LIGHT_BLOCK": len(ordered) > _MOST_PLAIN_LIGHTS,
        "LONG_LOOPS": is_long,
        "SHADOWS": len(casting),
    }
    for at, light in enumerate(casting):
        switches |= {f"LIGHT_{at}": f"{light.type}Light", f"SHADOW_{at}": projection_of(light)}
    kinds, start = [light.type for light in ordered], len(casting)
    for kind, axis, end in zip(_KINDS, "xyz", _ends(ordered), strict=True):
        name = kind.upper()
        switches |= {name: kind in kinds, f"{name}_LOOP": end > start, f"{name}_FROM": start}
        switches[f"{name}_TO"], start = f"uLightEnds.{axis}" if is_long else end, end
    return switches


def _numbers(light: Light, camera: Camera, origin: Doubles) -> list[float]:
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
        *(position - glm.dvec3(*origin.tolist())).to_tuple(),
        *direction.to_tuple(),
        *(k / peak for k in attenuation_of(light)),
        *(outer, 1 / max(inner - outer, 1 / _HARD_EDGE), light.exponent),
        *(channel / peak for channel in colors),
    ]
