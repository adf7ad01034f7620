"""The senders of light: small triangles called elements, which are clustered into patches."""

from dataclasses import dataclass

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.bounce.geometry.proxy import Items, ProxyMesh
from es_lighting.renderer.bounce.geometry.spacing import Spacing
from es_lighting.renderer.bounce.geometry.tessellate import Tessellator
from es_lighting.renderer.bounce.geometry.vectors import (
    argmin_by,
    cells_of,
    dominant_axis,
    dot,
    labels_of,
    length,
    normalize,
    sum_by,
    vector_areas,
)
from es_lighting.renderer.bounce.geometry.walls import Walls

RAY_BIAS = 0.004  # of the spacing: rays start this far off a surface
_MAX_ADDED_TRIANGLES = 16_000


@dataclass(frozen=True, eq=False)
class Elements:
    """The tessellated proxy mesh. The back faces of two-sided triangles come last."""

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
    middle: Array  # the element from which each patch's visibility is tested


def elements_of(proxy: ProxyMesh, items: Items, spacing: Spacing, walls: Walls) -> Elements:
    count = len(proxy.corners)
    tessellator = Tessellator(proxy.corners.reshape(-1, 3), np.arange(3 * count).reshape(-1, 3))
    tessellator.refine(spacing, _MAX_ADDED_TRIANGLES)
    tessellator.cut(walls, spacing)
    corners = tessellator.positions[tessellator.triangles]
    points = tessellator.interpolate(proxy.points.reshape(3 * count, -1))[tessellator.triangles]
    item = proxy.item[tessellator.corners[tessellator.triangles[:, 0], 0] // 3]
    surface = items.surface[item]
    kept = length(vector_areas(corners)) > 0
    for number, each in enumerate(items.surfaces):
        if each.alpha_test:
            kept[surface == number] &= each.alpha_test(points[surface == number].mean(axis=1))
    corners, points, item = corners[kept], points[kept], item[kept]

    doubled = np.array([each.two_sided for each in items.surfaces])[surface[kept]]
    backs = np.where(doubled, len(corners) + np.cumsum(doubled) - 1, -1)
    corners = np.concatenate([corners, corners[doubled, ::-1]])
    points = np.concatenate([points, points[doubled, ::-1]])
    areas, centres = vector_areas(corners), corners.mean(axis=1)
    centres += normalize(areas) * RAY_BIAS * spacing.at(centres)[:, None]
    item = np.append(item, item[doubled])
    surface = items.surface[item]
    return Elements(corners, points, item, surface, backs, centres, normalize(areas), length(areas))


def patches_of(
    elements: Elements, items: Items, spacing: Spacing, walls: Walls, limit: int
) -> Patches:
    """Makes about `limit` patches, or up to twice as many where walls keep them apart."""
    centres, areas = elements.centres, elements.areas
    kinds = np.array([each.kind for each in items.surfaces])[elements.surface]
    facing = dominant_axis(elements.normals)
    is_back = np.arange(len(areas)) >= len(elements.backs)  # as the dark inside of a closed mesh is
    levels = np.round(np.log2(spacing.at(centres) / spacing.widest))
    scale = 1.7 * spacing.widest
    for _ in range(16):
        widths = scale * 2**levels
        patch = labels_of(*cells_of(centres, widths), levels, facing, kinds, is_back)
        if (cell_count := patch.max()) < limit:
            patch = walls.split_groups(patch, centres, widths, 2 * limit)
        # If the walls make most of the patches, wider cells would not make fewer.
        if patch.max() < limit or cell_count < limit / 4:
            break
        scale *= max(float(np.sqrt(patch.max() / limit)), 1.08)
    count = patch.max() + 1
    shares = areas / np.bincount(patch, areas)[patch]
    centroids = sum_by(patch, centres * shares[:, None], count)
    offsets = centres - centroids[patch]
    own = elements.corners - centres[:, None]
    variance = np.bincount(patch, shares * (dot(offsets, offsets) + dot(own, own).sum(axis=1) / 12))
    return Patches(
        patch,
        shares,
        centroids,
        sum_by(patch, elements.normals * areas[:, None], count),
        np.sqrt(2 * variance),
        argmin_by(patch, length(offsets)),
    )
