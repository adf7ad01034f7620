"""glTF 2, as .gltf or .glb."""

from functools import cache, partial

import numpy as np

from es_lighting.formats.gltf.animations import read_clips
from es_lighting.formats.gltf.deformation import read_skin, with_morph_targets, with_skin
from es_lighting.formats.gltf.draco import Draco
from es_lighting.formats.gltf.file import GltfFile, from_normalized
from es_lighting.formats.gltf.lights_and_cameras import read_cameras, read_lights
from es_lighting.formats.gltf.materials import GltfMaterial, GltfMaterials
from es_lighting.formats.gltf.nodes import (
    instance_count,
    instance_transforms,
    read_nodes,
    scene_nodes,
)
from es_lighting.formats.gltf.schema import MeshPrimitive, Node
from es_lighting.formats.gltf.unsupported import note_unsupported
from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.grouping import SMALL_MESH_VERTICES
from es_lighting.formats.models.instances import check_instance_count
from es_lighting.formats.models.primitive import Asset, Primitive, check_indices
from es_lighting.meshes.arrays import Array, used_vertices
from es_lighting.meshes.mesh import Doubles
from es_lighting.meshes.strips import fan_triangles, strip_triangles

_POINTS, _TRIANGLES, _STRIP = 0, 4, 5
# The nodes that show each mesh, by the mesh and its skin.
_Users = dict[tuple[int, int | None], list[int]]


def read(data: bytes, context: LoadContext) -> Asset:
    file = GltfFile(data, context)
    document = file.document
    note_unsupported(document, context)
    if not document.nodes and not document.scenes:  # a bare library of meshes
        document.nodes = [Node(mesh=index) for index in range(len(document.meshes))]

    tree = read_nodes(file)
    nodes = scene_nodes(file, tree)
    primitives = _read_primitives(file, _users_of_meshes(file, nodes))
    lights, cameras = read_lights(file, nodes), read_cameras(file, nodes)
    return Asset(primitives, tree, read_clips(file), lights, cameras)


def _read_primitives(file: GltfFile, users: _Users) -> list[Primitive]:
    draco, skin_at = Draco(file), cache(partial(read_skin, file))
    drawn = {mesh: _drawn_primitives(file, mesh, draco) for mesh in {mesh for mesh, _ in users}}
    _check_total(file, users, drawn)
    materials, primitives = GltfMaterials(file), []
    for done, ((mesh, skin), nodes) in enumerate(users.items()):
        if not drawn[mesh]:
            continue
        copies = _copies(file, nodes)
        for source in drawn[mesh]:
            triangles = _triangles(file, source, f"mesh {mesh}: ")
            if len(triangles) == 0:
                continue
            count = file.count(source.attributes["POSITION"])
            if count < SMALL_MESH_VERTICES:  # its unused ones go after joining
                used = np.arange(count)
            else:
                used, triangles = used_vertices(triangles, count)
            material = materials.get(source.material)
            primitive = _primitive(file, source, used, triangles, material, *copies)
            if source.targets:
                primitive = with_morph_targets(primitive, file, source, used)
            if skin is not None:
                primitive = with_skin(primitive, file, source, used, skin_at(skin))
            primitives.append(primitive)
            file.context.progress.read(done / len(users))
    return primitives


def _users_of_meshes(file: GltfFile, nodes: list[int]) -> _Users:
    users: _Users = {}
    total = 0
    for index in nodes:
        node = file.document.nodes[index]
        if node.mesh is not None and (copies := instance_count(file, node)):
            file.item(file.document.meshes, node.mesh, "mesh")
            users.setdefault((node.mesh, node.skin), []).append(index)
            total += copies
    check_instance_count(total, file.context)
    return users


def _drawn_primitives(file: GltfFile, mesh: int, draco: Draco) -> list[MeshPrimitive]:
    drawn = []
    for source in file.document.meshes[mesh].primitives:
        if "POSITION" not in source.attributes:
            continue
        if source.mode < _TRIANGLES:
            file.context.skipped.add("points" if source.mode == _POINTS else "lines")
        elif source.extensions and source.extensions.draco:
            drawn.append(draco.decompressed(source, source.extensions.draco))
        elif _corner_count(file, source):
            drawn.append(source)
    return drawn


def _check_total(file: GltfFile, users: _Users, drawn: dict[int, list[MeshPrimitive]]) -> None:
    """From counts alone: a small file can use one accessor a great many times."""
    total = 0
    for mesh, _ in users:
        for source in drawn[mesh]:
            corners = _corner_count(file, source)
            total += max(corners // 3 if source.mode == _TRIANGLES else corners - 2, 1)
        file.context.check_triangle_count(total)


def _corner_count(file: GltfFile, source: MeshPrimitive) -> int:
    indices = source.indices
    return file.count(source.attributes["POSITION"] if indices is None else indices)


def _copies(file: GltfFile, users: list[int]) -> tuple[Array, Doubles | None]:
    """A primitive's `nodes` and `transforms`."""
    nodes = [file.document.nodes[index] for index in users]
    if all(node.extensions.instancing is None for node in nodes):
        return np.array(users, np.intp), None
    transforms = [instance_transforms(file, node) for node in nodes]
    return np.repeat(users, list(map(len, transforms))), np.concatenate(transforms)


def _triangles(file: GltfFile, source: MeshPrimitive, place: str) -> Array:
    count = file.count(source.attributes["POSITION"])
    indices = np.arange(count) if source.indices is None else file.indices(source.indices)
    check_indices(indices, count, file.context, place)
    if source.mode != _TRIANGLES:
        indices = indices.astype(np.int64)
        return strip_triangles(indices) if source.mode == _STRIP else fan_triangles(indices)
    if len(indices) % 3:
        raise file.context.error(f"{place}{len(indices):,} corners do not make whole triangles")
    return indices.reshape(-1, 3)


def _primitive(
    file: GltfFile,
    source: MeshPrimitive,
    used: Array,
    triangles: Array,
    material: GltfMaterial,
    nodes: Array,
    transforms: Doubles | None,
) -> Primitive:
    def optional(name: str, *widths: int) -> Array | None:
        index = source.attributes.get(name)
        return None if index is None else file.values(index, widths, used)

    def coordinates(uv_set: int) -> Array | None:
        if (uvs := optional(f"TEXCOORD_{uv_set}", 2)) is not None:
            uvs = uvs.astype(np.float32)
            uvs[:, 1] = 1 - uvs[:, 1]
        return uvs

    appearance = material.appearance
    normals, colors = optional("NORMAL", 3), optional("COLOR_0", 3, 4)
    if colors is not None:
        colors = colors if colors.dtype.kind == "f" else from_normalized(colors)
        colors = colors if material.uses_alpha else colors[:, :3]
    has_tangents = normals is not None and "normal_map" in appearance.maps
    return Primitive(
        file.values(source.attributes["POSITION"], (3,), used),
        triangles,
        normals=normals,
        uvs=coordinates(material.uv_sets[0]),
        uvs2=coordinates(material.uv_sets[1]) if material.uv_sets[1:] else None,
        colors=colors,
        tangents=optional("TANGENT", 4) if has_tangents else None,
        appearances=(appearance,),
        nodes=nodes,
        transforms=transforms,
        has_explicit_sidedness=True,
        is_flat_shaded=normals is None and file.context.smooth_angle is None,
    )
