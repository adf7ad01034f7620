"""What each way of shading costs, and the cheapest set of them within a budget of error."""

from bisect import bisect_left

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.auto.facts import Facts
from es_lighting.renderer.batching.batches import Rows
from es_lighting.renderer.frequencies import TESSELLATION_LEVELS
from es_lighting.renderer.world.lights import MOST_UNROLLED_LIGHTS

PARTS = np.array(TESSELLATION_LEVELS, np.float64)

# Costs, in units of one light at one pixel. A triangle is dear on any GPU that bins into tiles.
_TRIANGLE_COST = 60.0
_VERTEX_LIGHT_COST = 1.5
_DRAW_COST = 5000.0
_DECIDING_COST = 50_000.0
_MAP_COST = 0.5
_FRINGE = 4.0  # pixels shaded in vain along a triangle, for each pixel of its size
# New vertices round differently and flip the odd pixel of an outline, which a speck cannot afford.
_FEWEST_PIXELS_TO_SPLIT = 20_000
_LISTING_COST = 1.6  # of a light that is taken from a list, beside one in an unrolled loop
_MIXING_COST = 1.0  # of what a fragment does before its first light
_LEAST_SAVING = 0.25  # of the lighting; any less is within the doubt of these figures
_PRICES = 2.0 ** np.arange(8, 39)  # of the whole budget of error, in those units


class Costs:
    """Beside per-fragment, for each item and split."""

    def __init__(self, facts: Facts, pixels: Array, lights: int) -> None:
        triangles, vertices, maps = (facts[n][:, None] for n in ("triangles", "vertices", "maps"))
        # GPUs shade in blocks, so every triangle's edge shades pixels that it does not cover.
        fringe = _FRINGE * np.sqrt(pixels[:, None] * triangles)
        new_triangles = triangles * (PARTS**2 - 1)
        self._whole = lights * (pixels[:, None] + fringe)
        self._a_fragment_light = pixels[:, None] + fringe * PARTS
        self._a_vertex_light = _VERTEX_LIGHT_COST * (vertices + new_triangles / 2)
        self._unlit = (
            _DRAW_COST / facts["count"][:, None]
            + _TRIANGLE_COST * new_triangles
            + _MAP_COST * maps * fringe * (PARTS - 1)
            - self._whole
        )
        possible = np.arange(len(TESSELLATION_LEVELS)) < facts["splits"][:, None]
        possible[:, 1:] &= pixels.sum() >= _FEWEST_PIXELS_TO_SPLIT
        self._unlit[~(possible & facts["ways"].any(axis=1, keepdims=True))] = np.inf
        self._listing = 1.0 if lights > MOST_UNROLLED_LIGHTS else _LISTING_COST

    def keep_hopeful(self, least_vertex_lights: int) -> Rows:
        """The items for which anything may pay; the others are forgotten, as are idle splits."""
        best = self._unlit + least_vertex_lights * self._a_vertex_light
        hopeful = np.flatnonzero(best[:, 0] < 0)
        if -best[hopeful, 0].sum() <= _DECIDING_COST:
            hopeful = hopeful[:0]
        self.splits = max(int((best[hopeful] < 0).sum(axis=1).max(initial=0)), 1)
        for name in ("_whole", "_a_fragment_light", "_a_vertex_light", "_unlit"):
            setattr(self, name, getattr(self, name)[hopeful, : self.splits].astype(np.float32))
        return hopeful

    def of(self, at_fragments: Array, at_vertices: Array, is_mixed: Array) -> Array:
        """(items, ways to share the lights, splits); infinite where too little is saved."""
        fragment = (self._listing * at_fragments + _MIXING_COST * is_mixed).astype(np.float32)
        costs: Array = (
            self._unlit[:, None]
            + fragment[..., None] * self._a_fragment_light[:, None]
            + at_vertices[..., None].astype(np.float32) * self._a_vertex_light[:, None]
        )
        costs[costs > -_LEAST_SAVING * self._whole[:, None]] = np.inf
        return costs


def cheapest_within(budget: float, costs: Array, errors: Array) -> Rows:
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
