"""Counts a scene's frame in each shading, and on each GPU that is asked for."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace

from es_lighting.analysis.cost.drivers import installation
from es_lighting.analysis.cost.drivers.gpus import GPUS
from es_lighting.analysis.cost.drivers.process import DriverProcess
from es_lighting.analysis.cost.instructions import InstructionCounter
from es_lighting.analysis.cost.results import Cost, Instructions, InstructionsAtRate
from es_lighting.analysis.cost.work import CountedFrame
from es_lighting.gles.textures import Size
from es_lighting.progress import with_progress
from es_lighting.renderer.play.resources import headless_resources
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading


def cost(
    scene: Scene,
    size: Size,
    shadings: Sequence[Shading],
    gpus: Sequence[str],
    confirm: Callable[[str], None],
) -> Cost:
    """`confirm` is told of a download before it starts, and raises to refuse it."""
    with headless_resources() as resources, ExitStack() as running:
        frames = {
            each: CountedFrame(SceneRenderer(resources), scene, size, each)
            for each in with_progress(shadings, "Drawing")
        }
        processes = {}
        for name in gpus:
            is_local = resources.context.device.renderer.startswith(GPUS[name].renderer)
            if not is_local:
                installation.ensure_installed(GPUS[name], confirm)
            processes[name] = running.enter_context(DriverProcess(GPUS[name], is_local=is_local))
        work = {shading: frames[shading].work() for shading in with_progress(shadings, "Counting")}
        counters = {name: InstructionCounter(process) for name, process in processes.items()}
        counts: dict[str, dict[Shading, Instructions]] = {name: {} for name in gpus}
        jobs = [(name, shading) for name in processes for shading in shadings]
        for name, shading in with_progress(jobs, "Compiling") if jobs else ():
            counts[name][shading] = counters[name].instructions(frames[shading])
        resources.context.check()
        versions = {name: process.version for name, process in processes.items()}
    return Cost(size, work, counts, versions, {n: break_even(counts[n], size) for n in counts})


def at_frame_rate(result: Cost, fps: float) -> Cost:
    """Adds `may_reach` to each GPU's counts."""

    def judged(counts: Instructions) -> Instructions:
        return InstructionsAtRate(**vars(counts), may_reach=may_reach(counts, fps))

    gpus = {
        gpu: {shading: judged(counts) for shading, counts in shadings.items()}
        for gpu, shadings in result.gpus.items()
    }
    return replace(result, gpus=gpus)


def may_reach(counts: Instructions, fps: float) -> bool | None:
    return None if counts.best_case_ms is None else counts.best_case_ms <= 1000 / fps


def gpus_too_slow(result: Cost, fps: float) -> list[str]:
    """Those on which no shading may reach the frame rate."""
    return [
        gpu
        for gpu, shadings in result.gpus.items()
        if all(may_reach(counts, fps) is False for counts in shadings.values())
    ]


def break_even(counts: Mapping[Shading, Instructions], size: Size) -> Size | None:
    """Fragments grow with the picture's area, and vertices do not."""
    if not {"per-vertex", "per-fragment"} <= counts.keys():
        return None
    per_vertex, per_fragment = counts["per-vertex"], counts["per-fragment"]
    fragment_work = (
        per_fragment.frame_fragment_instructions - per_vertex.frame_fragment_instructions
    )
    vertex_work = per_vertex.frame_instructions - per_fragment.frame_instructions + fragment_work
    if fragment_work <= 0 or vertex_work <= 0:
        return None
    scale = math.sqrt(vertex_work / fragment_work)
    return max(round(size[0] * scale), 1), max(round(size[1] * scale), 1)
