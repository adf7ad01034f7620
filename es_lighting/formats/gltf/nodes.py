"""Where a glTF file's nodes put its meshes."""

import numpy as np

from es_lighting.formats.gltf.file import GltfFile
from es_lighting.formats.gltf.schema import Node
from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import Doubles

_IDENTITY = {"TRANSLATION": (0, 0, 0), "ROTATION": (0, 0, 0, 1), "SCALE": (1, 1, 1)}


def world_matrices(file: GltfFile) -> Doubles:
    """(nodes, 4, 4), for all the nodes, since a skin's joints need not be in the scene."""
    nodes = file.document.nodes
    matrices = _compose(
        np.array([node.translation for node in nodes]).reshape(-1, 3),
        np.array([node.rotation for node in nodes]).reshape(-1, 4),
        np.array([node.scale for node in nodes]).reshape(-1, 3),
    )
    for index, node in enumerate(nodes):
        if node.matrix is not None:
            matrices[index] = np.reshape(node.matrix, (4, 4)).T
    order = _walk(file, _roots(file))
    if len(order) < len(nodes):
        looped = min(set(range(len(nodes))) - set(order))
        raise file.context.error(f"the parents of node {looped} go round in a loop")
    for index in order:
        for child in nodes[index].children:
            matrices[child] = matrices[index] @ matrices[child]
    return matrices


def shown_nodes(file: GltfFile) -> list[int]:
    """Those of the default scene; or, if that has no mesh, of the first scene that has."""
    document = file.document
    if not any(scene.nodes for scene in document.scenes):
        return _walk(file, _roots(file), visible_only=True)
    file.item(document.scenes, document.scene, "scene")
    children = {child for node in document.nodes for child in node.children}
    seen: set[int] = set()
    for index in (document.scene, *range(len(document.scenes))):
        listed = document.scenes[index].nodes
        for root in listed:
            file.item(document.nodes, root, "node")
        # Some exporters list children as roots too.
        roots = [root for root in dict.fromkeys(listed) if root not in children] or listed[:1]
        nodes = _walk(file, [root for root in roots if root not in seen], visible_only=True)
        if any(document.nodes[node].mesh is not None for node in nodes):
            if index != document.scene:
                file.context.note_fallback(f"its default scene is empty, so scene {index} is shown")
            elif sum(bool(scene.nodes) for scene in document.scenes) > 1:
                file.context.note_fallback("only its default scene is shown")
            return nodes
        seen.update(nodes)
    return []


def instance_count(file: GltfFile, node: Node) -> int:
    attributes = node.extensions.instancing.attributes if node.extensions.instancing else {}
    return max(map(file.count, attributes.values()), default=1)


def instance_transforms(file: GltfFile, node: Node, world: Doubles) -> Doubles:
    """(copies, 4, 4). Only a node with EXT_mesh_gpu_instancing has more than one."""
    if node.extensions.instancing is None:
        return world[None]
    attributes = node.extensions.instancing.attributes
    copies = np.arange(instance_count(file, node))
    return world @ _compose(
        *(
            file.values(attributes[name], (len(default),), copies)
            if name in attributes
            else np.broadcast_to(default, (len(copies), len(default)))
            for name, default in _IDENTITY.items()
        )
    )


def _roots(file: GltfFile) -> list[int]:
    nodes, children = file.document.nodes, set()
    for node in nodes:
        for child in node.children:
            file.item(nodes, child, "node")
            if child in children:
                raise file.context.error(f"node {child} has two parents, or is in a loop")
            children.add(child)
    return [index for index in range(len(nodes)) if index not in children]


def _walk(file: GltfFile, roots: list[int], *, visible_only: bool = False) -> list[int]:
    """Parents before their children."""
    order, waiting = [], list(roots)
    for index in waiting:
        node = file.document.nodes[index]
        visibility = node.extensions.visibility
        if visibility is None or visibility.visible or not visible_only:
            order.append(index)
            waiting += node.children
    return order


def _compose(translations: Array, quaternions: Array, scales: Array) -> Doubles:
    x, y, z, w = quaternions.astype(np.float64).T
    s = np.nan_to_num(2 / (x * x + y * y + z * z + w * w), posinf=0)
    rotations = np.array(
        [
            [1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w)],
            [s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w)],
            [s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y)],
        ]
    ).transpose(2, 0, 1)
    matrices = np.tile(np.eye(4), (len(rotations), 1, 1))
    matrices[:, :3, :3] = rotations * scales[:, None, :]
    matrices[:, :3, 3] = translations
    return matrices
