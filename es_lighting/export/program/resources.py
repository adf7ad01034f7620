"""The programs, meshes and textures of a frame, as files and as the tables that name them."""

import hashlib
import io
import json
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from es_lighting.formats.pictures import as_png, without_metadata
from es_lighting.renderer.frame import AnyTexture, DepthMaps, ProgramText, TextureData, Vertices
from es_lighting.source import text_of

Json = dict[str, Any]

_WRAPS = {"repeat": "REPEAT", "clamp": "CLAMP_TO_EDGE", "mirror": "MIRRORED_REPEAT"}
_COMPARING = {
    **dict.fromkeys(("MIN_FILTER", "MAG_FILTER"), "LINEAR"),
    **dict.fromkeys(("WRAP_S", "WRAP_T"), "CLAMP_TO_EDGE"),
    "COMPARE_MODE": "COMPARE_REF_TO_TEXTURE",
    "COMPARE_FUNC": "LEQUAL",
}
_LONGEST_NAME = 40


class ResourceWriter:
    """Stores each thing once, and gives its place in its table. A `name` may be any text."""

    def __init__(self) -> None:
        self.tables: dict[str, list[Json]] = {"programs": [], "meshes": [], "textures": []}
        self._chunks: dict[str, bytearray] = {}  # by file
        self._places: dict[str, int] = {}  # by entry
        self._stored: dict[tuple[str, bytes], tuple[str, int]] = {}  # file and offset, by digest
        self._stems: dict[tuple[str, str], str] = {}
        self._arrays: dict[int, tuple[object, tuple[str, int]]] = {}
        self._seen: dict[ProgramText | AnyTexture, int] = {}

    @property
    def files(self) -> dict[str, bytes]:
        return {name: bytes(data) for name, data in self._chunks.items()}

    def program(self, text: ProgramText, name: str, role: str) -> int:
        if text not in self._seen:
            stages = ("vertex", "vert", text.vertex), ("fragment", "frag", text.fragment)
            entry = {
                stage: self._file(
                    "shaders", name, f"{role}.{suffix}", text_of(source).encode(errors="replace")
                )
                for stage, suffix, source in stages
            }
            self._seen[text] = self._place("programs", entry)
        return self._seen[text]

    def mesh(self, vertices: Vertices, name: str) -> int:
        assert vertices.indices is not None
        attributes = {}
        for attribute, each in vertices.attributes.items():
            file, start = self._array(each.buffer.array, "<f4", name, "vertices")
            attributes[attribute] = {
                "file": file,
                "offset": start + 4 * int(each.offset),
                "size": each.size,
                "stride": 4 * each.stride,
                "divisor": int(each.per_instance),
            }
        triangles = vertices.indices.array
        is_short = triangles.max() < 0xFFFF  # the largest index restarts a strip
        file, start = self._array(triangles, "<u2" if is_short else "<u4", name, "indices")
        kind = "UNSIGNED_SHORT" if is_short else "UNSIGNED_INT"
        indices = {"file": file, "offset": start, "count": triangles.size, "type": kind}
        return self._place("meshes", {"attributes": attributes, "indices": indices})

    def texture(self, data: AnyTexture, name: str, sampler: str) -> int:
        if data not in self._seen:
            if isinstance(data, DepthMaps):
                entry = {"target": "TEXTURE_2D_ARRAY", "format": "DEPTH_COMPONENT24", "levels": 1}
                entry |= {"size": [data.side, data.side, data.layers], "parameters": _COMPARING}
            else:
                assert isinstance(data, TextureData)  # the others serve only to deform meshes
                entry = self._color_texture(data, name, _slug(sampler))
            self._seen[data] = self._place("textures", entry)
        return self._seen[data]

    def _color_texture(self, data: TextureData, name: str, sampler: str) -> Json:
        levels, sampling = data.levels(), data.sampling
        height, width = levels[0].shape[-3:-1]
        min_filter, mag_filter = sampling.filters
        if levels[0].dtype == np.uint8:
            storage = "SRGB8_ALPHA8" if data.srgb else "RGBA8"
            count = max(width, height).bit_length() if "MIPMAP" in min_filter else 1
            contents, suffix = _picture_file(data, levels[0])
        else:
            storage, count, suffix = "RGBA16F", len(levels), "bin"
            contents = b"".join(level.astype("<f2").tobytes() for level in levels)
        return {
            "file": self._file("textures", name, f"{sampler}.{suffix}", contents),
            "target": "TEXTURE_CUBE_MAP" if levels[0].ndim == 4 else "TEXTURE_2D",
            "format": storage,
            "size": [width, height],
            "levels": count,
            "parameters": {
                "MIN_FILTER": min_filter,
                "MAG_FILTER": mag_filter,
                "WRAP_S": _WRAPS[sampling.wrap_s],
                "WRAP_T": _WRAPS[sampling.wrap_t],
            },
        }

    def _place(self, table: str, entry: Json) -> int:
        if (key := json.dumps(entry)) not in self._places:
            self._places[key] = len(self.tables[table])
            self.tables[table].append(entry)
        return self._places[key]

    def _array(self, array: NDArray[Any], dtype: str, name: str, kind: str) -> tuple[str, int]:
        """Its file and offset. The arrays of one name share a file, or there would be thousands."""
        if id(array) not in self._arrays:
            data = array.astype(dtype).tobytes()
            if (key := (kind, hashlib.sha256(data).digest())) not in self._stored:
                file = f"{self._stem('meshes', name)}.{kind}.bin"
                chunk = self._chunks.setdefault(file, bytearray())
                chunk += bytes(-len(chunk) % 4)
                self._stored[key] = file, len(chunk)
                chunk += data
            self._arrays[id(array)] = array, self._stored[key]  # kept, so its id() stays its own
        return self._arrays[id(array)][1]

    def _file(self, folder: str, name: str, ending: str, data: bytes) -> str:
        if (key := (folder, hashlib.sha256(data).digest())) not in self._stored:
            stem, number = self._stem(folder, name), 1
            file = f"{stem}.{ending}"
            while file in self._chunks:
                number += 1
                file = f"{stem}-{number}.{ending}"
            self._chunks[file], self._stored[key] = bytearray(data), (file, 0)
        return self._stored[key][0]

    def _stem(self, folder: str, name: str) -> str:
        """The number keeps names apart, and from those that Windows reserves, such as "aux"."""
        if (folder, name) not in self._stems:
            number = sum(each == folder for each, _ in self._stems)
            self._stems[folder, name] = f"{folder}/{number}-{_slug(name)}".rstrip("-")
        return self._stems[folder, name]


def _slug(name: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", name.lower())[:_LONGEST_NAME].strip("-")


def _picture_file(data: TextureData, pixels: NDArray[np.uint8]) -> tuple[bytes, str]:
    """The picture's own file, which is often smaller, if plain decoding gives these pixels."""
    if len(data.pictures) == 1:
        contents, media_type = without_metadata(data.pictures[0])
        with Image.open(io.BytesIO(contents)) as image:
            if np.array_equal(np.asarray(image.convert("RGBA")), pixels[::-1]):
                return contents, "jpg" if media_type == "image/jpeg" else "png"
    return as_png(pixels), "png"
