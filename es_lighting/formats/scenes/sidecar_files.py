"""Files, saved beside a scene, for the meshes and pictures that it holds only in memory."""

import hashlib
import io
from pathlib import Path

import numpy as np

from es_lighting.scene.array_mesh import Mesh
from es_lighting.scene.picture import Bitmap

_PLY_COLUMNS = {
    "positions": "x y z",
    "normals": "nx ny nz",
    "uvs": "s t",
    "colors": "red green blue alpha",
}


class SidecarFiles:
    """Each is named for its content, so it replaces nothing that another scene still needs."""

    def __init__(self, scene_file: Path) -> None:
        self.files: dict[Path, bytes] = {}
        self._scene_file = scene_file
        self._names: dict[Mesh | Bitmap, str] = {}

    def name_for(self, item: Mesh | Bitmap) -> str:
        if item not in self._names:
            data, suffix = (_ply(item), "ply") if isinstance(item, Mesh) else (_png(item), "png")
            name = f"{self._scene_file.stem}-{hashlib.sha256(data).hexdigest()[:10]}.{suffix}"
            self._names[item], self.files[self._scene_file.with_name(name)] = name, data
        return self._names[item]


def _png(bitmap: Bitmap) -> bytes:
    from PIL import Image

    file, is_opaque = io.BytesIO(), (bitmap.rgba[..., 3] == 255).all()
    Image.fromarray(bitmap.rgba[..., :3] if is_opaque else bitmap.rgba).save(file, "PNG")
    return file.getvalue()


def _ply(mesh: Mesh) -> bytes:
    columns = {
        name: column
        for key, names in _PLY_COLUMNS.items()
        if (rows := getattr(mesh, key)) is not None
        for name, column in zip(names.split(), rows.T, strict=False)
    }
    vertices = np.empty(len(mesh.positions), [(n, f"<f{c.itemsize}") for n, c in columns.items()])
    for name, column in columns.items():
        vertices[name] = column
    faces = np.empty(len(mesh.triangles), [("count", "u1"), ("corners", "<i4", 3)])
    faces["count"], faces["corners"] = 3, mesh.triangles
    header = [
        "ply",
        "format binary_little_endian 1.0",
        f"element vertex {len(vertices)}",
        *(f"property {'double' if c.itemsize == 8 else 'float'} {n}" for n, c in columns.items()),
        f"element face {len(faces)}",
        "property list uchar int vertex_indices",
        "end_header\n",
    ]
    return "\n".join(header).encode() + vertices.tobytes() + faces.tobytes()
