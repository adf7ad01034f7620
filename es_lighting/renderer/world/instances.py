"""Meshes as buffers, and sets of instances to draw them with."""

from functools import cached_property

import numpy as np

from es_lighting.meshes.mesh import Doubles, Floats, Mesh
from es_lighting.meshes.refine import edges_of, split
from es_lighting.meshes.tangents import with_tangents
from es_lighting.renderer.frame import BufferData, ProgramText, VertexInput, Vertices, shared
from es_lighting.scene.placement import normal_matrices

VERTEX_ATTRIBUTES = {
    "aPosition": "positions",
    "aNormal": "normals",
    "aTexCoor": "uvs",
    "aTexCoor2": "uvs2",
    "aColor": "colors",
    "aTangent": "tangents",
}
# An instance's record, as instance.glsl reads it: each name's size and offset in floats.
_RECORD = {
    "aModelX": (4, 0),
    "aModelY": (4, 4),
    "aModelZ": (4, 8),
    "aNormalX": (3, 12),
    "aNormalY": (3, 15),
    "aNormalZ": (3, 18),
}
RECORD_FLOATS = sum(size for size, _ in _RECORD.values())


def instance_records(linear: Doubles, translation: Doubles) -> Floats:
    model = np.concatenate([linear, translation[:, :, None]], axis=2)
    parts = [model.reshape(-1, 12), normal_matrices(linear).reshape(-1, 9)]
    return np.concatenate(parts, axis=1, dtype=np.float32)


class MeshBuffers:
    """A buffer for each attribute, made when a program first asks for it.

    Apart rather than interleaved: a tile-based GPU first sorts triangles by position alone.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self.triangles = BufferData(mesh.triangles)
        self._attributes: dict[str, VertexInput] = {}

    @cached_property
    def edges(self) -> BufferData:
        return BufferData(edges_of(self.mesh)[0])

    def attribute(self, name: str) -> VertexInput:
        if name not in self._attributes:
            values = getattr(self.mesh, VERTEX_ATTRIBUTES[name])
            if values is None:
                values = np.full_like(self.mesh.positions, name == "aColor")
            self._attributes[name] = VertexInput(BufferData(values), values.shape[1])
        return self._attributes[name]


def buffers_of(mesh: Mesh, parts: int = 1, tangent_uv_set: int | None = None) -> MeshBuffers:
    """With each edge cut into `parts`, and with tangents if a set is named for them to follow."""

    def make() -> MeshBuffers:
        finer = split(mesh, parts)
        if tangent_uv_set is not None:
            finer = with_tangents(finer, second_uvs=tangent_uv_set == 1)
        return MeshBuffers(finer)

    return shared((mesh, parts, tangent_uv_set), make)


class Instances:
    """Copies of one mesh, drawn in one call by any program."""

    def __init__(self, buffers: MeshBuffers, capacity: int) -> None:
        self.buffers = buffers
        self.count = 0
        self._records = BufferData(
            np.zeros((1, RECORD_FLOATS), np.float32), 4 * RECORD_FLOATS * capacity
        )
        self._vertices: dict[tuple[frozenset[str], bool], Vertices] = {}

    @property
    def records(self) -> Floats:
        return self._records.array

    def assign(self, records: Floats) -> None:
        if len(records) != self.count or records.tobytes() != self.records.tobytes():
            self._records.array, self.count = records, len(records)
            vars(self).pop("bulge", None)

    @cached_property
    def bulge(self) -> float:
        """The mesh's, at the size of the nearest instance."""
        scale = np.linalg.norm(self.records[0, :12].reshape(3, 4)[:, :3], axis=0)
        return self.buffers.mesh.grain.bulge * float(np.sort(scale)[1])

    def vertices(self, program: ProgramText, *, lines: bool = False) -> Vertices:
        """Those of the attributes that the program names."""
        names = program.words.intersection((*VERTEX_ATTRIBUTES, *_RECORD))
        if (names, lines) not in self._vertices:
            attributes = {
                name: VertexInput(self._records, *_RECORD[name], RECORD_FLOATS, True)
                if name in _RECORD
                else self.buffers.attribute(name)
                for name in sorted(names)
            }
            indices = self.buffers.edges if lines else self.buffers.triangles
            self._vertices[names, lines] = Vertices(attributes, indices)
        return self._vertices[names, lines]
