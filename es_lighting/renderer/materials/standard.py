"""Materials drawn by the four entry shaders."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

from es_lighting.gles.passes import DrawState
from es_lighting.renderer.frame import DepthMaps, Draw, ProgramText, TextureData
from es_lighting.renderer.glsl import Switches, program_text
from es_lighting.renderer.materials.maps import root_mean_square
from es_lighting.renderer.materials.technique import Setting, Technique
from es_lighting.renderer.materials.variant import Variant, sampler_of
from es_lighting.renderer.world.instances import Instances
from es_lighting.renderer.world.lights import without_short_cuts
from es_lighting.scene.values import Stage


class StandardTechnique(Technique):
    def __init__(self, variant: Variant, state: DrawState) -> None:
        self.variant, self.state = variant, state
        self._programs: dict[Stage, ProgramText] = {}
        self._last: WeakKeyDictionary[Instances, tuple[object, tuple[Draw, ...]]]
        self._last = WeakKeyDictionary()

    def draws(self, stage: Stage, instances: Instances, setting: Setting) -> tuple[Draw, ...]:
        shadows = setting.shadows
        bulge = min(instances.bulge, shadows.most_bulge) if shadows.maps else 0.0
        inputs = stage, instances.count, setting.lights.tint, shadows.maps, bulge
        last = self._last.get(instances)
        if last is None or last[0] != inputs:
            if stage not in self._programs:
                self._programs[stage] = _program(stage, self.variant.switches[stage])
            draw = self._draw(self._programs[stage], instances, setting, bulge)
            last = self._last[instances] = inputs, self._sides(draw)
        return last[1]

    def standby(self, stage: Stage, instances: Instances, setting: Setting) -> Iterator[Draw]:
        switches = self.variant.switches[stage]
        for program in {_program(stage, each) for each in (switches, without_short_cuts(switches))}:
            yield self._draw(program, instances, setting, 0.0)

    def tangent_uv_set(self, stage: Stage) -> int | None:
        return 0 if self.variant.switches[stage]["NORMAL_MAP"] else None

    def strengths(self) -> tuple[float, float, float]:
        """How strongly a change in A, D and S shows in the picture."""
        variant = self.variant
        base = variant.brightness.get("diffuse_map", 1.0)
        shine = variant.brightness.get("specular_map", 1.0)
        shine *= bool(variant.switches["per-fragment"]["SPECULAR"])
        ambient, diffuse, specular = map(root_mean_square, variant.colors)
        return base * ambient, base * diffuse, shine * specular

    def _draw(
        self, program: ProgramText, instances: Instances, setting: Setting, bulge: float
    ) -> Draw:
        uniforms: dict[str, Any] = self.variant.uniforms | {"uBulge": bulge}
        if tint := setting.lights.tint:
            uniforms["uLightColors"] = tint.colors * self.variant.colors
        textures: dict[str, TextureData | DepthMaps] = {
            sampler_of(key): texture for key, texture in self.variant.textures.items()
        }
        if setting.shadows.maps:
            textures["sShadowMaps"] = setting.shadows.maps
        return Draw(
            program,
            instances.vertices(program),
            instances.count,
            self.state,
            {name: value for name, value in uniforms.items() if name in program.words},
            {name: value for name, value in textures.items() if name in program.words},
        )

    def _sides(self, draw: Draw) -> tuple[Draw, ...]:
        """Lighting both sides in one vertex shader would run a Pi out of registers."""
        if "uSide" not in draw.program.words:
            return (draw,)
        return tuple(
            replace(
                draw,
                state=draw.state._replace(cull="back" if side > 0 else "front"),
                uniforms={**draw.uniforms, "uSide": side},
            )
            for side in (1.0, -1.0)
        )


def _program(stage: Stage, switches: Switches) -> ProgramText:
    return program_text(f"{stage}.vert", f"{stage}.frag", switches)
