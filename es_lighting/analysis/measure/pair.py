"""Draws the two sides of a comparison, each with a renderer of its own."""

from collections import defaultdict
from dataclasses import dataclass
from functools import partial

import numpy as np
from PIL import Image

from es_lighting.analysis.cost.work import CountedFrame
from es_lighting.analysis.measure.advice import estimate_instructions
from es_lighting.analysis.measure.difference import Difference, Pixels, heat_map, measure
from es_lighting.analysis.measure.results import AutoChoice, Comparison, Faster, SideResult
from es_lighting.analysis.measure.sides import Side
from es_lighting.analysis.measure.timing import DrawFunction, Timing
from es_lighting.gles.textures import Size
from es_lighting.renderer.batching.render_list import VisibleBatch
from es_lighting.renderer.builder import Options
from es_lighting.renderer.frequencies import Choice
from es_lighting.renderer.play.resources import Resources
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.scene.types import Scene


@dataclass(frozen=True, eq=False)
class Capture:
    """Both sides and their heat map, for people to look at."""

    caption: str
    difference: Difference
    pictures: tuple[Image.Image, ...]


class SideRenderer:
    def __init__(self, resources: Resources, side: Side, size: Size) -> None:
        self.side, self.size = side, size
        self._resources = resources
        self._scene_renderer = SceneRenderer(resources)

    def pixels(self, scene: Scene, *, coverage: bool = True) -> Pixels:
        options = Options(self.side.shading, coverage=coverage)
        pixels = self._scene_renderer.draw(self.side.scene(scene), self.size, options).read()
        self._resources.context.check()
        return pixels

    def draw_function(self, scene: Scene) -> DrawFunction:
        """One frame as a window would draw it, with all other work done beforehand."""
        options = Options(self.side.shading)
        return partial(self._scene_renderer.draw, self.side.scene(scene), self.size, options)

    @property
    def triangles(self) -> int:
        """Those sent to the GPU for the last picture."""
        groups = self._scene_renderer.builder.visible
        return sum(
            len(group.rows) * len(group.instances.buffers.mesh.triangles) for group in groups
        )

    @property
    def lost_maps(self) -> set[str]:
        """The maps that the last picture could not show, where it lit per vertex."""
        groups = self._scene_renderer.builder.visible
        lit = {group.batch for group in groups if group.choice.stage == "per-vertex"}
        return {
            key
            for batch in lit
            for key in (batch.variant.maps.pictures if batch.variant else ())
            if key == "metallic_roughness_map"
            or (key == "normal_map" and batch.material.normal_strength)
        }

    def result(self, scene: Scene, timing: Timing) -> SideResult:
        """Describes the last picture, which was of `scene`."""
        side, scene = self.side, self.side.scene(scene)
        return SideResult(
            label=side.label,
            settings=(f"render.shading={side.shading}",) * bool(side.shading) + side.settings,
            frame_ms=timing.frame_ms,
            frame_spread_ms=timing.spread_ms,
            triangles=self.triangles,
            work=self._work(scene),
            choices=self._choices() if "auto" in side.shadings(scene) else (),
        )

    def _work(self, scene: Scene) -> int:
        with SceneRenderer(self._resources) as scene_renderer:
            counted = CountedFrame(scene_renderer, scene, self.size, self.side.shading)
            return estimate_instructions(counted.work(), self.side, scene)

    def _choices(self) -> tuple[AutoChoice, ...]:
        groups: dict[Choice, list[VisibleBatch]] = defaultdict(list)
        for group in self._scene_renderer.builder.visible:
            groups[group.choice].append(group)
        order = ("per-vertex", "mixed", "per-fragment")
        cheapest_first = sorted(
            groups, key=lambda choice: (order.index(choice.stage), choice.tessellation, choice)
        )
        return tuple(self._chosen(choice, groups[choice]) for choice in cheapest_first)

    def _chosen(self, choice: Choice, groups: list[VisibleBatch]) -> AutoChoice:
        builder = self._scene_renderer.builder
        count = len(builder.lights.lights)
        lights: tuple[float, float] = (
            (count, 0) if choice.frequency == "per-fragment" else (0, count)
        )
        if choice.frequency in ("light-list", "mixed") and (auto := builder.auto):
            lights = auto.lights_of(np.concatenate([group.items for group in groups]))
        objects = builder.batches.objects_of(np.concatenate([group.rows for group in groups]))
        parts = sorted({group.batch.part.name for group in groups} - {""})
        at_fragments, at_vertices = (round(each, 1) for each in lights)
        return AutoChoice(
            choice.stage,
            choice.tessellation,
            tuple(objects),
            tuple(parts),
            at_fragments,
            at_vertices,
        )


class RendererPair:
    def __init__(self, resources: Resources, sides: tuple[Side, Side], size: Size) -> None:
        self.left, self.right = (SideRenderer(resources, side, size) for side in sides)
        self._resources = resources

    def new_right_renderer(self) -> SideRenderer:
        """For timing a second scene: one renderer would rebuild its caches at every switch."""
        return SideRenderer(self._resources, self.right.side, self.right.size)

    def pixels(self, scene: Scene) -> tuple[Pixels, Pixels]:
        return self.left.pixels(scene), self.right.pixels(scene)

    def difference(self, scene: Scene) -> Difference:
        return measure(*self.pixels(scene))

    def capture(self, scene: Scene, caption: str) -> Capture:
        """The lamps show in the pictures, though not in the heat map or the figures."""
        measured = self.pixels(scene)
        displayed = [
            renderer.pixels(scene, coverage=False)
            if renderer.side.scene(scene).render.lamps
            else pixels
            for renderer, pixels in zip((self.left, self.right), measured, strict=True)
        ]
        pictures = (
            Image.fromarray(each).convert("RGB") for each in (*displayed, heat_map(*measured))
        )
        return Capture(caption, measure(*measured), tuple(pictures))


@dataclass(frozen=True)
class ComparisonRun:
    """A finished comparison, and the means to draw its pictures."""

    result: Comparison
    scene: Scene
    pair: RendererPair


def faster_of(left: Timing, right: Timing) -> Faster:
    return "left" if left.beats(right) else "right" if right.beats(left) else "tie"
