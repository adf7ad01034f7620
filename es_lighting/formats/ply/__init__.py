"""PLY, binary and text."""

from dataclasses import replace

import numpy as np

from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.primitive import (
    Appearance,
    Primitive,
    check_indices,
    normalized_colors,
    triangulate_polygons,
)
from es_lighting.formats.ply.header import Header, split_header
from es_lighting.formats.ply.tables import Column, Table, read_tables
from es_lighting.meshes.arrays import Array, distinct_rows
from es_lighting.meshes.strips import strip_triangles

_NORMALS = ("nx ny nz", "normal_x normal_y normal_z")
_UVS = ("s t", "u v", "texture_u texture_v", "texture_s texture_t")
_COLORS = ("red green blue", "r g b", "diffuse_red diffuse_green diffuse_blue")


def read(data: bytes, context: LoadContext) -> list[Primitive]:
    header, body = split_header(data, context)
    counts = {element.name: element.count for element in header.elements}
    if counts.get("edge"):
        context.skipped.add("lines")
    if not counts.get("face") and not counts.get("tristrips"):
        if counts.get("vertex"):
            context.skipped.add("points")
        return []
    if counts.get("face", 0) <= len(body):  # else the truer message is that it is cut short
        context.check_triangle_count(counts.get("face", 0))

    tables = read_tables(header, body, context)
    vertices, faces = tables.get("vertex", {}), tables.get("face", {})
    positions = _columns(vertices, "x y z")
    if positions is None:
        raise context.error("it has no vertices with x, y and z")
    corners, sizes = _polygons(faces or tables["tristrips"], not faces, len(positions), context)
    places, polygon = triangulate_polygons(positions, corners, sizes, context)
    if len(places) == 0:
        return []
    primitive = Primitive(
        positions,
        corners.take(places),
        normals=_columns(vertices, *_NORMALS),
        uvs=_columns(vertices, *_UVS),
        colors=_colors(header, "vertex", vertices, context),
        appearances=tuple(_appearance(name, context) for name in header.textures)
        or (Appearance(),),
    )
    if (numbers := _columns(faces, "texnumber")) is not None:
        chosen = np.nan_to_num(numbers[polygon, 0]).clip(0, len(primitive.appearances) - 1)
        primitive = replace(primitive, appearance_of_triangle=chosen.astype(np.int32))

    on_corners = {}
    if (uvs := _corner_uvs(faces.get("texcoord"), sizes)) is not None:
        on_corners["uvs"] = uvs[places.ravel()]
    if primitive.colors is None and (colors := _colors(header, "face", faces, context)) is not None:
        on_corners["colors"] = np.repeat(colors[polygon], 3, axis=0)
    return [_split_vertices(primitive, on_corners) if on_corners else primitive]


def _polygons(
    table: Table, are_strips: bool, count: int, context: LoadContext
) -> tuple[Array, Array]:
    """Every polygon's vertices in a row, and how many each has."""
    column = table.get("vertex_indices") or table.get("vertex_index")
    if column is None or column.sizes is None:
        raise context.error('its faces have no list called "vertex_indices"')
    corners, sizes = column.values, column.sizes
    if are_strips:
        context.check_triangle_count(len(corners) - 3 * int((corners == -1).sum()) - 2 * len(sizes))
        corners = strip_triangles(np.insert(corners.astype(np.float64), np.cumsum(sizes), -1))
        sizes = np.full(len(corners), 3)
    check_indices(corners, count, context)
    if corners.dtype.kind == "f" and (corners % 1).any():
        raise context.error("a face has a fraction for an index, so its header counts wrongly")
    return corners.astype(np.int32, copy=False).ravel(), sizes


def _columns(table: Table, *spellings: str) -> Array | None:
    for names in map(str.split, spellings):
        if all(name in table and table[name].sizes is None for name in names):
            return np.stack([table[name].values for name in names], axis=1)
    return None


def _colors(header: Header, element: str, table: Table, context: LoadContext) -> Array | None:
    colors = _columns(table, *_COLORS)
    if colors is None:
        return None
    reds = [names.split()[0] for names in _COLORS]
    [kind, *_] = (
        p.type for e in header.elements if e.name == element for p in e.properties if p.name in reds
    )
    whole = "int" in kind and not (colors % 1).any()
    if "alpha" in table and 0 < table["alpha"].values.min(initial=255) < (255 if whole else 1):
        context.note_fallback(
            'its half-clear colours look solid, unless a material has alpha = "blend"'
        )
    alpha = _columns(table, "alpha")
    if alpha is not None and alpha.dtype == colors.dtype and alpha.min() < (255 if whole else 1):
        colors = np.hstack([colors, alpha])  # for a scene's material that asks for alpha
    return normalized_colors(colors.astype(np.int64) if whole else colors)


def _corner_uvs(column: Column | None, sizes: Array) -> Array | None:
    """MeshLab keeps them with the faces, and writes an empty list where a face has none."""
    if column is None or column.sizes is None or not (mapped := column.sizes == 2 * sizes).any():
        return None
    uvs = np.zeros((sizes.sum(), 2), np.float32)
    uvs[np.repeat(mapped, sizes)] = column.values[np.repeat(mapped, column.sizes)].reshape(-1, 2)
    return uvs


def _split_vertices(primitive: Primitive, on_corners: dict[str, Array]) -> Primitive:
    """Move data from corners to vertices, copying a vertex whose corners disagree."""
    vertices = primitive.triangles.ravel()
    first, vertex = distinct_rows(vertices, *(c for rows in on_corners.values() for c in rows.T))
    primitive = primitive.with_vertices(vertices[first], vertex.reshape(-1, 3))
    return primitive.with_data({name: rows[first] for name, rows in on_corners.items()})


def _appearance(texture: str, context: LoadContext) -> Appearance:
    picture = context.texture(texture)
    return Appearance(maps={"diffuse_map": picture} if picture else {})
