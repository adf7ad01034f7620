"""Draws whose vertices carry G."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.batching.render_list import VisibleBatch
from es_lighting.renderer.bounce.transfer.probes import TessellatedMesh
from es_lighting.renderer.bounce.transfer.solve import Transfer
from es_lighting.renderer.frame import BufferData, Draw, VertexInput, Vertices
from es_lighting.renderer.glsl import Switches
from es_lighting.renderer.materials.standard import StandardTechnique, program_of
from es_lighting.renderer.materials.technique import FrameContext, each_side
from es_lighting.renderer.world.instances import Instances, buffers_of, object_uniforms
from es_lighting.renderer.world.lights import without_short_cuts

_FACINGS = ("Right", "Left", "Up", "Down", "Front", "Back")  # in the order of a crowd's probes


class BouncedDraws:
    def __init__(self, transfer: Transfer) -> None:
        self._transfer = transfer
        self._gathered: Array = np.empty(0)
        self._items: dict[int, _Item] = {}
        self._crowds: WeakKeyDictionary[Instances, tuple[BufferData, dict[object, Vertices]]]
        self._crowds = WeakKeyDictionary()

    def take(self, gathered: Array) -> None:
        """G at every probe."""
        self._gathered = np.ascontiguousarray(gathered)

    def of(
        self, group: VisibleBatch, setting: FrameContext, *, general: bool = False
    ) -> Iterator[Draw]:
        """With `general`, by the programs that serve whatever the lights' values."""
        technique = group.batch.technique
        assert isinstance(technique, StandardTechnique)
        switches = {**technique.variant.switches[group.choice.frequency], "BOUNCE": True}
        maker = _Maker(
            group, technique, without_short_cuts(switches) if general else switches, setting
        )
        items, tailored = group.items.tolist(), self._transfer.tessellated
        in_crowd = np.array([item not in tailored for item in items])
        for at in np.flatnonzero(~in_crowd).tolist():
            if (item := items[at]) not in self._items:
                self._items[item] = _Item(tailored[item], self._transfer.first_probe[item])
            yield from self._items[item].draws(maker, group.instances.records[at], self._gathered)
        if in_crowd.any():
            yield from self._crowd(maker, in_crowd)

    def _crowd(self, maker: "_Maker", chosen: Array) -> Iterator[Draw]:
        group = maker.group
        if group.instances not in self._crowds:
            self._crowds[group.instances] = BufferData(np.empty(0), 1), {}
        data, known = self._crowds[group.instances]
        probes = self._transfer.first_probe[group.items[chosen], None] + np.arange(6)
        records = group.instances.records[chosen]
        data.array = np.hstack([records, self._gathered[probes].reshape(-1, 18)])
        draw = maker.draw({"BOUNCE_BY_FACING": True}, group.instances, {})
        if draw.vertices not in known:
            width, stride = records.shape[1], data.array.shape[1]
            own = {
                name: each._replace(buffer=data, offset=each.offset % width, stride=stride)
                for name, each in draw.vertices.attributes.items()
                if each.per_instance
            }
            own |= {
                f"aBounced{name}": VertexInput(data, 3, width + 3 * at, stride, True)
                for at, name in enumerate(_FACINGS)
            }
            known[draw.vertices] = _with(draw.vertices, own)
        draw = replace(draw, vertices=known[draw.vertices], instances=len(records))
        yield from (each for _, each in maker.sides(draw))


class _Maker:
    def __init__(
        self,
        group: VisibleBatch,
        technique: StandardTechnique,
        switches: Switches,
        setting: FrameContext,
    ) -> None:
        self.group, self.technique, self.setting = group, technique, setting
        self._switches = switches

    def draw(self, more: Switches, instances: Instances, uniforms: dict[str, Any]) -> Draw:
        way, switches = self.group.choice.frequency, {**self._switches, **more}
        program = program_of(way, switches)
        draw = self.technique.draw_with(program, way, instances, self.setting, self.group.instances)
        matte = self.technique.variant.colors[1]
        if switches["GGX"] and not switches["METALLIC_ROUGHNESS_MAP"]:
            matte = matte * (1 - self.group.batch.material.metallic)
        uniforms = {name: value for name, value in uniforms.items() if name in program.words}
        return replace(draw, uniforms={**draw.uniforms, **uniforms, "uMatte": matte})

    def sides(self, draw: Draw) -> list[tuple[int, Draw]]:
        """Each with 0 for the front, or 1 for the back."""
        if self.technique.state.cull is not None:
            return [(0, draw)]
        back, front = each_side(draw)
        return [(1, back), (0, front)][:: 1 if draw.state.blend else -1]


class _Item:
    """One that has a mesh of its own."""

    def __init__(self, tailored: TessellatedMesh, first_probe: int) -> None:
        self._tailored, self._first = tailored, first_probe
        self._probes = tailored.probes.T.astype(np.int32, order="C")
        self._instances: dict[int | None, Instances] = {}
        self._sides: dict[tuple[Instances, int], tuple[BufferData, Array | None]] = {}
        self._vertices: dict[object, Vertices] = {}
        self._corners: dict[str, VertexInput] = {}

    def draws(self, maker: _Maker, record: Array, gathered: Array) -> Iterator[Draw]:
        group = maker.group
        tangents = maker.technique.tangent_uv_set(group.choice.frequency)
        if tangents not in self._instances:
            self._instances[tangents] = Instances(buffers_of(self._tailored.mesh, 1, tangents), 0)
        instances = self._instances[tangents]
        has_corners = group.choice.frequency == "per-vertex" and self._tailored.corners is not None
        more = {"ONE_OBJECT": True, "CORNERS": has_corners}
        draw = maker.draw(more, instances, object_uniforms(record, maker.setting.view))
        for side, each in maker.sides(draw):
            light = self._light(instances, side, gathered)
            if (key := (draw.vertices, side, has_corners)) not in self._vertices:
                corners = self._corner_inputs(group) if has_corners else {}
                self._vertices[key] = _with(
                    draw.vertices, {"aBounced": VertexInput(light, 3), **corners}
                )
            yield replace(each, vertices=self._vertices[key], instances=1)

    def _light(self, instances: Instances, side: int, gathered: Array) -> BufferData:
        data, source = self._sides.get((instances, side)) or (BufferData(gathered, 1), None)
        if source is not gathered:
            own = gathered[self._first + side * self._tailored.count :]
            read = own.take(self._probes, axis=0)
            data.array = np.einsum("rvc,vr->vc", read, self._tailored.weights)
            if (drawn := instances.buffers.mesh) is not self._tailored.mesh:
                came_from = np.zeros(len(drawn.positions), np.intp)  # tangents open a mesh's seams
                came_from[drawn.triangles] = self._tailored.mesh.triangles
                data.array = data.array[came_from]
            self._sides[instances, side] = data, gathered
        return data

    def _corner_inputs(self, group: VisibleBatch) -> dict[str, VertexInput]:
        if not self._corners:
            assert self._tailored.corners is not None
            (corners, weights), mesh = self._tailored.corners, group.batch.part.mesh
            rows = np.dstack([mesh.positions[corners], weights, mesh.normals[corners]])
            data = BufferData(rows.astype(np.float32))
            for at in range(3):
                self._corners[f"aCorner{at}"] = VertexInput(data, 4, 7 * at, 21)
                self._corners[f"aCornerNormal{at}"] = VertexInput(data, 3, 7 * at + 4, 21)
        return self._corners


def _with(vertices: Vertices, more: dict[str, VertexInput]) -> Vertices:
    return replace(vertices, attributes={**vertices.attributes, **more})
