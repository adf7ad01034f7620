"""Meshes on the GPU, and sets of instances to draw them with."""

from collections.abc import Iterable

import numpy as np

from es_lighting.gles.buffers import Attribute, Buffer, IndexBuffer, VertexArray
from es_lighting.gles.objects import Owned
from es_lighting.gles.programs import Program
from es_lighting.meshes.mesh import Doubles, Floats, Mesh
from es_lighting.meshes.refine import edges_of
from es_lighting.meshes.tangents import with_tangents
from es_lighting.scene.placement import normal_matrices

# An instance's record, as instance.glsl reads it: each name's offset and size in floats.
_RECORD = {
    "aModelX": (0, 4),
    "aModelY": (4, 4),
    "aModelZ": (8, 4),
    "aNormalX": (12, 3),
    "aNormalY": (15, 3),
    "aNormalZ": (18, 3),
}
RECORD_FLOATS = sum(size for _, size in _RECORD.values())


def instance_records(linear: Doubles, translation: Doubles) -> Floats:
    model = np.concatenate([linear, translation[:, :, None]], axis=2)
    parts = [model.reshape(-1, 12), normal_matrices(linear).reshape(-1, 9)]
    return np.concatenate(parts, axis=1, dtype=np.float32)


class GpuMesh(Owned):
    """A buffer for each attribute, uploaded when a program first asks for it.

    Apart rather than interleaved: a tile-based GPU first sorts triangles by position alone.
    """

    def __init__(self, owner: Owned, mesh: Mesh, *, tangents: bool = False) -> None:
        super().__init__(owner)
        self._tangents: Floats | None = None
        if tangents:
            mesh, self._tangents = with_tangents(mesh)
        self.mesh = mesh
        self._attributes: dict[str, Attribute] = {}
        self._indices: dict[bool, IndexBuffer] = {}

    def attribute(self, name: str) -> Attribute:
        if name not in self._attributes:
            mesh = self.mesh
            values = {
                "aPosition": mesh.positions,
                "aNormal": mesh.normals,
                "aTexCoor": mesh.uvs,
                "aColor": mesh.colors,
                "aTangent": self._tangents,
            }[name]
            if values is None:
                values = np.full_like(mesh.positions, name == "aColor")
            self._attributes[name] = Attribute(Buffer(self, values), values.shape[1])
        return self._attributes[name]

    def indices(self, *, lines: bool) -> IndexBuffer:
        if lines not in self._indices:
            rows = edges_of(self.mesh)[0] if lines else self.mesh.triangles
            self._indices[lines] = IndexBuffer(self, rows)
        return self._indices[lines]


class Instances(Owned):
    """Copies of one mesh, drawn in one call by any program."""

    def __init__(self, owner: Owned, mesh: GpuMesh, capacity: int) -> None:
        super().__init__(owner)
        self.mesh = mesh
        self.records: Floats = np.empty((0, RECORD_FLOATS), np.float32)
        self._buffer = Buffer(self)
        self._buffer.reserve(4 * RECORD_FLOATS * capacity)
        self._arrays: dict[tuple[object, ...], VertexArray] = {}

    def assign(self, records: Floats) -> None:
        if records.shape != self.records.shape or (records != self.records).any():
            self.records = records
            self._buffer.write(records)

    @property
    def bulge(self) -> float:
        """The mesh's, at the size of the nearest instance."""
        scale = np.linalg.norm(self.records[0, :12].reshape(3, 4)[:, :3], axis=0)
        return self.mesh.mesh.grain.bulge * float(np.median(scale))

    def prepare(self, program: Program, *, lines: bool = False) -> VertexArray:
        key = (lines, *program.attributes.items())
        if key not in self._arrays:
            attributes = dict(self._attributes(program.attributes.items()))
            self._arrays[key] = VertexArray(self, attributes, self.mesh.indices(lines=lines))
        return self._arrays[key]

    def draw(self, program: Program, *, lines: bool = False) -> None:
        self.prepare(program, lines=lines).draw(len(self.records))

    def _attributes(self, wanted: Iterable[tuple[str, int]]) -> Iterable[tuple[int, Attribute]]:
        for name, location in wanted:
            if name in _RECORD:
                offset, size = _RECORD[name]
                yield location, Attribute(self._buffer, size, offset, RECORD_FLOATS, True)
            else:
                yield location, self.mesh.attribute(name)
