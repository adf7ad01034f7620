"""Shadow maps, redrawn only when their light or an object has moved."""

from dataclasses import replace

import numpy as np

from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.batching.batches import Batch, Batches
from es_lighting.renderer.frame import DepthMaps, Draw, Pass
from es_lighting.renderer.materials.context import ShadowMaps
from es_lighting.renderer.passes.shadow_views import ShadowView, fit, layers_needed, shadow_region
from es_lighting.renderer.world.lights import DIRECTION, POSITION, LightSet
from es_lighting.renderer.world.view import View, columns, in_frustum
from es_lighting.scene.placement import Bounds, Placements

# 16 MB a layer while there are few; else 4 MB, which four point lights bring to 96 MB.
_FINE_SIDE, _COARSE_SIDE, _MAX_FINE_LAYERS = 2048, 1024, 2
# Of the casters' radius. A vast ball's own offset would lift its surface out of their shadows.
_MAX_TERMINATOR_OFFSET = 0.1
_NONE = ShadowMaps()


class Shadows:
    region: Placements  # what the maps must cover
    bounds: Bounds  # of the whole scene

    def __init__(self) -> None:
        self._result = _NONE
        self.layers: list[int] = []  # how many each light has
        self._world: tuple[object, ...] = ()
        self.casters: list[tuple[Batch, Draw]] = []
        self._fitted: dict[int, tuple[object, ShadowView, list[Pass]]] = {}

    @property
    def maps(self) -> DepthMaps | None:
        return self._result.maps

    def update(self, lights: LightSet, batches: Batches, view: View) -> ShadowMaps:
        origin = view.origin
        casting = lights.lights[: lights.shadow_count] if batches.all else []
        if (layers := [layers_needed(light) for light in casting]) != self.layers:
            side = _FINE_SIDE if sum(layers) <= _MAX_FINE_LAYERS else _COARSE_SIDE
            self._result = ShadowMaps(DepthMaps(side, sum(layers))) if layers else _NONE
            self.layers, self._world, self._fitted, self.casters = layers, (), {}, []
        if (maps := self.maps) is None:
            return _NONE
        if (world := (view.origin_revision, batches.revision, batches.silhouettes)) != self._world:
            self._update_casters(batches, origin)
            self._world, self._fitted = world, {}
        is_stale = False
        for at, light in enumerate(casting):
            position, direction = lights.vectors[at, [POSITION, DIRECTION]]
            pose = (light.type, light.outer_angle, *position, *direction)
            if at not in self._fitted or self._fitted[at][0] != pose:
                fitted = fit(light, position, direction, self.region, self.bounds, maps.side)
                passes = [
                    self._pass(matrix, (maps, layer), batches, origin)
                    for layer, matrix in enumerate(fitted.layers, sum(layers[:at]))
                ]
                self._fitted[at], is_stale = (pose, fitted, passes), True
        if is_stale:
            self._result = self._packed(maps)
        return self._result

    def _update_casters(self, batches: Batches, origin: Doubles) -> None:
        self.casters = []
        for batch in batches.all:
            instances = batch.instances(None)
            instances.assign(batches.records(origin)[batch.rows])
            if draw := batch.technique.shadow_draw(instances):
                self.casters.append((batch, draw))
        two_sided = [batch for batch in batches.all if batch.material.double_sided]
        rows = [row for batch in two_sided for row in batch.rows.tolist()]
        self.region = region = shadow_region(batches.placements, batches.pose.drawables, rows)
        has_ground = len(region.radius) < len(batches.pose.drawables)
        self._max_offset = _MAX_TERMINATOR_OFFSET * region.bounds().radius if has_ground else np.inf
        region.centre -= origin
        self.bounds = replace(batches.bounds, centre=batches.bounds.centre - origin)

    def _pass(
        self, matrix: Doubles, target: tuple[DepthMaps, int], batches: Batches, origin: Doubles
    ) -> Pass:
        seen = in_frustum(matrix, batches.placements, origin)
        draws = tuple(draw for batch, draw in self.casters if seen[batch.rows].any())
        return Pass(draws, {"uVPMatrix": columns(matrix)}, target=target)

    def _packed(self, maps: DepthMaps) -> ShadowMaps:
        views = [self._fitted[at][1] for at in range(len(self.layers))]
        layouts = [
            (sum(self.layers[:at]), view.texel, 1 / maps.side, len(view.layers) > 1)
            for at, view in enumerate(views)
        ]
        uniforms = {
            "uShadowMatrix": columns(np.array([view.matrix for view in views])),
            "uShadowMap": np.array(layouts),
            "uShadowCube": np.array([view.cube for view in views]),
        }
        passes = tuple(each for _, _, passes in self._fitted.values() for each in passes)
        return ShadowMaps(maps, passes, uniforms, self._max_offset)
