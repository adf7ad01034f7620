"""Counts a scene's frame in each shading."""

from collections.abc import Sequence

from es_lighting.gles.textures import Size
from es_lighting.lab.cost.results import Cost
from es_lighting.lab.cost.work import CountedFrame
from es_lighting.renderer.painter import Painter
from es_lighting.renderer.play.resources import headless_resources
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading


def cost(scene: Scene, size: Size, shadings: Sequence[Shading]) -> Cost:
    with headless_resources() as resources:
        frames = {each: CountedFrame(Painter(resources), scene, size, each) for each in shadings}
        work = {shading: frame.work() for shading, frame in frames.items()}
        resources.context.check()
    return Cost(size, work)
