"""Wavefront OBJ."""

import numpy as np

from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.primitive import Primitive, normalized_colors, triangulate_polygons
from es_lighting.formats.obj.mtl import read_appearances
from es_lighting.formats.obj.statements import Rows, Statements, read_statements
from es_lighting.formats.text import decode_text
from es_lighting.meshes.arrays import Array, distinct_rows

_WORDS = {"v": "vertex", "vt": "texture coordinate", "vn": "normal"}


def read(data: bytes, context: LoadContext) -> list[Primitive]:
    statements = read_statements(decode_text(data, context.path), context)
    v, vt, vn, faces = (statements.rows[keyword] for keyword in ("v", "vt", "vn", "f"))
    _check_sizes(statements, context)
    if len(faces.values) == 0:
        if len(v.lines) == 0:
            raise context.error('this is not an OBJ model: it has no "v" or "f" lines')
        context.skipped.update(() if context.skipped else ["points"])
        return []

    positions = _table(v, 0, 3)
    position, uv, normal = (_indices(statements, keyword, context) for keyword in _WORDS)
    if not np.isfinite(positions).all():
        _refuse_used_non_numbers(positions, position, v, context)
    triangles, polygon = triangulate_polygons(positions, position, faces.sizes, context)

    # Exporters often repeat a value for every corner, which would leave no vertex shared.
    uvs, uv = _without_repeats(_table(vt, 0, 2), uv)
    normals, normal = _without_repeats(_table(vn, 0, 3), normal)
    first, vertex = distinct_rows(position, uv, normal)
    colors = _colors(v)

    names, name_of_polygon = _material_names(statements, faces)
    primitive = Primitive(
        positions=positions[position[first]],
        triangles=vertex.take(triangles),
        normals=None if normals is None else normals[normal[first]],
        uvs=None if uvs is None else uvs[uv[first]],
        colors=None if colors is None else colors[position[first]],
        appearances=read_appearances(statements.libraries, names, context),
        appearance_of_triangle=name_of_polygon[polygon],
    )
    return [primitive]


def _check_sizes(statements: Statements, context: LoadContext) -> None:
    for keyword, least in (("v", 3), ("vt", 1), ("vn", 3)):
        rows = statements.rows[keyword]
        if len(short := rows.lines[rows.sizes < least]):
            cause = f"the {_WORDS[keyword]} has too few numbers, as if the file were cut short"
            raise context.error(f"line {short[0]}: {cause}")
    faces = statements.rows["f"]
    # Elsewhere, a face of one or two corners is an exporter's stray point or edge.
    if len(faces.sizes) and faces.sizes[-1] < 3:
        cause = "the last face has fewer than 3 corners, as if the file were cut short"
        raise context.error(f"line {faces.lines[-1]}: {cause}")


def _table(rows: Rows, first: int, width: int, absent: float = 0) -> Array:
    """`width` numbers of each statement, from its `first` on."""
    starts = np.cumsum(rows.sizes) - rows.sizes
    table = np.full((len(starts), width), absent, np.float64)
    for column in range(width):
        present = rows.sizes > first + column
        table[present, column] = rows.values[starts[present] + first + column]
    return table


def _colors(v: Rows) -> Array | None:
    colored = v.sizes >= 6
    if not colored.any():
        return None
    colors = np.ones((len(colored), 3), np.float32)
    colors[colored] = normalized_colors(_table(v, 3, 3)[colored])
    return colors


def _indices(statements: Statements, keyword: str, context: LoadContext) -> Array:
    """Each corner's row among the statements with that keyword, from 0; -1 where it has none."""
    faces, defined = statements.rows["f"], statements.rows[keyword].lines
    written = faces.values[:, list(_WORDS).index(keyword)]
    if keyword != "v" and len(defined) == 0:  # some exporters write the indices regardless
        return np.full(len(written), -1, np.int32)
    indices: Array = written - 1
    if (backwards := written < 0).any():
        so_far = np.repeat(np.searchsorted(defined, faces.lines), faces.sizes)
        indices[backwards] = written[backwards] + so_far[backwards]
    wrong = (indices >= len(defined)) | ((indices < 0) & (backwards | (keyword == "v")))
    if wrong.any():
        corner = wrong.argmax()
        line = faces.lines[np.searchsorted(np.cumsum(faces.sizes), corner, side="right")]
        count = np.searchsorted(defined, line) if backwards[corner] else len(defined)
        raise context.error(
            f"line {line}: the {_WORDS[keyword]} index {written[corner]} is out of range: there "
            f"are {count:,}{' before this line' if backwards[corner] else ', counted from 1'}"
        )
    return indices


def _refuse_used_non_numbers(positions: Array, used: Array, v: Rows, context: LoadContext) -> None:
    bad = used[~np.isfinite(positions.sum(axis=1))[used]]
    if len(bad):
        raise context.error(f"line {v.lines[bad.min()]}: the vertex position is NaN or infinite")


def _without_repeats(table: Array, indices: Array) -> tuple[Array | None, Array]:
    """The distinct rows, then a row of zeros for the index -1; None if no corner has a row."""
    if indices.max() < 0:
        return None, indices
    first, row = distinct_rows(*table.T)
    return np.vstack([table[first], np.zeros(table.shape[1])]), np.append(row, -1)[indices]


def _material_names(statements: Statements, faces: Rows) -> tuple[list[str], Array]:
    """The names in use, with "" for none, and each polygon's place among them."""
    switches = statements.material_from_line
    names, name_of_switch = np.unique(
        np.array(["", *switches.values()], object), return_inverse=True
    )
    name_of_polygon = name_of_switch[np.searchsorted(list(switches), faces.lines)]
    in_use = np.bincount(name_of_polygon, minlength=len(names)) > 0
    return list(names[in_use]), (np.cumsum(in_use) - 1)[name_of_polygon]
