"""FBX's meshes, with their skins and blend shapes."""

from dataclasses import replace

import numpy as np

from es_lighting.formats.fbx import schema
from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.corners import (
    Influences,
    Joint,
    empty_morphs,
    weld_corners,
    with_skin,
)
from es_lighting.formats.models.primitive import (
    UV_SETS,
    Appearance,
    Primitive,
    check_indices,
    triangulate_polygons,
)
from es_lighting.formats.models.texture_slots import SlottedMaterial, choose_uv_sets
from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import Doubles


def read_mesh(
    mesh: schema.Mesh, materials: list[SlottedMaterial], plain: Appearance, context: LoadContext
) -> tuple[Primitive, Array] | None:
    """With each vertex's position in the file."""
    positions, corners = doubles(mesh.positions, 3), _integers(mesh.corners)
    sizes = _integers(mesh.faces)[1::2]
    if not (len(sizes) and len(positions)):
        context.skipped.update(["points or lines"] if len(positions) else [])
        return None
    check_indices(corners, len(positions), context)
    triangles, faces = triangulate_polygons(positions, corners[: sizes.sum()], sizes, context)
    if len(mesh.holes) == len(sizes):
        is_drawn = np.frombuffer(mesh.holes, np.uint8)[faces] == 0
        triangles, faces = triangles[is_drawn], faces[is_drawn]
    if not len(triangles):
        return None

    named = {name: at for at, (name, _) in reversed(list(enumerate(mesh.uv_sets)))}
    kept, uv_sets = choose_uv_sets((n for each in materials for n in each.uv_names), named, context)
    attributes = {"normals": (mesh.normals, 3, 3), "colors": (mesh.colors, 4, 3)}
    for name, at in zip(UV_SETS, kept if mesh.uv_sets else (), strict=False):
        attributes[name] = mesh.uv_sets[at][1], 2, 2
    by_corner = {
        name: _by_corner(attribute, width)[:, :used]
        for name, (attribute, width, used) in attributes.items()
        if attribute
    }
    primitive, first = weld_corners(positions, corners, triangles, by_corner)
    appearances = tuple(each.appearance(uv_sets, context) for each in materials) or (plain,)
    primitive = replace(primitive, appearances=appearances)
    if len(appearances) > 1:
        chosen = np.resize(_integers(mesh.face_materials), len(sizes))[faces]
        primitive = replace(primitive, appearance_of_triangle=chosen.clip(0, len(appearances) - 1))
    return _with_shapes(primitive, mesh, corners[first], context), corners[first]


def skinned(
    primitive: Primitive, sources: Array, mesh: schema.Mesh, unmoved: Joint, context: LoadContext
) -> Primitive:
    if mesh.has_dual_quaternions:
        context.note_fallback("skins are blended linearly, not by dual quaternions")
    if mesh.skin_count > 1:
        context.note_fallback("a mesh with several skins follows only the first")
    clusters = mesh.clusters
    joints = [Joint(c.node, matrix(c.inverse_bind)) if c.node >= 0 else unmoved for c in clusters]
    positions = [_integers(each.positions) for each in clusters]
    influences = Influences(
        np.concatenate(positions),
        np.arange(len(joints)).repeat([len(each) for each in positions]),
        np.concatenate([np.frombuffer(each.weights) for each in clusters]),
    )
    return with_skin(primitive, sources, influences, [*joints, unmoved], context)


def matrix(columns: schema.Matrix) -> Doubles:
    return np.vstack([np.reshape(columns, (4, 3)).T, [0, 0, 0, 1]])


def doubles(data: memoryview, width: int) -> Doubles:
    return np.frombuffer(data, np.float64).reshape(-1, width)


def _integers(data: memoryview) -> Array:
    return np.frombuffer(data, np.int32)


def _by_corner(attribute: schema.Attribute, width: int) -> Array:
    """An index of -1 is a corner without the attribute, which gets zeros."""
    values = np.concatenate([doubles(attribute.values, width), np.zeros((1, width))], dtype="f4")
    return values.take(_integers(attribute.indices), axis=0, mode="wrap")


def _with_shapes(
    primitive: Primitive, mesh: schema.Mesh, sources: Array, context: LoadContext
) -> Primitive:
    """Each shape is a morph target, those between a channel's ends too."""
    shapes = [shape for channel in mesh.channels for shape in channel.shapes]
    count = len(doubles(mesh.positions, 3))
    for name, offsets in (
        ("morph_positions", [doubles(each.offsets, 3) for each in shapes]),
        ("morph_normals", [doubles(each.normal_offsets, 3) for each in shapes]),
    ):
        if shapes and (name == "morph_positions" or (mesh.normals and any(map(np.any, offsets)))):
            morphs = empty_morphs(max(count, len(sources)), len(shapes), context)
            for at, (shape, rows) in enumerate(zip(shapes, offsets, strict=True)):
                moved = _integers(shape.positions)[: len(rows)]
                is_known = (moved >= 0) & (moved < count)
                morphs[moved[is_known], at] = rows[: len(moved)][is_known]
            primitive = primitive.with_data({name: morphs[sources].reshape(len(sources), -1)})
    return primitive
