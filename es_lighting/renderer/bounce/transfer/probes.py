"""The receivers of light: irradiance probes, and the weights by which vertices blend them."""

from dataclasses import dataclass, replace

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import Mesh
from es_lighting.renderer.bounce.geometry.proxy import Items
from es_lighting.renderer.bounce.geometry.spacing import Spacing
from es_lighting.renderer.bounce.geometry.tessellate import Tessellator
from es_lighting.renderer.bounce.geometry.vectors import (
    TINY,
    argmin_by,
    cells_of,
    chunks,
    dominant_axis,
    dot,
    labels_of,
    length,
    normalize,
    sum_by,
    vector_areas,
)
from es_lighting.renderer.bounce.geometry.walls import Walls
from es_lighting.renderer.bounce.transfer.patches import RAY_BIAS

_NEIGHBOURS = 12
_PROBES_PER_VERTEX = 4  # probes that a vertex reads
_SPARE_PROBES = 500  # so that even a small item is split at every wall that meets it
_INSET = 0.15  # of the way to the middle of a vertex's triangles, to get it out of a corner
_NORMAL_WEIGHT = 2.0  # normals a radian apart count as this many spacings apart
_AXES = np.array([[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]], float)


@dataclass(frozen=True, eq=False)
class Probes:
    positions: Array  # off the surface
    normals: Array
    neighbours: Array  # (probes, _NEIGHBOURS), with no wall between; each starts with itself
    blend_weights: Array  # of each neighbour, from 1 down to 0


@dataclass(frozen=True, eq=False)
class TessellatedMesh:
    """One item's mesh, tessellated finely enough to hold irradiance at its vertices."""

    mesh: Mesh
    # If vertices were added: each one's three source vertices, and its barycentric weights.
    corners: tuple[Array, Array] | None
    probes: Array  # (vertices, _PROBES_PER_VERTEX), counted from the item's first
    weights: Array
    count: int  # of probes on one side


def tessellate_with_probes(
    items: Items,
    item: int,
    error: Array | None,
    spacing: Spacing,
    walls: Walls,
    probe_budget: float,
) -> tuple[TessellatedMesh, list[Probes]]:
    """Returns the item's mesh, and about `probe_budget` probes at most for each side of it."""
    surface, linear = items.surfaces[items.surface[item]], items.linear[item]
    mesh = surface.mesh
    placed = np.einsum("ij,vj->vi", linear, mesh.positions) + items.translation[item]
    tessellator = Tessellator(placed, mesh.triangles)
    tessellator.refine(spacing, int(6 * probe_budget))
    tessellator.cut(walls, spacing)
    corners = None
    if len(tessellator.positions) > len(mesh.positions):
        corners = tessellator.corners, tessellator.weights.astype(np.float32)
        mesh = mesh.with_triangles(
            tessellator.triangles.astype(np.uint32),
            lambda rows: tessellator.interpolate(rows).astype(np.float32),
        )
    normals = normalize(np.einsum("ji,vj->vi", np.linalg.inv(linear), mesh.normals))
    widths = spacing.at(tessellator.positions)
    points, face_normals = _inset(tessellator.positions, tessellator.triangles, widths)
    # Leave by the triangles' own normal: a smooth one may all but lie in their plane.
    face_normals *= np.where(dot(face_normals, normals) < 0, -1, 1)[:, None]
    bias = RAY_BIAS * widths

    group, widths = _cluster_vertices(
        points + face_normals * bias[:, None], normals, widths, walls, probe_budget
    )
    centroids = sum_by(group, points, group.max() + 1) / np.bincount(group)[:, None]
    chosen = argmin_by(group, length(points - centroids[group]))
    radii = np.minimum(widths, items.size[item] or np.inf)[chosen]
    offsets = face_normals[chosen] * bias[chosen, None]
    neighbours, blend_weights = _neighbours(points[chosen] + offsets, normals[chosen], radii, walls)
    if error is not None:  # out of the proxy mesh
        errors = error[tessellator.corners[chosen, 0], None]
        offsets += np.einsum("ij,vj->vi", linear, mesh.normals[chosen]) * errors
    probes, weights = _interpolation_weights(points, normals, group, chosen, radii, neighbours)
    sides = [Probes(points[chosen] + offsets, normals[chosen], neighbours, blend_weights)]
    if surface.two_sided:
        sides.append(
            replace(sides[0], positions=points[chosen] - offsets, normals=-normals[chosen])
        )
    return TessellatedMesh(mesh, corners, probes, weights, len(chosen)), sides


def ambient_cubes(items: Items, rows: Array) -> Probes:
    """Returns six probes for each item, placed where the world's axes leave its box."""
    half = np.maximum(items.half[rows], 1e-3 * items.half[rows].max(axis=1, keepdims=True) + TINY)
    own = np.einsum("nij,aj->nai", np.linalg.inv(items.linear[rows]), _AXES)
    exits = 1 / np.abs(own / half[:, None]).max(axis=2) + 0.01 * items.size[rows, None]
    positions = (items.centre[rows, None] + exits[..., None] * _AXES).reshape(-1, 3)
    # One that is buried, as in a floor, copies the four beside it.
    beside = np.array([[at, *(to for to in range(6) if to // 2 != at // 2)] for at in range(6)])
    beside = np.pad(beside, ((0, 0), (0, _NEIGHBOURS - 5)), "edge")
    neighbours = (6 * np.arange(len(rows))[:, None, None] + beside).reshape(-1, _NEIGHBOURS)
    blend_weights = np.zeros(neighbours.shape)
    blend_weights[:, 0], blend_weights[:, 1:5] = 1, 1e-3
    return Probes(positions, np.tile(_AXES, (len(rows), 1)), neighbours, blend_weights)


def concatenate_probes(parts: list[Probes]) -> Probes:
    firsts = np.cumsum([0, *(len(each.positions) for each in parts)])
    return Probes(
        np.concatenate([each.positions for each in parts]),
        np.concatenate([each.normals for each in parts]),
        np.concatenate([each.neighbours + at for each, at in zip(parts, firsts, strict=False)]),
        np.concatenate([each.blend_weights for each in parts]),
    )


def _inset(positions: Array, triangles: Array, widths: Array) -> tuple[Array, Array]:
    """Each vertex moved a little into its triangles, and their mean normal."""
    weighted = np.empty((len(triangles), 7))
    for chunk in chunks(len(triangles), 2**15):
        corners = positions[triangles[chunk]]
        weighted[chunk, :3] = vector_areas(corners)
        weighted[chunk, 3] = length(weighted[chunk, :3])
        weighted[chunk, 4:] = corners.mean(axis=1) * weighted[chunk, 3:4]
    sums = np.sum([sum_by(column, weighted, len(positions)) for column in triangles.T], axis=0)
    face_normals, areas = normalize(sums[:, :3]), sums[:, 3:4]
    direction = (sums[:, 4:] - areas * positions) / np.maximum(areas, TINY)
    # It must never go under a curved surface.
    direction -= face_normals * np.minimum(dot(direction, face_normals), 0)[:, None]
    distances = _INSET * np.minimum(length(direction), widths)
    return positions + normalize(direction) * distances[:, None], face_normals


def _cluster_vertices(
    points: Array, normals: Array, widths: Array, walls: Walls, limit: float
) -> tuple[Array, Array]:
    """Vertices that are close enough to share a probe, and about how far apart probes then are."""
    levels = np.round(np.log2(widths / widths.max()))
    facing = np.round(normals.T * 1.9).astype(np.int8)
    scale = 0.6 * widths.max()
    for attempt in range(24):
        cells = scale * 2**levels
        group = labels_of(*cells_of(points, cells), levels, *facing)
        if (count := group.max() + 1) <= limit:
            break
        if attempt == 1:
            facing = dominant_axis(normals)[None]
        else:
            scale *= min(max(float(np.sqrt(count / limit)), 1.15), 2)
    group = walls.split_groups(group, points, cells, 2 * limit + _SPARE_PROBES)
    return group, np.maximum(widths, cells)


def _neighbours(points: Array, normals: Array, radii: Array, walls: Walls) -> tuple[Array, Array]:
    count, own = len(points), np.arange(len(points))[:, None]
    nearest, distances = np.tile(own, _NEIGHBOURS), np.full((count, _NEIGHBOURS), np.inf)
    centred, limit = points - points.mean(axis=0), min(_NEIGHBOURS, count)
    squares = dot(centred, centred)
    for chunk in chunks(count, 2**16 // count):
        apart = squares[chunk, None] + squares - 2 * centred[chunk] @ centred.T
        apart /= radii[chunk, None] ** 2
        apart += 2 * _NORMAL_WEIGHT**2 * (1 - normals[chunk] @ normals.T)
        np.put_along_axis(apart, own[chunk], -1, axis=1)
        some = np.argpartition(apart, limit - 1, axis=1)[:, :limit]
        some = np.take_along_axis(some, np.take_along_axis(apart, some, 1).argsort(axis=1), 1)
        nearest[chunk, :limit], distances[chunk, :limit] = some, np.take_along_axis(apart, some, 1)
    cosines = dot(normals[:, None], normals[nearest])
    apart = walls.between(points, nearest) | (cosines < -0.1)
    blend_weights = np.exp(-np.maximum(distances, 0) - 8 * (1 - cosines)) * ~apart
    return np.where(apart, own, nearest), blend_weights


def _interpolation_weights(
    points: Array, normals: Array, group: Array, chosen: Array, radii: Array, neighbours: Array
) -> tuple[Array, Array]:
    """Returns each vertex's nearest probes, with weights that reach 0 as a probe drops out."""
    probes, weights = np.empty((2, len(points), _PROBES_PER_VERTEX), np.float32)
    probe_positions, probe_normals = points[chosen].T.copy(), normals[chosen].T.copy()
    for chunk in chunks(len(points), 2**12):
        near = neighbours[group[chunk]]
        squares, normal_squares = np.zeros((2, *near.shape))
        for axis in range(3):
            squares += (probe_positions[axis][near] - points[chunk, axis, None]) ** 2
            normal_squares += (probe_normals[axis][near] - normals[chunk, axis, None]) ** 2
        distances = (
            np.sqrt(squares / radii[group[chunk], None] ** 2 + _NORMAL_WEIGHT**2 * normal_squares)
            + 1e-4
        )
        distances[:, 1:][near[:, 1:] == near[:, :1]] = 1e9
        order = distances.argsort(axis=1)[:, : _PROBES_PER_VERTEX + 1]
        distances = np.take_along_axis(distances, order, 1)
        shares = 1 / distances[:, :-1] - 0.999 / distances[:, -1:]
        probes[chunk] = np.take_along_axis(near, order[:, :-1], 1)
        weights[chunk] = shares / shares.sum(axis=1, keepdims=True)
    return probes, weights
