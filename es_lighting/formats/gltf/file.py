"""A .gltf or .glb file opened: its document, and checked access to the data that it points at.

trimesh's reader is no base for this: it allocates whatever a count promises, reads sparse
accessors as zeros, and leaves normalised integers unscaled.
"""

import base64
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar
from urllib.parse import unquote, unquote_to_bytes

import numpy as np

from es_lighting.formats.gltf.document import read_document
from es_lighting.formats.gltf.meshopt import unpacked
from es_lighting.formats.gltf.schema import Accessor, Span, Sparse
from es_lighting.formats.models.context import LoadContext, quoted
from es_lighting.formats.models.primitive import check_indices
from es_lighting.meshes.arrays import Array
from es_lighting.scene import limits

T = TypeVar("T")

_DTYPES = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5124: "<i4", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT2": 4, "MAT3": 9, "MAT4": 16}


class GltfFile:
    def __init__(self, data: bytes, context: LoadContext) -> None:
        self.context = context
        self.document, self._chunk = read_document(data, context)
        self._buffers: dict[int, memoryview] = {}
        self._arrays: dict[int, Array] = {}
        self._unpacked: dict[int, memoryview] = {}
        self._unpacked_bytes = 0
        self._files: dict[Path, bytes] = {}

    def item(self, items: Sequence[T], index: int, kind: str) -> T:
        if not 0 <= index < len(items):
            raise self.context.error(f"it names {kind} {index}, but has only {len(items):,}")
        return items[index]

    def count(self, index: int) -> int:
        """An accessor's count, after checking that the file holds that many rows."""
        return len(self._stored(index))

    def indices(self, index: int) -> Array:
        values = self._rows(index, (1,), None)
        if values.dtype.kind == "f":
            raise self.context.error(f"accessor {index}: indices must be whole numbers")
        return values[:, 0]

    def values(self, index: int, widths: tuple[int, ...], chosen: Array | None = None) -> Array:
        """An accessor's rows, or only the chosen ones, with normalised integers as fractions."""
        values = self._rows(index, widths, chosen)
        if self.document.accessors[index].normalized and values.dtype.kind != "f":
            return from_normalized(values)
        return values

    def add_accessor(self, rows: Array, like: int | None = None) -> int:
        """Add an accessor for decompressed rows, with the type of accessor `like`."""
        accessors = self.document.accessors
        accessor = Accessor(component_type=5125, count=len(rows), type="SCALAR")
        if like is not None:
            accessor = self.item(accessors, like, "accessor")
        if rows.shape[1:] != (_WIDTHS[accessor.type],):
            raise self.context.error(f"accessor {like}: its packed data is not {accessor.type}")
        if rows.dtype.kind != "f":
            rows = rows.astype(_DTYPES[accessor.component_type], copy=False)
        self._arrays[len(accessors)] = rows
        accessors.append(accessor)
        return len(accessors) - 1

    def view(self, index: int) -> memoryview:
        view = self.item(self.document.buffer_views, index, "buffer view")
        packed = view.extensions and (view.extensions.khr_meshopt or view.extensions.ext_meshopt)
        if not packed:
            return self._span(view, index)
        if index not in self._unpacked:
            self.reserve(packed.count * packed.byte_stride)
            self._unpacked[index] = unpacked(self._span(packed, index), packed, index, self.context)
        return self._unpacked[index]

    def reserve(self, size: int) -> None:
        """Call before making an array that may be far larger than the data that it comes from."""
        self._unpacked_bytes += size
        if self._unpacked_bytes > limits.MODEL_FILE_BYTES:
            raise self.context.error(
                f"it unpacks to at least {self._unpacked_bytes // 2**20:,} MB, over the limit "
                f"of {limits.MODEL_FILE_BYTES // 2**20:,} MB",
                "Simplify the model.",
            )

    def embedded(self, uri: str) -> bytes:
        kind, _, payload = uri.partition(",")
        data = unquote_to_bytes(payload)
        try:
            return base64.b64decode(data + b"==") if kind.endswith(";base64") else data
        except ValueError as error:
            raise self.context.error("its embedded base64 data is damaged") from error

    def _span(self, span: Span, index: int) -> memoryview:
        buffer, end = self._buffer(span.buffer), span.byte_offset + span.byte_length
        if end > len(buffer):
            raise self.context.error(
                f"buffer {span.buffer} is cut short: it holds {len(buffer):,} bytes, and buffer "
                f"view {index} needs {end:,}"
            )
        return buffer[span.byte_offset : end]

    def _rows(self, index: int, widths: tuple[int, ...], chosen: Array | None) -> Array:
        values, accessor = self._stored(index), self.document.accessors[index]
        if _WIDTHS[accessor.type] not in widths:
            raise self.context.error(f"accessor {index}: {accessor.type} does not suit its use")
        if chosen is not None and len(chosen) and chosen[-1] >= len(values):
            raise self.context.error(
                f"accessor {index} has {len(values):,} rows, fewer than its mesh has vertices"
            )
        if chosen is not None and len(chosen) < len(values):
            values = values[chosen]
        if accessor.sparse is None:
            return values
        rows, replacements = self._sparse(accessor, accessor.sparse, index)
        if chosen is not None:
            kept = np.isin(rows, chosen)
            rows, replacements = np.searchsorted(chosen, rows[kept]), replacements[kept]
        values = values.copy()
        values[rows] = replacements
        return values

    def _stored(self, index: int) -> Array:
        if index not in self._arrays:
            accessor = self.item(self.document.accessors, index, "accessor")
            self._arrays[index] = self._find(accessor, index)
        return self._arrays[index]

    def _find(self, accessor: Accessor, index: int) -> Array:
        shape, dtype = (accessor.count, _WIDTHS[accessor.type]), _DTYPES[accessor.component_type]
        if accessor.buffer_view is not None:
            return self._array(accessor.buffer_view, accessor.byte_offset, shape, dtype, index)
        if accessor.count > limits.TRIANGLES:
            raise self.context.error(f"accessor {index} promises {shape[0]:,} rows but has no data")
        return np.broadcast_to(np.zeros((), dtype), shape)

    def _sparse(self, accessor: Accessor, sparse: Sparse, index: int) -> tuple[Array, Array]:
        rows, values = (
            self._array(
                source.buffer_view, source.byte_offset, (sparse.count, width), _DTYPES[kind], index
            )
            for source, width, kind in (
                (sparse.indices, 1, sparse.indices.component_type),
                (sparse.values, _WIDTHS[accessor.type], accessor.component_type),
            )
        )
        check_indices(rows, accessor.count, self.context, f"accessor {index}: ")
        return rows[:, 0], values

    def _array(
        self, view: int, start: int, shape: tuple[int, int], dtype: str, index: int
    ) -> Array:
        data, (count, width), size = self.view(view), shape, np.dtype(dtype).itemsize
        stride = self.document.buffer_views[view].byte_stride or width * size
        if count == 0:
            return np.empty(shape, dtype)
        if stride < width * size or start + (count - 1) * stride + width * size > len(data):
            raise self.context.error(
                f"accessor {index} promises {count:,} rows, more than buffer view {view} holds"
            )
        return np.ndarray(shape, dtype, data, start, (stride, size))

    def _buffer(self, index: int) -> memoryview:
        if index not in self._buffers:
            uri = self.item(self.document.buffers, index, "buffer").uri
            if uri:
                data = self.embedded(uri) if uri.startswith("data:") else self._file(uri)
                self._buffers[index] = memoryview(data)
            elif self._chunk is not None:
                self._buffers[index] = self._chunk
            else:
                raise self.context.error(f"buffer {index} has no data")
        return self._buffers[index]

    def _file(self, uri: str) -> bytes:
        # No searching below: another model's "scene.bin" would be read as this one's.
        path = self.context.find(uri, search=False)
        if path is None:
            self.context.find(unquote(uri), search=False)  # watch for the file to appear
            is_remote = re.match("(?i)https?:", uri)
            raise self.context.error(
                f"its data file {quoted(uri)} is {'on the web' if is_remote else 'missing'}",
                "Put it beside the model.",
            )
        if path not in self._files:
            self._files[path] = self.context.read(path)
        return self._files[path]


def from_normalized(values: Array) -> Array:
    fractions: Array = np.divide(values, np.iinfo(values.dtype).max, dtype=np.float32).clip(-1, 1)
    return fractions
