"""Materials drawn by the four entry shaders."""

from collections.abc import Iterator
from typing import Any
from weakref import WeakKeyDictionary

from es_lighting.gles.passes import DrawState
from es_lighting.renderer.frame import DepthMaps, Draw, ProgramText, TextureData
from es_lighting.renderer.glsl import Switches, program_text
from es_lighting.renderer.materials.maps import root_mean_square
from es_lighting.renderer.materials.technique import CASTING, Setting, Technique, each_side
from es_lighting.renderer.materials.variant import Variant
from es_lighting.renderer.world.instances import Instances
from es_lighting.renderer.world.lights import without_short_cuts
from es_lighting.scene.values import Alpha, Stage


class StandardTechnique(Technique):
    def __init__(self, variant: Variant, state: DrawState, alpha: Alpha) -> None:
        self.variant, self.alpha = variant, alpha
        self.state = state._replace(blend=True, depth_write=False) if alpha == "blend" else state
        self._programs: dict[Stage, ProgramText] = {}
        self._last: WeakKeyDictionary[Instances, tuple[object, tuple[Draw, ...]]]
        self._last = WeakKeyDictionary()

    def draws(self, stage: Stage, instances: Instances, setting: Setting) -> tuple[Draw, ...]:
        shadows = setting.shadows
        bulge = min(instances.bulge, shadows.most_bulge) if shadows.maps else 0.0
        centre = instances.centre if self.alpha == "blend" else None
        inputs = stage, instances.count, setting.lights.tint, shadows.maps, bulge, centre
        last = self._last.get(instances)
        if last is None or last[0] != inputs:
            if stage not in self._programs:
                self._programs[stage] = _program(stage, self.variant.switches[stage])
            draw = self._draw(self._programs[stage], stage, instances, setting, bulge, centre)
            last = self._last[instances] = inputs, self._sides(draw)
        return last[1]

    def standby(self, stage: Stage, instances: Instances, setting: Setting) -> Iterator[Draw]:
        switches = self.variant.switches[stage]
        for program in {_program(stage, each) for each in (switches, without_short_cuts(switches))}:
            yield self._draw(program, stage, instances, setting)

    def tangent_uv_set(self, stage: Stage) -> int | None:
        is_mapped = self.variant.switches[stage]["NORMAL_MAP"]
        return self.variant.maps.uv_set("normal_map") if is_mapped else None

    def caster(self, instances: Instances) -> Draw | None:
        if self.alpha != "mask":
            return None if self.alpha == "blend" else super().caster(instances)
        variant = self.variant
        switches = {**variant.switches["per-vertex"], **variant.maps.switches({"diffuse_map"})}
        program = program_text("passes/cutout.vert", "passes/cutout.frag", switches)
        inputs = _named_in(program, variant.uniforms["per-vertex"], variant.textures)
        return Draw(program, instances.vertices(program), instances.count, CASTING, *inputs)

    def strengths(self) -> tuple[float, float, float]:
        """How strongly a change in A, D and S shows in the picture."""
        variant = self.variant
        base = variant.maps.brightness("diffuse_map")
        shine = variant.maps.brightness("specular_map")
        shine *= bool(variant.switches["per-fragment"]["SPECULAR"])
        ambient, diffuse, specular = map(root_mean_square, variant.colors)
        return base * ambient, base * diffuse, shine * specular

    def _draw(
        self,
        program: ProgramText,
        stage: Stage,
        instances: Instances,
        setting: Setting,
        bulge: float = 0.0,
        centre: tuple[float, ...] | None = None,
    ) -> Draw:
        uniforms = self.variant.uniforms[stage] | {"uBulge": bulge}
        if tint := setting.lights.tint:
            uniforms["uLightColors"] = tint.colors * self.variant.colors
        textures: dict[str, TextureData | DepthMaps] = dict(self.variant.textures)
        if setting.shadows.maps:
            textures["sShadowMaps"] = setting.shadows.maps
        inputs = _named_in(program, uniforms, textures)
        vertices = instances.vertices(program)
        return Draw(program, vertices, instances.count, self.state, *inputs, centre)

    def _sides(self, draw: Draw) -> tuple[Draw, ...]:
        """Lighting both sides in one vertex shader would run a Pi out of registers."""
        if self.alpha == "blend" and self.state.cull is None:
            return each_side(draw)
        return each_side(draw)[::-1] if "uSide" in draw.program.words else (draw,)


def _program(stage: Stage, switches: Switches) -> ProgramText:
    return program_text(f"{stage}.vert", f"{stage}.frag", switches)


def _named_in(
    program: ProgramText, uniforms: dict[str, Any], textures: dict[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    words = program.words
    return (
        {name: value for name, value in uniforms.items() if name in words},
        {name: value for name, value in textures.items() if name in words},
    )
