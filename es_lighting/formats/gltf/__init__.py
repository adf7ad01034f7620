"""glTF 2, as .gltf or .glb."""

import math
from dataclasses import dataclass

import numpy as np

from es_lighting.formats.gltf.differences import note_differences
from es_lighting.formats.gltf.draco import Draco
from es_lighting.formats.gltf.file import GltfFile, as_fractions
from es_lighting.formats.gltf.materials import GltfMaterial, GltfMaterials
from es_lighting.formats.gltf.nodes import (
    instance_count,
    instance_transforms,
    shown_nodes,
    world_matrices,
)
from es_lighting.formats.gltf.pose import joint_matrices, morphed, skinned
from es_lighting.formats.gltf.schema import MeshPrimitive, Node
from es_lighting.formats.models.grouping import SMALL
from es_lighting.formats.models.primitive import Primitive, check_indices
from es_lighting.formats.models.reading import Reading
from es_lighting.meshes.arrays import Array, used_vertices
from es_lighting.meshes.mesh import Doubles
from es_lighting.meshes.strips import fan_triangles, strip_triangles

_POINTS, _TRIANGLES, _STRIP = 0, 4, 5
_UNMOVED = np.eye(4).tobytes()


@dataclass(frozen=True)
class _Use:
    """A mesh in one pose, however many nodes show it."""

    mesh: int
    weights: tuple[float, ...]
    skin: int | None


def read(data: bytes, reading: Reading) -> list[Primitive]:
    file = GltfFile(data, reading)
    document = file.document
    note_differences(document, reading)
    if not document.nodes and not document.scenes:  # a bare library of meshes
        document.nodes = [Node(mesh=index) for index in range(len(document.meshes))]

    world = world_matrices(file)
    uses = _uses(file)
    draco = Draco(file)
    drawn = {mesh: _drawn_primitives(file, mesh, draco) for mesh in {use.mesh for use in uses}}
    _check_total(file, uses, drawn)
    materials, primitives = GltfMaterials(file), []
    for done, (use, nodes) in enumerate(uses.items()):
        if not drawn[use.mesh]:
            continue
        transforms = _transforms(file, nodes, world)
        joints = None if use.skin is None else joint_matrices(file, use.skin, world)
        for source in drawn[use.mesh]:
            triangles = _triangles(file, source, f"mesh {use.mesh}: ")
            if len(triangles) == 0:
                continue
            count = file.count(source.attributes["POSITION"])
            used = np.arange(count) if count < SMALL else None  # cheaper to sift them once joined
            if used is None:
                used, triangles = used_vertices(triangles, count)
            material = materials.get(source.material)
            primitive = _primitive(file, source, used, triangles, material, transforms)
            primitive = morphed(primitive, file, source, used, use.weights)
            if joints is not None and "JOINTS_0" in source.attributes:
                primitive = skinned(primitive, file, source, used, joints)
            primitives.append(primitive)
            reading.progress.read(done / len(uses))
    return primitives


def _uses(file: GltfFile) -> dict[_Use, list[int]]:
    uses: dict[_Use, list[int]] = {}
    for index in shown_nodes(file):
        node = file.document.nodes[index]
        if node.mesh is not None and instance_count(file, node):
            mesh = file.item(file.document.meshes, node.mesh, "mesh")
            use = _Use(node.mesh, tuple(node.weights or mesh.weights), node.skin)
            uses.setdefault(use, []).append(index)
    return uses


def _drawn_primitives(file: GltfFile, mesh: int, draco: Draco) -> list[MeshPrimitive]:
    drawn = []
    for source in file.document.meshes[mesh].primitives:
        if "POSITION" not in source.attributes:
            continue
        if source.mode < _TRIANGLES:
            file.reading.left_out.add("points" if source.mode == _POINTS else "lines")
        elif source.extensions and source.extensions.draco:
            drawn.append(draco.unpacked(source, source.extensions.draco))
        elif _corner_count(file, source):
            drawn.append(source)
    return drawn


def _check_total(
    file: GltfFile, uses: dict[_Use, list[int]], drawn: dict[int, list[MeshPrimitive]]
) -> None:
    """From counts alone: a small file can show one mesh a great many times."""
    total = 0
    for use, nodes in uses.items():
        copies = sum(instance_count(file, file.document.nodes[node]) for node in nodes)
        for source in drawn[use.mesh]:
            corners = _corner_count(file, source)
            total += copies * max(corners // 3 if source.mode == _TRIANGLES else corners - 2, 1)
        file.reading.check_triangle_count(total)


def _corner_count(file: GltfFile, source: MeshPrimitive) -> int:
    indices = source.indices
    return file.count(source.attributes["POSITION"] if indices is None else indices)


def _transforms(file: GltfFile, nodes: list[int], world: Doubles) -> Doubles | None:
    copies = [instance_transforms(file, file.document.nodes[node], world[node]) for node in nodes]
    matrices = copies[0] if len(copies) == 1 else np.concatenate(copies)
    if not math.isfinite(matrices.sum()):
        raise file.reading.broken(f"the transform of node {nodes[0]} is NaN or infinite")
    return None if matrices.tobytes() == _UNMOVED else matrices


def _triangles(file: GltfFile, source: MeshPrimitive, place: str) -> Array:
    count = file.count(source.attributes["POSITION"])
    indices = np.arange(count) if source.indices is None else file.indices(source.indices)
    check_indices(indices, count, file.reading, place)
    if source.mode != _TRIANGLES:
        indices = indices.astype(np.int64)
        return strip_triangles(indices) if source.mode == _STRIP else fan_triangles(indices)
    if len(indices) % 3:
        raise file.reading.broken(f"{place}{len(indices):,} corners do not make whole triangles")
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
        colors = colors if colors.dtype.kind == "f" else as_fractions(colors)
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
        sides_are_stated=True,
        is_faceted=normals is None and file.reading.smooth_angle is None,
    )
