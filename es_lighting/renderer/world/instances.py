"""Meshes as buffers, and sets of instances to draw them with."""

from functools import cached_property

import numpy as np

from es_lighting.meshes.mesh import Doubles, Floats, Mesh
from es_lighting.meshes.refine import edges_of, split
from es_lighting.meshes.tangents import with_tangents
from es_lighting.renderer.frame import BufferData, ProgramText, VertexInput, Vertices, shared
from es_lighting.renderer.world.view import View, columns
from es_lighting.scene.placement import normal_scales

VERTEX_ATTRIBUTES = {
    "aPosition": "positions",
    "aNormal": "normals",
    "aTexCoor": "uvs",
    "aTexCoor2": "uvs2",
    "aColor": "colors",
    "aTangent": "tangents",
}
# An instance's record, as instance.glsl reads it: each name's size and offset in floats.
_RECORD = {"aModelX": (4, 0), "aModelY": (4, 4), "aModelZ": (4, 8), "aNormalScale": (4, 12)}
# Likewise, its share of the lights, as listed.glsl reads it.
SHARE = {
    "aFragmentLights": (4, 0),
    "aVertexLights": (4, 4),
    "aFaintRed": (4, 8),
    "aFaintGreen": (4, 12),
    "aFaintBlue": (4, 16),
    "aFaintAmbient": (3, 20),
}
SHARE_FLOATS = 24
RECORD_FLOATS = sum(size for size, _ in _RECORD.values())


def instance_records(linear: Doubles, translation: Doubles) -> Floats:
    records = np.empty((len(linear), 4, 4), np.float32)
    records[:, :3, :3], records[:, :3, 3] = linear, translation
    records[:, 3, :3] = normal_scales(linear)
    records[:, 3, 3] = np.sign(np.linalg.det(linear))
    return records.reshape(-1, RECORD_FLOATS)


def matrices_of(record: Floats) -> tuple[Doubles, Doubles]:
    """One instance's 4x4 model matrix and 3x3 normal matrix."""
    model = np.eye(4)
    model[:3] = record[:12].reshape(3, 4)
    return model, model[:3, :3] * record[12:15]


def object_uniforms(record: Floats, view: View) -> dict[str, Floats]:
    """What object.glsl reads in place of a record."""
    model, normal = matrices_of(record)
    return {
        "uModel": columns(model),
        "uNormalMatrix": columns(normal),
        "uModelViewProjection": columns(view.matrix @ model),
    }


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
        self.shares = BufferData(self._records.array, 4 * SHARE_FLOATS * capacity)
        self._first = 0
        self._vertices: dict[tuple[object, bool], Vertices] = {}
        self._runs: dict[int, Instances] = {}

    @property
    def records(self) -> Floats:
        return self._records.array[self._first : self._first + self.count]

    def run(self, first: int, count: int) -> "Instances":
        """Some of them, in the same buffer. ES 3.0 cannot start a draw at a later instance."""
        if (run := self._runs.get(first)) is None:
            run = self._runs[first] = Instances(self.buffers, 0)
            run._records, run.shares, run._first = self._records, self.shares, first
        run.count = count
        vars(run).pop("bulge", None)
        return run

    def assign(self, records: Floats) -> None:
        if len(records) != self.count or records.tobytes() != self.records.tobytes():
            self._records.array, self.count = records, len(records)
            vars(self).pop("bulge", None)

    @cached_property
    def bulge(self) -> float:
        """The mesh's, at the size of the nearest instance."""
        scale = np.linalg.norm(self.records[0, :12].reshape(3, 4)[:, :3], axis=0)
        return self.buffers.mesh.statistics.bulge * float(np.sort(scale)[1])

    @property
    def centre(self) -> tuple[float, ...]:
        """The middle of the first one's box."""
        middle = np.append(np.mean(self.buffers.mesh.box, axis=0), 1)
        return tuple((self.records[0, :12].reshape(3, 4) @ middle).tolist())

    def vertices(self, program: ProgramText, *, lines: bool = False) -> Vertices:
        """Those of the attributes that the program names."""
        names = sorted(program.words.intersection((*VERTEX_ATTRIBUTES, *_RECORD, *SHARE)))
        return self.named(tuple(zip(names, names, strict=True)), lines=lines)

    def named(self, names: tuple[tuple[str, str], ...], *, lines: bool = False) -> Vertices:
        """Each is a shader's name for an attribute, and ours."""
        if (names, lines) not in self._vertices:
            attributes = {theirs: self._input(ours) for theirs, ours in names}
            indices = self.buffers.edges if lines else self.buffers.triangles
            self._vertices[names, lines] = Vertices(attributes, indices)
        return self._vertices[names, lines]

    def _input(self, name: str) -> VertexInput:
        if name in VERTEX_ATTRIBUTES:
            return self.buffers.attribute(name)
        size, offset = _RECORD.get(name) or SHARE[name]
        data, stride = (
            (self.shares, SHARE_FLOATS) if name in SHARE else (self._records, RECORD_FLOATS)
        )
        return VertexInput(data, size, self._first * stride + offset, stride, per_instance=True)
