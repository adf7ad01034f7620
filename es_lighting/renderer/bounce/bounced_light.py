"""Keeps a scene's bounced light up to date, redoing as little as each change allows."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from es_lighting.meshes.mesh import Mesh
from es_lighting.meshes.shapes import Shape, make_shape
from es_lighting.renderer.batching.batches import Batch, Batches
from es_lighting.renderer.batching.render_list import RenderList, VisibleBatch
from es_lighting.renderer.bounce.colors import MaterialSampler
from es_lighting.renderer.bounce.draws import BouncedDraws
from es_lighting.renderer.bounce.geometry.proxy import Surface
from es_lighting.renderer.bounce.job import RadiosityJob
from es_lighting.renderer.bounce.relight import Relighting
from es_lighting.renderer.frame import Draw, shared
from es_lighting.renderer.materials.technique import FrameContext, Technique
from es_lighting.scene.types import RenderSettings

_MOST_KINDS = 12  # of material that are kept apart; more would leave each too few patches


class _Job(NamedTuple):
    solving: RadiosityJob
    layout: object  # all that it depends on but where the objects are


class BouncedLight:
    def __init__(self) -> None:
        self._colors: dict[Technique, MaterialSampler] = {}
        self._seen: tuple[object, ...] = ()
        self._lit: tuple[object, ...] = ()
        self._wanted: _Job | None = None
        self._running: _Job | None = None
        self._shown: _Job | None = None
        self._parts: tuple[Relighting, BouncedDraws] | None = None

    @property
    def unfinished(self) -> RadiosityJob | None:
        """What an impatient caller should `advance`, and then draw again."""
        return self._running and self._running.solving

    def update(
        self, batches: Batches, setting: FrameContext, settings: RenderSettings, *, blocking: bool
    ) -> None:
        techniques = [batch.technique for batch in batches.all]
        if (seen := (batches.version, techniques)) != self._seen:
            self._colors = {
                batch.technique: self._colors.get(batch.technique)
                or MaterialSampler(batch, settings)
                for batch in batches.all
            }
            self._seen, self._wanted = seen, self._job(batches)
        self._catch_up(blocking)
        lit = (self._parts, techniques, setting.lights, settings.bounces)
        if self._parts and lit != self._lit:
            relighting, draws = self._parts
            if lit[:2] != self._lit[:2]:
                relighting.set_materials([self._colors[each] for each in techniques])
            draws.take(
                relighting.indirect_irradiance(
                    setting.lights, setting.view.origin, settings.bounces
                )
            )
            self._lit = lit

    @property
    def shown(self) -> RadiosityJob | None:
        """The solution that the draws now carry."""
        return self._shown and self._shown.solving

    def prewarm(
        self, group: VisibleBatch, render_list: RenderList, setting: FrameContext
    ) -> Iterator[Draw]:
        """Draws with each program that a drag of a light could call for."""
        for choice in (render_list.auto and render_list.auto.ways.get(group.batch)) or [
            group.choice
        ]:
            for general in (False, True):
                yield from self.draws(group._replace(choice=choice), setting, general=general)

    def draws(
        self, group: VisibleBatch, setting: FrameContext, *, general: bool = False
    ) -> Iterable[Draw]:
        if self._parts is None or group.batch.variant is None or group.batch.material.unlit:
            return group.draws(setting)
        return self._parts[1].of(group, setting, general=general)

    def _catch_up(self, blocking: bool) -> None:
        """While objects move, each solution is finished and shown, though it is a little behind."""
        wanted = self._wanted
        assert wanted is not None
        if self._shown and self._shown.layout != wanted.layout:
            self._shown = self._parts = None
        if blocking or self._running is None or self._running.layout != wanted.layout:
            self._running = wanted
        if blocking:
            wanted.solving.finish()
        if (job := self._running).solving.is_done:
            if self._shown is None or job.solving is not self._shown.solving:
                transfer = job.solving.transfer
                self._shown = job
                self._parts = (Relighting(transfer), BouncedDraws(transfer)) if transfer else None
            self._running = None if job.solving is wanted.solving else wanted

    def _job(self, batches: Batches) -> _Job:
        placed, kinds = batches.placements, dict[object, int]()
        surfaces, layout = [], []
        for batch in batches.all:
            colors, alpha, material = (
                self._colors[batch.technique],
                batch.technique.alpha,
                batch.material,
            )
            own = kinds.setdefault(batch.key.material or batch.part.name, len(kinds))
            facts = (
                material.double_sided,
                alpha != "blend",
                2 * min(own, _MOST_KINDS) + colors.is_emissive,
            )
            is_there = colors.alpha_test if alpha == "mask" else None
            linear, translation = placed.linear[batch.rows], placed.translation[batch.rows]
            surfaces.append(
                Surface(batch.part.mesh, _outline(batch), linear, translation, *facts, is_there)
            )
            layout.append((batch.part.mesh, len(batch.rows), *facts, is_there and _mask_of(batch)))
        where = b"".join(each.linear.tobytes() + each.translation.tobytes() for each in surfaces)
        return _Job(shared((*layout, where), lambda: RadiosityJob(surfaces)), layout)


def _outline(batch: Batch) -> Mesh:
    geometry = batch.key.geometry
    if geometry.source == "plane" or geometry.source == "cube":
        return _plainest(geometry.source)
    return batch.part.mesh


@cache
def _plainest(shape: Shape) -> Mesh:
    return make_shape(shape, 1)


def _mask_of(batch: Batch) -> object:
    texture = batch.variant and batch.variant.textures.get("sDiffuseMap")
    return texture, batch.material.opacity, batch.material.alpha_cutoff
