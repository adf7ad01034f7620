"""Baked surfaces as a binary glTF 2.0 file of unlit materials."""

import json
import math
import struct
from functools import cache
from typing import Any

import numpy as np

from es_lighting.export.baking import probe
from es_lighting.export.baking.surfaces import Surface, Surfaces
from es_lighting.formats.pictures import without_metadata
from es_lighting.meshes.arrays import Array, used_vertices
from es_lighting.meshes.refine import unit
from es_lighting.renderer.materials.maps import sampling_of
from es_lighting.renderer.world.view import View
from es_lighting.scene.picture import Picture, TextureInfo
from es_lighting.scene.pose import ScenePose

Json = dict[str, Any]

_UNLIT = "KHR_materials_unlit"
_COMPONENT_TYPES = {"uint16": 5123, "uint32": 5125, "float32": 5126}
_VERTICES, _INDICES = 34962, 34963
_WRAPS = {"repeat": 10497, "clamp": 33071, "mirror": 33648}
_FILTERS = {
    "NEAREST": 9728,
    "LINEAR": 9729,
    "NEAREST_MIPMAP_NEAREST": 9984,
    "LINEAR_MIPMAP_NEAREST": 9985,
    "NEAREST_MIPMAP_LINEAR": 9986,
    "LINEAR_MIPMAP_LINEAR": 9987,
}
_FAR_OFF = 256  # times its size from the origin; an object then keeps its place in its node


class GlbWriter:
    """Writes the surfaces as they now stand, as often as asked. It reads each picture once."""

    def __init__(self, surfaces: Surfaces, pose: ScenePose, view: View) -> None:
        self._surfaces, self._pose, self._view = surfaces, pose, view
        self._read = cache(without_metadata)

    def write(self, colors: Array) -> bytes:
        """A node for each object, with a child for each node of its model that shows anything."""
        file, mesh = _File(), self._surfaces.mesh
        materials = [self._material(file, each) for each in self._surfaces.all]
        surfaces, rows, nodes = self._surfaces.owners[mesh.sources].T
        objects = self._pose.row_objects[rows]
        # Blended copies stay apart, for a viewer to sort.
        is_blended = [each.visible.batch.technique.alpha == "blend" for each in self._surfaces.all]
        copies = rows * np.array(is_blended)[surfaces]
        order = np.lexsort((mesh.sources, surfaces, copies, nodes, objects))
        roots = []
        for of_object in _runs(order, objects):
            origin = _origin_of(mesh.positions[mesh.triangles[of_object, 0]])
            obj = self._pose.objects[objects[of_object[0]]]
            children = []
            for of_node in _runs(of_object, nodes, copies):
                primitives = [
                    self._primitive(file, surfaces[some[0]], mesh.triangles[some], colors, origin)
                    | {"material": materials[surfaces[some[0]]]}
                    for some in _runs(of_node, surfaces)
                ]
                name = self._pose.node_name(rows[of_node[0]], nodes[of_node[0]])
                children.append(_named(name, mesh=file.add("meshes", {"primitives": primitives})))
            root = _named(obj.name or obj.shape)
            if origin.any():
                root["translation"] = origin.tolist()
            if len(children) == 1 and "name" not in children[0]:
                root |= children[0]
            else:
                root["children"] = [file.add("nodes", child) for child in children]
            roots.append(file.add("nodes", root))
        roots.append(file.add("nodes", _camera_node(file, self._view)))
        file.add("scenes", {"nodes": roots})
        return file.to_bytes()

    def _primitive(
        self, file: "_File", number: int, triangles: Array, colors: Array, origin: Array
    ) -> Json:
        mesh, surface = self._surfaces.mesh, self._surfaces.all[number]
        used, triangles = used_vertices(triangles, len(mesh.positions))
        values, colors, batch = mesh.values[used], colors[used], surface.visible.batch
        if batch.technique.alpha != "opaque":
            colors = np.column_stack([colors, values[:, probe.COLOR][:, 3]])
        attributes = {
            "POSITION": mesh.positions[used] - origin,
            "NORMAL": unit(values[:, probe.NORMAL]),  # for a viewer that knows no unlit materials
            "COLOR_0": colors.clip(0, 1),
        }
        if batch.variant and (picture := surface.base_color_picture):
            uvs = values[:, probe.UVS2 if batch.variant.maps.uv_set("diffuse_map") else probe.UVS]
            if picture.info.transform:
                matrix = np.reshape(picture.info.transform, (2, 3))
                uvs = uvs @ matrix[:, :2].T + matrix[:, 2]
            attributes["TEXCOORD_0"] = uvs * [1, -1] + [0, 1]  # glTF has v = 0 at the top
        indices = triangles.reshape(-1, 1).astype(np.uint16 if len(used) < 2**16 else np.uint32)
        return {
            "attributes": {
                name: file.accessor(rows.astype(np.float32), _VERTICES, bounded=name == "POSITION")
                for name, rows in attributes.items()
            },
            "indices": file.accessor(indices, _INDICES),
        }

    def _material(self, file: "_File", surface: Surface) -> int:
        batch = surface.visible.batch
        own, alpha = batch.material, batch.technique.alpha
        # As the extension advises, for a viewer that lights it all the same.
        pbr: Json = {"metallicFactor": 0, "roughnessFactor": 0.9}
        material = _named(batch.key.material or batch.part.name, pbrMetallicRoughness=pbr)
        material["extensions"] = {_UNLIT: {}}
        if picture := surface.base_color_picture:
            pbr["baseColorTexture"] = {"index": self._texture(file, picture)}
        if alpha != "opaque":
            material["alphaMode"], pbr["baseColorFactor"] = alpha.upper(), [1, 1, 1, own.opacity]
        if alpha == "mask":
            material["alphaCutoff"] = own.alpha_cutoff
        if surface.is_double_sided:
            material["doubleSided"] = True
        return file.add_once("materials", material)

    def _texture(self, file: "_File", picture: Picture) -> int:
        sampling = sampling_of(picture)
        sampler = {"wrapS": _WRAPS[sampling.wrap_s], "wrapT": _WRAPS[sampling.wrap_t]}
        sampler["minFilter"], sampler["magFilter"] = (_FILTERS[each] for each in sampling.filters)
        bare = Picture(picture.name, picture.source, picture.apply_exif_orientation, TextureInfo())
        texture = {"source": file.image(*self._read(bare))}
        return file.add_once("textures", texture | {"sampler": file.add_once("samplers", sampler)})


class _File:
    def __init__(self) -> None:
        self._lists: dict[str, list[Json]] = {}
        self._known: dict[object, int] = {}
        self._binary = bytearray()

    def add(self, kind: str, item: Json) -> int:
        self._lists.setdefault(kind, []).append(item)
        return len(self._lists[kind]) - 1

    def add_once(self, kind: str, item: Json) -> int:
        if (key := (kind, json.dumps(item))) not in self._known:
            self._known[key] = self.add(kind, item)
        return self._known[key]

    def image(self, data: bytes, media_type: str) -> int:
        if data not in self._known:
            image = {"bufferView": self._view(data), "mimeType": media_type}
            self._known[data] = self.add("images", image)
        return self._known[data]

    def accessor(self, rows: Array, target: int, *, bounded: bool = False) -> int:
        accessor = {
            "bufferView": self._view(rows.tobytes(), target=target),
            "componentType": _COMPONENT_TYPES[rows.dtype.name],
            "count": len(rows),
            "type": "SCALAR" if rows.shape[1] == 1 else f"VEC{rows.shape[1]}",
        }
        if bounded:
            accessor |= {"min": rows.min(axis=0).tolist(), "max": rows.max(axis=0).tolist()}
        return self.add("accessors", accessor)

    def to_bytes(self) -> bytes:
        document = {
            "asset": {"version": "2.0", "generator": "es-lighting"},
            "extensionsUsed": [_UNLIT],
            "scene": 0,
            **self._lists,
            "buffers": [{"byteLength": len(self._binary)}],
        }
        text = json.dumps(document, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        size = 28 + len(text) + len(self._binary)
        header = struct.pack("<4sIII4s", b"glTF", 2, size, len(text), b"JSON")
        between = struct.pack("<I4s", len(self._binary), b"BIN")
        return b"".join([header, text, between, self._binary])

    def _view(self, data: bytes, **keys: int) -> int:
        view = {"buffer": 0, "byteOffset": len(self._binary), "byteLength": len(data), **keys}
        self._binary += data + bytes(-len(data) % 4)
        return self.add("bufferViews", view)


def _camera_node(file: _File, view: View) -> Json:
    """From the view rather than its camera, since a tall picture may have widened it."""
    half_width, half_height = (1 / view.projection.diagonal()[:2]).tolist()
    if view.camera.ortho_height is None:
        kind, lens = "perspective", {"yfov": 2 * math.atan(half_height)}
    else:
        kind, lens = "orthographic", {"xmag": half_width, "ymag": half_height}
    lens |= {"znear": view.camera.near, "zfar": view.camera.far}
    camera = file.add("cameras", {"type": kind, kind: lens})
    matrix = np.linalg.inv(view.view_matrix(view.eye))
    matrix[:3, 3] = view.eye
    return _named("camera", camera=camera, matrix=matrix.T.ravel().tolist())


def _named(name: str | None, **keys: Any) -> Json:
    return {"name": name, **keys} if name else keys


def _runs(order: Array, *keys: Array) -> list[Array]:
    """`order`, cut wherever one of the keys changes."""
    changes = np.any([np.diff(key[order]) for key in keys], axis=0)
    return np.split(order, np.flatnonzero(changes) + 1)


def _origin_of(points: Array) -> Array:
    """Zero, unless 32-bit floats would lose the shape."""
    low, high = points.min(axis=0), points.max(axis=0)
    is_far = np.abs(low).max() > _FAR_OFF * (high - low).max()
    return (low + high) / 2 if is_far else np.zeros(3)
