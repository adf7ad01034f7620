"""Weighs error against cost, for each object and each light, as the camera and the lights move."""

from itertools import groupby

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.auto.cost import PARTS, Costs, cheapest_within
from es_lighting.renderer.auto.error import error_terms
from es_lighting.renderer.auto.facts import pixels_of, prepare, subjects_of
from es_lighting.renderer.auto.faint import FaintSums
from es_lighting.renderer.batching.batches import Batch, Batches, Rows
from es_lighting.renderer.frequencies import PER_FRAGMENT, PER_VERTEX, TESSELLATION_LEVELS
from es_lighting.renderer.world.instances import SHARE_FLOATS
from es_lighting.renderer.world.lights import ATTENUATION, LightSet
from es_lighting.renderer.world.view import View
from es_lighting.scene import limits
from es_lighting.scene.lights import attenuation_of

_TOLERANCE = 0.01**2  # the mean squared error of 40 dB, where full brightness is 1
_FAINT_SHARE, _FAINT_USUALLY = (
    1.0,
    0.4,
)  # of that, for the sums of faint lights: at worst, and likely
_MOST_FAINT = 20  # times that, for a small object with many vertices
# Each estimate is a worst case, as with a highlight in mid-triangle, and few come true at once.
# Any one may; of each term's sum over the picture, this much is expected.
_USUALLY = np.array([0.01, 0.15, 1.0, 1.0], np.float32)
# However small an object, it counts as this share of the picture, or it would be seen to pop.
_LEAST_SHARE = 0.01
# The errors of lights that stand close together add as amplitudes; this much of that is expected.
_IN_STEP = 0.25
_SHRINKING = np.array([PARTS**-4, PARTS**-3, PARTS**-1, PARTS**0], np.float32)  # of each term
_RANKED_AT = 2  # lights are ranked by their error at this place in SPLITS
_MIXES = np.array([0, 1, 2, 3, 4, 6, 9, 14, 22, 32])  # how many of them may go per fragment
_LISTED, _MIXED = PER_VERTEX + len(TESSELLATION_LEVELS), PER_VERTEX + 2 * len(TESSELLATION_LEVELS)


class AutoShading:
    """`aim` whenever the camera or an object has moved, `choose` whenever a light has."""

    def __init__(self, batches: Batches, open_batches: set[Batch], bounces: bool) -> None:
        self._batches = batches
        self._facts, self.ways = prepare(batches, open_batches, bounces)
        self.shares = np.zeros((len(batches.item_rows), SHARE_FLOATS), np.float32)  # by item

    def aim(self, items: Rows, view: View, lights: LightSet) -> None:
        """`items` are nearest first."""
        batches, count = self._batches, len(lights.lights)
        facts = {name: each[batches.item_batches[items]] for name, each in self._facts.items()}
        subjects, area = subjects_of(batches, batches.item_rows[items], facts, view)
        whole, pixels = pixels_of(subjects, area, view)
        self._shadows = int(lights.switches["SHADOWS"])  # those lights are always per fragment
        sums = bool(lights.switches["LONG_LOOPS"] and facts["ways"][:, 1:].any())
        self._costs = Costs(facts, pixels, count)

        # The others are drawn per fragment wherever the lights go, and need no more thought.
        hopeful = self._costs.keep_hopeful(0 if sums else count - self._shadows)
        self._count, self._hopeful, self._items = len(items), hopeful, items[hopeful]
        covered = pixels.sum() + 1e-30
        self._shares = (pixels / covered)[hopeful, None, None].astype(np.float32)
        # What hides what is a guess, so a worst case counts with nothing in front of it.
        self._worst_shares = np.minimum(whole / covered, 1)[hopeful, None, None].astype(np.float32)
        self._subjects = s = subjects.only(hopeful)
        dearness = facts["vertices"][hopeful] / (pixels[hopeful] + 1)
        dearness /= (dearness * self._shares.ravel()).sum() + 1e-30
        self._faint_budgets = _FAINT_SHARE * _TOLERANCE * np.minimum(dearness, _MOST_FAINT)[:, None]
        self._ways: Array = facts["ways"][hopeful]
        self._from_sky = (facts["sky"][hopeful] * s.turn[:, 0] ** 2 / 8) ** 2 * (1 + 8 * s.srgb)
        self._faint = FaintSums(s.centre, facts["colors"][hopeful], count) if sums else None
        self._terms = np.zeros((5, len(hopeful), count), np.float32)
        self._seen = np.full_like(lights.vectors, np.nan)
        self._hopeless_under: tuple[bytes, bool] = b"", False

    def choose(self, lights: LightSet) -> Rows:
        """A place in CHOICES for each item. Those with lists of lights have them in `shares`."""
        choices = np.full(self._count, PER_FRAGMENT)
        if not len(self._hopeful) or self._is_hopeless(lights):
            return choices
        moved = np.flatnonzero((lights.vectors != self._seen).any(axis=(1, 2))).tolist()
        moved, self._seen = [at for at in moved if at >= self._shadows], lights.vectors
        for _, same_type in groupby(moved, lambda at: lights.lights[at].type):
            which = list(same_type)
            self._terms[:, :, which] = error_terms(self._subjects, lights, which).clip(0, 1e12)
        choices[self._hopeful], at_fragments, is_faint = self._decide(self._terms)
        if (choices >= _LISTED).any():
            lists = np.zeros((len(self._items), 2, limits.LIGHTS), bool)
            lists[:, 0, self._shadows : len(lights.lights)] = at_fragments
            lists[:, 1, self._shadows : len(lights.lights)] = ~(at_fragments | is_faint)
            bits = np.packbits(lists, axis=2, bitorder="little").view("<u2")
            self.shares[self._items, :8] = bits.reshape(-1, 8)
            if self._faint:
                self._faint.follow(lights, moved)
                is_faint = np.pad(is_faint, ((0, 0), (self._shadows, 0)))
                self.shares[self._items, 8:-1] = self._faint.of(lights, is_faint)
        return choices

    def lights_of(self, items: Rows) -> tuple[float, float]:
        """How many these items with lists have at their fragments and vertices, on average."""
        bits = np.unpackbits(self.shares[items, :8].astype("<u2").view(np.uint8), axis=1)
        at_fragments, at_vertices = bits.reshape(len(items), 2, -1).sum(axis=2).mean(axis=0)
        return float(at_fragments) + self._shadows, float(at_vertices)

    def _decide(self, terms: Array) -> tuple[Rows, Array, Array]:
        """Each item's choice; and for each of its lights, whether it is per fragment, or faint."""
        terms = terms[:, :, self._shadows :]
        is_faint: Array = np.zeros(terms.shape[1:], bool)
        spent = 0.0
        if self._faint:
            is_faint, faint_errors = _faintest(terms[4], self._faint_budgets)
            spent = _FAINT_USUALLY * float((faint_errors * self._shares.ravel()).sum())
        rows, left = np.arange(len(is_faint))[:, None], (~is_faint).sum(axis=1, keepdims=True)
        rank = np.where(is_faint, -1, np.einsum("t,tnl->nl", _SHRINKING[:, _RANKED_AT], terms[:4]))
        order = np.argsort(-rank, axis=1)[:, : max(int(left.max()), 1)]
        ranked = np.zeros((4, len(rows), order.shape[1] + 1), np.float32)
        ranked[..., :-1] = (
            (terms[:4] * ~is_faint).reshape(4, -1).take(rows * rank.shape[1] + order, 1)
        )

        # The first way to share the lights leaves all at the vertices. The others are mixed.
        counts = np.append(0, _MIXES[: np.searchsorted(_MIXES, order.shape[1], "right")])
        counts = counts[: None if self._ways[:, 2].any() else 1]
        is_mixed: Array = np.arange(len(counts)) > 0
        at_fragments = np.minimum(counts, left)
        costs = self._costs.of(at_fragments + 1.5 * self._shadows, left - at_fragments, is_mixed)
        errors, allowed = self._errors(ranked, counts)
        possible: Array = np.where(
            is_mixed, self._ways[:, 2:], self._ways[:, :1] | self._ways[:, 1:2]
        )
        costs[~(allowed & possible[..., None])] = np.inf

        per_fragment = np.zeros((len(rows), 1), np.float32)
        costs, errors = (
            np.hstack([per_fragment, e.reshape(len(rows), -1)]) for e in (costs, errors)
        )
        picks = cheapest_within(_TOLERANCE - spent, costs, errors)
        mix, split = np.divmod(picks - 1, self._costs.splits)
        first = np.where(mix > 0, _MIXED, np.where(self._ways[:, 1], _LISTED, PER_VERTEX))
        chosen = np.zeros_like(is_faint)
        chosen[rows, order] = np.arange(order.shape[1]) < at_fragments[rows, mix[:, None]]
        return np.where(picks == 0, PER_FRAGMENT, first + split), chosen, is_faint

    def _errors(self, ranked: Array, counts: Rows) -> tuple[Array, Array]:
        """With so many of the ranked lights taken away, for each split: the picture's likely
        error, and whether one object's worst case alone stays within the tolerance."""
        largest = _of_the_rest(np.maximum, ranked, counts)
        summed = _of_the_rest(np.add, ranked, counts)
        in_step = _IN_STEP * _of_the_rest(np.add, np.sqrt(ranked), counts) ** 2
        largest[0, :, 0] += self._from_sky
        summed[0, :, 0] += self._from_sky
        shrinking = _SHRINKING[:, : self._costs.splits]

        def split(terms: Array, by: Array = shrinking) -> Array:
            result: Array = terms.transpose(1, 2, 0) @ by
            return result

        alone = split(largest) * np.maximum(self._worst_shares, _LEAST_SHARE)
        allowed = np.maximum(alone, split(in_step) * self._worst_shares) <= _TOLERANCE
        likely = split(np.maximum(summed, in_step), _USUALLY[:, None] * shrinking)
        return likely * self._shares, allowed

    def _is_hopeless(self, lights: LightSet) -> bool:
        """Whether all is per-fragment wherever these lights go, which saves deciding in a drag."""
        if (colors := lights.vectors[:, ATTENUATION:].tobytes()) != self._hopeless_under[0]:
            steady = [
                at
                for at, light in enumerate(lights.lights)
                if light.type != "spot" and not any(attenuation_of(light)[1:])
            ]
            is_hopeless = False
            if steady:
                least = np.zeros_like(self._terms)
                least[:, :, steady] = error_terms(self._subjects, lights, steady, at_best=True)
                is_hopeless = not self._decide(least)[0].any()
            self._hopeless_under = colors, is_hopeless
        return self._hopeless_under[1]


def _faintest(errors: Array, budgets: Array) -> tuple[Array, Array]:
    """As many of each item's lights as its budget allows, and their error."""
    rising = np.sort(errors, axis=1)
    total = np.maximum(rising.cumsum(axis=1), _IN_STEP * np.sqrt(rising).cumsum(axis=1) ** 2)
    fits = total <= budgets
    first_left = np.where(fits, np.inf, rising).min(axis=1, keepdims=True)
    return errors < first_left, np.where(fits, total, 0).max(axis=1)


def _of_the_rest(combine: np.ufunc, ranked: Array, counts: Rows) -> Array:
    """For each count, the lights that come after so many, combined. The counts are 0, 0, 1..."""
    stretches = combine.reduceat(ranked, counts[1:] if len(counts) > 1 else counts, axis=2)
    for at in reversed(range(stretches.shape[2] - 1)):
        combine(stretches[..., at], stretches[..., at + 1], out=stretches[..., at])
    result: Array = stretches[..., np.maximum(np.arange(len(counts)) - 1, 0)]
    return result
