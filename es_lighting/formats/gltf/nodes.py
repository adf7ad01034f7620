"""A glTF file's tree of nodes, and which of them its scene shows."""

import numpy as np

from es_lighting.formats.gltf.file import GltfFile
from es_lighting.formats.gltf.schema import Node, name_of
from es_lighting.formats.models.node_tree import check_node_count, make_nodes
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.hierarchy import NO_PARENT
from es_lighting.scene.nodes import Nodes
from es_lighting.scene.transforms import compose

_IDENTITY = {"TRANSLATION": (0, 0, 0), "ROTATION": (0, 0, 0, 1), "SCALE": (1, 1, 1)}


def read_nodes(file: GltfFile) -> Nodes:
    """All of them, since a skin's joints need not be in the scene."""
    nodes, meshes = file.document.nodes, file.document.meshes
    check_node_count(len(nodes), file.context)
    trs = (
        np.array([node.translation for node in nodes]).reshape(-1, 3),
        np.array([node.rotation for node in nodes]).reshape(-1, 4),
        np.array([node.scale for node in nodes]).reshape(-1, 3),
    )
    matrices, weights = {}, {}
    for index, node in enumerate(nodes):
        if node.matrix is not None:
            matrices[index] = np.array(node.matrix).reshape(4, 4).T
        mesh = meshes[node.mesh] if node.mesh is not None and node.mesh < len(meshes) else None
        if mesh and (given := node.weights or mesh.weights):
            weights[index] = np.array(given)
    visible = [not (own := node.extensions.visibility) or own.visible for node in nodes]
    names = [name_of(node) for node in nodes]
    return make_nodes(file.context, names, _parents(file), trs, matrices, visible, weights)


def scene_nodes(file: GltfFile, tree: Nodes) -> list[int]:
    """Those of the default scene; or, if that has no mesh, of the first scene that has."""
    document, parents = file.document, tree.hierarchy.parents
    if not any(scene.nodes for scene in document.scenes):
        return _walk(file, np.flatnonzero(parents == NO_PARENT).tolist())
    file.item(document.scenes, document.scene, "scene")
    seen: set[int] = set()
    for index in (document.scene, *range(len(document.scenes))):
        listed = document.scenes[index].nodes
        for root in listed:
            file.item(document.nodes, root, "node")
        # Some exporters list children as roots too.
        roots = [root for root in dict.fromkeys(listed) if parents[root] == NO_PARENT] or listed[:1]
        nodes = _walk(file, [root for root in roots if root not in seen])
        if any(document.nodes[node].mesh is not None for node in nodes):
            if index != document.scene:
                file.context.note_fallback(f"its default scene is empty, so scene {index} is shown")
            elif sum(bool(scene.nodes) for scene in document.scenes) > 1:
                file.context.note_fallback("only its default scene is shown")
            return nodes
        seen.update(nodes)
    return []


def instance_count(file: GltfFile, node: Node) -> int:
    if node.extensions.instancing is None:
        return 1
    return max(map(file.count, node.extensions.instancing.attributes.values()), default=1)


def instance_transforms(file: GltfFile, node: Node) -> Doubles:
    """(copies, 4, 4), to the node. Only one with EXT_mesh_gpu_instancing has several."""
    if node.extensions.instancing is None:
        return np.eye(4)[None]
    attributes = node.extensions.instancing.attributes
    copies = np.arange(instance_count(file, node))
    return compose(
        *(
            file.values(attributes[name], (len(default),), copies).astype(np.float64)
            if name in attributes
            else np.broadcast_to(np.array(default, np.float64), (len(copies), len(default)))
            for name, default in _IDENTITY.items()
        )
    )


def _parents(file: GltfFile) -> list[int]:
    nodes = file.document.nodes
    parents = [NO_PARENT] * len(nodes)
    for index, node in enumerate(nodes):
        for child in node.children:
            if file.item(parents, child, "node") != NO_PARENT:
                raise file.context.error(f"node {child} has two parents, or is in a loop")
            parents[child] = index
    return parents


def _walk(file: GltfFile, roots: list[int]) -> list[int]:
    """Parents before their children."""
    order = list(roots)
    for index in order:
        order += file.document.nodes[index].children
    return order
