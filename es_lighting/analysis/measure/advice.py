"""Which side to use. Quality comes first; then what the frame costs."""

from typing import NamedTuple

from es_lighting.analysis.cost.results import Work
from es_lighting.analysis.measure.results import (
    Comparison,
    DetailSweep,
    LightStep,
    LightSweep,
    ViewStep,
    ViewSweep,
    Which,
)
from es_lighting.analysis.measure.sides import Side
from es_lighting.scene.types import Scene

# Instructions, about as a Raspberry Pi 4's compiler counts them, binning included.
_A_VERTEX, _A_FRAGMENT, _A_LIGHT = 90, 12, 45
SAME_WORK = 1.03
_FINENESS = {"per-vertex": 0, "auto": 1, "per-fragment": 2}


class Advice(NamedTuple):
    side: Which
    cheaper: Which | None
    finer: Which  # the side that the other is judged against
    by_times: bool
    passes: bool


def work_of(work: Work, side: Side, scene: Scene) -> int:
    """Shader instructions in a frame, roughly. `scene` is the side's own."""
    if work.vertex_lights is None or work.fragment_lights is None:  # users' shaders do not say
        runs = work.fragments if _shading_of(side, scene) else work.vertices
        lights = runs * len(scene.lights)
    else:
        lights = work.vertex_lights + work.fragment_lights
    vertices = work.vertices + work.shadow_maps.vertices
    return _A_VERTEX * vertices + _A_FRAGMENT * work.fragments + _A_LIGHT * lights


def advise(result: Comparison, sides: tuple[Side, Side], scenes: tuple[Scene, Scene]) -> Advice:
    left, right = map(_fineness, sides, scenes)
    by_times = not result.device.software and result.faster != "tie"
    cheaper: Which | None = None
    if by_times:
        cheaper = "left" if result.faster == "left" else "right"
    elif max(works := (result.left.work, result.right.work)) > SAME_WORK * min(works):
        cheaper = "left" if works[0] < works[1] else "right"
    elif left[1:] != right[1:]:  # fewer bits or samples, which no count shows
        cheaper = "left" if left[1:] < right[1:] else "right"
    finer: Which = "left" if left > right or (left == right and cheaper == "right") else "right"
    worst = worst_of(result)
    lowest = worst[1].psnr_db if worst else result.psnr_db
    passes = not result.inconclusive and lowest >= result.threshold_db
    return Advice(cheaper if cheaper and passes else finer, cheaper, finer, by_times, passes)


def worst_of(result: Comparison) -> tuple[LightSweep | ViewSweep, LightStep | ViewStep] | None:
    """The worst step of any sweep, if that is worse than the scene as it is."""
    sweeps = [sweep for sweep in result.sweeps if not isinstance(sweep, DetailSweep)]
    sweep = min(sweeps, key=lambda each: each.worst.psnr_db, default=None)
    return (sweep, sweep.worst) if sweep and sweep.worst.psnr_db < result.psnr_db else None


def _shading_of(side: Side, scene: Scene) -> int:
    shadings = (side.shading or each.shading or scene.render.shading for each in scene.objects)
    return min(map(_FINENESS.__getitem__, shadings), default=0)


def _fineness(side: Side, scene: Scene) -> tuple[int, ...]:
    render = scene.render
    return _shading_of(side, scene), render.precision == "highp", render.samples, render.bounces
