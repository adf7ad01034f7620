"""Materials drawn by the four entry shaders."""

from typing import Any
from weakref import WeakKeyDictionary

from es_lighting.gles.passes import DrawState
from es_lighting.renderer.frame import DepthMaps, Draw, ProgramText, TextureData
from es_lighting.renderer.frequencies import Frequency
from es_lighting.renderer.glsl import Switches, program_text
from es_lighting.renderer.materials.technique import CASTING, FrameContext, Technique, each_side
from es_lighting.renderer.materials.variant import Variant
from es_lighting.renderer.world.instances import Instances
from es_lighting.renderer.world.lights import without_short_cuts
from es_lighting.scene.values import Alpha


class StandardTechnique(Technique):
    def __init__(self, variant: Variant, state: DrawState, alpha: Alpha) -> None:
        self.variant, self.alpha = variant, alpha
        self.state = state._replace(blend=True, depth_write=False) if alpha == "blend" else state
        self._programs: dict[Frequency, ProgramText] = {}
        self._prewarm: dict[Frequency, set[ProgramText]] = {}
        self._last: WeakKeyDictionary[Instances, tuple[object, tuple[Draw, ...]]]
        self._last = WeakKeyDictionary()

    def draws(
        self, way: Frequency, instances: Instances, setting: FrameContext
    ) -> tuple[Draw, ...]:
        placing = self._placing(instances, setting)
        inputs = way, instances.count, setting.lights.tint, setting.shadows.maps, placing
        last = self._last.get(instances)
        if last is None or last[0] != inputs:
            if way not in self._programs:
                self._programs[way] = program_of(way, self.variant.switches[way])
            draw = self.draw_with(self._programs[way], way, instances, setting, instances)
            last = self._last[instances] = inputs, self._sides(draw)
        return last[1]

    def prewarm(self, way: Frequency) -> set[ProgramText]:
        """Each program that a change of the lights' values could call for."""
        if way not in self._prewarm:
            own = self.variant.switches[way]
            self._prewarm[way] = {program_of(way, each) for each in (own, without_short_cuts(own))}
        return self._prewarm[way]

    def tangent_uv_set(self, way: Frequency) -> int | None:
        is_mapped = self.variant.switches[way]["NORMAL_MAP"]
        return self.variant.maps.uv_set("normal_map") if is_mapped else None

    def caster(self, instances: Instances) -> Draw | None:
        if self.alpha != "mask":
            return None if self.alpha == "blend" else super().caster(instances)
        variant = self.variant
        switches = {**variant.switches["per-vertex"], **variant.maps.switches({"diffuse_map"})}
        program = program_text("passes/cutout.vert", "passes/cutout.frag", switches)
        inputs = _named_in(program, variant.uniforms["per-vertex"], variant.textures)
        return Draw(program, instances.vertices(program), instances.count, CASTING, *inputs)

    def draw_with(
        self,
        program: ProgramText,
        way: Frequency,
        instances: Instances,
        setting: FrameContext,
        placed: Instances | None = None,
    ) -> Draw:
        """`placed` are those that have the objects' own mesh and places."""
        bulge, centre = self._placing(placed, setting) if placed else (0.0, None)
        uniforms = self.variant.uniforms[way] | {"uBulge": bulge}
        if tint := setting.lights.tint:
            uniforms["uLightColors"] = tint.colors * self.variant.colors
        textures: dict[str, TextureData | DepthMaps] = dict(self.variant.textures)
        if setting.shadows.maps:
            textures["sShadowMaps"] = setting.shadows.maps
        inputs = _named_in(program, uniforms, textures)
        vertices = instances.vertices(program)
        return Draw(program, vertices, instances.count, self.state, *inputs, centre)

    def _placing(
        self, placed: Instances, setting: FrameContext
    ) -> tuple[float, tuple[float, ...] | None]:
        shadows = setting.shadows
        bulge = min(placed.bulge, shadows.most_bulge) if shadows.maps else 0.0
        return bulge, placed.centre if self.alpha == "blend" else None

    def _sides(self, draw: Draw) -> tuple[Draw, ...]:
        """Lighting both sides in one vertex shader would run a Pi out of registers."""
        if self.alpha == "blend" and self.state.cull is None:
            return each_side(draw)
        return each_side(draw)[::-1] if "uSide" in draw.program.words else (draw,)


def program_of(way: Frequency, switches: Switches) -> ProgramText:
    stem = "per-vertex" if way == "listed" else way
    return program_text(f"{stem}.vert", f"{stem}.frag", switches)


def _named_in(
    program: ProgramText, uniforms: dict[str, Any], textures: dict[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    words = program.words
    return (
        {name: value for name, value in uniforms.items() if name in words},
        {name: value for name, value in textures.items() if name in words},
    )
