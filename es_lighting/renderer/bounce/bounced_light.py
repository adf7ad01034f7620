"""Keeps a scene's bounced light up to date, redoing as little as each change allows."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import Mesh
from es_lighting.meshes.shapes import Shape, make_shape
from es_lighting.renderer.batching.batches import Batch, Batches
from es_lighting.renderer.batching.render_list import VisibleBatch
from es_lighting.renderer.bounce.colors import MaterialSampler
from es_lighting.renderer.bounce.geometry.proxy import Surface
from es_lighting.renderer.bounce.job import RadiosityJob
from es_lighting.renderer.bounce.lit_meshes import LitMeshes
from es_lighting.renderer.bounce.relight import Relighting
from es_lighting.renderer.frame import shared
from es_lighting.renderer.materials.context import FrameContext
from es_lighting.renderer.materials.technique import Technique
from es_lighting.scene.types import RenderSettings

_MAX_KINDS = 12  # of material that are kept apart; more would leave each too few patches


class _Request(NamedTuple):
    job: RadiosityJob
    layout: object  # all that it depends on but where the objects are


class BouncedLight:
    def __init__(self) -> None:
        self._samplers: dict[Technique, MaterialSampler] = {}
        self._seen: tuple[object, ...] = ()
        self._lit: tuple[object, ...] = ()
        self._wanted: _Request | None = None
        self._running: _Request | None = None
        self._shown: _Request | None = None
        self._solution: tuple[Relighting, LitMeshes] | None = None

    @property
    def unfinished(self) -> RadiosityJob | None:
        """What a caller that does not block should `advance`, and then draw again."""
        return self._running and self._running.job

    def update(
        self, batches: Batches, context: FrameContext, settings: RenderSettings, *, blocking: bool
    ) -> None:
        techniques = [batch.technique for batch in batches.all]
        if (seen := (batches.revision, techniques)) != self._seen:
            self._samplers = {
                batch.technique: self._samplers.get(batch.technique)
                or MaterialSampler(batch, settings)
                for batch in batches.all
            }
            self._seen, self._wanted = seen, self._request(batches)
        self._catch_up(blocking)
        lit = (self._solution, techniques, context.lights, settings.bounces)
        if self._solution and lit != self._lit:
            relighting, meshes = self._solution
            if lit[:2] != self._lit[:2]:
                relighting.set_materials([self._samplers[each] for each in techniques])
            meshes.irradiance = np.ascontiguousarray(
                relighting.indirect_irradiance(
                    context.lights, context.view.origin, settings.bounces
                )
            )
            self._lit = lit

    @property
    def shown(self) -> RadiosityJob | None:
        """The solution that the draws now carry."""
        return self._shown and self._shown.job

    def lit(self, visible: Iterable[VisibleBatch]) -> Iterator[VisibleBatch]:
        """The same objects, with meshes and attributes that hold their bounced light."""
        is_behind = self._wanted is not None and self.shown is not self._wanted.job
        for each in visible:
            batch = each.batch
            if self._solution is None or batch.technique.user or batch.material.unlit:
                yield each
            elif batch.key.deformed and is_behind:
                yield each  # the solution's mesh would hold it in an earlier pose
            else:
                yield from self._solution[1].lit(each)

    def _catch_up(self, blocking: bool) -> None:
        """While objects move, each solution is finished and shown, though it is a little behind."""
        wanted = self._wanted
        assert wanted is not None
        if self._shown and self._shown.layout != wanted.layout:
            self._shown = self._solution = None
        if blocking or self._running is None or self._running.layout != wanted.layout:
            self._running = wanted
        if blocking:
            wanted.job.finish()
        if (running := self._running).job.is_done:
            if self._shown is None or running.job is not self._shown.job:
                transfer = running.job.transfer
                self._shown = running
                self._solution = (Relighting(transfer), LitMeshes(transfer)) if transfer else None
            self._running = None if running.job is wanted.job else wanted

    def _request(self, batches: Batches) -> _Request:
        placed, kinds = batches.placements, dict[object, int]()
        surfaces, layout, where = [], [], list[Array]()
        for batch in batches.all:
            sampler, alpha = self._samplers[batch.technique], batch.technique.alpha
            own = kinds.setdefault(batch.key.material or batch.part.name, len(kinds))
            kind = 2 * min(own, _MAX_KINDS) + sampler.is_emissive
            traits = batch.material.double_sided, alpha != "blend", kind
            alpha_test = sampler.alpha_test if alpha == "mask" else None
            linear, translation = placed.linear[batch.rows], placed.translation[batch.rows]
            mesh = batch.posed_mesh()
            where += [linear, translation, *([mesh.positions] if batch.key.deformed else [])]
            coarse = _coarse_mesh(batch) or mesh
            surfaces.append(Surface(mesh, coarse, linear, translation, *traits, alpha_test))
            layout.append(
                (batch.part.mesh, len(batch.rows), *traits, alpha_test and _mask_of(batch))
            )
        key = (*layout, b"".join(each.tobytes() for each in where))
        return _Request(shared(key, lambda: RadiosityJob(surfaces)), layout)


def _coarse_mesh(batch: Batch) -> Mesh | None:
    source = batch.key.drawable.source
    return _coarse_shape(source) if source == "plane" or source == "cube" else None


@cache
def _coarse_shape(shape: Shape) -> Mesh:
    return make_shape(shape, 1)


def _mask_of(batch: Batch) -> object:
    texture = batch.variant and batch.variant.maps.textures.get("diffuse_map")
    return texture, batch.material.opacity, batch.material.alpha_cutoff
