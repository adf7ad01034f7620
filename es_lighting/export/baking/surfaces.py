"""A frame's objects as one mesh in the world, in which each copy and each side has its vertices."""

from typing import NamedTuple

import numpy as np

from es_lighting.errors import notice
from es_lighting.export.baking import probe
from es_lighting.export.baking.checker import Pieces, cut_into_cells
from es_lighting.meshes.adaptive import AdaptiveMesh
from es_lighting.meshes.arrays import Array
from es_lighting.meshes.deform import normal_matrices
from es_lighting.meshes.mesh import Mesh
from es_lighting.meshes.refine import unit
from es_lighting.renderer.batching.batches import Batch
from es_lighting.renderer.batching.render_list import VisibleBatch
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.scene.picture import Picture


class Surface(NamedTuple):
    """Triangles that one probe lights."""

    visible: VisibleBatch
    is_double_sided: bool  # in the file, where both sides then show the same colours

    @property
    def base_color_picture(self) -> Picture | None:
        variant = self.visible.batch.variant
        return variant.maps.pictures.get("diffuse_map") if variant else None


class Surfaces(NamedTuple):
    all: list[Surface]
    mesh: AdaptiveMesh
    # For each of the mesh's source triangles: its surface, its row in the pose, and its node.
    owners: Array


class _Geometry(NamedTuple):
    positions: Array
    values: Array
    triangles: Array
    owners: Array  # each triangle's row and node


def gather_surfaces(renderer: SceneRenderer, max_triangles: int) -> Surfaces:
    """Backs, bounced light's finer meshes and checkers' cuts come in that order, while they fit."""
    builder = renderer.builder
    drawn = list(builder.with_bounced_light(builder.visible))
    own = np.array([len(each.rows) * len(each.batch.part.mesh.triangles) for each in drawn])
    finer = np.array([len(e.rows) * len(e.instances.buffers.mesh.triangles) for e in drawn])
    sides = np.array([1 + _has_lit_back(each.batch) for each in drawn])
    if own.sum() > max_triangles:
        notice(
            f"The scene has {own.sum():,} triangles, more than the {max_triangles:,} of "
            "--max-triangles, so none is split."
        )
    if sides.max() > 1 and (needed := own @ sides) > max_triangles:
        _tell_of_no_room("Double-sided surfaces show their fronts' light on both sides", needed)
        sides[:] = 1
    if (is_coarse := (needed := finer @ sides) > max_triangles) and (finer != own).any():
        _tell_of_no_room("Bounced light is only as fine as the scene's own meshes", needed)
    room = max_triangles - int((own if is_coarse else finer) @ sides)

    surfaces, geometries, owners = [], [], []
    for number, (visible, count) in enumerate(zip(drawn, sides.tolist(), strict=True)):
        batch, copies = visible.batch, count * len(visible.rows)
        mesh = batch.part.mesh if is_coarse else visible.instances.buffers.mesh
        if pieces := _checker_pieces(batch, mesh, len(mesh.triangles) + max(room, 0) // copies):
            room -= copies * (len(pieces.triangles) - len(mesh.triangles))
        surfaces.append(Surface(visible, batch.material.double_sided and count == 1))
        for back in (True, False)[-count:]:  # the order in which blending needs them
            geometries.append(found := _placed(renderer, visible, mesh, pieces, back=back))
            owners.append(np.insert(found.owners, 0, number, axis=1))
    firsts = np.cumsum([0, *(len(each.positions) for each in geometries[:-1])])
    whole = AdaptiveMesh(
        np.concatenate([each.positions for each in geometries]),
        np.concatenate([each.values for each in geometries]),
        np.concatenate([e.triangles + first for e, first in zip(geometries, firsts, strict=True)]),
    )
    return Surfaces(surfaces, whole, np.concatenate(owners))


def _has_lit_back(batch: Batch) -> bool:
    return batch.material.double_sided and not batch.material.unlit


def _tell_of_no_room(effect: str, needed: int) -> None:
    notice(f"{effect}. To mend that, raise --max-triangles above {needed:,}.")


def _checker_pieces(batch: Batch, mesh: Mesh, max_triangles: int) -> Pieces | None:
    if (checker := batch.material.checker) is None:
        return None
    points = (mesh.positions + batch.key.drawable.origin) / checker.cell
    if (pieces := cut_into_cells(points, mesh.triangles, max_triangles)) is None:
        notice("A checker has too many cells to keep their edges sharp. Raise --max-triangles.")
    return pieces


def _placed(
    renderer: SceneRenderer, visible: VisibleBatch, mesh: Mesh, pieces: Pieces | None, *, back: bool
) -> _Geometry:
    batch, rows, pose = visible.batch, visible.rows, renderer.builder.batches.pose
    linear, translation = pose.placements.linear[rows], pose.placements.translation[rows]
    values = np.zeros((len(rows), len(mesh.positions), probe.VALUES), np.float32)
    normals: Array = mesh.normals @ normal_matrices(linear).swapaxes(1, 2) * (-1 if back else 1)
    values[..., probe.NORMAL] = unit(normals.reshape(-1, 3)).reshape(normals.shape)
    values[..., probe.COLOR], values[..., probe.CHECKER_POINT] = 1, mesh.positions
    for span, given in ((probe.UVS, mesh.uvs), (probe.UVS2, mesh.uvs2), (probe.COLOR, mesh.colors)):
        if given is not None:
            values[..., span.start : span.start + given.shape[1]] = given
    if visible.instances.extras:  # a finer mesh starts with the vertices of its source
        light = probe.bounced_light(renderer, visible, back=back)
        values[..., probe.BOUNCED_LIGHT] = light[:, : len(mesh.positions)]

    positions, triangles, first_corners = mesh.positions, mesh.triangles, mesh.triangles[:, 0]
    if pieces and batch.material.checker:
        positions, values = (pieces.interpolate(e).astype(np.float32) for e in (positions, values))
        middles = (pieces.cells + 0.5) * batch.material.checker.cell
        values[..., probe.CHECKER_POINT] = middles - batch.key.drawable.origin
        triangles, first_corners = pieces.triangles, pieces.corners[pieces.triangles[:, 0], 0]
    if back != batch.key.mirrored:
        triangles = triangles[:, ::-1]

    owners = np.empty((len(rows), len(triangles), 2), np.int32)
    owners[..., 0], owners[..., 1] = rows[:, None], pose.row_nodes[rows, None]
    if mesh.node_ids is not None:
        owners[..., 1] = mesh.node_ids[first_corners, 0].round()
    return _Geometry(
        (positions @ linear.swapaxes(1, 2) + translation[:, None]).reshape(-1, 3),
        values.reshape(-1, probe.VALUES),
        (triangles + len(positions) * np.arange(len(rows))[:, None, None]).reshape(-1, 3),
        owners.reshape(-1, 2),
    )
