"""The path along which a sweep or a benchmark moves a light."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from pyglm import glm

from es_lighting.analysis.measure.sweeps.light_ranges import (
    direction_of,
    heading_of,
    position_range,
)
from es_lighting.analysis.measure.sweeps.settings import Placer
from es_lighting.formats.geometries import pose_scene
from es_lighting.scene.framing import as_tuple, eye_of, framed
from es_lighting.scene.lights import has_position
from es_lighting.scene.placement import Bounds
from es_lighting.scene.types import Camera, Light, Scene
from es_lighting.scene.values import triple

_OVERHEAD = 80.0  # degrees of elevation, above which the azimuth hardly matters


@dataclass(frozen=True)
class LightPath:
    parameter: str
    low: float
    high: float
    current: float
    settings_at: Callable[[float], tuple[str, ...]]  # KEY=VALUE


def main_light(lights: list[Light]) -> int:
    """The first that has a position, or else the first that shines. Give the world's lights."""
    order = [(not has_position(light), not any(triple(light.color))) for light in lights]
    return order.index(min(order)) if order else 0


def path_of(scene: Scene, index: int, bounds: Bounds) -> LightPath:
    """Its parameter is in the world, and its settings are in the parent's coordinates."""
    light, camera, parent = scene.lights[index], scene.camera, None
    if light.follow_camera:
        if camera.parent:
            pose = pose_scene(scene)
            camera, parent = pose.world_camera(camera), pose.parent_matrix(camera.parent)
        return _pan_path(camera, Placer("camera", parent), bounds)
    if light.parent:
        pose = pose_scene(scene)
        (light,), parent = pose.world_lights([light]), pose.parent_matrix(light.parent)
    placer = Placer(f"lights.{index}", parent)
    if light.type == "directional":
        return _rotation_path(light, placer)
    return _translation_path(light, placer, bounds)


def _translation_path(light: Light, placer: Placer, bounds: Bounds) -> LightPath:
    assert light.position is not None
    x, y, z = light.position
    return LightPath(
        "x", *position_range(light, bounds, 0), x, lambda x: (placer.point("position", (x, y, z)),)
    )


def _rotation_path(light: Light, placer: Placer) -> LightPath:
    assert light.direction is not None
    azimuth, elevation = heading_of(light.direction)

    def towards(azimuth: float, elevation: float) -> tuple[str, ...]:
        direction = [round(part, 6) for part in direction_of(azimuth, elevation)]
        return (placer.direction("direction", direction),)

    if abs(elevation) > _OVERHEAD:
        return LightPath("elevation", -90, 90, elevation, lambda angle: towards(azimuth, angle))
    return LightPath("azimuth", -180, 180, azimuth, lambda angle: towards(angle, elevation))


def _pan_path(given: Camera, placer: Placer, bounds: Bounds) -> LightPath:
    """A flashlight points where the camera does, so the camera turns, by half its view each way."""
    camera = framed(given, bounds)
    eye, up = eye_of(camera), glm.normalize(glm.dvec3(*camera.up))
    pinned: tuple[str, ...] = ()
    if given.position is None:  # or it would frame the scene anew about each target
        depth = f"camera.near={camera.near}", f"camera.far={camera.far}"
        pinned = placer.point("position", as_tuple(eye)), *depth

    def panned(degrees: float) -> tuple[str, ...]:
        rotation = glm.angleAxis(-math.radians(degrees), glm.vec3(up))
        target = eye + glm.dquat(rotation) * (glm.dvec3(*camera.target) - eye)
        return *pinned, placer.point("target", as_tuple(target))

    half_view = camera.fov / 2
    if camera.ortho_height is not None:
        half_view = math.degrees(math.atan2(camera.ortho_height / 2, math.dist(eye, camera.target)))
    limit = max(round(half_view), 1)
    return LightPath("pan", -limit, limit, 0.0, panned)
