"""Mesh primitives compressed with Draco."""

import io
from typing import Any

from msgspec.structs import replace as copy_with

from es_lighting.formats.gltf.decoders import decoder
from es_lighting.formats.gltf.file import GltfFile
from es_lighting.formats.gltf.schema import DracoStream, MeshPrimitive
from es_lighting.scene import limits

_TRIANGLES, _MESH, _SEQUENTIAL, _HAS_METADATA = 4, 1, 0, 0x80


class Draco:
    def __init__(self, file: GltfFile) -> None:
        self._file = file
        self._meshes: dict[int, Any] = {}
        self._triangles = 0

    def decompressed(self, source: MeshPrimitive, stream: DracoStream) -> MeshPrimitive:
        """The same primitive with plain accessors, which are added to the file."""
        file, view = self._file, stream.buffer_view
        if view not in self._meshes:
            self._meshes[view] = self._decoded(view)
        mesh, attributes = self._meshes[view], dict(source.attributes)
        for name in attributes.keys() & stream.attributes.keys():
            found = mesh.get_attribute_by_unique_id(stream.attributes[name])
            if found is None or found["data"] is None:
                raise file.context.error(f"the Draco data of buffer view {view} lacks an attribute")
            attributes[name] = file.add_accessor(found["data"], like=attributes[name])
        indices = file.add_accessor(mesh.faces.reshape(-1, 1))
        return copy_with(source, attributes=attributes, indices=indices, mode=_TRIANGLES)

    def _decoded(self, view: int) -> Any:
        data, context = bytes(self._file.view(view)), self._file.context
        library = decoder("DracoPy", context)
        try:
            triangles, vertices = _header_counts(io.BytesIO(data))
            self._triangles += triangles
            context.check_triangle_count(self._triangles)
            if triangles == 0 or vertices > 3 * limits.TRIANGLES:
                raise ValueError("impossible counts")
            mesh = library.decode(data)
            if not isinstance(mesh, library.DracoMesh) or len(mesh.faces) == 0:
                raise ValueError("no triangles")
        except (ValueError, IndexError, RuntimeError, library.FileTypeException) as error:
            raise context.error(f"the Draco data of buffer view {view} is damaged") from error
        return mesh


def _header_counts(stream: io.BytesIO) -> tuple[int, int]:
    """The triangles and vertices in a stream's header. A few bytes can unpack to a great many."""
    magic = stream.read(5)
    major, minor, kind, method, _, flags = stream.read(6)
    if magic != b"DRACO" or major != 2 or kind != _MESH:
        raise ValueError("not a mesh of the version that glTF uses")
    if flags & _HAS_METADATA:
        for _ in range(_varint(stream)):
            _varint(stream)
            _skip_metadata(stream)
        _skip_metadata(stream)
    if method == _SEQUENTIAL:
        if minor < 2:
            return int.from_bytes(stream.read(4), "little"), int.from_bytes(
                stream.read(4), "little"
            )
        return _varint(stream), _varint(stream)
    stream.read(1)
    if minor < 2:
        _varint(stream)
    vertices = _varint(stream)
    return _varint(stream), vertices


def _skip_metadata(stream: io.BytesIO) -> None:
    nested = 0
    while True:
        for _ in range(_varint(stream)):
            stream.read(stream.read(1)[0])  # a name
            stream.read(_varint(stream))  # and its value
        nested += _varint(stream)
        if nested == 0:
            return
        nested -= 1
        stream.read(stream.read(1)[0])


def _varint(stream: io.BytesIO) -> int:
    """LEB128: seven bits to a byte, the lowest first."""
    number = 0
    for shift in range(0, 35, 7):
        byte = stream.read(1)[0]
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            return number
    raise ValueError("a number is too long")
