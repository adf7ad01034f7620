"""glTF 2, as .gltf or .glb."""

from dataclasses import dataclass

import numpy as np

from es_lighting.formats.models import gltf_nodes, gltf_pose
from es_lighting.formats.models.arrays import Array
from es_lighting.formats.models.gltf_file import GltfFile, as_fractions
from es_lighting.formats.models.gltf_materials import GltfLook, GltfMaterials
from es_lighting.formats.models.gltf_schema import Node, Primitive
from es_lighting.formats.models.reading import Reading, quoted
from es_lighting.formats.models.strips import fan_triangles, strip_triangles
from es_lighting.formats.models.surface import Surface, check_indices, used_vertices
from es_lighting.meshes.mesh import Doubles

_POINTS, _TRIANGLES, _STRIP = 0, 4, 5
_UNMOVED = np.eye(4)
_DRACO = "KHR_draco_mesh_compression"
_UNDERSTOOD = (
    *("KHR_materials_", "KHR_texture_", "EXT_texture_", "MSFT_texture_", "KHR_lights_"),
    *("KHR_mesh_quantization", "EXT_mesh_gpu_instancing", _DRACO),
)


@dataclass(frozen=True)
class _Use:
    """A mesh in one pose, however many nodes show it."""

    mesh: int
    weights: tuple[float, ...]
    skin: int | None


def read(data: bytes, reading: Reading) -> list[Surface]:
    file = GltfFile(data, reading)
    document = file.document
    if document.animations:
        reading.left_out.add("animation")
    for name in document.extensions_required:
        if name.endswith("_meshopt_compression"):
            reading.left_out.add("compressed meshes (meshopt)")
            return []
        if not name.startswith(_UNDERSTOOD):
            reading.left_out.add(f"the extension {quoted(name)}")
    if not document.nodes and not document.scenes:  # a bare library of meshes
        document.nodes = [Node(mesh=index) for index in range(len(document.meshes))]

    world = gltf_nodes.world_matrices(file)
    uses = _uses(file)
    drawn = {mesh: _drawn_primitives(file, mesh) for mesh in {use.mesh for use in uses}}
    _check_total(file, uses, drawn)
    materials, surfaces = GltfMaterials(file), []
    for done, (use, nodes) in enumerate(uses.items()):
        if not drawn[use.mesh]:
            continue
        placements = _placements(file, nodes, world)
        joints = None if use.skin is None else gltf_pose.joint_matrices(file, use.skin, world)
        for primitive in drawn[use.mesh]:
            triangles = _triangles(file, primitive, f"mesh {use.mesh}: ")
            if len(triangles) == 0:
                continue
            used, triangles = used_vertices(triangles, file.count(primitive.attributes["POSITION"]))
            look = materials.look(primitive.material)
            surface = _surface(file, primitive, used, triangles, look, placements)
            surface = gltf_pose.morphed(surface, file, primitive, used, use.weights)
            if joints is not None and "JOINTS_0" in primitive.attributes:
                surface = gltf_pose.skinned(surface, file, primitive, used, joints)
            surfaces.append(surface)
            reading.progress.read(done / len(uses))
    return surfaces


def _uses(file: GltfFile) -> dict[_Use, list[int]]:
    uses: dict[_Use, list[int]] = {}
    for index in gltf_nodes.shown_nodes(file):
        node = file.document.nodes[index]
        if node.mesh is not None and gltf_nodes.instance_count(file, node):
            mesh = file.item(file.document.meshes, node.mesh, "mesh")
            use = _Use(node.mesh, tuple(node.weights or mesh.weights), node.skin)
            uses.setdefault(use, []).append(index)
    return uses


def _drawn_primitives(file: GltfFile, mesh: int) -> list[Primitive]:
    drawn = []
    for primitive in file.document.meshes[mesh].primitives:
        if "POSITION" not in primitive.attributes:
            continue
        positions = file.item(file.document.accessors, primitive.attributes["POSITION"], "accessor")
        if _DRACO in primitive.extensions and positions.buffer_view is None:
            file.reading.left_out.add("compressed meshes (Draco)")
        elif primitive.mode < _TRIANGLES:
            file.reading.left_out.add("points" if primitive.mode == _POINTS else "lines")
        elif _corner_count(file, primitive):
            drawn.append(primitive)
    return drawn


def _check_total(
    file: GltfFile, uses: dict[_Use, list[int]], drawn: dict[int, list[Primitive]]
) -> None:
    """From counts alone: a small file can show one mesh a great many times."""
    total = 0
    for use, nodes in uses.items():
        copies = sum(gltf_nodes.instance_count(file, file.document.nodes[node]) for node in nodes)
        for primitive in drawn[use.mesh]:
            corners = _corner_count(file, primitive)
            total += copies * max(corners // 3 if primitive.mode == _TRIANGLES else corners - 2, 1)
        file.reading.check_triangle_count(total)


def _corner_count(file: GltfFile, primitive: Primitive) -> int:
    indices = primitive.indices
    return file.count(primitive.attributes["POSITION"] if indices is None else indices)


def _placements(file: GltfFile, nodes: list[int], world: Doubles) -> Doubles | None:
    matrices = np.concatenate(
        [gltf_nodes.placements(file, file.document.nodes[node], world[node]) for node in nodes]
    )
    if not np.isfinite(matrices).all():
        raise file.reading.broken(f"the transform of node {nodes[0]} is NaN or infinite")
    return None if len(matrices) == 1 and (matrices == _UNMOVED).all() else matrices


def _triangles(file: GltfFile, primitive: Primitive, place: str) -> Array:
    count = file.count(primitive.attributes["POSITION"])
    indices = np.arange(count) if primitive.indices is None else file.indices(primitive.indices)
    check_indices(indices, count, file.reading, place)
    if primitive.mode != _TRIANGLES:
        indices = indices.astype(np.int64)
        return strip_triangles(indices) if primitive.mode == _STRIP else fan_triangles(indices)
    if len(indices) % 3:
        raise file.reading.broken(f"{place}{len(indices):,} corners do not make whole triangles")
    return indices.reshape(-1, 3)


def _surface(
    file: GltfFile,
    primitive: Primitive,
    used: Array,
    triangles: Array,
    look: GltfLook,
    placements: Doubles | None,
) -> Surface:
    def optional(name: str, *widths: int) -> Array | None:
        index = primitive.attributes.get(name)
        return None if index is None else file.values(index, widths, used)

    uvs, colors = optional(f"TEXCOORD_{look.uv_set}", 2), optional("COLOR_0", 3, 4)
    if uvs is not None:
        uvs = uvs.astype(np.float32)
        uvs[:, 1] = 1 - uvs[:, 1]
        if not look.repeats and np.abs(look.look.mapped(uvs) - 0.5).max() > 0.501:
            file.reading.left_out.add("clamped or mirrored texture edges (they repeat)")
    if colors is not None and colors.dtype.kind != "f":
        colors = as_fractions(colors)
    return Surface(
        file.values(primitive.attributes["POSITION"], (3,), used),
        triangles,
        normals=optional("NORMAL", 3),
        uvs=uvs,
        colors=None if colors is None else colors[:, :3],
        looks=(look.look,),
        placements=placements,
        sides_are_stated=True,
    )
