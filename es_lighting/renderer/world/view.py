"""A camera as matrices, for a picture of some size."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyglm import glm

from es_lighting.gles.textures import Size
from es_lighting.meshes.mesh import Doubles, Floats
from es_lighting.renderer.revisions import next_revision
from es_lighting.scene.framing import as_tuple, axes_of, eye_of, framed, framed_aspect
from es_lighting.scene.placement import Bounds, Placements
from es_lighting.scene.types import Camera

# The floating origin follows the eye once that is this many viewing distances away from it.
_ORIGIN_SLACK = 256
# An orthographic view's uCamera is this many half heights back. V is then the same everywhere, in
# users' shaders too, and no shader needs a variant.
ORTHO_SETBACK = 1e5
_CLIP_PLANES = np.column_stack([np.vstack([np.eye(3), -np.eye(3)]), np.ones(6)])


@dataclass(frozen=True, eq=False)
class View:
    """The GPU's world is the scene's less a floating `origin`, so that 32 bits suffice anywhere."""

    camera: Camera
    size: Size
    origin: Doubles
    eye: Doubles
    forward: Doubles
    viewpoint: Doubles  # what V points to: the eye, or if orthographic a point very far behind it
    focal: float  # pixels that one unit covers, one unit in front of the viewpoint
    matrix: Doubles  # from the GPU's world to clip space
    uniforms: dict[str, Floats]
    origin_revision: int
    revision: int = field(default_factory=next_revision)

    def view_matrix(self, origin: Doubles) -> Doubles:
        """From a world that is the scene's less `origin`."""
        _, up, forward = axes_of(self.camera)
        return look_along(self.eye - origin, forward, up)

    @cached_property
    def projection(self) -> Doubles:
        return self.matrix @ np.linalg.inv(self.view_matrix(self.origin))

    @property
    def height_at_target(self) -> float:
        """Of the picture's shorter side, in the world."""
        return math.dist(self.viewpoint, self.camera.target) * min(self.size) / self.focal


def view_of(
    camera: Camera, bounds: Bounds, size: Size, hold_aspect: float | None, before: View | None
) -> View:
    """Through a scene's camera, with whatever that leaves open fitted to the bounds."""
    aspect = size[0] / size[1]
    held = framed_aspect(camera, aspect) if camera.position is None else hold_aspect or 0.0
    return make_view(framed(camera, bounds, aspect), size, held, before)


def make_view(camera: Camera, size: Size, hold_aspect: float, before: View | None) -> View:
    """The view widens until it holds all that a picture of `hold_aspect` would."""
    place = as_tuple(eye_of(camera))
    eye, distance = np.array(place), min(math.dist(place, camera.target), camera.far)
    origin, origin_revision = (
        (before.origin, before.origin_revision) if before else (np.zeros(3), 0)
    )
    if math.dist(place, origin.tolist()) > _ORIGIN_SLACK * distance:
        origin, origin_revision = eye, next_revision()
    aspect = size[0] / size[1]
    widening, (_, up, forward) = max(hold_aspect / aspect, 1.0), axes_of(camera)
    ahead, depths = np.array(as_tuple(forward)), (camera.near, camera.far)
    if camera.ortho_height is None:
        slope, viewpoint = math.tan(math.radians(camera.fov) / 2) * widening, eye
        matrix = look_through(eye - origin, forward, up, slope, aspect, *depths)
    else:
        half = camera.ortho_height / 2 * widening
        slope, viewpoint = 1 / ORTHO_SETBACK, eye - ahead * half * ORTHO_SETBACK
        matrix = _orthographic(half * aspect, half, *depths) @ look_along(eye - origin, forward, up)
    uniforms = {"uVPMatrix": columns(matrix), "uCamera": (viewpoint - origin).astype(np.float32)}
    focal = size[1] / 2 / slope
    return View(
        camera, size, origin, eye, ahead, viewpoint, focal, matrix, uniforms, origin_revision
    )


def _orthographic(half_width: float, half_height: float, near: float, far: float) -> Doubles:
    matrix = np.diag([1 / half_width, 1 / half_height, -2 / (far - near), 1])
    matrix[2, 3] = -(far + near) / (far - near)
    return matrix


def look_through(
    eye: Doubles,
    forward: glm.dvec3,
    up: glm.dvec3,
    half_height: float,
    aspect: float,
    near: float,
    far: float,
) -> Doubles:
    """World to clip space, for a perspective whose half height is given at distance 1."""
    projection = glm.dmat4(glm.perspective(2 * math.atan(half_height), aspect, near, far))
    return _as_array(projection * _look_at(eye, forward, up))


def look_along(eye: Doubles, forward: glm.dvec3, up: glm.dvec3) -> Doubles:
    return _as_array(_look_at(eye, forward, up))


def _look_at(eye: Doubles, forward: glm.dvec3, up: glm.dvec3) -> Any:
    return glm.translate(glm.lookAt(glm.dvec3(0), forward, up), -glm.dvec3(*eye.tolist()))


def _as_array(matrix: Any) -> Doubles:
    return np.frombuffer(matrix.to_bytes()).reshape(4, 4).T


def columns(matrix: Doubles) -> Floats:
    """One matrix or several, in the order GL reads them."""
    return matrix.swapaxes(-1, -2).astype(np.float32, order="C")


def in_frustum(matrix: Doubles, placements: Placements, origin: Doubles) -> NDArray[np.bool_]:
    """For each object, whether its box may reach into the view."""
    planes = _CLIP_PLANES @ matrix
    normals = planes[:, :3]
    farthest = normals @ (placements.centre - origin).T + abs(normals) @ placements.half_size.T
    inside: NDArray[np.bool_] = np.minimum.reduce(farthest + planes[:, 3:]) >= 0
    return inside
