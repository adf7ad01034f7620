"""Cameras and the default light, fitted to what a scene holds."""

import copy
import math

import numpy as np
from msgspec.structs import replace
from pyglm import glm

from es_lighting.scene.placement import Bounds
from es_lighting.scene.types import Camera, Light
from es_lighting.scene.values import Unplaced, Vec3, if_set

# Tuples are always unpacked into glm.dvec3: given whole, pyglm rounds them to 32 bits.

SPHERE_MARGIN = 1.12
_RIGHT_AND_UP = (0.3, 0.25)  # a little off the front, so that a box looks like a box
_SLOPE, _MAX_SLOPE = 0.35, 1.6  # likewise, for a cube and for a sheet that faces that way
CLOSE_UP_FILL = 0.88  # of a close-up's width or height
MAX_DEPTH_RATIO = 5000  # far / near; more would make 24-bit depth flicker


def as_tuple(vector: glm.dvec3) -> Vec3:
    """Not pyglm's own to_tuple(), which leaks its floats on every call."""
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
    return camera.position is None or if_set(camera.near) is None or if_set(camera.far) is None


def framed(camera: Camera, bounds: Bounds, aspect: float = 1.0) -> Camera:
    """The camera for a picture of this aspect, with its position, near and far all set."""
    if camera.position is None:
        return with_fitted_depth(positioned(camera, bounds, aspect), bounds)
    return _with_widened_depth(camera, bounds)


def positioned(camera: Camera, bounds: Bounds, aspect: float = 1.0) -> Camera:
    """The camera if it has a position; else one that holds the bounds at `framed_aspect`."""
    if camera.position is not None:
        return camera
    if camera.direction is None:
        return _fit_bounding_sphere(camera, bounds, _view_offset(camera.up, *_RIGHT_AND_UP))
    return _fit_vertices(camera, bounds, -glm.normalize(glm.dvec3(*camera.direction)), aspect)


def framed_aspect(camera: Camera, aspect: float) -> float:
    """The shape that a camera without a position is fitted to, in a picture of this aspect."""
    return 1.0 if camera.direction is None else aspect


def fitted_to_sphere(camera: Camera, bounds: Bounds, aspect: float) -> Camera:
    """A camera with the same direction that sees the whole bounding sphere."""
    back = -axes_of(positioned(camera, bounds))[2]
    aimed = camera if camera.position is None else replace(camera, target=(0.0, 0.0, 0.0))
    fitted = _fit_bounding_sphere(aimed, bounds, back, min(aspect, 1.0))
    nearest, farthest = _depth_range(fitted, bounds)
    if fitted.near > nearest or camera.position is None:
        fitted.near = Camera().near
    if fitted.far < farthest or camera.position is None:
        fitted.far = Camera().far
    return fitted


def best_direction(up: Vec3, bounds: Bounds) -> Vec3:
    """A view from the front, shifted towards a side or top that has a much larger area."""
    sizes = np.maximum(bounds.half_size, bounds.radius / 100)
    right, world_up, front = (
        float(np.abs(np.array(axis)) @ (sizes.prod() / sizes)) for axis in _world_axes(up)
    )
    aside, above = (
        min(max(_SLOPE * area / beside, minimum), _MAX_SLOPE)
        for area, beside, minimum in zip(
            (right, world_up), (front, max(front, right)), _RIGHT_AND_UP, strict=True
        )
    )
    x, y, z = (round(-part, 3) for part in _view_offset(up, aside, above * math.hypot(1, aside)))
    return x, y, z


def _world_axes(up: Vec3) -> tuple[glm.dvec3, glm.dvec3, glm.dvec3]:
    """The world's right, up and front."""
    world_up = glm.normalize(glm.dvec3(*up))
    front = glm.dvec3(0, 0, 1) if abs(world_up.z) < 0.9 else glm.dvec3(0, -1, 0)
    right = glm.dvec3(glm.normalize(glm.cross(world_up, front)))
    return right, world_up, glm.dvec3(glm.cross(right, world_up))


def _view_offset(up: Vec3, aside: float, above: float) -> glm.dvec3:
    right, world_up, front = _world_axes(up)
    return glm.normalize(front + aside * right + above * world_up)


def _fit_bounding_sphere(
    camera: Camera, bounds: Bounds, back: glm.dvec3, aspect: float = 1.0
) -> Camera:
    centre = glm.dvec3(*bounds.centre)
    target = glm.dvec3(*camera.target) if any(camera.target) else centre
    radius = (bounds.radius + glm.distance(target, centre)) * SPHERE_MARGIN
    half_angle = math.atan(math.tan(math.radians(camera.fov) / 2) * aspect)
    eye = target + back * (radius / math.sin(half_angle))
    return replace(camera, position=as_tuple(eye), target=as_tuple(target))


def _fit_vertices(camera: Camera, bounds: Bounds, back: glm.dvec3, aspect: float) -> Camera:
    """Move each side plane of the frustum inwards until it touches a vertex."""
    right = glm.normalize(glm.cross(glm.dvec3(*camera.up), back))
    across, behind = np.array([right, glm.cross(back, right)]), np.array(back)
    slopes = math.tan(math.radians(camera.fov) / 2) * CLOSE_UP_FILL * np.array([aspect, 1.0])
    tilt = np.outer(slopes, behind)
    normals = np.vstack([tilt + across, tilt - across, behind])
    target = np.array(camera.target) if any(camera.target) else bounds.centre
    reach = bounds.reach(normals) - normals @ target
    shift = np.zeros(2) if any(camera.target) else (reach[:2] - reach[2:4]) / 2
    distance = (np.maximum(reach[:2] - shift, reach[2:4] + shift) / slopes).max()
    target = target + shift @ across
    eye = target + behind * max(distance, reach[4] + bounds.radius / 10)
    return replace(camera, position=tuple(eye.tolist()), target=tuple(target.tolist()))


def _depth_range(camera: Camera, bounds: Bounds) -> tuple[float, float]:
    """How far along the view the bounds begin and end."""
    eye = eye_of(camera)
    forward = glm.normalize(glm.dvec3(*camera.target) - eye)
    middle = glm.dot(glm.dvec3(*bounds.centre.tolist()) - eye, forward)
    half = min(glm.dot(glm.dvec3(*bounds.half_size.tolist()), glm.abs(forward)), bounds.radius)
    return middle - half, middle + half


def _with_widened_depth(camera: Camera, bounds: Bounds) -> Camera:
    """An unset `near` or `far` keeps its default for as long as that cuts nothing away."""
    near, far = float(camera.near), float(camera.far)
    nearest, farthest = _depth_range(camera, bounds)
    # For a camera amid the objects, the only hint of how close things come.
    distance = min(math.dist(eye_of(camera), camera.target), abs(farthest) or far)
    if if_set(camera.far) is None and (farthest * SPHERE_MARGIN > far or near >= far):
        far = 2 * max(farthest, near)
        if if_set(camera.near) is None:  # or 24-bit depth would flicker
            near = max(near, nearest / 4, distance / MAX_DEPTH_RATIO)
    if if_set(camera.near) is None:
        if nearest < camera.near * SPHERE_MARGIN and near == camera.near:
            near = min(near, max(nearest / 2, distance / 10))
        near = near if near < far else far / 1000
    widened = copy.copy(camera)  # `replace` would look at every key again
    widened.near, widened.far = near, far
    return widened


def empty_view_message(camera: Camera, bounds: Bounds) -> str:
    """For a framed camera that sees none of the objects."""
    nearest, farthest = _depth_range(camera, bounds)
    if farthest > 0 and (farthest < camera.near or nearest > camera.far):
        key = "near" if farthest < camera.near else "far"
        return (
            f"camera.{key}: {getattr(camera, key):g} cuts away the whole scene, which lies from "
            f"{max(nearest, 0):.4g} to {farthest:.4g} along the view. Leave {key} out to hold it."
        )
    return "No object is in view. Check the camera's position, target, near and far."


def with_fitted_depth(camera: Camera, bounds: Bounds) -> Camera:
    """`near` and `far` about the bounds, with room for lamps that stand outside them."""
    distance = glm.distance(eye_of(camera), glm.dvec3(*bounds.centre))
    far = distance + 4 * bounds.radius
    return replace(camera, near=max((distance - bounds.radius) / 4, far / MAX_DEPTH_RATIO), far=far)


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
