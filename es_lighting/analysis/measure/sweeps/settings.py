"""KEY=VALUE settings that put a light or the camera somewhere in the world."""

import copy
from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from es_lighting.formats.geometries import pose_scene
from es_lighting.scene.framing import framed, place_default_light
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Unplaced

_NOISE = 1e-14  # of a vector's largest part; what rounding leaves of a zero


class Placer:
    """Writes the world's points and directions in the coordinates of one table's `parent`."""

    def __init__(self, table: str, parent_matrix: np.ndarray | None = None) -> None:
        matrix = np.eye(4) if parent_matrix is None else parent_matrix
        self._table, self._origin, linear = table, matrix[:3, 3], matrix[:3, :3]
        self._to_parent = np.linalg.inv(linear) if np.linalg.det(linear) else np.eye(3)

    def point(self, key: str, point: Sequence[float]) -> str:
        return self.direction(key, (np.array(point) - self._origin).tolist())

    def direction(self, key: str, direction: Sequence[float]) -> str:
        turned = self._to_parent @ direction
        parts = np.where(abs(turned) < _NOISE * abs(turned).max(), 0, turned).tolist()
        return f"{self._table}.{key}={','.join(f'{part + 0.0:.12g}' for part in parts)}"


def pinned_default_light(scene: Scene) -> tuple[str, ...]:
    """Loading places the default light by the view, so it would follow a step's other settings."""
    if not scene.lights or (position := scene.lights[0].position) is None:
        return ()
    light, pose = copy.copy(scene.lights[0]), pose_scene(replace(scene, time=0.0))
    light.position = Unplaced(position)
    place_default_light([light], framed(pose.world_camera(scene.camera), pose.bounds))
    if light.position != position:
        return ()
    return (f"lights.0.position={','.join(f'{part:.9g}' for part in position)}",)
