"""Chooses each object's shading frequency by weighing error against cost."""

from itertools import groupby

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.auto.cost import SUBDIVISIONS, Costs, cheapest_within
from es_lighting.renderer.auto.error import SH, error_terms
from es_lighting.renderer.auto.properties import candidates_of, prepare, screen_coverage
from es_lighting.renderer.auto.sh_lights import SHLights
from es_lighting.renderer.batching.batches import Batch, Batches, Rows
from es_lighting.renderer.frequencies import PER_FRAGMENT, PER_VERTEX, TESSELLATION_LEVELS
from es_lighting.renderer.world.instances import LIGHT_LIST_FLOATS
from es_lighting.renderer.world.lights import ATTENUATION, MAX_UNROLLED_LIGHTS, LightSet
from es_lighting.renderer.world.view import View
from es_lighting.scene import limits
from es_lighting.scene.lights import attenuation_of

_TOLERANCE = 0.01**2  # the mean squared error of 40 dB, where full brightness is 1
_SH_BUDGET = 1.0  # the fraction of the tolerance that SH lights may use at worst
_SH_EXPECTED = 0.4  # the fraction of their worst case that is expected
_MAX_SH_BUDGET_SCALE = 20  # a small object with many vertices gets up to this many budgets
# Each estimate is a worst case, as with a highlight in mid-triangle, and few come true at once.
# Any one may; of each term's sum over the picture, this much is expected.
_EXPECTED_FRACTION = np.array([0.01, 0.15, 1.0, 1.0], np.float32)
# However small an object, it counts as this share of the picture, or it would be seen to pop.
_MIN_COVERAGE = 0.01
# The errors of lights that stand close together add as amplitudes; this much of that is expected.
_CORRELATION = 0.25
# How each error term falls with the tessellation level.
_CONVERGENCE = np.array(
    [SUBDIVISIONS**-4, SUBDIVISIONS**-3, SUBDIVISIONS**-1, SUBDIVISIONS**0], np.float32
)
_RANKING_LEVEL = 2  # lights are ranked by their error at this index of TESSELLATION_LEVELS
_FRAGMENT_LIGHT_COUNTS = np.array([0, 1, 2, 3, 4, 6, 9, 14, 22, 32])  # for mixed shading
# Where each frequency starts in CHOICES.
_FIRST_LIGHT_LIST = PER_VERTEX + len(TESSELLATION_LEVELS)
_FIRST_MIXED = PER_VERTEX + 2 * len(TESSELLATION_LEVELS)


class AutoShading:
    """Call `set_view` when the camera or an object has moved, and `choose` when a light has."""

    def __init__(self, batches: Batches, open_batches: set[Batch], bounces: bool) -> None:
        self._batches = batches
        self._properties, self.choices = prepare(batches, open_batches, bounces)
        self.light_lists = np.zeros(
            (len(batches.item_rows), LIGHT_LIST_FLOATS), np.float32
        )  # by item

    def set_view(self, items: Rows, view: View, lights: LightSet) -> None:
        """Finds the items that cheaper shading could pay for. `items` are sorted nearest first."""
        batches, count = self._batches, len(lights.lights)
        properties = self._properties.select(batches.item_batches[items])
        candidates, area = candidates_of(batches, batches.item_rows[items], properties, view)
        unoccluded, pixels = screen_coverage(candidates, area, view)
        self._shadow_lights = lights.shadow_count  # these are always per fragment
        uses_sh = bool(count > MAX_UNROLLED_LIGHTS and properties.frequencies[:, 1:].any())
        self._costs = Costs(properties, pixels, count)

        # The others are drawn per fragment wherever the lights go.
        eligible = self._costs.keep_eligible(0 if uses_sh else count - self._shadow_lights)
        self._count, self._eligible, self._items = len(items), eligible, items[eligible]
        covered = pixels.sum() + 1e-30
        self._coverage = (pixels / covered)[eligible, None, None].astype(np.float32)
        # Occlusion is only estimated, so a worst case counts with nothing in front of it.
        worst = np.minimum(unoccluded / covered, 1)
        self._unoccluded_coverage = worst[eligible, None, None].astype(np.float32)
        self._candidates = candidates = candidates.select(eligible)
        relative_cost = properties.vertices[eligible] / (pixels[eligible] + 1)
        relative_cost /= (relative_cost * self._coverage.ravel()).sum() + 1e-30
        self._sh_budgets = (
            _SH_BUDGET * _TOLERANCE * np.minimum(relative_cost, _MAX_SH_BUDGET_SCALE)[:, None]
        )
        self._frequencies: Array = properties.frequencies[eligible]
        self._environment_error = (
            properties.environment[eligible] * candidates.normal_angle[:, 0] ** 2 / 8
        ) ** 2 * (1 + 8 * candidates.srgb)
        self._sh_lights = (
            SHLights(candidates.centre, properties.colors[eligible], count) if uses_sh else None
        )
        self._terms = np.zeros((5, len(eligible), count), np.float32)
        self._last_vectors = np.full_like(lights.vectors, np.nan)
        self._per_fragment_cache: tuple[bytes, bool] = b"", False

    def choose(self, lights: LightSet) -> Rows:
        """Returns an index of CHOICES for each item, and updates `light_lists`."""
        choices = np.full(self._count, PER_FRAGMENT)
        if not len(self._eligible) or self._is_always_per_fragment(lights):
            return choices
        moved = np.flatnonzero((lights.vectors != self._last_vectors).any(axis=(1, 2))).tolist()
        moved = [at for at in moved if at >= self._shadow_lights]
        self._last_vectors = lights.vectors
        for _, same_type in groupby(moved, lambda at: lights.lights[at].type):
            which = list(same_type)
            self._terms[:, :, which] = error_terms(self._candidates, lights, which).clip(0, 1e12)
        choices[self._eligible], is_per_fragment, is_sh = self._decide(self._terms)
        if (choices >= _FIRST_LIGHT_LIST).any():
            lists = np.zeros((len(self._items), 2, limits.LIGHTS), bool)
            lists[:, 0, self._shadow_lights : len(lights.lights)] = is_per_fragment
            lists[:, 1, self._shadow_lights : len(lights.lights)] = ~(is_per_fragment | is_sh)
            bits = np.packbits(lists, axis=2, bitorder="little").view("<u2")
            self.light_lists[self._items, :8] = bits.reshape(-1, 8)
            if self._sh_lights:
                self._sh_lights.update(lights, moved)
                is_sh = np.pad(is_sh, ((0, 0), (self._shadow_lights, 0)))
                self.light_lists[self._items, 8:-1] = self._sh_lights.coefficients(lights, is_sh)
        return choices

    def lights_of(self, items: Rows) -> tuple[float, float]:
        """Returns the mean numbers of per-fragment and per-vertex lights in the items' lists."""
        bits = np.unpackbits(self.light_lists[items, :8].astype("<u2").view(np.uint8), axis=1)
        fragment_lights, vertex_lights = bits.reshape(len(items), 2, -1).sum(axis=2).mean(axis=0)
        return float(fragment_lights) + self._shadow_lights, float(vertex_lights)

    def _decide(self, terms: Array) -> tuple[Rows, Array, Array]:
        """Returns each item's choice, and masks of its per-fragment lights and its SH lights."""
        terms = terms[:, :, self._shadow_lights :]
        is_sh, sh_error = self._assign_sh_lights(terms[SH])
        exact_lights = (~is_sh).sum(axis=1, keepdims=True)
        order, ranked = _rank_lights(terms[:SH], is_sh, max(int(exact_lights.max()), 1))

        counts = self._fragment_light_options(order.shape[1])
        fragment_lights = np.minimum(counts, exact_lights)
        errors, allowed = self._errors(ranked, counts)
        costs = self._option_costs(fragment_lights, exact_lights - fragment_lights, allowed)
        picks = cheapest_within(
            _TOLERANCE - sh_error, _per_fragment_first(costs), _per_fragment_first(errors)
        )

        option, level = np.divmod(picks - 1, self._costs.level_count)
        unmixed = np.where(self._frequencies[:, 1], _FIRST_LIGHT_LIST, PER_VERTEX)
        choices = np.where(option > 0, _FIRST_MIXED, unmixed) + level
        rows, is_per_fragment = np.arange(len(is_sh))[:, None], np.zeros_like(is_sh)
        is_per_fragment[rows, order] = (
            np.arange(order.shape[1]) < fragment_lights[rows, option[:, None]]
        )
        return np.where(picks == 0, PER_FRAGMENT, choices), is_per_fragment, is_sh

    def _assign_sh_lights(self, errors: Array) -> tuple[Array, float]:
        """Returns a mask of each item's SH lights, and the error that they add to the picture."""
        if not self._sh_lights:
            return np.zeros(errors.shape, bool), 0.0
        is_sh, item_errors = _pick_sh_lights(errors, self._sh_budgets)
        return is_sh, _SH_EXPECTED * float((item_errors * self._coverage.ravel()).sum())

    def _fragment_light_options(self, lights: int) -> Rows:
        """Returns each option's count of per-fragment lights. All but the first are mixed."""
        usable = np.searchsorted(_FRAGMENT_LIGHT_COUNTS, lights, "right")
        return np.append(
            0, _FRAGMENT_LIGHT_COUNTS[: usable if self._frequencies[:, 2].any() else 0]
        )

    def _option_costs(self, fragment_lights: Array, vertex_lights: Array, allowed: Array) -> Array:
        """Returns (items, options, levels), infinite where an option cannot or may not be used."""
        is_mixed: Array = np.arange(fragment_lights.shape[1]) > 0
        costs = self._costs.of(fragment_lights + 1.5 * self._shadow_lights, vertex_lights, is_mixed)
        per_vertex, light_list, mixed = self._frequencies.T[:, :, None]
        possible: Array = np.where(is_mixed, mixed, per_vertex | light_list)
        costs[~(allowed & possible[..., None])] = np.inf
        return costs

    def _errors(self, ranked: Array, counts: Rows) -> tuple[Array, Array]:
        """Returns, for each count of per-fragment lights and each tessellation level, the picture's
        expected error, and whether the item's own worst case is within the tolerance.
        """
        largest = _suffix_reduce(np.maximum, ranked, counts)
        summed = _suffix_reduce(np.add, ranked, counts)
        correlated = _CORRELATION * _suffix_reduce(np.add, np.sqrt(ranked), counts) ** 2
        largest[0, :, 0] += self._environment_error
        summed[0, :, 0] += self._environment_error
        convergence = _CONVERGENCE[:, : self._costs.level_count]

        def at_levels(terms: Array, by: Array = convergence) -> Array:
            result: Array = terms.transpose(1, 2, 0) @ by
            return result

        alone = at_levels(largest) * np.maximum(self._unoccluded_coverage, _MIN_COVERAGE)
        allowed = np.maximum(alone, at_levels(correlated) * self._unoccluded_coverage) <= _TOLERANCE
        likely = at_levels(
            np.maximum(summed, correlated), _EXPECTED_FRACTION[:, None] * convergence
        )
        return likely * self._coverage, allowed

    def _is_always_per_fragment(self, lights: LightSet) -> bool:
        """Returns whether no position of these lights allows anything cheaper, as in a drag."""
        if (colors := lights.vectors[:, ATTENUATION:].tobytes()) != self._per_fragment_cache[0]:
            unattenuated = [
                at
                for at, light in enumerate(lights.lights)
                if light.type != "spot" and not light.range and not any(attenuation_of(light)[1:])
            ]
            always = False
            if unattenuated:
                least = np.zeros_like(self._terms)
                least[:, :, unattenuated] = error_terms(
                    self._candidates, lights, unattenuated, lower_bound=True
                )
                always = not self._decide(least)[0].any()
            self._per_fragment_cache = colors, always
        return self._per_fragment_cache[1]


def _rank_lights(terms: Array, is_sh: Array, count: int) -> tuple[Rows, Array]:
    """Returns each item's `count` lights of largest error, and their terms followed by a zero."""
    errors = np.where(is_sh, -1, np.einsum("t,tnl->nl", _CONVERGENCE[:, _RANKING_LEVEL], terms))
    order = np.argsort(-errors, axis=1)[:, :count]
    flat_order = np.arange(len(order))[:, None] * errors.shape[1] + order
    ranked = np.zeros((len(terms), len(order), order.shape[1] + 1), np.float32)
    ranked[..., :-1] = (terms * ~is_sh).reshape(len(terms), -1).take(flat_order, 1)
    return order, ranked


def _per_fragment_first(values: Array) -> Array:
    """Flattens each item's options, after a zero for per-fragment, which is the baseline."""
    return np.hstack([np.zeros((len(values), 1), np.float32), values.reshape(len(values), -1)])


def _pick_sh_lights(errors: Array, budgets: Array) -> tuple[Array, Array]:
    """Returns a mask of as many lights as each item's budget allows, and their error."""
    ascending = np.sort(errors, axis=1)
    total = np.maximum(
        ascending.cumsum(axis=1), _CORRELATION * np.sqrt(ascending).cumsum(axis=1) ** 2
    )
    fits = total <= budgets
    first_left = np.where(fits, np.inf, ascending).min(axis=1, keepdims=True)
    return errors < first_left, np.where(fits, total, 0).max(axis=1)


def _suffix_reduce(combine: np.ufunc, ranked: Array, counts: Rows) -> Array:
    """For each count, combines the lights that rank after it. The counts start 0, 0, 1."""
    segments = combine.reduceat(ranked, counts[1:] if len(counts) > 1 else counts, axis=2)
    for at in reversed(range(segments.shape[2] - 1)):
        combine(segments[..., at], segments[..., at + 1], out=segments[..., at])
    result: Array = segments[..., np.maximum(np.arange(len(counts)) - 1, 0)]
    return result
