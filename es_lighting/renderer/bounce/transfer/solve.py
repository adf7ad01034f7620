"""From a scene's surfaces to the matrices that carry its light. No light or colour comes in."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.bounce.geometry.spacing import Spacing
from es_lighting.renderer.bounce.geometry.stand_in import Items, Surface, stand_in_for
from es_lighting.renderer.bounce.geometry.vectors import length, vector_areas
from es_lighting.renderer.bounce.geometry.walls import Walls
from es_lighting.renderer.bounce.transfer.factors import form_factors, smooth
from es_lighting.renderer.bounce.transfer.patches import Elements, Patches, elements_of, patches_of
from es_lighting.renderer.bounce.transfer.probes import Probes, Tailored, around, joined, tailor
from es_lighting.renderer.bounce.transfer.rays import Obstacles

_PROBES = 9000  # on the tailored items, beyond the least that each gets
_LEAST_PROBES = 24
_PATCHES = 1000
_MOST_FACTORS = 12_000_000
_MESHING_SHARE = 0.15  # of the time


@dataclass(frozen=True, eq=False)
class Transfer:
    origin: Array  # every position here is measured from this
    elements: Elements
    patches: Patches
    obstacles: Obstacles
    between_patches: Array  # form factors, (patches, patches that look)
    to_probes: Array  # (patches, probes)
    tailored: dict[int, Tailored]  # by item
    first_probe: Array  # of each item


def solve(surfaces: Sequence[Surface], report: Callable[[float], None]) -> Transfer | None:
    """None if nothing can send light. `report` hears the share done, and may raise to stop it."""
    report(0.0)
    items = Items(surfaces)
    stand_in = stand_in_for(items)
    if not len(stand_in.corners):
        return None
    spacing = Spacing(stand_in.corners)
    masked = np.array([each.is_there is not None for each in surfaces])
    whole = stand_in.corners[~masked[items.surface[stand_in.item]]]
    walls = Walls(whole, spacing)
    elements = elements_of(stand_in, items, spacing, walls)
    if not len(elements.areas):
        return None

    shares = _shares(items, elements, spacing)
    tailored, parts, first_probe, count = {}, [], np.zeros(len(items.size), np.intp), 0
    for done, item in enumerate(items.tailored.tolist()):
        report(_MESHING_SHARE * done / len(items.tailored))
        error = stand_in.errors.get(int(items.surface[item]))
        tailored[item], sides = tailor(items, item, error, spacing, walls, shares[item])
        first_probe[item], count = count, count + len(sides) * tailored[item].count
        parts += sides
    crowd = np.setdiff1d(items.traced, items.tailored)
    first_probe[crowd] = count + 6 * np.arange(len(crowd))
    probes = joined([*parts, around(items, crowd)])
    count = len(probes.positions)

    patches = patches_of(elements, items, spacing, walls, min(_PATCHES, _MOST_FACTORS // count))
    lookers = Probes(
        np.concatenate([probes.positions, elements.centres[patches.middle]]),
        np.concatenate([probes.normals, elements.normals[patches.middle]]),
        probes.neighbours,
        probes.closeness,
    )
    fronts = slice(len(elements.backs))
    cut_out = elements.corners[fronts][masked[elements.surface[fronts]]]
    every = np.concatenate([whole, cut_out])
    factors, buried = form_factors(
        lookers,
        elements,
        patches,
        Obstacles(every[_can_hide(every, lookers.positions)]),
        lambda share: report(_MESHING_SHARE + (1 - _MESHING_SHARE) * share),
    )
    smooth(factors[:, :count], probes, buried)
    return Transfer(
        items.origin,
        elements,
        patches,
        Obstacles(every),
        factors[:, count:],
        factors[:, :count],
        tailored,
        first_probe[items.leader],
    )


def _shares(items: Items, elements: Elements, spacing: Spacing) -> Array:
    """The most probes for one side of each item."""
    cells = elements.areas / spacing.at(elements.centres) ** 2
    both_sides = np.bincount(elements.item, cells, len(items.size))
    sides = np.array([1 + each.two_sided for each in items.surfaces])[items.surface]
    clear = np.flatnonzero(both_sides == 0)  # those with no elements get a guess
    both_sides[clear] = sides[clear] * np.minimum(items.size[clear] / spacing.widest, 30) ** 2
    per_cell = min(_PROBES / both_sides[items.tailored].sum(), 3.0)
    shares: Array = (per_cell * both_sides + _LEAST_PROBES) / sides
    return shares


def _can_hide(corners: Array, points: Array) -> Array:
    """A room's own walls hide nothing in it: they have all of its points on one side."""
    normals = vector_areas(corners)
    can = np.ones(len(corners), bool)
    for row in np.argsort(-length(normals), kind="stable")[:64]:
        heights = np.einsum("pi,i->p", points - corners[row, 0], normals[row])
        can[row] = heights.min() < 0 < heights.max()
    return can
