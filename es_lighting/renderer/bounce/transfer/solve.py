"""Computes a scene's form factors, which depend on neither its lights nor its colours."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.bounce.geometry.proxy import Items, Surface, build_proxy_mesh
from es_lighting.renderer.bounce.geometry.spacing import Spacing
from es_lighting.renderer.bounce.geometry.vectors import length, vector_areas
from es_lighting.renderer.bounce.geometry.walls import Walls
from es_lighting.renderer.bounce.transfer.form_factors import form_factors, smooth
from es_lighting.renderer.bounce.transfer.patches import Elements, Patches, elements_of, patches_of
from es_lighting.renderer.bounce.transfer.probes import (
    Probes,
    TessellatedMesh,
    ambient_cubes,
    concatenate_probes,
    tessellate_with_probes,
)
from es_lighting.renderer.bounce.transfer.rays import Occluders

_PROBES = 9000  # on the tessellated items, beyond the least that each gets
_MIN_PROBES = 24
_PATCHES = 1000
_MAX_FORM_FACTORS = 12_000_000
_MESHING_FRACTION = 0.15  # of the time


@dataclass(frozen=True, eq=False)
class Transfer:
    origin: Array  # every position here is measured from this
    elements: Elements
    patches: Patches
    occluders: Occluders
    between_patches: Array  # form factors, (sending patches, receiving patches)
    to_probes: Array  # (patches, probes)
    tessellated: dict[int, TessellatedMesh]  # by item
    first_probe: Array  # of each item


def solve(surfaces: Sequence[Surface], report: Callable[[float], None]) -> Transfer | None:
    """Returns None if nothing can send light. `report` is called with the fraction done, and may
    raise to stop the work.
    """
    report(0.0)
    items = Items(surfaces)
    proxy = build_proxy_mesh(items)
    if not len(proxy.corners):
        return None
    spacing = Spacing(proxy.corners)
    masked = np.array([each.alpha_test is not None for each in surfaces])
    unmasked = proxy.corners[~masked[items.surface[proxy.item]]]
    walls = Walls(unmasked, spacing)
    elements = elements_of(proxy, items, spacing, walls)
    if not len(elements.areas):
        return None

    budgets = _probe_budgets(items, elements, spacing)
    tessellated, parts, first_probe, count = {}, [], np.zeros(len(items.size), np.intp), 0
    for done, item in enumerate(items.tessellated.tolist()):
        report(_MESHING_FRACTION * done / len(items.tessellated))
        error = proxy.errors.get(int(items.surface[item]))
        tessellated[item], sides = tessellate_with_probes(
            items, item, error, spacing, walls, budgets[item]
        )
        first_probe[item], count = count, count + len(sides) * tessellated[item].count
        parts += sides
    cube_items = np.setdiff1d(items.traced, items.tessellated)
    first_probe[cube_items] = count + 6 * np.arange(len(cube_items))
    probes = concatenate_probes([*parts, ambient_cubes(items, cube_items)])
    count = len(probes.positions)

    patches = patches_of(elements, items, spacing, walls, min(_PATCHES, _MAX_FORM_FACTORS // count))
    receivers = Probes(
        np.concatenate([probes.positions, elements.centres[patches.middle]]),
        np.concatenate([probes.normals, elements.normals[patches.middle]]),
        probes.neighbours,
        probes.blend_weights,
    )
    fronts = slice(len(elements.backs))
    cut_out = elements.corners[fronts][masked[elements.surface[fronts]]]
    all_corners = np.concatenate([unmasked, cut_out])
    factors, buried = form_factors(
        receivers,
        elements,
        patches,
        Occluders(all_corners[_can_occlude(all_corners, receivers.positions)]),
        lambda fraction: report(_MESHING_FRACTION + (1 - _MESHING_FRACTION) * fraction),
    )
    smooth(factors[:, :count], probes, buried)
    return Transfer(
        items.origin,
        elements,
        patches,
        Occluders(all_corners),
        factors[:, count:],
        factors[:, :count],
        tessellated,
        first_probe[items.representative],
    )


def _probe_budgets(items: Items, elements: Elements, spacing: Spacing) -> Array:
    """The most probes for one side of each item."""
    cells = elements.areas / spacing.at(elements.centres) ** 2
    both_sides = np.bincount(elements.item, cells, len(items.size))
    sides = np.array([1 + each.two_sided for each in items.surfaces])[items.surface]
    clear = np.flatnonzero(both_sides == 0)  # those with no elements get a guess
    both_sides[clear] = sides[clear] * np.minimum(items.size[clear] / spacing.widest, 30) ** 2
    per_cell = min(_PROBES / both_sides[items.tessellated].sum(), 3.0)
    budgets: Array = (per_cell * both_sides + _MIN_PROBES) / sides
    return budgets


def _can_occlude(corners: Array, points: Array) -> Array:
    """A room's own walls hide nothing in it: they have all of its points on one side."""
    normals = vector_areas(corners)
    can = np.ones(len(corners), bool)
    for row in np.argsort(-length(normals), kind="stable")[:64]:
        heights = np.einsum("pi,i->p", points - corners[row, 0], normals[row])
        can[row] = heights.min() < 0 < heights.max()
    return can
