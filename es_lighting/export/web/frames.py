"""A frame's plain data, as the page's player takes it."""

import math
import re
from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np

from es_lighting.export.web.packing import Packer, Reference
from es_lighting.export.web.textures import texture_entry
from es_lighting.renderer.frame import (
    AnyTexture,
    DataTexture,
    DepthMaps,
    Draw,
    DynamicInputs,
    Frame,
    ProgramText,
    Uniforms,
    Vertices,
)
from es_lighting.renderer.materials.light_inputs import light_input
from es_lighting.renderer.world.view import View
from es_lighting.scene.lights import has_position
from es_lighting.scene.types import Light
from es_lighting.source import text_of

# Attributes are quantised to this many bits, which is too fine for any picture to show.
_BITS = ((re.compile("normal|tangent|color", re.IGNORECASE), 11), (re.compile("TexCoor"), 15))
_DEFAULT_BITS = 17
# The inputs that follow the view, a light or the clock. uniforms.js has their formulas.
_FOLLOWED = re.compile(
    r"u(MVP|MV|VP|V|P)Matrix|uCamera|uResolution|uTime|uShadow.*"
    r"|uLight(Location|Direction)|light\.(position|direction)|uPackedLight(Position|Direction)"
)


class FrameWriter:
    def __init__(self, packer: Packer) -> None:
        self.packer = packer
        self._program, self._texture = cache(self._new_program), cache(self._new_texture)
        self._arrays: dict[tuple[int, object], tuple[object, Reference]] = {}

    def frame(self, frame: Frame, view: View, lights: list[Light]) -> Reference:
        """Leaves out the shadow passes, which the page rebuilds when a light moves."""
        picture = frame.passes[-1]
        words = {word for text in {draw.program for draw in picture.draws} for word in text.words}
        draws = [self.draw(draw, _dynamic_inputs(draw, view, lights)) for draw in picture.draws]
        block = picture.block and self.packer.floats(picture.block.array)
        main_pass = {"draws": draws, "uniforms": _numbers(picture.uniforms, words), "block": block}
        return self.packer.entry(
            {"samples": frame.samples, "background": frame.background, "picture": main_pass}
        )

    def draw(self, draw: Draw, extra: dict[str, object] | None = None) -> Reference:
        entry = {
            "program": self._program(draw.program),
            "vertices": self._vertices(draw.vertices),
            "instances": draw.instances,
            "state": self.packer.entry(draw.state._asdict()),
            "uniforms": _numbers(draw.uniforms, draw.program.words),
            "textures": {name: self._texture(each) for name, each in draw.textures.items()},
            "centre": draw.centre,
        }
        return self.packer.entry(entry | (extra or {}))

    def depth_maps(self, maps: DepthMaps) -> Reference:
        return self.packer.entry(vars(maps))

    def _new_program(self, text: ProgramText) -> Reference:
        return self.packer.entry(
            {"vertex": text_of(text.vertex), "fragment": text_of(text.fragment)}
        )

    def _new_texture(self, data: AnyTexture) -> Reference:
        assert not isinstance(data, DataTexture)
        if isinstance(data, DepthMaps):
            return self.depth_maps(data)
        return texture_entry(self.packer, data)

    def _vertices(self, vertices: Vertices) -> Reference:
        attributes = {}
        for name, each in vertices.attributes.items():
            bits = next((bits for kind, bits in _BITS if kind.search(name)), _DEFAULT_BITS)
            buffer = self._array(each.buffer.array, None if each.stride else bits)
            attributes[name] = each._asdict() | {"buffer": buffer}
        indices = vertices.indices and self._array(vertices.indices.array, "indices")
        return self.packer.entry({"attributes": attributes, "indices": indices})

    def _array(self, array: Any, encoding: int | str | None) -> Reference:
        if (key := (id(array), encoding)) not in self._arrays:
            if isinstance(encoding, str):
                short = array.max() < 0xFFFF  # the largest index restarts a strip
                packed = self.packer.integers(array.astype("u2" if short else "u4"))
            else:
                packed = self.packer.floats(array, encoding)
            self._arrays[key] = array, packed  # kept, so that its id() stays its own
        return self._arrays[key][1]


def _numbers(uniforms: Uniforms, words: Iterable[str]) -> dict[str, list[float]]:
    used = set(words)
    return {
        name: [float(f"{number:.9g}") for number in np.ravel(value).astype(float)]
        for name, value in uniforms.items()
        if used.issuperset(re.findall(r"[A-Za-z_]\w*", name) or [""])
    }


def _dynamic_inputs(draw: Draw, view: View, lights: list[Light]) -> dict[str, object]:
    """What the page needs to make a draw's own uniforms follow the camera and the lights."""
    if dynamic := draw.dynamic:
        semantics = dict(_semantics(dynamic, lights))
        model = dynamic.model.T.ravel()
        return {"dynamic": {"model": model, "origin": dynamic.origin, "semantics": semantics}}
    if "uLamp" not in draw.uniforms:
        return {}
    *centre, radius = draw.uniforms["uLamp"]
    positional = [index for index, light in enumerate(lights) if has_position(light)]
    light = min(
        positional, key=lambda index: math.dist(lights[index].position or (), view.origin + centre)
    )
    return {"lamp": {"light": light, "size": radius / view.height_at_target}}


def _semantics(dynamic: DynamicInputs, lights: list[Light]) -> Iterable[tuple[str, object]]:
    """For each uniform that follows: its input, and the light of each of its elements."""
    for declared, names in dynamic.names.items():
        of_lights = list(filter(None, map(light_input, names)))
        if _FOLLOWED.fullmatch(name := of_lights[0].name if of_lights else names[0]):
            yield declared, {"input": name, "lights": [each.index_in(lights) for each in of_lights]}
