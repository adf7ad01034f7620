"""From a reader's primitives to a model: checked, given normals, and merged or instanced."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from es_lighting.errors import InputError
from es_lighting.formats.models.clips import checked_clips
from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.double_sided import with_inferred_sidedness
from es_lighting.formats.models.grouping import regrouped
from es_lighting.formats.models.instances import Instanced, sort_out
from es_lighting.formats.models.lights_and_cameras import checked_cameras, checked_lights
from es_lighting.formats.models.parts import MaterialNames, Parts
from es_lighting.formats.models.primitive import Asset, Primitive, check_indices
from es_lighting.formats.models.skins import with_checked_morphs, with_checked_skin
from es_lighting.formats.models.solid_triangles import SolidTriangles
from es_lighting.formats.models.transforms import check_instances, choose_origin, placed
from es_lighting.formats.models.uv_transforms import with_usable_maps
from es_lighting.meshes.normals import face_normals, smoothed
from es_lighting.meshes.refine import unit
from es_lighting.scene.model import Model, ModelMesh
from es_lighting.scene.nodes import Nodes

_OPTIONAL_DATA = {
    "normals": "normals",
    "uvs": "texture coordinates",
    "uvs2": "texture coordinates",
    "colors": "vertex colours",
}


def assemble(asset: Asset, smooth_angle: float, context: LoadContext) -> Model:
    """Takes the asset's primitives from it."""
    asset.clips = checked_clips(asset, context)
    merged, instanced = sort_out(asset, context)
    asset.primitives.clear()
    builder = _MeshBuilder(
        [*merged, *(each for mesh in instanced for each in mesh.primitives)], smooth_angle, context
    )
    built = [builder.build(merged)] if merged else []
    built += [builder.build_instanced(mesh, asset.nodes) for mesh in instanced]
    if not (meshes := tuple(mesh for mesh in built if mesh.parts)):
        raise context.error("none of its triangles has any area")
    return Model(
        meshes,
        tuple(context.stamps),
        context.path.suffix.lower(),
        asset.nodes,
        tuple(asset.clips),
        checked_lights(asset, context),
        checked_cameras(asset, context),
    )


class _MeshBuilder:
    """Makes a model's meshes, which share their materials' names and one progress bar."""

    def __init__(
        self, primitives: list[Primitive], smooth_angle: float, context: LoadContext
    ) -> None:
        self._smooth_angle, self._context = smooth_angle, context
        self._done, self._total = 0, sum(primitive.triangle_count for primitive in primitives)
        context.check_triangle_count(self._total)
        if self._total == 0:
            raise _nothing_to_draw(context)
        context.progress.read(1)
        self._solid = SolidTriangles()
        self._names = MaterialNames({each.name for p in primitives for each in p.appearances})

    def build(self, primitives: list[Primitive], *, is_skinned: bool = False) -> ModelMesh:
        context = self._context
        primitives[:] = [_checked(each, context) for each in regrouped(primitives, context)]
        origin = choose_origin(primitives, context)
        if is_skinned:  # its joints expect the file's own coordinates
            origin = np.zeros(3)
        parts = Parts(self._names, context)
        primitives.reverse()
        while primitives:  # emptied as it goes, to free the file's own arrays
            primitive = with_inferred_sidedness(placed(primitives.pop(), origin))
            count = len(primitive.triangles)
            report = partial(self._report, count)
            report(0)
            for piece in _pieces(_with_normals(primitive, self._smooth_angle, report)):
                for each in self._solid.split(with_usable_maps(piece, context)):
                    parts.add(each)
            self._done += count
        return ModelMesh(parts.merged(), origin=origin)

    def build_instanced(self, source: Instanced, nodes: Nodes) -> ModelMesh:
        source = with_checked_skin(source, nodes, self._context)
        mesh = self.build(source.primitives, is_skinned=source.skin is not None)
        mesh = replace(mesh, nodes=source.nodes, matrices=source.matrices, skin=source.skin)
        if mesh.parts and not mesh.skin:
            matrices = nodes.saved_matrices[mesh.nodes]
            matrices = matrices if mesh.matrices is None else matrices @ mesh.matrices
            centre, half_size, _ = mesh.extent
            check_instances(np.array([centre + mesh.origin, half_size]), matrices, self._context)
        return mesh

    def _report(self, count: int, fraction: float) -> None:
        self._context.progress.assembled((self._done + count * fraction) / self._total)


def _nothing_to_draw(context: LoadContext) -> InputError:
    if not context.skipped:
        return context.error("it has no triangles", "Check that the export included a mesh.")
    return context.error(
        f"it has nothing that can be drawn, only {', '.join(sorted(context.skipped))}",
        "Export it as a triangle mesh.",
    )


def _checked(primitive: Primitive, context: LoadContext) -> Primitive:
    check_indices(primitive.triangles, len(primitive.positions), context)
    primitive = with_checked_morphs(primitive.without_unused_vertices(), context)
    if primitive.is_flat_shaded and primitive.normals is not None:
        primitive = replace(primitive, is_flat_shaded=False)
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
    if not primitive.is_rigid:  # a triangle with no area may gain some
        has_area, normals = np.ones(len(normals), bool), unit(normals)
    corners = primitive.triangles[has_area].ravel()
    apart = primitive.with_vertices(corners, np.arange(len(corners), dtype=np.int32).reshape(-1, 3))
    appearances = primitive.appearance_of_triangle
    return replace(
        apart,
        normals=normals[has_area].repeat(3, axis=0),
        appearance_of_triangle=None if appearances is None else appearances[has_area],
        morph_normals=None,
        is_flat_shaded=not primitive.is_rigid,  # a rigid mesh's normals are now like any others
    )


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
