"""Moving a light or a camera in the world, when its keys are in a parent's coordinates."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from es_lighting.errors import InputError
from es_lighting.formats.geometries import pose_scene
from es_lighting.formats.scenes.storage import completed
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.framing import axes_of
from es_lighting.scene.pose import ScenePose
from es_lighting.scene.types import Camera, Light
from es_lighting.scene.values import Vec3
from es_lighting.viewer.state.session import Session

_UP = (0.0, 1.0, 0.0)
_MAX_ROLL = 0.01  # the sine of a roll that is only a file's rounding


def world_light(session: Session, light: Light) -> Light:
    return _pose_with(session, light.parent).world_lights([light])[0]


def world_camera(session: Session) -> Camera:
    camera = session.scene.camera
    return _pose_with(session, camera.parent).world_camera(camera)


@contextmanager
def moving_light(session: Session, light: Light) -> Iterator[Light]:
    """Yields the light in the world. Afterwards it still hangs from its parent."""
    yield (moved := world_light(session, light))
    if light.parent is not None and (inverse := _from_world(session, light.parent)) is not None:
        if light.type != "directional":
            light.position = moved.position and _point(inverse, moved.position)
        light.direction = moved.direction and _direction(inverse, moved.direction)


@contextmanager
def moving_camera(session: Session) -> Iterator[Camera]:
    """Yields the camera in the world. Afterwards it still hangs from its parent."""
    camera, moved = session.scene.camera, world_camera(session)
    if camera.parent is not None and not any(camera.position or ()):
        _level(moved)
    yield moved
    session.fits_clip_planes = True
    if camera.parent is not None and (inverse := _from_world(session, camera.parent)) is not None:
        camera.position = moved.position and _point(inverse, moved.position)
        camera.target, camera.up = _point(inverse, moved.target), _direction(inverse, moved.up)
        camera.ortho_height = moved.ortho_height


def _pose_with(session: Session, parent: str | None) -> ScenePose:
    """That of the last picture, unless the parent has been named since."""
    try:
        session.pose.parent_matrix(parent)
    except InputError:
        session.pose = pose_scene(completed(session.scene, Path.cwd()))
    return session.pose


def _level(camera: Camera) -> None:
    """Give it the world's up, if that keeps its view. A model's own camera has its node's, which
    tilts with it, so that orbiting would roll the horizon."""
    if abs(axes_of(camera)[0].y) < _MAX_ROLL < camera.up[1]:
        camera.up = _UP


def _from_world(session: Session, parent: str) -> Doubles | None:
    """None while a clip has scaled the parent away."""
    matrix = session.pose.parent_matrix(parent)
    return np.linalg.inv(matrix).astype(np.float64) if np.linalg.det(matrix) else None


def _point(matrix: Doubles, point: Vec3) -> Vec3:
    x, y, z = (matrix[:3, :3] @ point + matrix[:3, 3]).tolist()
    return x, y, z


def _direction(matrix: Doubles, direction: Vec3) -> Vec3:
    turned = matrix[:3, :3] @ direction
    x, y, z = (turned / np.linalg.norm(turned)).tolist()
    return x, y, z
