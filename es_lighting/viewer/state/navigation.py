"""Moving the camera, and circling a light."""

import math

from pyglm import glm

from es_lighting.scene.framing import as_tuple, axes_of, eye_of
from es_lighting.scene.placement import Bounds
from es_lighting.scene.types import Camera, Light
from es_lighting.scene.values import Vec3

_MAX_PITCH = math.radians(89)
_NEAREST, _FARTHEST = 1e-3, 1e3  # to the target, in radii of the scene


def orbit(camera: Camera, right: float, up: float) -> None:
    """Around the target, in radians."""
    target = glm.dvec3(*camera.target)
    _place(camera, target - _turned(camera, -right, -up), target)


def look(camera: Camera, right: float, up: float) -> None:
    """Turn on the spot, in radians."""
    eye = eye_of(camera)
    _place(camera, eye, eye + _turned(camera, right, up))


def aim(camera: Camera, direction: Vec3) -> None:
    eye, forward = eye_of(camera), glm.normalize(glm.dvec3(*direction))
    if abs(glm.dot(forward, glm.normalize(glm.dvec3(*camera.up)))) < 0.99999:
        _place(camera, eye, eye + forward * _distance(camera))


def walk(camera: Camera, steps: Vec3) -> None:
    """Right, up and forward, in distances to the target."""
    right, up, forward = axes_of(camera)
    shift = (right * steps[0] + up * steps[1] + forward * steps[2]) * _distance(camera)
    _place(camera, eye_of(camera) + shift, glm.dvec3(*camera.target) + shift)


def zoom(camera: Camera, factor: float, bounds: Bounds) -> None:
    if camera.ortho_height is not None:  # coming nearer would change nothing
        height = camera.ortho_height
        camera.ortho_height = _within_reach(height * factor, height, bounds)
        return
    distance = _within_reach(_distance(camera) * factor, _distance(camera), bounds)
    target = glm.dvec3(*camera.target)
    _place(camera, target - axes_of(camera)[2] * distance, target)


def circle(light: Light, radians: float, camera: Camera, bounds: Bounds) -> None:
    """About the middle of the scene. A flat scene is circled in front, never passed through."""
    thinnest = int(bounds.half_size.argmin())
    axis = glm.normalize(glm.dvec3(*camera.up))
    if bounds.half_size[thinnest] < 0.01 * bounds.radius:
        axis = glm.dvec3(*(float(each == thinnest) for each in range(3)))
    centre = glm.dvec3(*bounds.centre)

    def turned(vector: glm.dvec3) -> glm.dvec3:
        return glm.dvec3(glm.rotate(vector, radians, axis))

    if light.position is not None:
        light.position = as_tuple(centre + turned(glm.dvec3(*light.position) - centre))
    if light.direction is not None:
        light.direction = as_tuple(turned(glm.dvec3(*light.direction)))


def view_height(camera: Camera) -> float:
    """Of the picture, in distances to the target."""
    if camera.ortho_height is not None:
        return camera.ortho_height / _distance(camera)
    return 2 * math.tan(math.radians(camera.fov) / 2)


def _within_reach(wanted: float, before: float, bounds: Bounds) -> float:
    nearest, farthest = _NEAREST * bounds.radius, _FARTHEST * bounds.radius
    return min(max(wanted, min(nearest, before)), max(farthest, before))


def _distance(camera: Camera) -> float:
    return glm.distance(eye_of(camera), glm.dvec3(*camera.target))


def _turned(camera: Camera, right: float, up: float) -> glm.dvec3:
    """From eye to target after turning, which stops short of the poles."""
    across, _, forward = axes_of(camera)
    world_up = glm.normalize(glm.dvec3(*camera.up))
    pitch = math.asin(min(max(glm.dot(forward, world_up), -1), 1))
    pitch = min(max(pitch + up, -_MAX_PITCH), _MAX_PITCH)
    level = glm.cross(world_up, across) * math.cos(right) + across * math.sin(right)
    return glm.dvec3(level * math.cos(pitch) + world_up * math.sin(pitch)) * _distance(camera)


def _place(camera: Camera, eye: glm.dvec3, target: glm.dvec3) -> None:
    camera.position, camera.target = as_tuple(eye), as_tuple(target)
