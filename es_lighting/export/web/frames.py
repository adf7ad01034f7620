"""A frame's plain data, as the page's player takes it."""

import re
from collections.abc import Iterable, Set
from functools import cache
from typing import Any

import numpy as np

from es_lighting.export.frames import light_of_lamp, used_uniforms
from es_lighting.export.web.builder import PageBuilder, Shown
from es_lighting.export.web.motion import MotionWriter
from es_lighting.export.web.packing import Packer, Reference
from es_lighting.export.web.privacy import without_comments
from es_lighting.export.web.textures import texture_entry
from es_lighting.gles.textures import DATA_SIDE
from es_lighting.renderer.frame import (
    AnyTexture,
    BufferData,
    DataTexture,
    DepthMaps,
    Draw,
    DynamicInputs,
    FeedbackPass,
    Frame,
    ProgramText,
    Uniforms,
    VertexInput,
)
from es_lighting.renderer.materials.context import FrameContext
from es_lighting.renderer.materials.light_inputs import light_input
from es_lighting.renderer.world.instances import RECORD_FLOATS
from es_lighting.scene.types import Light
from es_lighting.source import text_of

# Attributes are quantised to this many bits, which is too fine for any picture to show.
_BITS = ((re.compile("normal|tangent|color", re.IGNORECASE), 11), (re.compile("TexCoor"), 15))
_DEFAULT_BITS, _MORPH_BITS = 17, 18
_SKIN_ATTRIBUTES = ("aJoints", "aWeights")
# The inputs that follow the view, a light, a clip or the clock. uniforms.js has their formulas.
_FOLLOWED = re.compile(
    r"u(MVP|MV|VP|M|V|P|Normal)Matrix|uCamera|uResolution|uTime|uShadow.*"
    r"|uLight(Location|Direction|Ambient|Diffuse|Specular|Attenuation)"
    r"|light\.(position|direction|ambient|diffuse|specular|constant|linear|quadratic)"
    r"|uPackedLight(Position|Direction|Colors|Attenuation)"
)
# The built-in shaders' one flat varying is the same at all three corners.
_OTHER_FLAT_VARYING = re.compile(r"\bflat\b(?![^;]*\bvFragmentLights;)")


class FrameWriter:
    """Serves all of a page's scenes, so that what they share is written once."""

    def __init__(self, packer: Packer) -> None:
        self.packer = packer
        self._program, self._texture = cache(self._new_program), cache(self._new_texture)
        self._arrays: dict[tuple[int, object], tuple[object, Reference]] = {}
        self._outputs: dict[BufferData, Reference] = {}  # of transform feedback

    def frame(self, frame: Frame, builder: PageBuilder, motion: MotionWriter | None) -> Reference:
        """The builder's last. Leaves out the shadow passes, which the page makes as lights move."""
        feedback = self._feedback(frame.feedback, builder, motion) if motion else []
        picture, shown, draws = frame.passes[-1], builder.shown(), []
        for draw in picture.draws:
            extra = _dynamic_inputs(draw, builder.context)
            if own := shown.get(draw):
                extra |= _without_ambient(draw, own)
            draws.append(self.draw(draw, own if motion else None, extra))
        words = {word for text in {draw.program for draw in picture.draws} for word in text.words}
        block = picture.block and self.packer.floats(picture.block.array)
        main_pass = {"draws": draws, "uniforms": _numbers(picture.uniforms, words), "block": block}
        entry = {"samples": frame.samples, "background": frame.background}
        return self.packer.entry(entry | {"picture": main_pass, "feedback": feedback})

    def draw(
        self, draw: Draw, moving: Shown | None = None, extra: dict[str, object] | None = None
    ) -> Reference:
        """With `moving`, the page works out where its instances are."""
        rows = moving and self.packer.entry({"rows": moving.rows})
        attributes = {
            name: self._attribute(name, each, rows)
            for name, each in draw.vertices.attributes.items()
        }
        indices = draw.vertices.indices and self._array(draw.vertices.indices.array, "indices")
        entry = {
            "program": self._program(draw.program),
            "vertices": self.packer.entry({"attributes": attributes, "indices": indices}),
            "instances": draw.instances,
            "state": self.packer.entry(draw.state._asdict()),
            "uniforms": _numbers(draw.uniforms, draw.program.words),
            "textures": {name: self._texture(each) for name, each in draw.textures.items()},
            "centre": draw.centre,
        }
        if moving:
            entry["moving"] = rows
            entry["meshCentre"] = draw.centre and np.mean(moving.batch.part.mesh.box, axis=0)
        return self.packer.entry(entry | (extra or {}))

    def depth_maps(self, maps: DepthMaps) -> Reference:
        return self.packer.entry(vars(maps))

    def _feedback(
        self, passes: Iterable[FeedbackPass], builder: PageBuilder, motion: MotionWriter
    ) -> list[dict[str, object]]:
        deformations = {
            each: batch.key.deformed[0]
            for batch in builder.batches.all
            if batch.deformer and batch.key.deformed
            for each in batch.deformer.passes()
        }
        return [
            {
                "output": self._output(each.output),
                "draw": self.draw(each.draw),
                "vertices": each.vertices,
                "deformation": motion.deformation(deformations[each]),
            }
            for each in passes
        ]

    def _output(self, data: BufferData) -> Reference:
        if data not in self._outputs:
            entry = {"capacity": data.capacity, "number": len(self._outputs)}
            self._outputs[data] = self.packer.entry(entry)
        return self._outputs[data]

    def _new_program(self, text: ProgramText) -> Reference:
        vertex, fragment = (
            without_comments(text_of(each)) for each in (text.vertex, text.fragment)
        )
        needs_last = bool(_OTHER_FLAT_VARYING.search(fragment))
        entry = {"captured": text.captured, "needsLastVertex": needs_last}
        stages = {"vertex": self.packer.entry(vertex), "fragment": self.packer.entry(fragment)}
        return self.packer.entry(entry | stages)

    def _new_texture(self, data: AnyTexture) -> Reference:
        if isinstance(data, DataTexture):
            texels = self.packer.floats(data.array, _MORPH_BITS)
            return self.packer.entry({"texels": texels, "side": DATA_SIDE})
        if isinstance(data, DepthMaps):
            return self.depth_maps(data)
        return texture_entry(self.packer, data)

    def _attribute(self, name: str, each: VertexInput, rows: Reference | None) -> dict[str, object]:
        if rows and each.per_instance and each.stride == RECORD_FLOATS:
            return each._asdict() | {"buffer": rows, "offset": each.offset % RECORD_FLOATS}
        if each.buffer in self._outputs:
            return each._asdict() | {"buffer": self._outputs[each.buffer]}
        bits = next((bits for kind, bits in _BITS if kind.search(name)), _DEFAULT_BITS)
        is_mixed = each.stride and not name.startswith(_SKIN_ATTRIBUTES)
        return each._asdict() | {
            "buffer": self._array(each.buffer.array, None if is_mixed else bits)
        }

    def _array(self, array: Any, encoding: int | str | None) -> Reference:
        if (key := (id(array), encoding)) not in self._arrays:
            if isinstance(encoding, str):
                short = array.max() < 0xFFFF  # the largest index restarts a strip
                packed = self.packer.integers(array.astype("u2" if short else "u4"))
            else:
                packed = self.packer.floats(array, encoding)
            self._arrays[key] = array, packed  # kept, so that its id() stays its own
        return self._arrays[key][1]


def _numbers(uniforms: Uniforms, words: Set[str]) -> dict[str, list[float]]:
    return {
        name: [float(f"{number:.9g}") for number in np.ravel(value).astype(float)]
        for name, value in used_uniforms(uniforms, words).items()
    }


def _without_ambient(draw: Draw, shown: Shown) -> dict[str, object]:
    """The uniforms that differ once `render.ambient` is switched off."""
    variant = shown.batch.variant
    if variant is None or not np.any(variant.inputs.uniform("uSceneAmbient")):
        return {}
    dark = {"uSceneAmbient": (0, 0, 0), "uAmbientAndEmission": variant.inputs.uniform("uEmission")}
    return {"withoutAmbient": _numbers(dark, draw.program.words)}


def _dynamic_inputs(draw: Draw, context: FrameContext) -> dict[str, object]:
    """What the page needs to make a draw's own uniforms follow the camera and the lights."""
    if dynamic := draw.dynamic:
        semantics = dict(_semantics(dynamic, context.scene_lights))
        model = dynamic.model.T.ravel()
        return {"dynamic": {"model": model, "origin": dynamic.origin, "semantics": semantics}}
    if "uLamp" not in draw.uniforms:
        return {}
    size = draw.uniforms["uLamp"][3] / context.view.height_at_target
    return {"lamp": {"light": light_of_lamp(draw, context), "size": size}}


def _semantics(dynamic: DynamicInputs, lights: list[Light]) -> Iterable[tuple[str, object]]:
    """For each uniform that follows: its input, and the light of each of its elements."""
    for declared, names in dynamic.names.items():
        of_lights = list(filter(None, map(light_input, names)))
        if _FOLLOWED.fullmatch(name := of_lights[0].name if of_lights else names[0]):
            yield declared, {"input": name, "lights": [each.index_in(lights) for each in of_lights]}
