"""From a reader's primitives to a model: checked, placed, given normals, merged by material."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from es_lighting.errors import InputError
from es_lighting.formats.models.grouping import regrouped
from es_lighting.formats.models.mappings import with_usable_maps
from es_lighting.formats.models.parts import Parts
from es_lighting.formats.models.primitive import Primitive, check_indices
from es_lighting.formats.models.reading import Reading
from es_lighting.formats.models.sides import with_visible_sides
from es_lighting.formats.models.transforms import choose_origin, placed
from es_lighting.meshes.normals import face_normals, smoothed
from es_lighting.scene.model import Model

_OPTIONAL_DATA = {
    "normals": "normals",
    "uvs": "texture coordinates",
    "uvs2": "texture coordinates",
    "colors": "vertex colours",
}


def assemble(primitives: list[Primitive], smooth_angle: float, reading: Reading) -> Model:
    total = sum(primitive.triangle_count for primitive in primitives)
    reading.check_triangle_count(total)
    if total == 0:
        raise _nothing_to_draw(reading)
    reading.progress.read(1)
    primitives[:] = [_checked(each, reading) for each in regrouped(primitives, reading)]
    origin = choose_origin(primitives, reading)

    done = 0

    def report(count: int, fraction: float) -> None:
        reading.progress.assembled((done + count * fraction) / total)

    parts = Parts()
    primitives.reverse()
    while primitives:  # emptied as it goes, to free the file's own arrays
        primitive = with_visible_sides(placed(primitives.pop(), origin))
        count = len(primitive.triangles)
        report(count, 0)
        for piece in _pieces(_with_normals(primitive, smooth_angle, partial(report, count))):
            parts.add(with_usable_maps(piece, reading))
        done += count
    if not (merged := parts.merged()):
        raise reading.broken("none of its triangles has any area")
    return Model(merged, origin, tuple(reading.stamps), reading.path.suffix.lower())


def _nothing_to_draw(reading: Reading) -> InputError:
    if not reading.left_out:
        return reading.broken("it has no triangles", "Check that the export included a mesh.")
    return reading.broken(
        f"it has nothing that can be drawn, only {', '.join(sorted(reading.left_out))}",
        "Export it as a triangle mesh.",
    )


def _checked(primitive: Primitive, reading: Reading) -> Primitive:
    check_indices(primitive.triangles, len(primitive.positions), reading)
    primitive = primitive.without_unused_vertices()
    for name, words in _OPTIONAL_DATA.items():
        rows = getattr(primitive, name)
        if rows is None:
            continue
        rows = rows.astype(np.float32, copy=False)
        if not np.isfinite(rows).all():
            reading.warn(f"some {words} are NaN or infinite, and were replaced.")
            rows = np.where(np.isfinite(rows).all(axis=1, keepdims=True), rows, 0)
        primitive = primitive.with_data({name: rows.clip(0, 1) if name == "colors" else rows})
    if primitive.is_faceted:  # about to be taken apart
        return primitive
    is_loose = len(primitive.positions) > 2 * len(primitive.triangles)  # as STL always is
    return primitive.with_shared_vertices() if is_loose else primitive


def _with_normals(
    primitive: Primitive, smooth_angle: float, report: Callable[[float], None]
) -> Primitive:
    if primitive.is_faceted:
        return _faceted(primitive)
    given = primitive.normals
    missing = None if given is None else np.einsum("ij,ij->i", given, given) == 0
    if missing is not None and not missing.any():
        return primitive
    made = smoothed(primitive.positions, primitive.triangles, missing, smooth_angle, report)
    if made is None:
        return replace(primitive, triangles=primitive.triangles[:0])
    if made.vertices is not None:
        primitive = primitive.with_vertices(made.vertices, made.triangles)
    normals = made.normals
    if primitive.normals is not None:
        normals = np.where(primitive.normals.any(axis=1, keepdims=True), primitive.normals, normals)
    primitive = replace(primitive, triangles=made.triangles, normals=normals)
    if made.has_area.all():
        return primitive
    if primitive.appearance_of_triangle is not None:
        primitive = replace(
            primitive, appearance_of_triangle=primitive.appearance_of_triangle[made.has_area]
        )
    return primitive.without_unused_vertices()


def _faceted(primitive: Primitive) -> Primitive:
    normals = face_normals(primitive.positions, primitive.triangles)
    has_area = normals.any(axis=1)
    corners = primitive.triangles[has_area].ravel()
    apart = primitive.with_vertices(corners, np.arange(len(corners), dtype=np.int32).reshape(-1, 3))
    return replace(apart, normals=normals[has_area].repeat(3, axis=0))


def _pieces(primitive: Primitive) -> Iterator[Primitive]:
    """Split by appearance. This follows the normals, so that a border makes no crease."""
    if len(primitive.triangles) == 0:
        return
    if primitive.appearance_of_triangle is None or len(primitive.appearances) == 1:
        yield primitive
        return
    order = np.argsort(primitive.appearance_of_triangle, kind="stable")
    ends = np.cumsum(
        np.bincount(primitive.appearance_of_triangle, minlength=len(primitive.appearances))
    )
    for appearance, chosen in zip(primitive.appearances, np.split(order, ends[:-1]), strict=True):
        if len(chosen):
            piece = replace(
                primitive, triangles=primitive.triangles[chosen], appearances=(appearance,)
            )
            yield piece.without_unused_vertices()
