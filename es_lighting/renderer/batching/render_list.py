"""Which objects a picture needs, nearest first, so that hidden pixels are never lit."""

from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from es_lighting.renderer.batching.batches import Batch, Batches, Rows
from es_lighting.renderer.frame import Draw
from es_lighting.renderer.frequencies import CHOICES, PER_FRAGMENT, PER_VERTEX, Choice
from es_lighting.renderer.materials.standard import StandardTechnique
from es_lighting.renderer.materials.technique import FrameContext
from es_lighting.renderer.world.instances import Instances
from es_lighting.renderer.world.lights import LightSet
from es_lighting.renderer.world.view import View, in_frustum
from es_lighting.scene.placement import transform
from es_lighting.scene.values import Shading

if TYPE_CHECKING:
    from es_lighting.renderer.auto.choosing import AutoShading

# A cut-out defeats a GPU's early depth test, and a blended surface needs all that is behind it.
_ORDER = ("opaque", "mask", "blend")
_AUTO = -1
_NUMBERS = {"per-fragment": PER_FRAGMENT, "per-vertex": PER_VERTEX, "auto": _AUTO}


class VisibleBatch(NamedTuple):
    """Those of a batch's objects that are in view and shaded one way."""

    batch: Batch
    choice: Choice
    rows: Rows
    instances: Instances
    items: Rows

    def draws(self, setting: FrameContext) -> tuple[Draw, ...]:
        return self.batch.technique.draws(self.choice.frequency, self.instances, setting)


class RenderList:
    """Plans the batches as they are now styled, and keeps a plan for as long as it holds."""

    def __init__(self, batches: Batches, *, bounces: bool) -> None:
        self._batches, self._bounces = batches, bounces
        # A user's vertex shader may put its triangles anywhere.
        unbounded = np.array([batch.technique.is_users for batch in batches.all], bool)
        self._unbounded = unbounded[batches.item_batches]
        self._alphas = [_ORDER.index(batch.technique.alpha) for batch in batches.all]
        self._blended = np.equal(self._alphas, _ORDER.index("blend"))[batches.item_batches]
        self._seen_from: tuple[object, ...] = ()
        self._shadings: tuple[object, ...] = ()
        self._lights: LightSet | None = None
        self._choices: Rows | None = None
        self._groups: list[VisibleBatch] = []
        self._items: Rows = np.empty(0, np.intp)
        self._world: tuple[object, ...] = ()
        self._known: dict[int, tuple[list[int], VisibleBatch]] = {}  # while no object moves
        self.auto: AutoShading | None = None
        self._prewarm: tuple[Draw, ...] | None = None

    def plan(
        self, view: View, lights: LightSet, forced: Shading | None, default: Shading, cull: bool
    ) -> list[VisibleBatch]:
        if (forced, default) != self._shadings:
            self._take_shadings(forced, default)
        if (seen_from := (view, self._batches.version, cull)) != self._seen_from:
            if (world := (*seen_from[1:], view.origin.tobytes())) != self._world:
                self._world, self._known = world, {}
            items, self._seen_from = self._visible_items(view, cull), seen_from
            if self._known and self._is_plain and items.tobytes() == self._items.tobytes():
                return self._groups
            self._items, self._lights, self._choices = items, None, None
            self._open = np.flatnonzero(self._wanted[self._items] == _AUTO)
            if self.auto and len(self._open):
                self.auto.aim(self._items[self._open], view, lights)
        if self._choices is None or (len(self._open) and lights is not self._lights):
            choices = self._wanted[self._items]
            if self.auto and len(self._open):
                choices[self._open] = self.auto.choose(lights)
            if self._choices is None or (choices != self._choices).any():
                self._listed: list[VisibleBatch] = []
                self._groups = self._grouped(choices, view, cull)
            for group in self._listed:
                assert self.auto is not None
                group.instances.shares.array = self.auto.shares[group.items]
            self._lights, self._choices = lights, choices
        return self._groups

    def prewarm(self, setting: FrameContext) -> tuple[Draw, ...]:
        """Every way in which the batches may come to be drawn as the lights change."""
        if self._prewarm is None:
            self._prewarm = tuple(self._standby_draws(setting))
        return self._prewarm

    def _standby_draws(self, setting: FrameContext) -> Iterator[Draw]:
        seen = set()
        for batch, number in zip(self._batches.all, self._numbers, strict=True):
            if not isinstance(technique := batch.technique, StandardTechnique):
                continue
            for choice in (
                self.auto.ways[batch] if self.auto and number == _AUTO else [CHOICES[number]]
            ):
                for program in technique.prewarm(choice.frequency):
                    if (key := (program, batch.part.mesh, choice)) not in seen:
                        seen.add(key)
                        instances = batch.instances(*choice)
                        yield technique.draw_with(program, choice.frequency, instances, setting)

    def _take_shadings(self, forced: Shading | None, default: Shading) -> None:
        batches = self._batches
        self._numbers = [_NUMBERS[forced or each.key.shading or default] for each in batches.all]
        self._wanted = np.array(self._numbers, np.intp)[batches.item_batches]
        left_open = {b for b, each in zip(batches.all, self._numbers, strict=True) if each == _AUTO}
        if left_open and (self.auto is None or not left_open <= self.auto.ways.keys()):
            from es_lighting.renderer.auto.choosing import AutoShading

            self.auto = AutoShading(batches, left_open, self._bounces)
        self._is_plain = not (left_open or self._blended.any())  # so only the order matters
        self._shadings, self._seen_from, self._prewarm = (forced, default), (), None
        self._known = {}

    def _visible_items(self, view: View, cull: bool) -> Rows:
        """The items that may be in view, nearest first."""
        placed, rows = self._batches.placements, self._batches.item_rows
        seen = in_frustum(view.matrix, placed, view.origin)[rows] | self._unbounded
        items = seen.nonzero()[0] if cull else np.arange(len(rows))
        # By the far side, so that a floor or a wall comes after what stands in front of it.
        depth = placed.centre @ view.forward + placed.half_size @ np.abs(view.forward)
        return items[depth[rows[items]].argsort(kind="stable")]

    def _grouped(self, choices: Rows, view: View, cull: bool) -> list[VisibleBatch]:
        items = self._items
        keys = self._batches.item_batches[items] * len(CHOICES) + choices
        blended = self._blended[items]
        groups = self._by_key(items[~blended], keys[~blended], view)
        if any(self._alphas):
            groups.sort(key=lambda group: _ORDER.index(group.batch.technique.alpha))
        if blended.any():
            groups += self._far_to_near(items[blended], keys[blended], view, singly=not cull)
        return groups

    def _far_to_near(
        self, items: Rows, keys: Rows, view: View, *, singly: bool
    ) -> Iterator[VisibleBatch]:
        """Neighbours in that order share a draw, unless each needs its back faces first."""
        batches, placed = self._batches, self._batches.placements
        rows = batches.item_rows[items]
        which, of_item = np.unique(batches.item_batches[items], return_inverse=True)
        middles = np.mean([batches.all[at].part.mesh.box for at in which], axis=1)[of_item]
        centres = placed.translation[rows] + transform(placed.linear[rows], middles)
        order = np.argsort(-(centres - view.eye) @ view.forward, kind="stable")
        wholes = self._by_key(items[order], keys[order], view)
        in_order = keys[order].tolist()
        group_of = dict(zip(dict.fromkeys(in_order), wholes, strict=True))
        drawn = dict.fromkeys(group_of, 0)
        for key, neighbours in groupby(in_order):
            batch, choice, all_rows, instances, all_items = group_of[key]
            count = len(list(neighbours))
            step = 1 if singly or batch.material.double_sided else count
            for at in range(drawn[key], drawn[key] + count, step):
                span, run = slice(at, at + step), instances.run(at, step)
                yield VisibleBatch(batch, choice, all_rows[span], run, all_items[span])
            drawn[key] += count

    def _by_key(self, items: Rows, keys: Rows, view: View) -> list[VisibleBatch]:
        """A group for each batch and choice, in the order of their first items."""
        batches = self._batches
        order = np.argsort(keys, kind="stable")
        keys, items = keys[order], items[order]
        if not len(keys):
            return []
        starts = [0, *((keys[1:] != keys[:-1]).nonzero()[0] + 1).tolist()]
        spans = zip(
            order[starts].tolist(),
            keys[starts].tolist(),
            starts,
            [*starts[1:], len(keys)],
            strict=True,
        )
        groups, listed, records = [], items.tolist(), batches.records(view.origin)
        for _, key, start, end in sorted(spans):
            known = self._known.get(key)
            if known is None or known[0] != listed[start:end]:
                batch, choice = batches.all[key // len(CHOICES)], CHOICES[key % len(CHOICES)]
                rows, instances = batches.item_rows[items[start:end]], batch.instances(*choice)
                instances.assign(records[rows])
                group = VisibleBatch(batch, choice, rows, instances, items[start:end])
                known = self._known[key] = listed[start:end], group
            groups.append(known[1])
        self._listed += [group for group in groups if group.choice.frequency in ("listed", "mixed")]
        return groups
