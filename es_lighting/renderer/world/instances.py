"""Meshes as buffers, and sets of instances to draw them with."""

import copy
from functools import cached_property

import numpy as np

from es_lighting.meshes.deform import normal_matrices
from es_lighting.meshes.mesh import Doubles, Floats, Mesh
from es_lighting.meshes.refine import edges_of, split
from es_lighting.meshes.tangents import with_tangents
from es_lighting.renderer.frame import BufferData, ProgramText, VertexInput, Vertices, shared
from es_lighting.renderer.revisions import next_revision
from es_lighting.renderer.world.view import View, columns
from es_lighting.scene.hierarchy import Mask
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
# Likewise its lists of lights, as light_lists.glsl reads them.
_LIGHT_LISTS = {
    "aFragmentLights": (4, 0),
    "aVertexLights": (4, 4),
    "aShRed": (4, 8),
    "aShGreen": (4, 12),
    "aShBlue": (4, 16),
    "aShAmbient": (3, 20),
}
LIGHT_LIST_FLOATS = 24
OBJECT_UNIFORMS = ("uMMatrix", "uNormalMatrix", "uMVPMatrix")
RECORD_FLOATS = sum(size for size, _ in _RECORD.values())


def instance_records(linear: Doubles, translation: Doubles, sheared: Mask) -> Floats:
    """No scales can give the normals of one that is sheared, so it has zeros for them."""
    records = np.empty((len(linear), 4, 4), np.float32)
    records[:, :3, :3], records[:, :3, 3] = linear, translation
    records[:, 3, :3] = normal_scales(linear) * ~sheared[:, None]
    records[:, 3, 3] = np.sign(np.linalg.det(linear))
    return records.reshape(-1, RECORD_FLOATS)


def matrices_of(record: Floats) -> tuple[Doubles, Doubles]:
    """One instance's 4x4 model matrix and 3x3 normal matrix."""
    model = np.eye(4)
    model[:3] = record[:12].reshape(3, 4)
    if record[12:15].any():
        return model, model[:3, :3] * record[12:15]
    return model, normal_matrices(model[None, :3, :3])[0]


def object_uniforms(record: Floats, view: View) -> dict[str, Floats]:
    """What object.glsl reads in place of a record."""
    model, normal = matrices_of(record)
    matrices = map(columns, (model, normal, view.matrix @ model))
    return dict(zip(OBJECT_UNIFORMS, matrices, strict=True))


class MeshBuffers:
    """A buffer for each attribute, made when a program first asks for it.

    Apart rather than interleaved: a tile-based GPU first sorts triangles by position alone.
    """

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self.triangles = BufferData(mesh.triangles)
        self._attributes: dict[str, VertexInput] = {}
        self._replaced: dict[str, VertexInput] = {}

    @cached_property
    def edges(self) -> BufferData:
        return BufferData(edges_of(self.mesh)[0])

    def with_attributes(self, attributes: dict[str, VertexInput]) -> "MeshBuffers":
        """The same triangles, with some attributes read from elsewhere."""
        other = copy.copy(self)
        other._replaced = attributes
        return other

    def attribute(self, name: str) -> VertexInput:
        if name in self._replaced:
            return self._replaced[name]
        if name not in self._attributes:
            values = getattr(self.mesh, VERTEX_ATTRIBUTES[name])
            if values is None:
                values = np.full_like(self.mesh.positions, name == "aColor")
            self._attributes[name] = VertexInput(BufferData(values), values.shape[1])
        return self._attributes[name]


def buffers_of(mesh: Mesh, tessellation: int = 1, tangent_uv_set: int | None = None) -> MeshBuffers:
    """With each edge cut into so many parts, and tangents that follow the given set, if any."""

    def make() -> MeshBuffers:
        finer = split(mesh, tessellation)
        if tangent_uv_set is not None:
            finer = with_tangents(finer, second_uvs=tangent_uv_set == 1)
        return MeshBuffers(finer)

    return shared((mesh, tessellation, tangent_uv_set), make)


class Instances:
    """Copies of one mesh, which any program can draw in one call."""

    def __init__(
        self,
        buffers: MeshBuffers,
        capacity: int,
        extras: dict[str, VertexInput] | None = None,
        back_extras: dict[str, VertexInput] | None = None,
        coarse_mesh: Mesh | None = None,
    ) -> None:
        """`extras` are further attributes, and `back_extras` replace some of them for back faces.

        `coarse_mesh` is the mesh that this one was cut from, if that left its shape the same.
        """
        self.buffers, self.extras, self.back_extras = buffers, extras or {}, back_extras or {}
        self.extra_names = tuple(self.extras)
        self.count = self.revision = 0
        self._coarse_mesh = coarse_mesh or buffers.mesh
        empty = np.zeros((1, RECORD_FLOATS), np.float32)
        self._records = BufferData(empty, 4 * RECORD_FLOATS * capacity)
        self._first = 0
        self._vertices: dict[object, Vertices] = {}
        self._slices: dict[int, Instances] = {}

    @property
    def records(self) -> Floats:
        return self._records.array[self._first : self._first + self.count]

    @property
    def light_lists(self) -> BufferData | None:
        lists = self.extras.get("aVertexLights")
        return lists.buffer if lists else None

    def assign(self, records: Floats) -> None:
        if len(records) != self.count or records.tobytes() != self.records.tobytes():
            self._records.array, self.count, self.revision = records, len(records), next_revision()

    def slice(self, first: int, count: int) -> "Instances":
        """Some of them, in the same buffers. ES 3.0 cannot start a draw at a later instance."""
        if (part := self._slices.get(first)) is None:
            part = self._slices[first] = self._view(first, count)
        part.count, part.revision = count, self.revision
        return part

    def detached(self, at: int) -> "Instances":
        """One of them, in an object of its own, which leaves the slices in use as they are."""
        return self._view(at, 1)

    def _view(self, first: int, count: int) -> "Instances":
        part = Instances(self.buffers, 0, self.extras, self.back_extras, self._coarse_mesh)
        part._records, part._first, part.count = self._records, self._first + first, count
        return part

    @property
    def terminator_offset(self) -> float:
        """The mesh's, at the size of the nearest instance."""
        scale = np.linalg.norm(self.records[:1, :12].reshape(-1, 3, 4)[..., :3], axis=1)
        return self._coarse_mesh.statistics.terminator_offset * float(np.sort(scale)[:, 1].sum())

    @property
    def centre(self) -> tuple[float, ...]:
        """The middle of the first one's box."""
        middle = np.append(np.mean(self.buffers.mesh.box, axis=0), 1)
        return tuple((self.records[:1, :12].reshape(-1, 4) @ middle).tolist())

    def vertices(self, program: ProgramText, *, lines: bool = False) -> Vertices:
        """With those of the mesh's and the records' attributes that the program names."""
        names = sorted(program.words.intersection((*VERTEX_ATTRIBUTES, *_RECORD)))
        return self.vertex_layout({name: name for name in names}, lines=lines)

    def vertex_layout(
        self, names: dict[str, str], *, lines: bool = False, back: bool = False
    ) -> Vertices:
        """`names` has the table's name for each of a shader's attributes."""
        if (key := (*names.items(), lines, back)) not in self._vertices:
            extras = self.extras | self.back_extras if back else self.extras
            attributes = {name: self._attribute(own, extras) for name, own in names.items()}
            indices = self.buffers.edges if lines else self.buffers.triangles
            self._vertices[key] = Vertices(attributes, indices)
        return self._vertices[key]

    def _attribute(self, name: str, extras: dict[str, VertexInput]) -> VertexInput:
        if name in VERTEX_ATTRIBUTES:
            return self.buffers.attribute(name)
        own = extras.get(name) or VertexInput(self._records, *_RECORD[name], RECORD_FLOATS, True)
        return own._replace(offset=own.offset + self._first * own.stride * own.per_instance)


def light_list_attributes(capacity: int) -> dict[str, VertexInput]:
    data = BufferData(
        np.zeros((1, LIGHT_LIST_FLOATS), np.float32), 4 * LIGHT_LIST_FLOATS * capacity
    )
    return {
        name: VertexInput(data, size, offset, LIGHT_LIST_FLOATS, per_instance=True)
        for name, (size, offset) in _LIGHT_LISTS.items()
    }
