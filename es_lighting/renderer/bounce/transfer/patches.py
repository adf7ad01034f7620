"""What sends light: small triangles, each lit at its middle, gathered into patches."""

from dataclasses import dataclass

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.bounce.geometry.finer import FinerMesh
from es_lighting.renderer.bounce.geometry.spacing import Spacing
from es_lighting.renderer.bounce.geometry.stand_in import Items, StandIn
from es_lighting.renderer.bounce.geometry.vectors import (
    cells_of,
    dot,
    facing_of,
    labels_of,
    least_by,
    length,
    sum_by,
    unit,
    vector_areas,
)
from es_lighting.renderer.bounce.geometry.walls import Walls

LIFT = 0.004  # of the spacing: rays start this far off a surface
_MOST_ADDED = 16_000


@dataclass(frozen=True, eq=False)
class Elements:
    """The stand-in's triangles made small. After them come the backs of the two-sided ones."""

    corners: Array  # (elements, 3, 3)
    points: Array  # (elements, 3, 11): the same corners on their mesh
    item: Array
    surface: Array
    backs: Array  # for each front, the element that is its back, or -1
    centres: Array  # lifted off the surface
    normals: Array
    areas: Array


@dataclass(frozen=True, eq=False)
class Patches:
    of_element: Array
    shares: Array  # of each element in its patch's area
    centres: Array
    vector_areas: Array
    radii: Array  # of a disc that is spread as widely
    middle: Array  # the element from which each one looks out


def elements_of(stand_in: StandIn, items: Items, spacing: Spacing, walls: Walls) -> Elements:
    count = len(stand_in.corners)
    finer = FinerMesh(stand_in.corners.reshape(-1, 3), np.arange(3 * count).reshape(-1, 3))
    finer.refine(spacing, _MOST_ADDED)
    finer.cut(walls, spacing)
    corners = finer.positions[finer.triangles]
    points = finer.spread(stand_in.points.reshape(3 * count, -1))[finer.triangles]
    item = stand_in.item[finer.corners[finer.triangles[:, 0], 0] // 3]
    surface = items.surface[item]
    kept = length(vector_areas(corners)) > 0
    for number, each in enumerate(items.surfaces):
        if each.is_there:
            kept[surface == number] &= each.is_there(points[surface == number].mean(axis=1))
    corners, points, item = corners[kept], points[kept], item[kept]

    doubled = np.array([each.two_sided for each in items.surfaces])[surface[kept]]
    backs = np.where(doubled, len(corners) + np.cumsum(doubled) - 1, -1)
    corners = np.concatenate([corners, corners[doubled, ::-1]])
    points = np.concatenate([points, points[doubled, ::-1]])
    areas, centres = vector_areas(corners), corners.mean(axis=1)
    centres += unit(areas) * LIFT * spacing.at(centres)[:, None]
    item = np.append(item, item[doubled])
    surface = items.surface[item]
    return Elements(corners, points, item, surface, backs, centres, unit(areas), length(areas))


def patches_of(
    elements: Elements, items: Items, spacing: Spacing, walls: Walls, most: int
) -> Patches:
    """About `most`, unless walls and kinds of surface keep more apart."""
    centres, areas = elements.centres, elements.areas
    kinds = np.array([each.kind for each in items.surfaces])[elements.surface]
    facing = facing_of(elements.normals)
    levels = np.round(np.log2(spacing.at(centres) / spacing.widest))
    scale = 1.7 * spacing.widest
    for _ in range(16):
        widths = scale * 2**levels
        patch = labels_of(*cells_of(centres, widths), levels, facing, kinds)
        if patch.max() < most:
            patch = walls.part(patch, centres, widths)
        if patch.max() < most:
            break
        scale *= max(float(np.sqrt(patch.max() / most)), 1.08)
    count = patch.max() + 1
    shares = areas / np.bincount(patch, areas)[patch]
    middles = sum_by(patch, centres * shares[:, None], count)
    offsets = centres - middles[patch]
    own = elements.corners - centres[:, None]
    spread = np.bincount(patch, shares * (dot(offsets, offsets) + dot(own, own).sum(axis=1) / 12))
    return Patches(
        patch,
        shares,
        middles,
        sum_by(patch, elements.normals * areas[:, None], count),
        np.sqrt(2 * spread),
        least_by(patch, length(offsets)),
    )
