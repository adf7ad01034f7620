"""Fits a scene's lights to an exported shader, whose loops were written for certain lights."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from es_lighting.errors import InputError
from es_lighting.renderer.frame import ProgramText
from es_lighting.renderer.materials.context import FrameContext
from es_lighting.renderer.world.lights import ATTENUATION, VECTORS, light_uniforms, type_ends
from es_lighting.source import text_of

_NO_SHADOW = {"uShadowMatrix": (4, 4), "uShadowMap": (4,), "uShadowCube": (4,)}


class LightSlots:
    """Each slot takes the scene's next light of its type. With none left, it is dark."""

    def __init__(self, program: ProgramText, place: str) -> None:
        text = text_of(program.vertex + program.fragment)
        defines = dict(re.findall(r"^#define (\w+) (\w+)", text, re.MULTILINE))
        numbers = {name: int(value) for name, value in defines.items() if value.isdecimal()}
        starts = {numbers[name]: name[:-5].lower() for name in numbers if name.endswith("_FROM")}
        self._types: list[str] = []
        for at in range(min(numbers.get("LIGHTS", 0), 1024)):
            shadowed = defines.get(f"LIGHT_{at}", "").removesuffix("Light")
            self._types.append(shadowed or starts.get(at) or "".join(self._types[-1:]))
        self._shadows = numbers.get("SHADOWS", 0)
        self._has_block, self._place = "std140" in program.words, place

    def filled(self, context: FrameContext) -> tuple[dict[str, Any], list[str]]:
        """The packed inputs that must differ from the pass's, and notices."""
        lights = context.lights.lights
        shadows = sum(light.shadows for light in lights)
        if [light.type for light in lights] == self._types and shadows == self._shadows:
            return {}, []
        if not self._types:  # it is unlit
            return {}, []
        if self._has_block:
            raise InputError(
                f"{self._place}: its shaders hold a uniform block of {len(self._types)} lights, "
                "and the scene now has others. Undo that change, or run `shaders -o` for new ones."
            )
        left, chosen = list(range(len(lights))), list[int | None]()
        for kind in self._types:
            chosen.append(at := next((each for each in left if lights[each].type == kind), None))
            left = [each for each in left if each != at]
        is_lost = left or any(at is not None and at < shadows for at in chosen[self._shadows :])
        notice = (
            "its shaders were written for other lights, so some lights or shadows do not show. "
            "Run `shaders -o` for new ones."
        )
        return self._uniforms(chosen, context, shadows), [notice] if is_lost else []

    def _uniforms(
        self, chosen: Sequence[int | None], context: FrameContext, shadows: int
    ) -> dict[str, Any]:
        dark = np.zeros((VECTORS, 3))
        dark[ATTENUATION, 0] = 1
        vectors = np.array([dark if at is None else context.lights.vectors[at] for at in chosen])
        uniforms = light_uniforms(vectors, type_ends(self._types, self._shadows))
        for name, shape in _NO_SHADOW.items():  # zeros put every point off the map
            uniforms[name] = [
                np.zeros(shape) if at is None or at >= shadows else context.uniforms[name][at]
                for at in chosen[: self._shadows]
            ]
        return uniforms
