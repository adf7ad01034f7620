"""Which side to use: the cheaper one if it is good enough, and otherwise the better one."""

from typing import NamedTuple

from es_lighting.analysis.cost.results import Work
from es_lighting.analysis.measure.results import (
    Comparison,
    DetailSweep,
    SideName,
    WorstCaseStep,
    WorstCaseSweep,
    all_sweeps,
)
from es_lighting.analysis.measure.sides import Side
from es_lighting.scene.types import Scene

# Instructions, about as a Raspberry Pi 4's compiler counts them, binning included.
_VERTEX_COST, _FRAGMENT_COST, _LIGHT_COST = 90, 12, 45
WORK_TIE_RATIO = 1.03
_QUALITY_RANK = {"per-vertex": 0, "auto": 1, "per-fragment": 2}


class Advice(NamedTuple):
    side: SideName
    cheaper: SideName | None
    reference: SideName  # the side of higher quality, which the other is judged against
    by_times: bool
    passes: bool
    may_bake: bool  # per-vertex fails, and no clip plays


def estimate_instructions(work: Work, side: Side, scene: Scene) -> int:
    """Shader instructions in a frame, roughly. `scene` is the side's own."""
    if work.vertex_lights is None or work.fragment_lights is None:  # users' shaders do not say
        invocations = work.fragments if _shading_of(side, scene) else work.vertices
        lights = invocations * len(scene.lights)
    else:
        lights = work.vertex_lights + work.fragment_lights
    vertices = work.vertices + work.shadow_maps.vertices + work.deforming.vertices
    return _VERTEX_COST * vertices + _FRAGMENT_COST * work.fragments + _LIGHT_COST * lights


def advise(result: Comparison, sides: tuple[Side, Side], scenes: tuple[Scene, Scene]) -> Advice:
    left, right = map(_quality, sides, scenes)
    by_times = not result.device.software and result.faster != "tie"
    cheaper: SideName | None = None
    if by_times:
        cheaper = "left" if result.faster == "left" else "right"
    elif max(works := (result.left.work, result.right.work)) > WORK_TIE_RATIO * min(works):
        cheaper = "left" if works[0] < works[1] else "right"
    elif left[1:] != right[1:]:  # fewer bits or samples, which no count shows
        cheaper = "left" if left[1:] < right[1:] else "right"
    reference: SideName = (
        "left" if left > right or (left == right and cheaper == "right") else "right"
    )
    worst = worst_step(result)
    lowest = worst[1].psnr_db if worst else result.psnr_db
    passes = not result.inconclusive and lowest >= result.threshold_db
    per_vertex_fails = min(left[0], right[0]) == 0 < max(left[0], right[0]) and not passes
    may_bake = per_vertex_fails and not (result.motion or result.inconclusive)
    side = cheaper if cheaper and passes else reference
    return Advice(side, cheaper, reference, by_times, passes, may_bake)


def worst_step(result: Comparison) -> tuple[WorstCaseSweep, WorstCaseStep] | None:
    """The worst step of any sweep, if that is worse than the scene as it is."""
    sweeps = [sweep for sweep in all_sweeps(result) if not isinstance(sweep, DetailSweep)]
    sweep = min(sweeps, key=lambda each: each.worst.psnr_db, default=None)
    return (sweep, sweep.worst) if sweep and sweep.worst.psnr_db < result.psnr_db else None


def _shading_of(side: Side, scene: Scene) -> int:
    return min(map(_QUALITY_RANK.__getitem__, side.shadings(scene)), default=0)


def _quality(side: Side, scene: Scene) -> tuple[int, ...]:
    render = scene.render
    return _shading_of(side, scene), render.precision == "highp", render.samples, render.bounces
