"""Cameras and the default light, fitted to what a scene holds."""

import math

from msgspec.structs import replace
from pyglm import glm

from es_lighting.scene.placement import Bounds
from es_lighting.scene.types import Camera, Light
from es_lighting.scene.values import Unplaced, Vec3

# Tuples are always unpacked into glm.dvec3: given whole, pyglm rounds them to 32 bits.

_MARGIN = 1.12
_RIGHT_AND_UP = (0.3, 0.25)  # a little off the front, so that a box looks like a box
_DEEPEST = 5000  # far / near; more would make 24-bit depth flicker


def as_tuple(vector: glm.dvec3) -> Vec3:
    return vector.x, vector.y, vector.z


def eye_of(camera: Camera) -> glm.dvec3:
    assert camera.position is not None, "frame the camera first"
    return glm.dvec3(*camera.position)


def axes_of(camera: Camera) -> tuple[glm.dvec3, glm.dvec3, glm.dvec3]:
    """The camera's right, up and forward."""
    forward = glm.normalize(glm.dvec3(*camera.target) - eye_of(camera))
    right = glm.normalize(glm.cross(forward, glm.dvec3(*camera.up)))
    return glm.dvec3(right), glm.dvec3(glm.cross(right, forward)), forward


def follows_bounds(camera: Camera) -> bool:
    """Whether `framed` may change it."""
    return camera.position is None


def framed(camera: Camera, bounds: Bounds) -> Camera:
    """The camera if it has a position; else one whose square view holds the bounds."""
    if camera.position is not None:
        return camera
    centre = glm.dvec3(*bounds.centre)
    target = glm.dvec3(*camera.target) if any(camera.target) else centre
    up = glm.normalize(glm.dvec3(*camera.up))
    front = glm.dvec3(0, 0, 1) if abs(up.z) < 0.9 else glm.dvec3(0, -1, 0)
    right = glm.normalize(glm.cross(up, front))
    back = glm.normalize(glm.cross(right, up) + _RIGHT_AND_UP[0] * right + _RIGHT_AND_UP[1] * up)
    radius = (bounds.radius + glm.distance(target, centre)) * _MARGIN
    eye = target + back * (radius / math.sin(math.radians(camera.fov) / 2))
    return with_fitted_depth(
        replace(camera, position=as_tuple(eye), target=as_tuple(target)), bounds
    )


def with_fitted_depth(camera: Camera, bounds: Bounds) -> Camera:
    """`near` and `far` about the bounds, with room for lamps that stand outside them."""
    distance = glm.distance(eye_of(camera), glm.dvec3(*bounds.centre))
    far = distance + 4 * bounds.radius
    return replace(camera, near=max((distance - bounds.radius) / 4, far / _DEEPEST), far=far)


def has_default_light(lights: list[Light]) -> bool:
    return any(isinstance(light.position, Unplaced) for light in lights)


def place_default_light(lights: list[Light], camera: Camera) -> None:
    """Half the eye's distance to its left and half above it."""
    right, up, _ = axes_of(camera)
    eye = eye_of(camera)
    position = eye + (up - right) * (glm.distance(eye, glm.dvec3(*camera.target)) / 2)
    for light in lights:
        if isinstance(light.position, Unplaced):
            light.position = as_tuple(position)
