"""Which draws a picture needs, nearest first, so that hidden pixels are never lit."""

from dataclasses import dataclass

import numpy as np

from es_lighting.renderer.auto.choosing import AutoShading
from es_lighting.renderer.batches import Batch, Batches, Rows
from es_lighting.renderer.choices import CHOICES, PER_FRAGMENT, PER_VERTEX, Choice
from es_lighting.renderer.lighting import LightSet
from es_lighting.renderer.meshes import Instances
from es_lighting.renderer.view import View, in_frustum
from es_lighting.scene.values import Shading

_AUTO = -1
_NUMBERS = {"per-fragment": PER_FRAGMENT, "per-vertex": PER_VERTEX, "auto": _AUTO}


@dataclass(frozen=True, eq=False)
class Draw:
    batch: Batch
    choice: Choice
    rows: Rows
    instances: Instances


def visible_items(batches: Batches, view: View) -> Rows:
    """The items that may be in view, nearest first."""
    placed, rows = batches.placements, batches.item_rows
    # A user's vertex shader may put its triangles anywhere.
    unbounded = np.array([batch.surface.look is None for batch in batches.all], bool)
    seen = in_frustum(view.matrix, placed, view.anchor)[rows] | unbounded[batches.item_batches]
    items = np.flatnonzero(seen)
    # By the far side, so that a floor or a wall comes after what stands in front of it.
    depth = placed.centre @ view.forward + placed.half_size @ np.abs(view.forward)
    return items[np.argsort(depth[rows[items]], kind="stable")]


def plan_draws(batches: Batches, items: Rows, choices: Rows, view: View) -> list[Draw]:
    """One draw for the items of each batch and choice, with its instances uploaded."""
    if not len(items):
        return []
    keys = batches.item_batches[items] * len(CHOICES) + choices
    order = np.argsort(keys, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)
    records = batches.records(view.anchor)
    draws = []
    for members in sorted(groups, key=lambda members: members[0]):
        number, choice_number = divmod(int(keys[members[0]]), len(CHOICES))
        batch, choice = batches.all[number], CHOICES[choice_number]
        rows = batches.item_rows[items[members]]
        instances = batch.instances(choice.stage, choice.parts)
        instances.assign(records[rows])
        # Compiling and uploading now keeps both out of the pass.
        instances.prepare(batch.surface.program(choice.stage))
        draws.append(Draw(batch, choice, rows, instances))
    return draws


class Planner:
    """Plans the batches as they are now styled, and keeps a plan for as long as it holds."""

    def __init__(self, batches: Batches) -> None:
        self._batches = batches
        self._seen_from: tuple[object, ...] = ()
        self._asked: tuple[object, ...] = ()
        self._choices: Rows | None = None
        self._draws: list[Draw] = []
        self._auto: AutoShading | None = None

    @property
    def is_new(self) -> bool:
        return not self._asked

    def plan(
        self, view: View, lights: LightSet, forced: Shading | None, default: Shading
    ) -> list[Draw]:
        batches = self._batches
        if (seen_from := (view, batches.version)) != self._seen_from:
            self._seen_from, self._items = seen_from, visible_items(batches, view)
            self._asked, self._choices = (), None
        if (forced, default) != self._asked[:2]:
            wanted = [_NUMBERS[forced or b.key.shading or default] for b in batches.all]
            self._wanted = np.array(wanted, np.intp)[batches.item_batches[self._items]]
            self._open = np.flatnonzero(self._wanted == _AUTO)
            left_open = {b for b, each in zip(batches.all, wanted, strict=True) if each == _AUTO}
            if left_open:
                if self._auto is None or not left_open <= self._auto.open_batches:
                    self._auto = AutoShading(batches, left_open)
                self._auto.aim(self._items[self._open], view, lights)
        asked = (forced, default, lights if len(self._open) else None)
        if asked != self._asked:
            choices = self._wanted.copy()
            if self._auto and len(self._open):
                choices[self._open] = self._auto.choose(lights)
            if self._choices is None or (choices != self._choices).any():
                self._draws = plan_draws(batches, self._items, choices, view)
            self._asked, self._choices = asked, choices
        return self._draws
