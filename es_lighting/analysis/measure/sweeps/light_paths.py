"""The path along which a sweep or a benchmark moves a light."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pyglm import glm

from es_lighting.analysis.measure.sweeps.light_ranges import (
    direction_of,
    heading_of,
    position_range,
)
from es_lighting.scene.framing import as_tuple, eye_of, framed
from es_lighting.scene.lights import has_position
from es_lighting.scene.placement import Bounds
from es_lighting.scene.types import Camera, Light, Scene

_OVERHEAD = 80.0  # degrees of elevation, above which the azimuth hardly matters


@dataclass(frozen=True)
class LightPath:
    parameter: str
    low: float
    high: float
    current: float
    settings_at: Callable[[float], tuple[str, ...]]  # KEY=VALUE


def main_light(lights: list[Light]) -> int:
    """The one that --light moves, or else the first."""
    return next((at for at, light in enumerate(lights) if has_position(light)), 0)


def path_of(scene: Scene, index: int, bounds: Bounds) -> LightPath:
    light = scene.lights[index]
    if light.follow_camera:
        return _pan_path(scene.camera, bounds)
    if has_position(light):
        return _translation_path(light, f"lights.{index}.position", bounds)
    return _rotation_path(light, f"lights.{index}.direction")


def _translation_path(light: Light, key: str, bounds: Bounds) -> LightPath:
    assert light.position is not None
    x, y, z = light.position
    return LightPath(
        "x", *position_range(light, bounds, 0), x, lambda x: (vector_setting(key, (x, y, z)),)
    )


def _rotation_path(light: Light, key: str) -> LightPath:
    assert light.direction is not None
    azimuth, elevation = heading_of(light.direction)

    def towards(azimuth: float, elevation: float) -> tuple[str, ...]:
        x, y, z = (round(part, 6) for part in direction_of(azimuth, elevation))
        return (vector_setting(key, (x, y, z)),)

    if abs(elevation) > _OVERHEAD:
        return LightPath("elevation", -90, 90, elevation, lambda angle: towards(azimuth, angle))
    return LightPath("azimuth", -180, 180, azimuth, lambda angle: towards(angle, elevation))


def _pan_path(given: Camera, bounds: Bounds) -> LightPath:
    """A flashlight points where the camera does, so the camera turns, by half its view each way."""
    camera = framed(given, bounds)
    eye, up = eye_of(camera), glm.normalize(glm.dvec3(*camera.up))
    pinned: tuple[str, ...] = ()
    if given.position is None:  # or it would frame the scene anew about each target
        depth = f"camera.near={camera.near}", f"camera.far={camera.far}"
        pinned = vector_setting("camera.position", as_tuple(eye)), *depth

    def panned(degrees: float) -> tuple[str, ...]:
        rotation = glm.angleAxis(-math.radians(degrees), glm.vec3(up))
        target = eye + glm.dquat(rotation) * (glm.dvec3(*camera.target) - eye)
        return *pinned, vector_setting("camera.target", as_tuple(target))

    limit = max(round(camera.fov / 2), 1)
    return LightPath("pan", -limit, limit, 0.0, panned)


def vector_setting(key: str, vector: Sequence[float]) -> str:
    return f"{key}={','.join(f'{part + 0.0:.12g}' for part in vector)}"
