"""What each way of shading costs, and the cheapest set of them within a budget of error."""

from bisect import bisect_left

import numpy as np

from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.auto.facts import Facts
from es_lighting.renderer.choices import SPLITS
from es_lighting.renderer.world.batches import Rows

PARTS = np.array(SPLITS, np.float64)

# Costs, in units of one light at one pixel. A triangle is dear on any GPU that bins into tiles.
_TRIANGLE_COST = 40.0
_VERTEX_LIGHT_COST = 1.5
_DRAW_COST = 5000.0
_DECIDING_COST = 50_000.0
_MAP_COST = 0.5
_FRINGE = 4.0  # pixels shaded in vain along a triangle, for each pixel of its size
# New vertices round differently and flip the odd pixel of an outline, which a speck cannot afford.
_FEWEST_PIXELS_TO_SPLIT = 20_000
_LEAST_SAVING = 0.4  # of the unsplit mesh's; any less is within the doubt of these figures
_PRICES = 2.0 ** np.arange(8, 39)  # of the whole budget of error, in those units


def per_vertex_costs(facts: Facts, pixels: Doubles, lights: int) -> Doubles:
    """(items, SPLITS): the cost beside per-fragment, or infinity where too little is saved."""
    triangles, vertices, maps = (facts[name][:, None] for name in ("triangles", "vertices", "maps"))
    # GPUs shade in blocks, so every triangle's edge shades pixels that it does not cover.
    fringe = _FRINGE * np.sqrt(pixels[:, None] * triangles)
    new_triangles = triangles * (PARTS**2 - 1)
    costs = (
        _DRAW_COST / facts["count"][:, None]
        + _TRIANGLE_COST * new_triangles
        + _VERTEX_LIGHT_COST * lights * (vertices + new_triangles / 2)
        + _MAP_COST * maps * fringe * (PARTS - 1)
        - lights * (pixels[:, None] + fringe)
    )
    pays = costs < _LEAST_SAVING * np.minimum(costs[:, :1], 0)
    pays &= np.arange(len(SPLITS)) < facts["splits"][:, None]
    pays[:, 1:] &= pixels.sum() >= _FEWEST_PIXELS_TO_SPLIT
    pays &= -costs[pays[:, 0], 0].sum() > _DECIDING_COST
    return np.where(pays, costs, np.inf)


def cheapest_within(budget: float, costs: Doubles, errors: Doubles) -> Rows:
    """A column for each row, cheap in all, whose errors sum to at most `budget`.

    Error is given a price, the lowest of a ladder that keeps to the budget. It is then removed
    wherever that costs least. Every row needs a column without error.
    """
    rows = np.arange(len(costs))

    def picks(rung: int) -> Rows:
        result: Rows = (costs + errors * (_PRICES[rung] / budget)).argmin(axis=1)
        return result

    rung = bisect_left(
        range(len(_PRICES)), True, key=lambda rung: errors[rows, picks(rung)].sum() <= budget
    )
    return picks(rung) if rung < len(_PRICES) else errors.argmin(axis=1)
