"""Bounced light as meshes and vertex attributes, which the ordinary techniques then draw."""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import Mesh
from es_lighting.renderer.batching.render_list import VisibleBatch
from es_lighting.renderer.bounce.transfer.probes import TessellatedMesh
from es_lighting.renderer.bounce.transfer.solve import Transfer
from es_lighting.renderer.frame import BufferData, VertexInput
from es_lighting.renderer.world.instances import Instances, buffers_of

_CUBE_FACES = ("Right", "Left", "Up", "Down", "Front", "Back")  # in the order of their probes


class LitMeshes:
    """A large object gets a tessellated mesh with irradiance at its vertices. Each of the others
    keeps its mesh, and gets an ambient cube."""

    def __init__(self, transfer: Transfer) -> None:
        self._transfer = transfer
        self.irradiance: Array = np.empty(0)  # at every probe; replaced whole
        self._meshes: dict[tuple[int, int | None], _LitMesh] = {}
        self._cubes: WeakKeyDictionary[Instances, tuple[Instances, BufferData]]
        self._cubes = WeakKeyDictionary()

    def lit(self, visible: VisibleBatch) -> Iterator[VisibleBatch]:
        """The same objects, as instances that carry their irradiance."""
        tessellated, records = self._transfer.tessellated, visible.instances.records
        has_cube = np.array([item not in tessellated for item in visible.items.tolist()])
        for at in np.flatnonzero(~has_cube).tolist():
            mesh = self._mesh(visible, int(visible.items[at]))
            mesh.instances.assign(records[at : at + 1])
            mesh.update(self.irradiance)
            yield visible.select([at], mesh.instances)
        if has_cube.any():
            instances, cubes = self._cube_instances(visible)
            instances.assign(records[has_cube])
            probes = self._transfer.first_probe[visible.items[has_cube], None] + np.arange(6)
            cubes.array = self.irradiance[probes].reshape(-1, 18)
            yield visible.select(np.flatnonzero(has_cube).tolist(), instances)

    def _mesh(self, visible: VisibleBatch, item: int) -> "_LitMesh":
        batch, transfer = visible.batch, self._transfer
        tangents = batch.technique.tangent_uv_set(visible.choice.frequency)
        if (item, tangents) not in self._meshes:
            self._meshes[item, tangents] = _LitMesh(
                transfer.tessellated[item],
                batch.posed_mesh(),
                transfer.first_probe[item],
                tangents,
                double_sided=batch.material.double_sided,
            )
        return self._meshes[item, tangents]

    def _cube_instances(self, visible: VisibleBatch) -> tuple[Instances, BufferData]:
        if visible.instances not in self._cubes:
            cubes = BufferData(np.empty(0), 1)
            faces = {
                f"aIrradiance{face}": VertexInput(cubes, 3, 3 * at, 18, per_instance=True)
                for at, face in enumerate(_CUBE_FACES)
            }
            instances = Instances(visible.instances.buffers, len(visible.batch.rows), faces)
            self._cubes[visible.instances] = instances, cubes
        return self._cubes[visible.instances]


class _LitMesh:
    def __init__(
        self,
        tessellated: TessellatedMesh,
        source: Mesh,
        first_probe: int,
        tangent_uv_set: int | None,
        *,
        double_sided: bool,
    ) -> None:
        buffers = buffers_of(tessellated.mesh, 1, tangent_uv_set)
        vertices = np.arange(len(buffers.mesh.positions))
        vertices[buffers.mesh.triangles] = tessellated.mesh.triangles  # tangents open seams
        self._probes = (first_probe + tessellated.probes[vertices].T).astype(np.int32, order="C")
        self._weights, self._side_probes = tessellated.weights[vertices], tessellated.count
        self._sides = [BufferData(np.empty(0), 1) for _ in range(1 + double_sided)]
        self._irradiance: Array | None = None
        sides = [{"aIrradiance": VertexInput(side, 3)} for side in self._sides]
        back = sides[1] if double_sided else None
        corners = _corner_attributes(tessellated, source) if tangent_uv_set is None else {}
        self.instances = Instances(buffers, 1, sides[0] | corners, back, source)

    def update(self, irradiance: Array) -> None:
        for side, data in enumerate(self._sides if irradiance is not self._irradiance else ()):
            at_probes = irradiance[side * self._side_probes :].take(self._probes, axis=0)
            data.array = np.einsum("rvc,vr->vc", at_probes, self._weights)
        self._irradiance = irradiance


def _corner_attributes(tessellated: TessellatedMesh, source: Mesh) -> dict[str, VertexInput]:
    """For subdivided.vert: the triangle of the source mesh that each vertex lies in."""
    if tessellated.corners is None:
        return {}
    corners, weights = tessellated.corners
    rows = np.dstack([source.positions[corners], weights, source.normals[corners]])
    data, attributes = BufferData(rows.astype(np.float32)), {}
    for at in range(3):
        attributes[f"aCorner{at}"] = VertexInput(data, 4, 7 * at, 21)
        attributes[f"aCornerNormal{at}"] = VertexInput(data, 3, 7 * at + 4, 21)
    return attributes
