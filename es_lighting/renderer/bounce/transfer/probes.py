"""What receives light: probes on the surfaces, and how each drawn vertex reads them."""

from dataclasses import dataclass, replace

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import Mesh
from es_lighting.renderer.bounce.geometry.finer import FinerMesh
from es_lighting.renderer.bounce.geometry.spacing import Spacing
from es_lighting.renderer.bounce.geometry.stand_in import Items
from es_lighting.renderer.bounce.geometry.vectors import (
    TINY,
    cells_of,
    dot,
    facing_of,
    labels_of,
    least_by,
    length,
    spans,
    sum_by,
    unit,
    vector_areas,
)
from es_lighting.renderer.bounce.geometry.walls import Walls
from es_lighting.renderer.bounce.transfer.patches import LIFT

_NEIGHBOURS = 12
_READ = 4  # probes that a vertex reads
_INSET = 0.15  # of the way to the middle of a vertex's triangles, to get it out of a corner
_TURN = 2.0  # normals a radian apart count as this many spacings apart
_AXES = np.array([[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]], float)


@dataclass(frozen=True, eq=False)
class Probes:
    positions: Array  # off the surface
    normals: Array
    neighbours: Array  # (probes, _NEIGHBOURS), with no wall between; each starts with itself
    closeness: Array  # of each neighbour, from 1 down to 0


@dataclass(frozen=True, eq=False)
class Tailored:
    """One item's mesh, fine enough to hold its light."""

    mesh: Mesh
    # If that is finer than the item's own: the three vertices that each lies between, and how.
    corners: tuple[Array, Array] | None
    probes: Array  # (vertices, _READ), counted from the item's first
    weights: Array
    count: int  # of probes on one side


def tailor(
    items: Items, item: int, error: Array | None, spacing: Spacing, walls: Walls, share: float
) -> tuple[Tailored, list[Probes]]:
    """With probes for each side. `share` is the most that it may have of them."""
    surface, linear = items.surfaces[items.surface[item]], items.linear[item]
    mesh = surface.mesh
    placed = np.einsum("ij,vj->vi", linear, mesh.positions) + items.translation[item]
    finer = FinerMesh(placed, mesh.triangles)
    finer.refine(spacing, int(6 * share))
    finer.cut(walls, spacing)
    corners = None
    if len(finer.positions) > len(mesh.positions):
        corners = finer.corners, finer.weights.astype(np.float32)
        mesh = mesh.remade(
            finer.triangles.astype(np.uint32), lambda rows: finer.spread(rows).astype(np.float32)
        )
    normals = unit(np.einsum("ji,vj->vi", np.linalg.inv(linear), mesh.normals))
    widths = spacing.at(finer.positions)
    points, flat = _inset(finer.positions, finer.triangles, widths)
    # Leave by the triangles' own normal: a smooth one may all but lie in their plane.
    flat *= np.where(dot(flat, normals) < 0, -1, 1)[:, None]
    lift = LIFT * widths

    group, widths = _groups(points + flat * lift[:, None], normals, widths, walls, share)
    middles = sum_by(group, points, group.max() + 1) / np.bincount(group)[:, None]
    chosen = least_by(group, length(points - middles[group]))
    reach = np.minimum(widths, items.size[item] or np.inf)[chosen]
    off = flat[chosen] * lift[chosen, None]
    neighbours, closeness = _neighbours(points[chosen] + off, normals[chosen], reach, walls)
    if error is not None:  # out of the stand-in
        errors = error[finer.corners[chosen, 0], None]
        off += np.einsum("ij,vj->vi", linear, mesh.normals[chosen]) * errors
    probes, weights = _reading(points, normals, group, chosen, reach, neighbours)
    sides = [Probes(points[chosen] + off, normals[chosen], neighbours, closeness)]
    if surface.two_sided:
        sides.append(replace(sides[0], positions=points[chosen] - off, normals=-normals[chosen]))
    return Tailored(mesh, corners, probes, weights, len(chosen)), sides


def around(items: Items, rows: Array) -> Probes:
    """Six for each item, where the world's axes leave its box, to be read by the normal."""
    half = np.maximum(items.half[rows], 1e-3 * items.half[rows].max(axis=1, keepdims=True) + TINY)
    own = np.einsum("nij,aj->nai", np.linalg.inv(items.linear[rows]), _AXES)
    exits = 1 / np.abs(own / half[:, None]).max(axis=2) + 0.01 * items.size[rows, None]
    positions = (items.centre[rows, None] + exits[..., None] * _AXES).reshape(-1, 3)
    # One that is buried, as in a floor, takes after the four beside it.
    beside = np.array([[at, *(to for to in range(6) if to // 2 != at // 2)] for at in range(6)])
    beside = np.pad(beside, ((0, 0), (0, _NEIGHBOURS - 5)), "edge")
    neighbours = (6 * np.arange(len(rows))[:, None, None] + beside).reshape(-1, _NEIGHBOURS)
    closeness = np.zeros(neighbours.shape)
    closeness[:, 0], closeness[:, 1:5] = 1, 1e-3
    return Probes(positions, np.tile(_AXES, (len(rows), 1)), neighbours, closeness)


def joined(parts: list[Probes]) -> Probes:
    firsts = np.cumsum([0, *(len(each.positions) for each in parts)])
    return Probes(
        np.concatenate([each.positions for each in parts]),
        np.concatenate([each.normals for each in parts]),
        np.concatenate([each.neighbours + at for each, at in zip(parts, firsts, strict=False)]),
        np.concatenate([each.closeness for each in parts]),
    )


def _inset(positions: Array, triangles: Array, widths: Array) -> tuple[Array, Array]:
    """Each vertex moved a little into its triangles, and their mean normal."""
    facts = np.empty((len(triangles), 7))
    for span in spans(len(triangles), 2**15):
        corners = positions[triangles[span]]
        facts[span, :3] = vector_areas(corners)
        facts[span, 3] = length(facts[span, :3])
        facts[span, 4:] = corners.mean(axis=1) * facts[span, 3:4]
    sums = np.sum([sum_by(column, facts, len(positions)) for column in triangles.T], axis=0)
    flat, areas = unit(sums[:, :3]), sums[:, 3:4]
    way = (sums[:, 4:] - areas * positions) / np.maximum(areas, TINY)
    way -= flat * np.minimum(dot(way, flat), 0)[:, None]  # never under a curved surface
    return positions + unit(way) * (_INSET * np.minimum(length(way), widths))[:, None], flat


def _groups(
    points: Array, normals: Array, widths: Array, walls: Walls, most: float
) -> tuple[Array, Array]:
    """Vertices that are close enough to share a probe, and about how far apart probes then are."""
    levels = np.round(np.log2(widths / widths.max()))
    facing = np.round(normals.T * 1.9).astype(np.int8)
    scale = 0.6 * widths.max()
    for attempt in range(24):
        cells = scale * 2**levels
        group = labels_of(*cells_of(points, cells), levels, *facing)
        if (count := group.max() + 1) <= most:
            break
        if attempt == 1:
            facing = facing_of(normals)[None]
        else:
            scale *= min(max(float(np.sqrt(count / most)), 1.15), 2)
    return walls.part(group, points, cells), np.maximum(widths, cells)


def _neighbours(points: Array, normals: Array, reach: Array, walls: Walls) -> tuple[Array, Array]:
    count, own = len(points), np.arange(len(points))[:, None]
    nearest, gaps = np.tile(own, _NEIGHBOURS), np.full((count, _NEIGHBOURS), np.inf)
    centred, most = points - points.mean(axis=0), min(_NEIGHBOURS, count)
    squares = dot(centred, centred)
    for span in spans(count, 2**16 // count):
        apart = (squares[span, None] + squares - 2 * centred[span] @ centred.T) / reach[
            span, None
        ] ** 2
        apart += 2 * _TURN**2 * (1 - normals[span] @ normals.T)
        np.put_along_axis(apart, own[span], -1, axis=1)
        some = np.argpartition(apart, most - 1, axis=1)[:, :most]
        some = np.take_along_axis(some, np.take_along_axis(apart, some, 1).argsort(axis=1), 1)
        nearest[span, :most], gaps[span, :most] = some, np.take_along_axis(apart, some, 1)
    turns = dot(normals[:, None], normals[nearest])
    apart = walls.between(points, nearest) | (turns < -0.1)
    closeness = np.exp(-np.maximum(gaps, 0) - 8 * (1 - turns)) * ~apart
    return np.where(apart, own, nearest), closeness


def _reading(
    points: Array, normals: Array, group: Array, chosen: Array, reach: Array, neighbours: Array
) -> tuple[Array, Array]:
    """Each vertex's nearest probes. A weight falls to 0 just as its probe stops being one."""
    probes, weights = np.empty((2, len(points), _READ), np.float32)
    places, ways = points[chosen].T.copy(), normals[chosen].T.copy()
    for span in spans(len(points), 2**12):
        near = neighbours[group[span]]
        squares, turns = np.zeros((2, *near.shape))
        for axis in range(3):
            squares += (places[axis][near] - points[span, axis, None]) ** 2
            turns += (ways[axis][near] - normals[span, axis, None]) ** 2
        gaps = np.sqrt(squares / reach[group[span], None] ** 2 + _TURN**2 * turns) + 1e-4
        gaps[:, 1:][near[:, 1:] == near[:, :1]] = 1e9
        order = gaps.argsort(axis=1)[:, : _READ + 1]
        gaps = np.take_along_axis(gaps, order, 1)
        shares = 1 / gaps[:, :-1] - 0.999 / gaps[:, -1:]
        probes[span] = np.take_along_axis(near, order[:, :-1], 1)
        weights[span] = shares / shares.sum(axis=1, keepdims=True)
    return probes, weights
