"""Shadow maps, redrawn only when their light or an object has moved."""

from dataclasses import replace
from typing import Any

import numpy as np

from es_lighting.gles.framebuffers import Framebuffer, begin_pass
from es_lighting.gles.objects import Owned
from es_lighting.gles.passes import State
from es_lighting.gles.textures import DepthLayers
from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.batches import Batches
from es_lighting.renderer.lighting import LightSet
from es_lighting.renderer.resources import Resources
from es_lighting.renderer.shadow_views import ShadowView, fit, layers_needed, shadow_region
from es_lighting.renderer.view import columns, in_frustum

# 16 MB a layer while there are few; else 4 MB, which four point lights bring to 96 MB.
_FINE_SIDE, _COARSE_SIDE, _MOST_FINE_LAYERS = 2048, 1024, 2
# Of the casters' radius. A vast ball's own bulge would lift its surface out of their shadows.
_MOST_BULGE = 0.1
# Both sides of a triangle cast, so that a plane does.
_CASTING = State(cull=False, depth_offset=1.0)


def shadow_layers(lights: LightSet) -> tuple[int, ...]:
    return tuple(layers_needed(light) for light in lights.lights if light.shadows)


class Shadows(Owned):
    def __init__(self, owner: Owned, resources: Resources, layers: tuple[int, ...]) -> None:
        super().__init__(owner)
        self.layers = layers
        self._side = _FINE_SIDE if sum(layers) <= _MOST_FINE_LAYERS else _COARSE_SIDE
        self.maps = DepthLayers(self, self._side, sum(layers))
        self._targets = [Framebuffer(self, depth=(self.maps, at)) for at in range(sum(layers))]
        self._first_layers = [sum(layers[:slot]) for slot in range(len(layers))]
        self._program = resources.program(self, "flat.vert", "shadow.frag")
        self._drawn: dict[int, tuple[object, ShadowView]] = {}
        self.uniforms: dict[str, Any] = {}
        self.most_bulge = np.inf
        resources.context.check()

    def update(self, lights: LightSet, batches: Batches, anchor: Doubles) -> None:
        casting = [at for at, light in enumerate(lights.lights) if light.shadows]
        two_sided = [batch for batch in batches.all if batch.material.double_sided]
        shared = (*anchor, batches.version, *two_sided)
        stale = []
        for slot, at in enumerate(casting):
            light, (position, direction) = lights.lights[at], lights.vectors[at, :2, :3]
            pose = (light.type, light.outer_angle, *position, *direction, *shared)
            if slot not in self._drawn or self._drawn[slot][0] != pose:
                stale.append((slot, pose, light, position, direction))
        if not stale:
            return
        for batch in batches.all:
            batch.instances(None).assign(batches.records(anchor)[batch.rows])
        rows = [row for batch in two_sided for row in batch.rows.tolist()]
        region = shadow_region(batches.placements, batches.geometries, rows)
        has_ground = len(region.radius) < len(batches.geometries)
        self.most_bulge = _MOST_BULGE * region.bounds().radius if has_ground else np.inf
        region.centre -= anchor
        scene = replace(batches.bounds, centre=batches.bounds.centre - anchor)
        for slot, pose, light, position, direction in stale:
            view = fit(light, position, direction, region, scene, self._side)
            for layer, matrix in enumerate(view.layers, self._first_layers[slot]):
                self._draw_layer(layer, matrix, batches, anchor)
            self._drawn[slot] = pose, view
        self.uniforms = self._uniforms([self._drawn[slot][1] for slot in range(len(casting))])

    def _draw_layer(self, layer: int, matrix: Doubles, batches: Batches, anchor: Doubles) -> None:
        into = begin_pass(self._targets[layer].id, self.maps.size)
        into.use(self._program, _CASTING)
        self._program.set({"uViewProjection": columns(matrix)})
        seen = in_frustum(matrix, batches.placements, anchor)
        for batch in batches.all:
            if seen[batch.rows].any():
                batch.instances(None).draw(self._program)

    def _uniforms(self, views: list[ShadowView]) -> dict[str, Any]:
        maps = [
            (first, view.texel, 1 / self._side, len(view.layers) > 1)
            for first, view in zip(self._first_layers, views, strict=True)
        ]
        return {
            "uShadowMatrix": columns(np.array([view.matrix for view in views])),
            "uShadowMap": np.array(maps),
            "uShadowCube": np.array([view.cube for view in views]),
            "uShadowLight": np.array([view.light for view in views]),
        }
