"""Counts a scene's frame in each shading, and on each GPU that is asked for."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack

from es_lighting.analysis.cost.drivers import store
from es_lighting.analysis.cost.drivers.gpus import GPUS
from es_lighting.analysis.cost.drivers.session import Session
from es_lighting.analysis.cost.instructions import Compiler
from es_lighting.analysis.cost.results import Cost, Instructions
from es_lighting.analysis.cost.work import CountedFrame
from es_lighting.analysis.progress import with_progress
from es_lighting.gles.textures import Size
from es_lighting.renderer.play.resources import headless_resources
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading


def cost(
    scene: Scene,
    size: Size,
    shadings: Sequence[Shading],
    gpus: Sequence[str],
    ask: Callable[[str], None],
) -> Cost:
    """`ask` is told of a download before it starts, and raises to refuse it."""
    with headless_resources() as resources, ExitStack() as running:
        frames = {
            each: CountedFrame(SceneRenderer(resources), scene, size, each) for each in shadings
        }
        sessions = {}
        for name in gpus:
            is_here = resources.context.device.renderer.startswith(GPUS[name].renderer)
            if not is_here:
                store.provide(GPUS[name], ask)
            sessions[name] = running.enter_context(Session(GPUS[name], is_here=is_here))
        work = {shading: frame.work() for shading, frame in frames.items()}
        compilers = {name: Compiler(session) for name, session in sessions.items()}
        counts: dict[str, dict[Shading, Instructions]] = {name: {} for name in gpus}
        jobs = [(name, shading) for name in sessions for shading in shadings]
        for name, shading in with_progress(jobs, "Compiling") if jobs else ():
            counts[name][shading] = compilers[name].instructions(frames[shading])
        resources.context.check()
        versions = {name: session.version for name, session in sessions.items()}
    return Cost(size, work, counts, versions, {n: break_even(counts[n], size) for n in counts})


def break_even(counts: Mapping[Shading, Instructions], size: Size) -> Size | None:
    """Fragments grow with the picture's area, and vertices do not."""
    if not {"per-vertex", "per-fragment"} <= counts.keys():
        return None
    per_vertex, per_fragment = counts["per-vertex"], counts["per-fragment"]
    at_fragments = per_fragment.frame_fragment_instructions - per_vertex.frame_fragment_instructions
    at_vertices = per_vertex.frame_instructions - per_fragment.frame_instructions + at_fragments
    if at_fragments <= 0 or at_vertices <= 0:
        return None
    scale = math.sqrt(at_vertices / at_fragments)
    return max(round(size[0] * scale), 1), max(round(size[1] * scale), 1)
