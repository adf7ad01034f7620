"""Estimates the cost of each shading frequency, and minimises it within a budget of error."""

from bisect import bisect_left

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.auto.properties import BatchProperties
from es_lighting.renderer.batching.batches import Rows
from es_lighting.renderer.frequencies import TESSELLATION_LEVELS
from es_lighting.renderer.world.lights import MAX_UNROLLED_LIGHTS

SUBDIVISIONS = np.array(TESSELLATION_LEVELS, np.float64)

# Costs, in units of one light at one pixel. A triangle is expensive on a tile-based GPU.
_TRIANGLE_COST = 60.0
_VERTEX_LIGHT_COST = 1.5
_DRAW_COST = 5000.0
_DECIDING_COST = 50_000.0
_MAP_COST = 0.5
_HELPER_PIXELS = 4.0  # pixels shaded in vain along a triangle, for each pixel of its size
# New vertices round differently and flip the odd pixel of an outline, which a speck cannot afford.
_MIN_PIXELS_TO_TESSELLATE = 20_000
_LIGHT_LIST_COST = 1.6  # of a light that is taken from a list, beside one in an unrolled loop
_MIXING_COST = 1.0  # of what a fragment does before its first light
_MIN_SAVING = 0.25  # of the lighting; any less is within the doubt of these figures
_MULTIPLIERS = 2.0 ** np.arange(8, 39)  # the cost that the whole error budget is worth


class Costs:
    """Holds costs relative to per-fragment shading, for each item and tessellation level."""

    def __init__(self, properties: BatchProperties, pixels: Array, lights: int) -> None:
        triangles, vertices, maps = (
            properties.triangles[:, None],
            properties.vertices[:, None],
            properties.maps[:, None],
        )
        # GPUs shade in blocks, so every triangle's edge shades pixels that it does not cover.
        helper_pixels = _HELPER_PIXELS * np.sqrt(pixels[:, None] * triangles)
        new_triangles = triangles * (SUBDIVISIONS**2 - 1)
        self._per_fragment: Array = lights * (pixels[:, None] + helper_pixels)
        self._per_fragment_light: Array = pixels[:, None] + helper_pixels * SUBDIVISIONS
        self._per_vertex_light: Array = _VERTEX_LIGHT_COST * (vertices + new_triangles / 2)
        self._overhead: Array = (
            _DRAW_COST / properties.instances[:, None]
            + _TRIANGLE_COST * new_triangles
            + _MAP_COST * maps * helper_pixels * (SUBDIVISIONS - 1)
            - self._per_fragment
        )
        possible = np.arange(len(TESSELLATION_LEVELS)) < properties.level_count[:, None]
        possible[:, 1:] &= pixels.sum() >= _MIN_PIXELS_TO_TESSELLATE
        self._overhead[~(possible & properties.frequencies.any(axis=1, keepdims=True))] = np.inf
        self._loop_cost = 1.0 if lights > MAX_UNROLLED_LIGHTS else _LIGHT_LIST_COST

    def keep_eligible(self, min_vertex_lights: int) -> Rows:
        """Returns the items that could save anything, and drops other items and useless levels."""
        best = self._overhead + min_vertex_lights * self._per_vertex_light
        eligible = np.flatnonzero(best[:, 0] < 0)
        if -best[eligible, 0].sum() <= _DECIDING_COST:
            eligible = eligible[:0]
        self.level_count = max(int((best[eligible] < 0).sum(axis=1).max(initial=0)), 1)
        self._per_fragment, self._per_fragment_light, self._per_vertex_light, self._overhead = (
            each[eligible, : self.level_count].astype(np.float32)
            for each in (
                self._per_fragment,
                self._per_fragment_light,
                self._per_vertex_light,
                self._overhead,
            )
        )
        return eligible

    def of(self, fragment_lights: Array, vertex_lights: Array, is_mixed: Array) -> Array:
        """Returns costs as (items, options, levels), infinite where too little is saved."""
        fragment = (self._loop_cost * fragment_lights + _MIXING_COST * is_mixed).astype(np.float32)
        costs: Array = (
            self._overhead[:, None]
            + fragment[..., None] * self._per_fragment_light[:, None]
            + vertex_lights[..., None].astype(np.float32) * self._per_vertex_light[:, None]
        )
        costs[costs > -_MIN_SAVING * self._per_fragment[:, None]] = np.inf
        return costs


def cheapest_within(budget: float, costs: Array, errors: Array) -> Rows:
    """Picks a column for each row, at a low total cost, with errors that sum to at most `budget`.

    This is Lagrangian relaxation: each row minimises cost plus a multiple of error, with the
    smallest multiplier that keeps to the budget. Every row needs a column without error.
    """
    rows = np.arange(len(costs))

    def picks(index: int) -> Rows:
        result: Rows = (costs + errors * (_MULTIPLIERS[index] / budget)).argmin(axis=1)
        return result

    index = bisect_left(
        range(len(_MULTIPLIERS)), True, key=lambda index: errors[rows, picks(index)].sum() <= budget
    )
    return picks(index) if index < len(_MULTIPLIERS) else errors.argmin(axis=1)
