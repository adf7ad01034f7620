"""Moving primitives to where the file puts them, near enough to an origin for 32-bit floats."""

from dataclasses import replace
from itertools import product

import numpy as np

from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.primitive import Primitive
from es_lighting.meshes.arrays import Array, unit_rows
from es_lighting.meshes.deform import normal_matrices
from es_lighting.meshes.mesh import Doubles
from es_lighting.meshes.strays import main_sphere, triangle_areas
from es_lighting.scene import limits

_SAMPLED_TRIANGLES = 256
_FAR = 100  # times the model's size; there a 32-bit float still resolves 1/100,000 of it


def choose_origin(primitives: list[Primitive], context: LoadContext) -> Doubles:
    corners = np.concatenate([_box_corners(primitive) for primitive in primitives])
    _check_positions(corners, context)
    low, high = corners.min(axis=0), corners.max(axis=0)
    middle: Doubles = (low + high) / 2
    if np.abs(middle).max() > _FAR * (high - low).max():
        return middle
    # A speck at the origin must not cost a far model its shape.
    triangles = np.concatenate([_some_triangles(primitive) for primitive in primitives])
    middle, radius = main_sphere(triangles.reshape(-1, 3), triangle_areas(triangles).repeat(3))
    return middle if np.abs(middle).max() > 2 * _FAR * radius > 0 else np.zeros(3)


def check_instances(box: Doubles, matrices: Doubles, context: LoadContext) -> None:
    """`box` is a mesh's centre and half size, and `matrices` put its instances in the model."""
    linear = matrices[:, :3, :3]
    _check_positions(
        np.abs(linear @ box[0] + matrices[:, :3, 3]) + np.abs(linear) @ box[1], context
    )


def _check_positions(corners: Array, context: LoadContext) -> None:
    if not np.isfinite(corners).all():
        raise context.error("a vertex position is NaN or infinite")
    if (extent := np.abs(corners).max()) > limits.MAGNITUDE:
        raise context.error(
            f"a vertex lies {extent:.3g} units out, over the limit of {limits.MAGNITUDE:g}",
            "Scale the model down, or export it again.",
        )


def placed(primitive: Primitive, origin: Doubles) -> Primitive:
    """Every copy of the primitive in one, relative to `origin`, with normals of length 1 or 0."""
    matrices, normals, tangents = primitive.transforms, primitive.normals, primitive.tangents
    if primitive.nodes is not None:
        node_ids = primitive.nodes.astype(np.float32).repeat(len(primitive.positions))[:, None]
        primitive = replace(primitive, nodes=None, node_ids=node_ids)
    if matrices is None:
        positions = primitive.positions - origin if origin.any() else primitive.positions
        return replace(
            primitive,
            positions=np.ascontiguousarray(positions, np.float32),
            normals=None if normals is None else unit_rows(normals),
        )

    copies, linear = len(matrices), matrices[:, :3, :3]
    positions = _transform_vectors(linear, primitive.positions)
    positions += matrices[:, None, :3, 3] - origin
    triangles = (
        primitive.triangles.astype(np.int32)
        + len(primitive.positions) * np.arange(copies, dtype=np.int32)[:, None, None]
    )
    if (mirrored := np.linalg.det(linear) < 0).any():
        triangles[mirrored] = triangles[mirrored, :, ::-1]
    if normals is not None:
        normals = unit_rows(_transform_vectors(normal_matrices(linear), normals).reshape(-1, 3))
    if tangents is not None:
        directions = _transform_vectors(linear, tangents[:, :3]).reshape(-1, 3)
        tangents = np.tile(tangents, (copies, 1))
        tangents = _transformed_tangents(
            tangents, directions, mirrored.repeat(len(primitive.positions))
        )
    repeated = {
        name: np.tile(rows, (copies, 1))
        for name in ("uvs", "uvs2", "colors")
        if (rows := getattr(primitive, name)) is not None
    }
    chosen = primitive.appearance_of_triangle
    return replace(
        primitive.with_data(repeated),
        appearance_of_triangle=None if chosen is None else np.tile(chosen, copies),
        positions=positions.reshape(-1, 3).astype(np.float32),
        triangles=triangles.reshape(-1, 3),
        normals=normals,
        tangents=tangents,
        transforms=None,
    )


def transform_per_vertex(primitive: Primitive, matrices: Doubles, chosen: Array) -> Primitive:
    """Transform vertex i by `matrices[chosen][i]`. The matrices are (n, 3 or 4, 4)."""
    linear, normals, tangents = matrices[:, :3, :3], primitive.normals, primitive.tangents

    def times(each: Array, vectors: Array) -> Array:
        products: Array = np.einsum("vij,vj->vi", each[chosen], vectors)
        return products

    mirrored, triangles = (np.linalg.det(linear) < 0)[chosen], primitive.triangles
    if normals is not None:
        normals = times(np.nan_to_num(normal_matrices(linear)), normals)
    if tangents is not None:
        tangents = _transformed_tangents(tangents, times(linear, tangents[:, :3]), mirrored)
    return replace(
        primitive,
        positions=times(linear, primitive.positions) + matrices[chosen, :3, 3],
        normals=normals,
        tangents=tangents,
        triangles=np.where(mirrored[triangles[:, :1]], triangles[:, ::-1], triangles),
        transforms=None,
    )


def _transformed_tangents(tangents: Array, directions: Array, mirrored: Array) -> Array:
    signs = np.where(mirrored, -tangents[:, 3], tangents[:, 3])
    return np.column_stack([unit_rows(directions), signs])


def _transform_vectors(linear: Array, vectors: Array) -> Array:
    """(copies, vectors, 3)"""
    products: Array = vectors.astype(np.float64) @ linear.transpose(0, 2, 1)
    return products


def _some_triangles(primitive: Primitive) -> Doubles:
    """(triangles, 3, 3), of its first copy."""
    chosen = primitive.triangles[:: len(primitive.triangles) // _SAMPLED_TRIANGLES + 1]
    corners: Doubles = primitive.positions[chosen].astype(np.float64)
    if (matrices := primitive.transforms) is not None:
        corners = corners @ matrices[0, :3, :3].T + matrices[0, :3, 3]
    return corners


def _box_corners(primitive: Primitive) -> Array:
    ranges = [(column.min(), column.max()) for column in primitive.positions.T]
    corners = np.array(list(product(*ranges)), np.float64)
    if (matrices := primitive.transforms) is None:
        return corners
    moved: Array = _transform_vectors(matrices[:, :3, :3], corners) + matrices[:, None, :3, 3]
    return moved.reshape(-1, 3)
