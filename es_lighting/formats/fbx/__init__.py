"""FBX, binary or text, through ufbx."""

from dataclasses import replace

import numpy as np

from es_lighting.formats.fbx import schema
from es_lighting.formats.fbx.animation import read_clips, shape_weights
from es_lighting.formats.fbx.lights_and_cameras import read_cameras, read_lights
from es_lighting.formats.fbx.materials import Materials
from es_lighting.formats.fbx.meshes import matrix, read_mesh, skinned
from es_lighting.formats.fbx.process import parse
from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.corners import Joint
from es_lighting.formats.models.node_tree import make_nodes
from es_lighting.formats.models.primitive import Appearance, Asset, Primitive


def read(data: bytes, context: LoadContext) -> Asset:
    scene = parse(data, context)
    context.skipped.update(scene.skipped)
    for each in scene.damage:
        context.warn(f"it is damaged in places ({each.lower()}), so parts may look wrong.")
    visible = _visibility(scene.nodes)
    morphed = {
        at: mesh
        for at, node in enumerate(scene.nodes)
        if node.mesh >= 0 and (mesh := scene.meshes[node.mesh])
        if any(channel.shapes for channel in mesh.channels)
    }
    weights = {
        at: np.hstack([shape_weights(each, np.array([each.weight]))[0] for each in mesh.channels])
        for at, mesh in morphed.items()
    }
    transforms = np.array([each.transform for each in scene.nodes])
    nodes = make_nodes(
        context,
        [each.name for each in scene.nodes],
        [each.parent for each in scene.nodes],
        (transforms[:, :3], transforms[:, 3:7], transforms[:, 7:]),
        visible=visible,
        weights=weights,
    )
    primitives = _primitives(scene, context)
    clips = read_clips(scene, morphed)
    lights, cameras = read_lights(scene, nodes, context), read_cameras(scene, nodes)
    return Asset(primitives, nodes, clips, lights, cameras)


def _visibility(nodes: list[schema.Node]) -> list[bool]:
    """Here a hidden node always hides its descendants, where in FBX they may opt out.

    The hidden ancestors of one that does are made visible, and lose their meshes instead.
    """
    shown: list[bool] = []
    for node in nodes:  # parents come first
        inherits = node.inherits_visibility and node.parent >= 0
        shown.append(node.visible and (not inherits or shown[node.parent]))
    needed = list(shown)
    for at, node in reversed(list(enumerate(nodes))):
        if needed[at] and node.parent >= 0:
            needed[node.parent] = True
        if needed[at] and not shown[at]:
            node.mesh = -1
    return [
        needed[at] if node.parent < 0 or needed[node.parent] else node.visible
        for at, node in enumerate(nodes)
    ]


def _primitives(scene: schema.Scene, context: LoadContext) -> list[Primitive]:
    """Nodes share a mesh if they give it the same materials."""
    users: dict[tuple[int, ...], list[int]] = {}
    for at, node in enumerate(scene.nodes):
        if node.mesh >= 0:
            users.setdefault((node.mesh, *node.materials), []).append(at)
    materials, plain, primitives, count = Materials(scene, context), Appearance(), [], 0
    for (index, *slots), nodes in users.items():
        mesh = scene.meshes[index]
        if not (mesh and (built := read_mesh(mesh, [*map(materials.get, slots)], plain, context))):
            continue
        primitive, sources = built
        count += len(primitive.triangles) * (len(nodes) if mesh.clusters else 1)
        context.check_triangle_count(count)
        matrices = np.array([matrix(scene.nodes[at].geometry_matrix) for at in nodes])
        if not mesh.clusters:
            transforms = None if (matrices == np.eye(4)).all() else matrices
            primitives.append(replace(primitive, nodes=np.array(nodes), transforms=transforms))
            continue
        for at, own in zip(nodes, matrices, strict=True):
            bent = skinned(primitive, sources, mesh, Joint(at, own), context)
            primitives.append(replace(bent, nodes=np.array([at])))
    return primitives
