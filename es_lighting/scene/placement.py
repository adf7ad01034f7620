"""Where instances are: their matrices and bounds, for many at once, in float64."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.transforms import compose, quaternion_of
from es_lighting.scene.types import Object

POSITION, SCALE, QUATERNION = slice(0, 3), slice(3, 6), slice(6, 10)  # of a pose
_NO_ROTATION = (0.0, 0.0, 0.0, 1.0)
_MAX_SKEW = 1e-4  # a cosine between two axes; any less is a file's rounding


@dataclass(frozen=True, eq=False)
class Bounds:
    """An axis-aligned bounding box and a bounding sphere with the same centre."""

    centre: Doubles
    half_size: Doubles
    radius: float
    support: Callable[[Doubles], Doubles] | None = None  # a tighter `reach`, by what it holds

    def reach(self, directions: Doubles) -> Doubles:
        """For each direction, the largest dot product with a vertex, or a little more."""
        by_box = directions @ self.centre + np.abs(directions) @ self.half_size
        return self.support(directions) if self.support else by_box


@dataclass(eq=False)
class Placements:
    """The transforms and bounds of instances, one row for each."""

    linear: Doubles  # (n, 3, 3)
    translation: Doubles  # (n, 3): where the meshes' (0, 0, 0) lands
    centre: Doubles  # (n, 3)
    half_size: Doubles  # (n, 3), of a box along the world's axes
    radius: Doubles  # (n,)

    def assign(self, rows: NDArray[np.intp], other: "Placements") -> None:
        for name, values in vars(other).items():
            getattr(self, name)[rows] = values

    def select(self, rows: NDArray[Any]) -> "Placements":
        return Placements(**{name: values[rows] for name, values in vars(self).items()})

    def bounds(self, support: Callable[[Doubles], Doubles] | None = None) -> Bounds:
        if not len(self.radius):
            return Bounds(np.zeros(3), np.ones(3), 1.0)
        # A row for each axis: numpy reduces a long, narrow array several times faster that way.
        centres, halves = self.centre.T.copy(), self.half_size.T.copy()
        low, high = (centres - halves).min(axis=1), (centres + halves).max(axis=1)
        centre, half_size = (low + high) / 2, (high - low) / 2
        by_spheres = (np.linalg.norm(centres - centre[:, None], axis=0) + self.radius).max()
        radius = float(min(by_spheres, np.linalg.norm(half_size))) or 1.0
        return Bounds(centre, half_size, radius, support)

    def reaches(self, directions: Doubles) -> Doubles:
        """(n, directions): how far each one's box or sphere goes, whichever is less."""
        by_box = self.half_size @ np.abs(directions).T
        by_sphere = np.outer(self.radius, np.linalg.norm(directions, axis=1))
        result: Doubles = self.centre @ directions.T + np.minimum(by_box, by_sphere)
        return result


def poses_of(objects: Iterable[Object]) -> list[tuple[Any, ...]]:
    """Each one's position, scale and quaternion, as ten numbers."""
    return [
        (
            *obj.position,
            *obj.scale,
            *(quaternion_of(obj.rotation) if obj.rotation else _NO_ROTATION),
        )  # type: ignore[misc]
        for obj in objects
    ]


def as_array(poses: Sequence[tuple[float, ...]]) -> Doubles:
    return np.fromiter(chain.from_iterable(poses), np.float64, 10 * len(poses)).reshape(-1, 10)


def matrices_of_poses(poses: Doubles) -> Doubles:
    return compose(poses[:, POSITION], poses[:, QUATERNION], poses[:, SCALE])


def place(matrices: Doubles, extents: Doubles) -> Placements:
    """`extents` are each mesh's centre, half size and radius, in a row of seven."""
    linear, translation = matrices[:, :3, :3].copy(), matrices[:, :3, 3].copy()
    # The most that a matrix stretches: exact for a rotation times a scale, and a bound under shear.
    products = np.abs(linear.transpose(0, 2, 1) @ linear)
    half, radius = extents[:, 3:6], extents[:, 6] * np.sqrt(products.sum(axis=2).max(axis=1))
    return Placements(
        linear=linear,
        translation=translation,
        centre=translation + transform(linear, extents[:, :3]),
        half_size=np.minimum(transform(np.abs(linear), half), radius[:, None]),
        radius=np.minimum(radius, np.sqrt(np.einsum("ni,nij,nj->n", half, products, half))),
    )


def transform(matrices: Doubles, vectors: Doubles) -> Doubles:
    """Each vector through the matrix of its row."""
    result: Doubles = np.einsum("nij,nj->ni", matrices, vectors)
    return result


def is_sheared(linear: Doubles) -> NDArray[np.bool_]:
    """Whether each is more than a rotation times a scale, or flattens an axis altogether."""
    products = linear.transpose(0, 2, 1) @ linear
    squared = np.diagonal(products, axis1=1, axis2=2)
    limits = _MAX_SKEW**2 * squared * np.roll(squared, -1, axis=1)
    return np.asarray((products[:, (0, 1, 2), (1, 2, 0)] ** 2 >= limits).any(axis=1))


def normal_scales(linear: Doubles) -> Doubles:
    """Column scales that give the normal matrix of a rotation times a scale, at about length 1."""
    # Its columns are at right angles, so inverting is dividing each by its squared length.
    squared = np.einsum("nij,nij->nj", linear, linear) + 1e-60
    result: Doubles = np.sqrt(squared.min(axis=1, keepdims=True)) / squared
    return result
