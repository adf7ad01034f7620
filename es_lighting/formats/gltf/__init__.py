"""glTF 2, as .gltf or .glb."""

import math
from dataclasses import dataclass

import numpy as np

from es_lighting.formats.gltf.draco import Draco
from es_lighting.formats.gltf.file import GltfFile, from_normalized
from es_lighting.formats.gltf.materials import GltfMaterial, GltfMaterials
from es_lighting.formats.gltf.nodes import (
    instance_count,
    instance_transforms,
    shown_nodes,
    world_matrices,
)
from es_lighting.formats.gltf.pose import joint_matrices, morphed, skinned
from es_lighting.formats.gltf.schema import MeshPrimitive, Node
from es_lighting.formats.gltf.unsupported import note_unsupported
from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.grouping import SMALL_MESH_VERTICES
from es_lighting.formats.models.primitive import Primitive, check_indices
from es_lighting.meshes.arrays import Array, used_vertices
from es_lighting.meshes.mesh import Doubles
from es_lighting.meshes.strips import fan_triangles, strip_triangles

_POINTS, _TRIANGLES, _STRIP = 0, 4, 5
_IDENTITY = np.eye(4).tobytes()


@dataclass(frozen=True)
class _MeshPose:
    """A mesh in one pose, however many nodes show it."""

    mesh: int
    weights: tuple[float, ...]
    skin: int | None


def read(data: bytes, context: LoadContext) -> list[Primitive]:
    file = GltfFile(data, context)
    document = file.document
    note_unsupported(document, context)
    if not document.nodes and not document.scenes:  # a bare library of meshes
        document.nodes = [Node(mesh=index) for index in range(len(document.meshes))]

    world = world_matrices(file)
    poses = _nodes_by_pose(file)
    draco = Draco(file)
    drawn = {mesh: _drawn_primitives(file, mesh, draco) for mesh in {pose.mesh for pose in poses}}
    _check_total(file, poses, drawn)
    materials, primitives = GltfMaterials(file), []
    for done, (pose, nodes) in enumerate(poses.items()):
        if not drawn[pose.mesh]:
            continue
        transforms = _transforms(file, nodes, world)
        joints = None if pose.skin is None else joint_matrices(file, pose.skin, world)
        for source in drawn[pose.mesh]:
            triangles = _triangles(file, source, f"mesh {pose.mesh}: ")
            if len(triangles) == 0:
                continue
            count = file.count(source.attributes["POSITION"])
            used = (
                np.arange(count) if count < SMALL_MESH_VERTICES else None
            )  # unused ones go after joining
            if used is None:
                used, triangles = used_vertices(triangles, count)
            material = materials.get(source.material)
            primitive = _primitive(file, source, used, triangles, material, transforms)
            primitive = morphed(primitive, file, source, used, pose.weights)
            if joints is not None and "JOINTS_0" in source.attributes:
                primitive = skinned(primitive, file, source, used, joints)
            primitives.append(primitive)
            context.progress.read(done / len(poses))
    return primitives


def _nodes_by_pose(file: GltfFile) -> dict[_MeshPose, list[int]]:
    poses: dict[_MeshPose, list[int]] = {}
    for index in shown_nodes(file):
        node = file.document.nodes[index]
        if node.mesh is not None and instance_count(file, node):
            mesh = file.item(file.document.meshes, node.mesh, "mesh")
            pose = _MeshPose(node.mesh, tuple(node.weights or mesh.weights), node.skin)
            poses.setdefault(pose, []).append(index)
    return poses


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


def _check_total(
    file: GltfFile, poses: dict[_MeshPose, list[int]], drawn: dict[int, list[MeshPrimitive]]
) -> None:
    """From counts alone: a small file can show one mesh a great many times."""
    total = 0
    for pose, nodes in poses.items():
        copies = sum(instance_count(file, file.document.nodes[node]) for node in nodes)
        for source in drawn[pose.mesh]:
            corners = _corner_count(file, source)
            total += copies * max(corners // 3 if source.mode == _TRIANGLES else corners - 2, 1)
        file.context.check_triangle_count(total)


def _corner_count(file: GltfFile, source: MeshPrimitive) -> int:
    indices = source.indices
    return file.count(source.attributes["POSITION"] if indices is None else indices)


def _transforms(file: GltfFile, nodes: list[int], world: Doubles) -> Doubles | None:
    copies = [instance_transforms(file, file.document.nodes[node], world[node]) for node in nodes]
    matrices = copies[0] if len(copies) == 1 else np.concatenate(copies)
    if not math.isfinite(matrices.sum()):
        raise file.context.error(f"the transform of node {nodes[0]} is NaN or infinite")
    return None if matrices.tobytes() == _IDENTITY else matrices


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
        colors = colors if appearance.material.alpha else colors[:, :3]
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
        transforms=transforms,
        has_explicit_sidedness=True,
        is_flat_shaded=normals is None and file.context.smooth_angle is None,
    )
