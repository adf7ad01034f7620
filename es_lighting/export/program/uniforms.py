"""Uniforms for frame.json: numbers where they are fixed, and names where draw.py works them out."""

import re
from collections.abc import Set
from typing import Any

import numpy as np

from es_lighting.export.frames import light_of_lamp, used_uniforms
from es_lighting.renderer.frame import Draw, Uniforms
from es_lighting.renderer.materials.context import FrameContext
from es_lighting.renderer.materials.light_inputs import light_input
from es_lighting.renderer.world.lights import shader_order

Parts = list[float | str]

_OF_VIEW = re.compile(r"u(MVP|MV|VP|V|P)Matrix|uCamera|uResolution|uTime")
_OF_LIGHT = re.compile(r"uLight(Location|Direction)|light\.(position|direction)")
# Arrays with an element for each light, or for each that has a shadow, in the shaders' order.
_PACKED = re.compile(r"uPackedLight(Position|Direction)|uShadow(Matrix|Map|Cube)")
_IDENTIFYING = re.compile(r"uPackedLight(Position|Direction|Attenuation|Cone)")
_LARGEST = float(np.finfo(np.float32).max)


def shared_uniforms(context: FrameContext, words: Set[str]) -> dict[str, Parts]:
    """Those of the pass that these words name."""
    order, uniforms = shader_order(context.scene_lights), dict[str, Parts]()
    for name, value in used_uniforms(context.uniforms, words).items():
        if _PACKED.fullmatch(name):
            uniforms[name] = [f"{name}[{light}]" for light in order[: len(value)]]
        else:
            uniforms[name] = [name] if _OF_VIEW.fullmatch(name) else numbers(value)
    return uniforms


def own_uniforms(draw: Draw, context: FrameContext) -> dict[str, Parts]:
    meanings = draw.dynamic.names if draw.dynamic else {}
    own = used_uniforms(draw.uniforms, draw.program.words)
    packed = {meanings.get(name, (name,))[0]: value for name, value in own.items()}
    uniforms = dict[str, Parts]()
    for name, value in own.items():
        inputs = meanings.get(name, (name,))
        if _PACKED.fullmatch(inputs[0]) and np.ndim(value) > 1:
            lights = _lights_in_slots(packed, len(value), context)
            uniforms[name] = _elements(inputs[0], lights, value, context)
        elif name not in meanings:
            uniforms[name] = numbers(value)
        elif (first := light_input(inputs[0])) and _OF_LIGHT.fullmatch(first.name):
            lights = [e.index_in(context.scene_lights) for e in map(light_input, inputs) if e]
            uniforms[name] = _elements(first.name, lights, np.reshape(value, (-1, 3)), context)
        else:
            uniforms[name] = [inputs[0]] if _OF_VIEW.fullmatch(inputs[0]) else numbers(value)
    return uniforms


def lamp_uniforms(draw: Draw, context: FrameContext) -> dict[str, Parts]:
    position = f"uPackedLightPosition[{light_of_lamp(draw, context)}]"
    return own_uniforms(draw, context) | {"uLamp": [position, *numbers(draw.uniforms["uLamp"][3])]}


def numbers(value: Any) -> Parts:
    """Each in the fewest digits that give the same 32 bits."""
    flat = np.ravel(value)
    if flat.dtype.kind != "f":
        return [int(each) for each in flat]
    return [float(str(each)) for each in flat.clip(-_LARGEST, _LARGEST).astype(np.float32)]


def _elements(name: str, lights: list[int | None], values: Any, context: FrameContext) -> Parts:
    """An element with no light behind it keeps its numbers."""
    parts: Parts = []
    for light, value in zip(lights, values, strict=True):
        if light is None or ("Shadow" in name and not context.scene_lights[light].shadows):
            parts += numbers(value)
        else:
            parts.append(f"{name}[{light}]")
    return parts


def _lights_in_slots(packed: Uniforms, count: int, context: FrameContext) -> list[int | None]:
    """A shader that was exported for other lights has the scene's in an order of its own."""
    names = [name for name in packed if _IDENTIFYING.fullmatch(name)]
    left = dict(enumerate(shader_order(context.scene_lights)))
    lights: list[int | None] = []
    for slot in range(count):
        alike = (
            at
            for at in left
            if all(np.array_equal(packed[n][slot], context.uniforms[n][at]) for n in names)
        )
        lights.append(left.pop(next(alike, -1), None))
    return lights
