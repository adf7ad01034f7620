"""From a reader's primitives to a model: checked, placed, given normals, merged by material."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from es_lighting.errors import InputError
from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.double_sided import with_inferred_sidedness
from es_lighting.formats.models.grouping import regrouped
from es_lighting.formats.models.parts import Parts
from es_lighting.formats.models.primitive import Asset, Primitive, check_indices
from es_lighting.formats.models.transforms import choose_origin, placed
from es_lighting.formats.models.uv_transforms import with_usable_maps
from es_lighting.meshes.normals import face_normals, smoothed
from es_lighting.scene.model import Model, ModelMesh

_OPTIONAL_DATA = {
    "normals": "normals",
    "uvs": "texture coordinates",
    "uvs2": "texture coordinates",
    "colors": "vertex colours",
}


def assemble(asset: Asset, smooth_angle: float, context: LoadContext) -> Model:
    primitives = asset.primitives
    total = sum(primitive.triangle_count for primitive in primitives)
    context.check_triangle_count(total)
    if total == 0:
        raise _nothing_to_draw(context)
    context.progress.read(1)
    primitives[:] = [_checked(each, context) for each in regrouped(primitives, context)]
    origin = choose_origin(primitives, context)

    done = 0

    def report(count: int, fraction: float) -> None:
        context.progress.assembled((done + count * fraction) / total)

    parts = Parts()
    primitives.reverse()
    while primitives:  # emptied as it goes, to free the file's own arrays
        primitive = with_inferred_sidedness(placed(primitives.pop(), origin))
        count = len(primitive.triangles)
        report(count, 0)
        for piece in _pieces(_with_normals(primitive, smooth_angle, partial(report, count))):
            parts.add(with_usable_maps(piece, context))
        done += count
    if not (merged := parts.merged()):
        raise context.error("none of its triangles has any area")
    return Model(
        (ModelMesh(merged, origin=origin),), tuple(context.stamps), context.path.suffix.lower()
    )


def _nothing_to_draw(context: LoadContext) -> InputError:
    if not context.skipped:
        return context.error("it has no triangles", "Check that the export included a mesh.")
    return context.error(
        f"it has nothing that can be drawn, only {', '.join(sorted(context.skipped))}",
        "Export it as a triangle mesh.",
    )


def _checked(primitive: Primitive, context: LoadContext) -> Primitive:
    check_indices(primitive.triangles, len(primitive.positions), context)
    primitive = primitive.without_unused_vertices()
    for name, words in _OPTIONAL_DATA.items():
        rows = getattr(primitive, name)
        if rows is None:
            continue
        rows = rows.astype(np.float32, copy=False)
        if not np.isfinite(rows).all():
            context.warn(f"some {words} are NaN or infinite, and were replaced.")
            rows = np.where(np.isfinite(rows).all(axis=1, keepdims=True), rows, 0)
        primitive = primitive.with_data({name: rows.clip(0, 1) if name == "colors" else rows})
    if primitive.is_flat_shaded:  # its vertices are about to be split anyway
        return primitive
    is_loose = len(primitive.positions) > 2 * len(primitive.triangles)  # as STL always is
    return primitive.with_shared_vertices() if is_loose else primitive


def _with_normals(
    primitive: Primitive, smooth_angle: float, report: Callable[[float], None]
) -> Primitive:
    if primitive.is_flat_shaded:
        return _flat_shaded(primitive)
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


def _flat_shaded(primitive: Primitive) -> Primitive:
    normals = face_normals(primitive.positions, primitive.triangles)
    has_area = normals.any(axis=1)
    corners = primitive.triangles[has_area].ravel()
    apart = primitive.with_vertices(corners, np.arange(len(corners), dtype=np.int32).reshape(-1, 3))
    return replace(apart, normals=normals[has_area].repeat(3, axis=0))


def _pieces(primitive: Primitive) -> Iterator[Primitive]:
    """Split by appearance. Normals are computed first, so a border makes no crease."""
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
