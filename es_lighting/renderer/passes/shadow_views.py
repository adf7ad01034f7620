"""How a light sees the scene: the views its shadow maps are drawn from, fitted to what casts."""

import math
from dataclasses import dataclass

import numpy as np
from pyglm import glm

from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.world.lights import WIDEST_VIEW, projection_of
from es_lighting.renderer.world.view import look_along, look_through
from es_lighting.scene.geometry import Drawable
from es_lighting.scene.placement import Bounds, Placements
from es_lighting.scene.types import Light

BORDER_TEXELS = 4  # so that the filter never leaves the map, or a cube's face
MAX_CASTER_DEPTH_RATIO = 2000  # the farthest caster's distance / near
MAX_DEPTH_RATIO = 1e6  # far / near
_CONVEX = ("plane", "cube", "sphere", "cylinder")
_CLIP_TO_MAP = np.array([[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1], [0, 0, 0, 2]]) / 2


@dataclass(frozen=True, eq=False)
class ShadowView:
    """The fields after `layers` are the uniforms of shadows.glsl."""

    layers: list[Doubles]  # world to clip space, for each
    matrix: Doubles
    texel: float
    cube: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 0.0)


def layers_needed(light: Light) -> int:
    return 6 if projection_of(light) == "PERSPECTIVE_OR_CUBE" else 1


def shadow_region(
    placed: Placements, drawables: list[Drawable], two_sided: list[int]
) -> Placements:
    """The objects that the maps must cover.

    A convex object cannot shadow itself, so every shadow on it or from it lies in line with some
    other object. Leaving out the largest, usually the floor, keeps the maps sharp. The rows in
    `two_sided` show their insides, which a closed shape does shadow.
    """
    convex = np.array([each.source in _CONVEX for each in drawables], bool)
    convex[two_sided] = [drawables[row].source == "plane" for row in two_sided]
    keep = np.ones(len(convex), bool)
    if len(convex) > 1 and convex.any():
        keep[np.argmax(placed.radius * convex)] = False
    return placed.select(keep)


def fit(
    light: Light,
    position: Doubles,
    direction: Doubles,
    region: Placements,
    scene: Bounds,
    side: int,
) -> ShadowView:
    """All positions are in the GPU's world."""
    zoom = 1 - 2 * BORDER_TEXELS / side
    if light.type == "directional":
        return _orthographic(direction, region, scene, side, zoom)
    far = 1.01 * (math.dist(position, scene.centre) + scene.radius)
    gap = np.linalg.norm(np.maximum(np.abs(position - scene.centre) - scene.half_size, 0))
    casters = region.bounds()
    farthest = math.dist(position, casters.centre) + casters.radius
    near = max(float(gap) / 2, farthest / MAX_CASTER_DEPTH_RATIO, far / MAX_DEPTH_RATIO)
    aim, half_angle = _cone_about(region, position)
    if light.type == "spot" and (outer := math.radians(light.outer_angle or 0)) < half_angle:
        aim, half_angle = direction, max(outer, 1e-3)
    if half_angle > WIDEST_VIEW:
        return _cube(position, near, far, side, zoom)
    half = math.tan(half_angle) / zoom
    clip = look_through(position, *_forward_and_up(aim), half, 1.0, near, far)
    return ShadowView([clip], _CLIP_TO_MAP @ clip, 2 * half / side)


def _orthographic(
    direction: Doubles, region: Placements, scene: Bounds, side: int, zoom: float
) -> ShadowView:
    rotation = look_along(scene.centre, *_forward_and_up(direction))
    across = rotation[:2, :3]
    centres = (region.centre - scene.centre) @ across.T
    reach = np.minimum(region.half_size @ np.abs(across).T, region.radius[:, None])
    low, high = (centres - reach).min(axis=0), (centres + reach).max(axis=0)
    half, depth = max((high - low).max() / 2, 1e-3 * scene.radius) / zoom, 1.01 * scene.radius
    x, y = (low + high) / 2
    clip = np.array(glm.ortho(x - half, x + half, y - half, y + half, -depth, depth)) @ rotation
    return ShadowView([clip], _CLIP_TO_MAP @ clip, 2 * half / side)


def _cone_about(region: Placements, apex: Doubles) -> tuple[Doubles, float]:
    """The axis and half-angle of a cone that holds every object."""
    offsets, axis = region.centre - apex, region.bounds().centre - apex
    distances = np.linalg.norm(offsets, axis=1)
    if (distances <= region.radius).any() or not axis.any():
        return axis, math.pi
    axis = axis / np.linalg.norm(axis)
    off_axis = np.arccos(np.clip(offsets @ axis / distances, -1, 1))
    return axis, float((off_axis + np.arcsin(region.radius / distances)).max())


def _cube(place: Doubles, near: float, far: float, side: int, zoom: float) -> ShadowView:
    """Faces in the order +X, −X, +Y, −Y, +Z, −Z, as cubeFace() in shadow.glsl reads them."""
    from_light = np.eye(4)
    from_light[:3, 3] = -place
    offset, slope = far / (far - near), -far * near / (far - near)
    faces = []
    for axis in range(3):
        for sign in (1, -1):
            face = np.zeros((4, 4))
            face[0, (axis + 1) % 3] = face[1, (axis + 2) % 3] = zoom
            face[2, axis], face[2, 3], face[3, axis] = sign * (2 * offset - 1), 2 * slope, sign
            faces.append(face @ from_light)
    return ShadowView(faces, from_light, 2 / side, (zoom / 2, offset, slope, 0.0))


def _forward_and_up(direction: Doubles) -> tuple[glm.dvec3, glm.dvec3]:
    forward = glm.dvec3(*direction)
    return forward, glm.dvec3(0, 1, 0) if abs(forward.y) < 0.999 else glm.dvec3(0, 0, 1)
