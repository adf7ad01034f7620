"""A model that a caller gives as arrays."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from es_lighting.errors import InputError
from es_lighting.meshes.arrays import Array
from es_lighting.scene import limits
from es_lighting.scene.arrays import check_colors, check_within, frozen, numbers


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Mesh:
    """Triangles for `Object(model=...)`, counter-clockwise from the front.

    The arrays are copied and checked, and never change: to change a shape, assign a new Mesh.
    """

    positions: Array  # (vertices, 3)
    triangles: Array  # (triangles, 3), of rows in `positions`
    normals: Array | None  # (vertices, 3)
    uvs: Array | None  # (vertices, 2); v = 0 at a picture's bottom
    colors: Array | None  # (vertices, 3), or 4 with alpha; given as uint8, or floats from 0 to 1

    def __init__(
        self,
        positions: ArrayLike,
        triangles: ArrayLike,
        normals: ArrayLike | None = None,
        uvs: ArrayLike | None = None,
        colors: ArrayLike | None = None,
    ) -> None:
        points = _coordinates(positions, "positions", 3)
        count = len(points)
        vars(self).update(
            positions=frozen(points, np.float32 if points.dtype == np.float32 else np.float64),
            triangles=frozen(_indices(triangles, count), np.int32),
            normals=_optional(normals, "normals", 3, count),
            uvs=_optional(uvs, "uvs", 2, count),
            colors=None if colors is None else frozen(_colors(colors, count), np.float32),
        )

    def __repr__(self) -> str:
        return f"Mesh({len(self.positions):,} vertices, {len(self.triangles):,} triangles)"

    def __deepcopy__(self, _: object) -> Self:
        return self


def as_model(value: Any) -> Any:
    """A Mesh of anything with `.vertices` and `.faces`. Other values are left to the checks."""
    if not (hasattr(value, "vertices") and hasattr(value, "faces")):
        return value
    visual = getattr(value, "visual", None)  # as a trimesh has
    kind = getattr(visual, "kind", None)
    try:
        mesh = Mesh(
            value.vertices,
            value.faces,
            uvs=getattr(visual, "uv", None),
            colors=getattr(visual, "vertex_colors", None) if kind == "vertex" else None,
        )
        return _with_face_colors(mesh, value.visual.face_colors) if kind == "face" else mesh
    except InputError as error:
        message = str(error).replace("positions", "vertices").replace("triangles", "faces")
        raise InputError(f"model.{message}") from None


def _with_face_colors(mesh: Mesh, colors: ArrayLike) -> Mesh:
    corners = mesh.positions[mesh.triangles.ravel()]
    return Mesh(corners, np.arange(len(corners)).reshape(-1, 3), colors=np.repeat(colors, 3, 0))


def _rows(value: ArrayLike, name: str, widths: tuple[int, ...], count: int | None = None) -> Array:
    shapes = " or ".join(f"({count or 'n'}, {width})" for width in widths)
    expected = f"numbers of shape {shapes}" + (", a row for each vertex" if count else "")
    rows = numbers(value, name, expected)
    if rows.size == 0:
        raise InputError(f"{name}: expected {expected}, but it is empty.")
    if rows.ndim != 2 or rows.shape[1] not in widths or len(rows) != (count or len(rows)):
        raise InputError(f"{name}: expected {expected}, not {rows.shape}.")
    if len(rows) > (limit := limits.TRIANGLES * (1 if name == "triangles" else 3)):
        raise InputError(f"{name}: {len(rows):,} are over the limit of {limit:,}. Use fewer.")
    return rows


def _coordinates(value: ArrayLike, name: str, width: int, count: int | None = None) -> Array:
    rows, limit = _rows(value, name, (width,), count), limits.MAGNITUDE
    rows = rows.astype(np.result_type(rows, np.float32), copy=False)
    check_within(rows, -limit, limit, name, f"Give numbers within ±{limit:g}.")
    return rows


def _optional(value: ArrayLike | None, name: str, width: int, count: int) -> Array | None:
    return None if value is None else frozen(_coordinates(value, name, width, count), np.float32)


def _indices(value: ArrayLike, count: int) -> Array:
    rows = _rows(value, "triangles", (3,))
    cure = f"There are {count:,} positions, so give whole numbers from 0 to {count - 1:,}."
    check_within(rows, 0, count - 1, "triangles", cure)
    if rows.dtype.kind == "b" or (rows.dtype.kind == "f" and (rows % 1).any()):
        raise InputError(f"triangles: not all are whole numbers. {cure}")
    return rows


def _colors(value: ArrayLike, count: int) -> Array:
    rows = _rows(value, "colors", (3, 4), count)
    if rows.dtype.kind == "i" and not hasattr(value, "dtype"):  # typed as [1, 0, 0] or [255, 0, 0]
        check_within(rows, 0, 255, "colors", "Give floats from 0 to 1, or uint8.")
        rows = rows.astype(np.uint8 if rows.max() > 1 else np.float32)
    check_colors(rows, "colors")
    fractions: Array = rows / 255 if rows.dtype == np.uint8 else rows.astype(np.float32).clip(0, 1)
    return fractions[:, :3] if (fractions[:, 3:] == 1).all() else fractions
