"""Error and time as the triangles get finer, up to the first detail that is good enough."""

import bisect
import copy
import math
from pathlib import Path

from msgspec.structs import replace

from es_lighting.analysis.measure.pair import Pair, faster_of
from es_lighting.analysis.measure.results import DetailStep, DetailSweep
from es_lighting.analysis.measure.timing import SECONDS, time_in_turns
from es_lighting.analysis.progress import with_progress
from es_lighting.errors import InputError
from es_lighting.formats.geometries import geometries_of
from es_lighting.scene import limits
from es_lighting.scene.geometry import Geometry, detail_of
from es_lighting.scene.placement import place
from es_lighting.scene.types import Object, Scene

# Far past the point where per-vertex shading saves time, and within a small board's memory.
MOST_TRIANGLES = limits.TRIANGLES // 5
SLOWEST_MS = 1000.0

# 1, 2, 3, 4, 6, 8, 12...: each has about twice the triangles of the one before.
_RUNGS = sorted({first * 2**doublings for first in (1, 3) for doublings in range(11)})
_STEPS_BEYOND = 2  # past the first good one, to show where the curves go
_STEP_SECONDS = SECONDS / 6


class Refiner:
    """Makes a scene finer, with triangles of about one size on every shape and model.

    A level is the detail of the kind with the largest triangles. So a floor of two triangles is
    cut up long before the fine model that stands on it. No object drops below its own detail.
    """

    def __init__(self, scene: Scene) -> None:
        self._geometries = geometries_of(scene.objects)
        self._kinds = [_kind_of(thing) for thing in scene.objects]
        radii = place(scene.objects, self._geometries).radius.tolist()
        edges: dict[str, float] = {}  # roughly, at detail 1
        self._own: dict[str, int] = {}
        for kind, geometry, radius in zip(self._kinds, self._geometries, radii, strict=True):
            edge = radius * geometry.detail / math.sqrt(geometry.triangles)
            edges[kind] = max(edge, edges.get(kind, 0))
            self._own[kind] = min(geometry.detail, self._own.get(kind, limits.DETAIL))
        longest = max(edges.values())
        self._shares = {kind: edge / longest if longest else 1 for kind, edge in edges.items()}

    def levels(self) -> list[int]:
        """From the scene as it is, which is level 0, for as long as the limits allow."""
        levels = [0]
        for level in _RUNGS:
            if level > limits.DETAIL or self._triangles(level) > MOST_TRIANGLES:
                break
            if self.details(level) != self.details(levels[-1]):
                levels.append(level)
        return levels

    def details(self, level: int) -> dict[str, int]:
        return {kind: max(own, int(level * self._shares[kind])) for kind, own in self._own.items()}

    def _triangles(self, level: int) -> int:
        details = self.details(level)
        return sum(
            Geometry(geometry.source, max(geometry.detail, details[kind])).triangles
            for kind, geometry in zip(self._kinds, self._geometries, strict=True)
        )


def check_has_objects(scene: Scene) -> None:
    if not scene.objects:
        raise InputError("sweep: this scene has no object to make finer or go around. Add one.")


def with_details(scene: Scene, details: dict[str, int]) -> Scene:
    """Every object at no less than the detail of its kind."""
    finer = copy.copy(scene)
    finer.objects = [
        replace(thing, detail=max(detail_of(thing), details[_kind_of(thing)]))
        for thing in scene.objects
    ]
    return finer


def sweep_detail(pair: Pair, scene: Scene, threshold: float) -> DetailSweep:
    refiner, original = Refiner(scene), pair.second_right()

    def step_at(level: int, seconds: float) -> DetailStep:
        details = refiner.details(level)
        finer = with_details(scene, details)
        difference = pair.difference(finer)
        draws = [pair.left.drawing(finer), pair.right.drawing(finer), original.drawing(scene)]
        left, right, before = time_in_turns(draws, seconds)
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
    untried, beyond = 0, 0
    for level in with_progress(refiner.levels(), "Raising the detail"):
        if enough is None and is_good(level):
            first = bisect.bisect_left(range(level), True, untried, key=is_good)
            enough = step_at(first, SECONDS)
            steps.append(enough)
        if not steps or steps[-1].detail != refiner.details(level):
            steps.append(step_at(level, _STEP_SECONDS))
            beyond += enough is not None
        untried = level + 1
        if beyond == _STEPS_BEYOND or steps[-1].left_ms > SLOWEST_MS:
            break
    return DetailSweep("detail", enough, tuple(steps))


def _kind_of(thing: Object) -> str:
    return thing.shape or Path(str(thing.model)).name
