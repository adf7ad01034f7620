"""Bounds that hold a scene all through its clips, so that a camera framed on them can stand."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from es_lighting.formats.geometries import pose_scene
from es_lighting.formats.scenes.storage import completed
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.placement import Bounds
from es_lighting.scene.types import Scene

_MOMENTS = 24  # the frame's margin holds what reaches farther between two of them


def motion_bounds(scene: Scene) -> Bounds:
    """Of a checked scene."""
    pose = pose_scene(scene)
    if not pose.duration:
        return pose.bounds

    def each_moment() -> Iterator[Bounds]:
        for time in np.linspace(0, pose.duration * (1 - 1e-6), _MOMENTS).tolist():
            pose.update([], None, time)
            yield pose.bounds

    def support(directions: Doubles) -> Doubles:
        reach: Doubles = np.max([each.reach(directions) for each in each_moment()], axis=0)
        return reach

    moments = list(each_moment())
    low = np.min([each.centre - each.half_size for each in moments], axis=0)
    high = np.max([each.centre + each.half_size for each in moments], axis=0)
    centre, half_size = (low + high) / 2, (high - low) / 2
    by_spheres = max(np.linalg.norm(each.centre - centre) + each.radius for each in moments)
    radius = float(min(by_spheres, np.linalg.norm(half_size))) or 1.0
    return Bounds(centre, half_size, radius, support)


def live_motion_bounds(scene: Scene) -> Bounds:
    """Of a scene that the user has changed since it was checked."""
    return motion_bounds(completed(scene, Path.cwd()))
