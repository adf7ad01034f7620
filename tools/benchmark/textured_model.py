"""A model like those that people download: many Draco-packed meshes, and large PBR maps."""

import io
import json
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import DracoPy
import numpy as np
from PIL import Image

MESHES, MATERIALS, MAP_SIDE = 70, 8, 2048
_GRID = 34  # vertices along each side of a mesh, for about 150,000 triangles in all
_FLOAT, _UNSIGNED_INT = 5126, 5125
_ATTRIBUTES = {0: ("POSITION", "VEC3"), 1: ("NORMAL", "VEC3"), 3: ("TEXCOORD_0", "VEC2")}


@contextmanager
def textured_model() -> Iterator[str]:
    with TemporaryDirectory() as folder:
        (path := Path(folder, "textured.glb")).write_bytes(_glb())
        yield str(path)


def _glb() -> bytes:
    random, blobs, accessors = np.random.default_rng(1), list[bytes](), list[dict[str, Any]]()
    images, meshes = [], []
    for at in range(3 * MATERIALS):
        kind = "png" if at % 3 == 2 else "jpeg"
        images.append({"bufferView": len(blobs), "mimeType": f"image/{kind}"})
        blobs.append(_picture(random, kind))
    for at in range(MESHES):
        blobs.append(_torus(thickness=0.15 + at / 500))
        primitive = _primitive(blobs[-1], len(blobs) - 1, accessors)
        meshes.append({"primitives": [primitive | {"material": at % MATERIALS}]})
    padded = [blob + bytes(-len(blob) % 4) for blob in blobs]
    *starts, length = np.cumsum([0, *map(len, padded)]).tolist()
    document = {
        "asset": {"version": "2.0"},
        "extensionsUsed": ["KHR_draco_mesh_compression"],
        "extensionsRequired": ["KHR_draco_mesh_compression"],
        "scenes": [{"nodes": list(range(MESHES))}],
        "nodes": [
            {"mesh": at, "translation": [at % 10 * 2, at // 10 * 2, 0]} for at in range(MESHES)
        ],
        "meshes": meshes,
        "accessors": accessors,
        "materials": [_material(at) for at in range(MATERIALS)],
        "textures": [{"source": at} for at in range(len(images))],
        "images": images,
        "bufferViews": [
            {"buffer": 0, "byteOffset": start, "byteLength": len(blob)}
            for start, blob in zip(starts, blobs, strict=True)
        ],
        "buffers": [{"byteLength": length}],
    }
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    head = struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + length, len(text), b"JSON")
    return b"".join([head, text, struct.pack("<I4s", length, b"BIN"), *padded])


def _material(at: int) -> dict[str, Any]:
    color, roughness, normal = ({"index": 3 * at + each} for each in range(3))
    return {
        "pbrMetallicRoughness": {"baseColorTexture": color, "metallicRoughnessTexture": roughness},
        "normalTexture": normal,
        "doubleSided": at % 4 == 0,
    }


def _picture(random: np.random.Generator, kind: str) -> bytes:
    """Blurred noise, about the colour of a flat normal map."""
    noise = random.integers(-25, 25, (MAP_SIDE // 8, MAP_SIDE // 8, 3)) + np.array([128, 128, 230])
    stream = io.BytesIO()
    Image.fromarray(noise.astype(np.uint8)).resize((MAP_SIDE, MAP_SIDE)).save(stream, kind)
    return stream.getvalue()


def _torus(thickness: float) -> bytes:
    uvs = np.stack(np.meshgrid(*[np.linspace(0, 1, _GRID)] * 2), axis=-1).reshape(-1, 2)
    around, across = 2 * np.pi * uvs.T
    ring = np.stack([np.cos(around), np.sin(around), 0 * around], axis=1)
    normals = ring * np.cos(across)[:, None] + np.outer(np.sin(across), (0, 0, 1))
    a = np.arange(_GRID**2).reshape(_GRID, _GRID)[:-1, :-1].ravel()
    faces = np.stack([a, a + 1, a + _GRID, a + 1, a + _GRID + 1, a + _GRID], axis=1).reshape(-1, 3)
    positions = 0.7 * ring + thickness * normals
    return bytes(
        DracoPy.encode(positions, faces, normals=normals, tex_coord=uvs, compression_level=7)
    )


def _primitive(stream: bytes, view: int, accessors: list[dict[str, Any]]) -> dict[str, Any]:
    """Adds its accessors to the list."""
    mesh, attributes, ids = DracoPy.decode(stream), {}, {}
    for each in mesh.attributes:
        name, kind = _ATTRIBUTES[each["attribute_type"]]
        attributes[name], ids[name] = len(accessors), each["unique_id"]
        accessors.append({"componentType": _FLOAT, "type": kind, "count": len(mesh.points)})
    accessors.append({"componentType": _UNSIGNED_INT, "type": "SCALAR", "count": mesh.faces.size})
    packed = {"KHR_draco_mesh_compression": {"bufferView": view, "attributes": ids}}
    return {"attributes": attributes, "indices": len(accessors) - 1, "extensions": packed}
