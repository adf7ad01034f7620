"""Finds the triangle that a pixel shows: `pick(scene_renderer, scene, x, y)`.

The CPU lists the triangles along the pixel's ray. The GPU then draws each of those alone, with its
real shaders, so that culling, masks and `discard` decide exactly as they do in the picture.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from es_lighting.gles.pixel_probe import SLOTS
from es_lighting.meshes.intersect import intersect
from es_lighting.meshes.mesh import Doubles, Floats, Indices, Mesh
from es_lighting.renderer.batching.render_list import VisibleBatch
from es_lighting.renderer.frame import BufferData, Draw
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.renderer.world.instances import matrices_of
from es_lighting.renderer.world.view import View, in_frustum
from es_lighting.scene import array_mesh
from es_lighting.scene.model import ModelMesh
from es_lighting.scene.types import Object, Scene
from es_lighting.scene.values import Vec3

Pixel = tuple[int, int]  # from the top left


@dataclass(frozen=True)
class Hit:
    """What a pixel shows. The position and the normal are in the world."""

    object: Object  # the scene's own
    node: str | None  # the name of the model's node, if it has nodes
    position: Vec3
    normal: Vec3
    triangle: int  # its number in the mesh


class SurfaceHit(NamedTuple):
    """A point on a triangle, as it was drawn."""

    visible: VisibleBatch  # of the one instance
    triangle: int
    weights: Doubles
    depth: float
    side: float  # 1 for its front, and -1 for its back
    positions: Doubles  # of its corners, in the world
    normals: Doubles  # likewise, on the side that is seen

    @property
    def row(self) -> int:
        return int(self.visible.rows[0])


def pick(scene_renderer: SceneRenderer, scene: Scene, x: float, y: float) -> Hit | None:
    """In the frame that was last drawn or prepared, which was of `scene`."""
    pixel = math.floor(x), math.floor(y)
    if (hit := find_surface(scene_renderer, pixel)) is None:
        return None
    index, node, triangle = identify(scene_renderer, hit, pixel)
    normal = hit.weights @ hit.normals
    normal /= np.linalg.norm(normal) or 1
    return Hit(
        scene.objects[index], node, _vec3(hit.weights @ hit.positions), _vec3(normal), triangle
    )


def find_surface(scene_renderer: SceneRenderer, pixel: Pixel) -> SurfaceHit | None:
    builder = scene_renderer.builder
    view = builder.view
    if not all(0 <= at < side for at, side in zip(pixel, view.size, strict=True)):
        return None
    near_ray = in_frustum(
        _pixel_matrix(view, pixel) @ view.matrix, builder.batches.placements, view.origin
    )
    hits = [
        hit
        for visible in builder.visible
        for at in np.flatnonzero(
            near_ray[visible.rows] | bool(visible.batch.technique.user)
        ).tolist()
        for hit in hits_on(scene_renderer, one_instance(visible, at), pixel)
    ]
    hits.sort(key=lambda hit: hit.depth)
    for first in range(0, len(hits), SLOTS):
        tried = hits[first : first + SLOTS]
        slots = [_coverage_draws(scene_renderer, hit) for hit in tried]
        alphas = scene_renderer.readback.pixels(slots, scene_renderer.color_pass, view.size, pixel)[
            :, 3
        ]
        if alphas.any():
            return tried[int(np.argmax(alphas > 0))]
    return None


def one_instance(visible: VisibleBatch, at: int) -> VisibleBatch:
    if visible.instances.count == 1:
        return visible
    return visible.select(slice(at, at + 1), visible.instances.detached(at))


def hits_on(
    scene_renderer: SceneRenderer, visible: VisibleBatch, pixel: Pixel
) -> Iterator[SurfaceHit]:
    """The triangles of one instance that the pixel's ray meets, whether or not they show."""
    view, batch = scene_renderer.builder.view, visible.batch
    mesh, (model, normal_matrix) = (
        _posed(visible, visible.instances.buffers.mesh),
        matrices_of(visible.instances.records[0]),
    )
    points, to_clip, to_world = mesh.positions, view.matrix @ model, model
    if batch.technique.user:  # its vertex shader may put them anywhere
        points, to_clip = _clip_positions(scene_renderer, visible), np.eye(4)
        to_world = np.asarray(np.linalg.inv(view.matrix), np.float64)
    found = intersect(points, mesh.triangles, _pixel_matrix(view, pixel) @ to_clip)
    for triangle, weights, depth, is_counterclockwise in zip(*found, strict=True):
        corners, side = (
            mesh.triangles[triangle],
            1.0 if is_counterclockwise != batch.key.mirrored else -1.0,
        )
        homogeneous = np.ones((3, 4))
        homogeneous[:, : points.shape[1]] = points[corners]
        world, normals = homogeneous @ to_world.T, side * mesh.normals[corners] @ normal_matrix.T
        normals /= np.linalg.norm(normals, axis=1, keepdims=True) + 1e-300
        positions = world[:, :3] / world[:, 3:] + view.origin
        yield SurfaceHit(visible, int(triangle), weights, float(depth), side, positions, normals)


def with_triangles(draw: Draw, triangles: Indices) -> Draw:
    return replace(draw, vertices=replace(draw.vertices, indices=BufferData(triangles)))


def identify(
    scene_renderer: SceneRenderer, hit: SurfaceHit, pixel: Pixel
) -> tuple[int, str | None, int]:
    """The object's place in the scene, the node's name, and the triangle's number."""
    pose, mesh = scene_renderer.builder.batches.pose, hit.visible.instances.buffers.mesh
    index = int(pose.row_objects[hit.row])
    node = (
        None if mesh.node_ids is None else round(mesh.node_ids[mesh.triangles[hit.triangle, 0], 0])
    )
    number = _source_triangle(scene_renderer, hit, pose.objects[index], pixel)
    return index, pose.node_name(hit.row, node), number


def _source_triangle(
    scene_renderer: SceneRenderer, hit: SurfaceHit, obj: Object, pixel: Pixel
) -> int:
    """Its number before the mesh was cleaned, reordered or cut finer. A model's parts count on."""
    batch, view, first = hit.visible.batch, scene_renderer.builder.view, 0
    source, to_mesh = batch.key.drawable.source, np.eye(4)
    if isinstance(obj.model, array_mesh.Mesh):
        points, triangles = obj.model.positions, obj.model.triangles
        to_mesh[:3, 3] = -batch.key.drawable.origin
    elif isinstance(source, ModelMesh):
        first = sum(len(part.mesh.triangles) for part in source.parts[: batch.part_number])
        mesh = source.parts[batch.part_number].mesh
        if mesh is hit.visible.instances.buffers.mesh:
            return first + hit.triangle
        points, triangles = _posed(hit.visible, mesh).positions, mesh.triangles
    else:
        return hit.triangle // hit.visible.choice.tessellation**2
    to_clip = view.matrix @ matrices_of(hit.visible.instances.records[0])[0] @ to_mesh
    found = intersect(points, triangles, _pixel_matrix(view, pixel) @ to_clip)
    if batch.technique.user or not len(found.triangles):
        return first + hit.triangle
    # Of those at its depth, the one that holds the point most firmly.
    misfit = np.abs(found.depths - hit.depth) - 1e-9 * found.weights.min(axis=1)
    return first + int(found.triangles[np.argmin(misfit)])


def _posed(visible: VisibleBatch, mesh: Mesh) -> Mesh:
    if visible.batch.key.deformed is None or (mesh.joints is None and not mesh.morph_targets):
        return mesh
    deformation, instance = visible.batch.key.deformed
    return deformation.pose(instance).apply(mesh)


def _pixel_matrix(view: View, pixel: Pixel) -> Doubles:
    """From clip space to one in which x / w and y / w count pixels from this one's centre."""
    (width, height), matrix = view.size, np.eye(4)
    matrix[0, 0], matrix[0, 3] = width / 2, width / 2 - pixel[0] - 0.5
    matrix[1, 1], matrix[1, 3] = height / 2, pixel[1] + 0.5 - height / 2
    return matrix


def _clip_positions(scene_renderer: SceneRenderer, visible: VisibleBatch) -> Floats:
    draw = visible.draws(scene_renderer.builder.context)[0]
    count = len(visible.instances.buffers.mesh.positions)
    capturing = replace(draw, program=draw.program.capturing_position)
    return scene_renderer.readback.outputs(capturing, scene_renderer.color_pass, count, 4).reshape(
        -1, 4
    )


def _coverage_draws(scene_renderer: SceneRenderer, hit: SurfaceHit) -> list[Draw]:
    """They leave an alpha of 0 unless the triangle shows."""
    builder, triangle = (
        scene_renderer.builder,
        hit.visible.instances.buffers.mesh.triangles[[hit.triangle]],
    )
    draws = []
    for draw in hit.visible.draws(builder.context):
        state = draw.state._replace(
            blend=False, depth_write=True, write="rgba" if draw.state.blend else "rgb"
        )
        draws.append(replace(with_triangles(draw, triangle), state=state))
    return [*draws, builder.gizmos.uncovered]


def _vec3(vector: Doubles) -> Vec3:
    x, y, z = vector.tolist()
    return x, y, z
