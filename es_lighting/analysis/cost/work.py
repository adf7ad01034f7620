"""The draws, vertices and fragments of a frame, which are the same on every GPU."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from es_lighting.analysis.cost.fragments import count_fragments
from es_lighting.analysis.cost.iterations import (
    SHADER_STAGES,
    ShaderStage,
    mean_iterations,
    vertices_used,
)
from es_lighting.analysis.cost.loops import GlslText, Span
from es_lighting.analysis.cost.results import Deforming, Totals, Work
from es_lighting.gles.textures import Size
from es_lighting.renderer.builder import Options
from es_lighting.renderer.frame import BufferData, Draw, FeedbackPass, Pass, ProgramText
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading

_ADDS_A_LIGHT = re.compile(r"\bvoid addLight\([^{]*\{")  # in phong_model.glsl and ggx_model.glsl


@dataclass(frozen=True, eq=False)
class ProgramDraws:
    """The draws of one pass that share a program."""

    draws: tuple[Draw, ...]
    render_pass: Pass
    invocations: dict[ShaderStage, int]  # how many vertices and fragments
    feedback: FeedbackPass | None = None  # if its one draw is this pass's

    @property
    def program(self) -> ProgramText:
        return self.draws[0].program


class CountedFrame:
    """Valid until its renderer builds another frame. The context must be current."""

    def __init__(
        self, scene_renderer: SceneRenderer, scene: Scene, size: Size, shading: Shading | None
    ) -> None:
        self._scene_renderer = scene_renderer
        self._iterations: dict[object, list[float]] = {}
        self.frame = scene_renderer.build(scene, size, Options(shading, single_frame=True))
        self.picture = list(self._count(self.frame.passes[-1]))
        self.deforming = list(map(_feedback_draws, self.frame.feedback))

    def totals(self) -> Totals:
        return _totals(self.picture)

    def work(self) -> Work:
        shadow_maps = [part for each in self.frame.passes[:-1] for part in self._count(each)]
        vertex_work, fragment_work = map(self._lights, SHADER_STAGES)
        return Work(
            **vars(self.totals()),
            vertex_lights=vertex_work,
            fragment_lights=fragment_work,
            shadow_maps=_totals(shadow_maps),
            deforming=Deforming(len(self.deforming), _totals(self.deforming).vertices),
        )

    def iterations(
        self, part: ProgramDraws, stage: ShaderStage, spans: Sequence[Span]
    ) -> list[float]:
        if (key := (part, stage, *spans)) not in self._iterations:
            where = self._scene_renderer, self.frame, part.render_pass
            self._iterations[key] = mean_iterations(*where, part.draws, stage, spans)
        return self._iterations[key]

    def _count(self, render_pass: Pass) -> Iterator[ProgramDraws]:
        by_program: dict[ProgramText, list[Draw]] = {}
        for draw in render_pass.draws:
            by_program.setdefault(draw.program, []).append(draw)
        groups, used = list(by_program.values()), cache(vertices_used)
        counts = count_fragments(self._scene_renderer, self.frame, render_pass, groups)
        for draws, fragments in zip(groups, counts, strict=True):
            vertices = sum(len(used(draw.vertices)) * draw.instances for draw in draws)
            yield ProgramDraws(
                tuple(draws), render_pass, {"vertex": vertices, "fragment": fragments}
            )

    def _lights(self, stage: ShaderStage) -> int | None:
        if any(group.batch.technique.user for group in self._scene_renderer.builder.visible):
            return None
        total = 0.0
        for part in self.picture:
            adders = _ADDS_A_LIGHT.finditer(GlslText(getattr(part.program, stage)).text)
            starts = [(found.end(), found.end()) for found in adders]
            total += part.invocations[stage] * sum(self.iterations(part, stage, starts))
        return round(total)


def _feedback_draws(feedback: FeedbackPass) -> ProgramDraws:
    """As a draw of points, with which its loops' iterations can be measured."""
    points = BufferData(np.arange(feedback.vertices, dtype=np.uint32)[:, np.newaxis])
    draws = (replace(feedback.draw, vertices=replace(feedback.draw.vertices, indices=points)),)
    vertices = feedback.vertices * feedback.draw.instances
    return ProgramDraws(draws, Pass(draws, {}), {"vertex": vertices, "fragment": 0}, feedback)


def _totals(parts: Sequence[ProgramDraws]) -> Totals:
    vertices, fragments = (
        sum(part.invocations[stage] for part in parts) for stage in SHADER_STAGES
    )
    return Totals(sum(len(part.draws) for part in parts), vertices, fragments)
