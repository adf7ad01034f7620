"""Where objects are: their matrices and bounds, for many at once, in float64."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.geometry import Geometry
from es_lighting.scene.model import Model
from es_lighting.scene.types import Object, Rotation

POSITION, SCALE, AXIS = slice(0, 3), slice(3, 6), slice(6, 9)  # of a pose
_NO_ROTATION = Rotation()
_CROSS = np.cross(np.eye(3), np.eye(3)[:, None, :]).reshape(3, 9)  # an axis to its cross product
_MAX_MEASURED = 8  # objects, vertex by vertex; among more, their boxes are close enough


@dataclass(frozen=True, eq=False)
class Bounds:
    """An axis-aligned bounding box and a bounding sphere with the same centre."""

    centre: Doubles
    half_size: Doubles
    radius: float
    placements: "Placements | None" = None  # of what it holds

    def reach(self, directions: Doubles) -> Doubles:
        """For each direction, the largest dot product with a vertex, or a little more."""
        by_box = directions @ self.centre + np.abs(directions) @ self.half_size
        return by_box if self.placements is None else self.placements.reach(directions)


@dataclass(eq=False)
class Placements:
    """The transforms and bounds of objects, one row for each."""

    linear: Doubles  # (n, 3, 3): scale, then rotation
    translation: Doubles  # (n, 3): where the meshes' (0, 0, 0) lands
    centre: Doubles  # (n, 3)
    half_size: Doubles  # (n, 3), of a box along the world's axes
    radius: Doubles  # (n,)
    geometry: NDArray[np.object_]  # (n,)

    def assign(self, rows: NDArray[np.intp], other: "Placements") -> None:
        for name, values in vars(other).items():
            getattr(self, name)[rows] = values

    def bounds(self) -> Bounds:
        if not len(self.radius):
            return Bounds(np.zeros(3), np.ones(3), 1.0)
        # A row for each axis: numpy reduces a long, narrow array several times faster that way.
        centres, halves = self.centre.T.copy(), self.half_size.T.copy()
        low, high = (centres - halves).min(axis=1), (centres + halves).max(axis=1)
        centre, half_size = (low + high) / 2, (high - low) / 2
        by_spheres = (np.linalg.norm(centres - centre[:, None], axis=0) + self.radius).max()
        radius = float(min(by_spheres, np.linalg.norm(half_size))) or 1.0
        return Bounds(centre, half_size, radius, self)

    def reach(self, directions: Doubles) -> Doubles:
        by_box = self.half_size @ np.abs(directions).T
        by_sphere = np.outer(self.radius, np.linalg.norm(directions, axis=1))
        each = self.centre @ directions.T + np.minimum(by_box, by_sphere)
        for row, geometry in enumerate(self.geometry if len(each) <= _MAX_MEASURED else ()):
            if isinstance(geometry.source, Model):
                own, parts = directions @ self.linear[row], geometry.source.parts
                farthest = [(own @ part.mesh.positions.T).max(axis=1) for part in parts]
                each[row] = directions @ self.translation[row] + np.max(farthest, axis=0)
        result: Doubles = each.max(axis=0)
        return result


def poses_of(objects: Iterable[Object]) -> list[tuple[Any, ...]]:
    """Each one's position, scale, and its rotation's axis and degrees, as ten numbers."""
    return [
        (*obj.position, *obj.scale, *rotation.axis, rotation.degrees)  # type: ignore[misc]
        for obj in objects
        for rotation in [obj.rotation or _NO_ROTATION]
    ]


def as_array(poses: Sequence[tuple[float, ...]]) -> Doubles:
    return np.fromiter(chain.from_iterable(poses), np.float64, 10 * len(poses)).reshape(-1, 10)


def place(objects: Sequence[Object], geometries: Sequence[Geometry]) -> Placements:
    return place_at(as_array(poses_of(objects)), geometries)


def place_at(poses: Doubles, geometries: Sequence[Geometry]) -> Placements:
    position, scale = poses[:, POSITION], poses[:, SCALE]
    linear = _rotations(poses[:, AXIS], np.radians(poses[:, -1])) * scale[:, None, :]

    number = {geometry: index for index, geometry in enumerate(dict.fromkeys(geometries))}
    which = np.fromiter(map(number.__getitem__, geometries), np.intp, len(geometries))
    extents = [geometry.extent() for geometry in number]
    origin = _rows([geometry.origin for geometry in number])[which]
    centre, half = (_rows([extent[part] for extent in extents])[which] for part in (0, 1))
    radius = np.array([extent[2] for extent in extents])[which] * np.abs(scale).max(axis=1)
    return Placements(
        linear=linear,
        translation=position + transform(linear, origin),
        centre=position + transform(linear, centre),
        half_size=np.minimum(transform(np.abs(linear), half), radius[:, None]),
        radius=np.minimum(radius, np.linalg.norm(half * scale, axis=1)),
        geometry=np.fromiter(geometries, object, len(geometries)),
    )


def transform(matrices: Doubles, vectors: Doubles) -> Doubles:
    """Each vector through the matrix of its row."""
    result: Doubles = np.einsum("nij,nj->ni", matrices, vectors)
    return result


def normal_scales(linear: Doubles) -> Doubles:
    """Column scales that give the normal matrix, chosen so that normals stay near length 1."""
    # The columns of rotation × scale are at right angles, so inverting is dividing each by its
    # squared length.
    squared = np.einsum("nij,nij->nj", linear, linear)
    result: Doubles = np.sqrt(squared.min(axis=1, keepdims=True)) / squared
    return result


def _rows(vectors: Sequence[object]) -> Doubles:
    return np.array(vectors, np.float64).reshape(-1, 3)


def _rotations(axes: Doubles, radians: Doubles) -> Doubles:
    """Rodrigues' formula."""
    axes = axes / np.linalg.norm(axes, axis=1, keepdims=True)
    cross = (axes @ _CROSS).reshape(-1, 3, 3)
    sine, cosine = np.sin(radians)[:, None, None], np.cos(radians)[:, None, None]
    result: Doubles = np.eye(3) + sine * cross + (1 - cosine) * (cross @ cross)
    return result
