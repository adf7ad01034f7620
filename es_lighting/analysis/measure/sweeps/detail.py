"""Error and time as the triangles get finer, up to the first detail that is good enough."""

import bisect
import copy
import math
from collections import Counter
from pathlib import Path

from msgspec.structs import replace

from es_lighting.analysis.measure.pair import RendererPair, faster_of
from es_lighting.analysis.measure.results import DetailStep, DetailSweep
from es_lighting.analysis.measure.timing import SECONDS, time_interleaved
from es_lighting.errors import InputError
from es_lighting.formats.geometries import pose_scene
from es_lighting.meshes.shapes import shape_triangles
from es_lighting.progress import with_progress
from es_lighting.scene import limits
from es_lighting.scene.geometry import Drawable, detail_of
from es_lighting.scene.model import ModelMesh
from es_lighting.scene.types import Object, Scene

# Far past the point where per-vertex shading saves time, and within a small board's memory.
MAX_TRIANGLES = limits.TRIANGLES // 5
MAX_FRAME_MS = 1000.0

# 1, 2, 3, 4, 6, 8, 12...: each has about twice the triangles of the one before.
_LEVELS = sorted({first * 2**doublings for first in (1, 3) for doublings in range(11)})
_EXTRA_STEPS = 2  # past the first good one, to show where the curves go
_STEP_SECONDS = SECONDS / 6


class Refiner:
    """Makes a scene finer, with triangles of about one size on every shape and model.

    A level is the detail of the kind with the largest triangles. So a floor of two triangles is
    cut up long before the fine model that stands on it. No object drops below its own detail.
    """

    def __init__(self, scene: Scene) -> None:
        pose = pose_scene(scene)
        kinds = list(map(_kind_of, scene.objects))
        rows = [
            (kinds[at], each)
            for at, each in zip(pose.row_objects.tolist(), pose.drawables, strict=True)
        ]
        self._instances = Counter(rows)
        triangles = {drawable: triangles_of(drawable) for _, drawable in self._instances}
        edges: dict[str, float] = {}  # roughly, at detail 1
        self._original_details: dict[str, int] = {}
        for (kind, drawable), radius in zip(rows, pose.placements.radius.tolist(), strict=True):
            edge = radius * drawable.detail / math.sqrt(triangles[drawable] or 1)
            edges[kind] = max(edge, edges.get(kind, 0))
            self._original_details[kind] = min(
                drawable.detail, self._original_details.get(kind, limits.DETAIL)
            )
        longest = max(edges.values())
        self._relative_edges = {
            kind: edge / longest if longest else 1 for kind, edge in edges.items()
        }

    def levels(self) -> list[int]:
        """From the scene as it is, which is level 0, for as long as the limits allow."""
        levels = [0]
        for level in _LEVELS:
            if level > limits.DETAIL or self._triangles(level) > MAX_TRIANGLES:
                break
            if self.details(level) != self.details(levels[-1]):
                levels.append(level)
        return levels

    def details(self, level: int) -> dict[str, int]:
        return {
            kind: max(original, int(level * self._relative_edges[kind]))
            for kind, original in self._original_details.items()
        }

    def _triangles(self, level: int) -> int:
        details = self.details(level)
        return sum(
            count * triangles_of(Drawable(source, max(detail, details[kind])))
            for (kind, (source, detail)), count in self._instances.items()
        )


def check_has_objects(scene: Scene) -> None:
    if not pose_scene(scene).drawables:
        raise InputError("sweep: this scene has no object to make finer or go around. Add one.")


def with_details(scene: Scene, details: dict[str, int]) -> Scene:
    """Every object of these kinds at no less than the detail of its kind."""
    finer = copy.copy(scene)
    finer.objects = [
        replace(obj, detail=max(detail_of(obj), details[kind]))
        if (kind := _kind_of(obj)) in details
        else obj
        for obj in scene.objects
    ]
    return finer


def sweep_detail(pair: RendererPair, scene: Scene, threshold: float) -> DetailSweep:
    refiner, original = Refiner(scene), pair.new_right_renderer()

    def step_at(level: int, seconds: float) -> DetailStep:
        details = refiner.details(level)
        finer = with_details(scene, details)
        difference = pair.difference(finer)
        draws = [
            pair.left.draw_function(finer),
            pair.right.draw_function(finer),
            original.draw_function(scene),
        ]
        left, right, before = time_interleaved(draws, seconds)
        return DetailStep(
            **vars(difference),
            detail=details,
            triangles=pair.left.triangles,
            left_ms=left.frame_ms,
            right_ms=right.frame_ms,
            original_ms=before.frame_ms,
            faster=faster_of(left, before),
        )

    def is_good(level: int) -> bool:
        return pair.difference(with_details(scene, refiner.details(level))).psnr_db >= threshold

    steps: list[DetailStep] = []
    enough: DetailStep | None = None
    untried, extra_steps = 0, 0
    for level in with_progress(refiner.levels(), "Raising the detail"):
        if enough is None and is_good(level):
            first = bisect.bisect_left(range(level), True, untried, key=is_good)
            enough = step_at(first, SECONDS)
            steps.append(enough)
        if not steps or steps[-1].detail != refiner.details(level):
            steps.append(step_at(level, _STEP_SECONDS))
            extra_steps += enough is not None
        untried = level + 1
        if extra_steps == _EXTRA_STEPS or steps[-1].left_ms > MAX_FRAME_MS:
            break
    return DetailSweep("detail", enough, tuple(steps))


def triangles_of(drawable: Drawable) -> int:
    source, detail = drawable
    if isinstance(source, ModelMesh):
        return detail**2 * sum(len(part.mesh.triangles) for part in source.parts)
    return shape_triangles(source, detail)


def _kind_of(obj: Object) -> str:
    """Empty for a group."""
    return obj.shape or Path(str(obj.model or "")).name
