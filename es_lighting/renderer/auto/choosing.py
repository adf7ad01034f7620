"""Weighs each object's error against its cost, as the camera and the lights move."""

from itertools import groupby

import numpy as np

from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.auto.cost import PARTS, cheapest_within, per_vertex_costs
from es_lighting.renderer.auto.error import error_terms
from es_lighting.renderer.auto.facts import pixels_of, prepare, subjects_of
from es_lighting.renderer.choices import CHOICES, PER_FRAGMENT, PER_VERTEX
from es_lighting.renderer.world.batches import Batch, Batches, Rows
from es_lighting.renderer.world.lights import FADE, LightSet
from es_lighting.renderer.world.view import View
from es_lighting.scene.lights import attenuation_of

_TOLERANCE = 0.01**2  # the mean squared error of 40 dB, where full brightness is 1
# Each estimate is a worst case, as with a highlight in mid-triangle, and few come true at once.
# Any one may; of each term's sum over the picture, this much is expected.
_USUALLY = np.array([0.01, 0.15, 1.0])
# However small an object, it counts as this share of the picture, or it would be seen to pop.
_LEAST_SHARE = 0.01
# The errors of lights that stand close together add as amplitudes; this much of that is expected.
_IN_STEP = 0.25
_SHRINKING = np.array([PARTS**-4, PARTS**-3, PARTS**-1])  # of each of the error's terms


class AutoShading:
    """`aim` whenever the camera or an object has moved, `choose` whenever a light has."""

    def __init__(self, batches: Batches, open_batches: set[Batch]) -> None:
        self._batches = batches
        self._facts, self.ways = prepare(batches, open_batches)

    def aim(self, items: Rows, view: View, lights: LightSet) -> None:
        """`items` are nearest first."""
        batches = self._batches
        facts = {name: each[batches.item_batches[items]] for name, each in self._facts.items()}
        subjects, area = subjects_of(batches, batches.item_rows[items], facts, view)
        whole, pixels = pixels_of(subjects, area, view)
        costs = per_vertex_costs(facts, pixels, len(lights.lights))

        # The others are drawn per fragment wherever the lights go, and need no more thought.
        self._count, self._hopeful = len(items), np.flatnonzero(costs[:, 0] < 0)
        self._costs = costs[self._hopeful]
        covered = pixels.sum() + 1e-30
        self._shares = (pixels / covered)[self._hopeful, None]
        # What hides what is a guess, so a worst case counts with nothing in front of it.
        self._worst_shares = np.minimum(whole / covered, 1)[self._hopeful, None]
        self._subjects = subjects.only(self._hopeful)
        self._terms = np.zeros((3, len(self._hopeful), len(lights.lights)))
        self._seen = np.full_like(lights.vectors, np.nan)
        self._hopeless_under: tuple[bytes, bool] = b"", False

    def choose(self, lights: LightSet) -> Rows:
        """A place in CHOICES for each item."""
        choices = np.full(self._count, PER_FRAGMENT)
        if not len(self._hopeful) or self._is_hopeless(lights):
            return choices
        moved = np.flatnonzero((lights.vectors != self._seen).any(axis=(1, 2))).tolist()
        self._seen = lights.vectors
        for _, same_type in groupby(moved, lambda at: lights.lights[at].type):
            which = list(same_type)
            self._terms[:, :, which] = error_terms(self._subjects, lights, which)
        costs, errors = np.zeros((2, len(self._hopeful), len(CHOICES)))  # beside per-fragment
        in_step = _in_step(self._terms)
        costs[:, PER_VERTEX:] = self._allowed_costs(self._terms, in_step)
        summed = np.maximum(self._terms.sum(axis=2).T, in_step)
        errors[:, PER_VERTEX:] = summed * _USUALLY @ _SHRINKING * self._shares
        choices[self._hopeful] = cheapest_within(_TOLERANCE, costs, errors)
        return choices

    def _allowed_costs(self, terms: Doubles, in_step: Doubles) -> Doubles:
        """Infinite where one object's worst case alone would pass the tolerance."""
        alone = terms.max(axis=2).T @ _SHRINKING * np.maximum(self._worst_shares, _LEAST_SHARE)
        worst = np.maximum(alone, in_step @ _SHRINKING * self._worst_shares)
        return np.where(worst <= _TOLERANCE, self._costs, np.inf)

    def _is_hopeless(self, lights: LightSet) -> bool:
        """Whether all is per-fragment wherever these lights go, which saves deciding in a drag."""
        if (colors := lights.vectors[:, FADE:].tobytes()) != self._hopeless_under[0]:
            steady = [
                at
                for at, light in enumerate(lights.lights)
                if light.type != "spot" and not any(attenuation_of(light)[1:])
            ]
            is_hopeless = False
            if steady:
                least = error_terms(self._subjects, lights, steady, at_best=True)
                is_hopeless = bool(np.isinf(self._allowed_costs(least, _in_step(least))).all())
            self._hopeless_under = colors, is_hopeless
        return self._hopeless_under[1]


def _in_step(terms: Doubles) -> Doubles:
    result: Doubles = _IN_STEP * np.sqrt(terms).sum(axis=2).T ** 2
    return result
