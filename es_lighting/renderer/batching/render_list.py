"""The objects that one picture draws, nearest first, so that hidden pixels are never lit."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple, Protocol

import numpy as np

from es_lighting.meshes.mesh import Floats
from es_lighting.renderer.batching.batches import Batch, Batches, Rows
from es_lighting.renderer.frame import Draw
from es_lighting.renderer.frequencies import CHOICES, PER_FRAGMENT, PER_VERTEX, Choice
from es_lighting.renderer.materials.context import FrameContext
from es_lighting.renderer.revisions import Seen
from es_lighting.renderer.world.instances import Instances
from es_lighting.renderer.world.lights import LightSet
from es_lighting.renderer.world.view import View, in_frustum
from es_lighting.scene.placement import transform
from es_lighting.scene.values import Shading

_AUTO = -1
_CHOICE_OF = {"per-fragment": PER_FRAGMENT, "per-vertex": PER_VERTEX, "auto": _AUTO}


class VisibleBatch(NamedTuple):
    """Those of a batch's objects that are in view and shaded alike: one instanced draw."""

    batch: Batch
    choice: Choice
    rows: Rows  # each one's index in the pose's placements
    instances: Instances
    items: Rows  # and among all submeshes, as Batches.item_rows counts them

    def draws(self, context: FrameContext) -> tuple[Draw, ...]:
        return self.batch.technique.draws(self.choice.frequency, self.instances, context)

    def select(self, which: list[int] | slice, instances: Instances) -> "VisibleBatch":
        return self._replace(rows=self.rows[which], instances=instances, items=self.items[which])


class ShadingChooser(Protocol):
    """Decides for the items whose shading is "auto"."""

    light_lists: Floats  # by item

    def set_view(self, items: Rows, view: View, lights: LightSet) -> None: ...

    def choose(self, lights: LightSet) -> Rows: ...


class RenderList:
    """Culls, sorts and groups. Each step is redone only when a revision that it reads changes."""

    def __init__(
        self, batches: Batches, shadings: list[Shading], auto: ShadingChooser | None, *, cull: bool
    ) -> None:
        """`shadings` has one for each batch."""
        self._batches, self._auto, self._cull = batches, auto, cull
        techniques, of_item = [batch.technique for batch in batches.all], batches.item_batches
        self._wanted = np.array([_CHOICE_OF[each] for each in shadings], np.intp)[of_item]
        # A user's vertex shader may put its triangles anywhere.
        self._unbounded = np.array([each.user is not None for each in techniques], bool)[of_item]
        self._masked = np.array([each.alpha == "mask" for each in techniques], bool)[of_item]
        self._blended = np.array([each.alpha == "blend" for each in techniques], bool)[of_item]
        self._placed, self._culled, self._chosen = Seen(), Seen(), Seen()
        self._items: Rows = np.empty(0, np.intp)
        self._choices: Rows | None = None  # None where the items must be grouped anew
        self._grouped: dict[int, tuple[list[int], VisibleBatch]] = {}  # kept while nothing moves
        self._visible: list[VisibleBatch] = []

    def update(self, view: View, lights: LightSet) -> list[VisibleBatch]:
        moves = self._batches.revision
        if self._placed.changed(self._batches.records_revision, view.origin_revision):
            self._grouped, self._choices = {}, None
        if self._culled.changed(moves, view.revision):
            self._cull_and_sort(view, lights)
        if self._auto and self._chosen.changed(moves, view.revision, lights.revision):
            self._choose(self._auto, view, lights)
        elif self._choices is None:
            self._group(self._wanted[self._items], view)
        return self._visible

    def _cull_and_sort(self, view: View, lights: LightSet) -> None:
        placed, rows = self._batches.placements, self._batches.item_rows
        seen = in_frustum(view.matrix, placed, view.origin)[rows] | self._unbounded
        items = seen.nonzero()[0] if self._cull else np.arange(len(rows))
        # By the far side, so that a floor or a wall comes after what stands in front of it.
        depth = placed.centre @ view.forward + placed.half_size @ np.abs(view.forward)
        items = items[depth[rows[items]].argsort(kind="stable")]
        if items.tobytes() != self._items.tobytes() or self._blended.any():
            self._items, self._choices = items, None
        if self._auto and len(undecided := items[self._wanted[items] == _AUTO]):
            self._auto.set_view(undecided, view, lights)

    def _choose(self, auto: ShadingChooser, view: View, lights: LightSet) -> None:
        choices = self._wanted[self._items]
        if (undecided := choices == _AUTO).any():
            choices[undecided] = auto.choose(lights)
        if self._choices is None or (choices != self._choices).any():
            self._group(choices, view)
        for _, whole in self._grouped.values():
            if whole.instances.light_lists:
                whole.instances.light_lists.array = auto.light_lists[whole.items]

    def _group(self, choices: Rows, view: View) -> None:
        """A mask defeats a GPU's early depth test, and a blended surface needs all behind it."""
        items, masked, blended = self._items, self._masked[self._items], self._blended[self._items]
        keys = self._batches.item_batches[items] * len(CHOICES) + choices
        before, self._grouped, self._choices = self._grouped, {}, choices
        self._visible = [
            each
            for kind in (~(masked | blended), masked)
            for each in self._by_key(items[kind], keys[kind], view, before)
        ]
        if self._batches.pose.deformed:
            self._visible = _copies_together(self._visible)
        if blended.any():
            self._visible += self._back_to_front(items[blended], keys[blended], view)

    def _back_to_front(self, items: Rows, keys: Rows, view: View) -> Iterator[VisibleBatch]:
        """Neighbours in that order share a draw, unless each needs its back faces first."""
        batches, placed = self._batches, self._batches.placements
        rows = batches.item_rows[items]
        which, of_item = np.unique(batches.item_batches[items], return_inverse=True)
        middles = np.mean([batches.all[at].part.mesh.box for at in which], axis=1)[of_item]
        centres = placed.translation[rows] + transform(placed.linear[rows], middles)
        order = np.argsort(-(centres - view.eye) @ view.forward, kind="stable")
        in_order = keys[order].tolist()
        wholes = self._by_key(items[order], keys[order], view, {})
        whole_of = dict(zip(dict.fromkeys(in_order), wholes, strict=True))
        drawn = dict.fromkeys(whole_of, 0)
        for key, neighbours in groupby(in_order):
            whole, count = whole_of[key], len(list(neighbours))
            # Without culling the camera is not final, and a reader may have to sort them again.
            step = count if self._cull and not whole.batch.material.double_sided else 1
            for at in range(drawn[key], drawn[key] + count, step):
                yield whole.select(slice(at, at + step), whole.instances.slice(at, step))
            drawn[key] += count

    def _by_key(
        self, items: Rows, keys: Rows, view: View, before: dict[int, tuple[list[int], VisibleBatch]]
    ) -> list[VisibleBatch]:
        """One for each batch and choice, in the order of their first items."""
        if not len(keys):
            return []
        batches, order = self._batches, np.argsort(keys, kind="stable")
        keys, items = keys[order], items[order]
        starts = [0, *((keys[1:] != keys[:-1]).nonzero()[0] + 1).tolist()]
        ends = [*starts[1:], len(keys)]
        spans = zip(order[starts].tolist(), keys[starts].tolist(), starts, ends, strict=True)
        visible, listed, rows = [], items.tolist(), batches.item_rows[items]
        records = batches.records(view.origin)[rows]
        for _, key, start, end in sorted(spans):
            known = before.get(key)
            if known is None or known[0] != listed[start:end]:
                batch, choice = batches.all[key // len(CHOICES)], CHOICES[key % len(CHOICES)]
                instances = batch.instances(*choice)
                instances.assign(records[start:end])
                whole = VisibleBatch(batch, choice, rows[start:end], instances, items[start:end])
                known = listed[start:end], whole
            self._grouped[key] = known
            visible.append(known[1])
        return visible


def _copies_together(visible: list[VisibleBatch]) -> list[VisibleBatch]:
    """A deformed mesh's copies each have a draw. Kept together, they set their state only once."""
    together: dict[object, list[VisibleBatch]] = {}
    for each in visible:
        batch = each.batch
        together.setdefault((batch.deformer or id(each), batch.technique.alpha), []).append(each)
    return [each for run in together.values() for each in run]
