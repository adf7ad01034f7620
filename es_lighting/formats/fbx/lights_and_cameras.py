"""FBX's lights, which face along -Y, and its cameras, which face along +X."""

import numpy as np

from es_lighting.formats.fbx import schema
from es_lighting.formats.models import phong
from es_lighting.formats.models.context import LoadContext
from es_lighting.scene.model import ModelCamera, ModelLight
from es_lighting.scene.nodes import Nodes
from es_lighting.scene.types import Camera, Light
from es_lighting.scene.values import Vec3


def read_lights(scene: schema.Scene, nodes: Nodes, context: LoadContext) -> list[ModelLight]:
    lights = []
    for each, node in ((e, node) for e in scene.lights if e.cast_light for node in e.nodes):
        light = _light(each, scene.metres, context)
        if light.direction and (aim := _aim(scene, nodes, node)):
            light.direction = aim[0]
        lights.append(ModelLight(node, light))
    return lights


def read_cameras(scene: schema.Scene, nodes: Nodes) -> list[ModelCamera]:
    cameras = []
    for each, node in ((e, node) for e in scene.cameras for node in e.nodes):
        camera = Camera(target=(1.0, 0.0, 0.0), near=each.near, far=each.far)
        if aim := _aim(scene, nodes, node):
            camera.target, camera.up = aim
        if each.ortho_height is None:
            camera.fov = each.fov
        else:
            camera.ortho_height = each.ortho_height
        cameras.append(ModelCamera(node, scene.nodes[node].name, camera))
    return cameras


def _aim(scene: schema.Scene, nodes: Nodes, node: int) -> tuple[Vec3, Vec3] | None:
    """Where its target is in the saved pose, and which way is up, in the node's coordinates."""
    target, world = scene.targets.get(node, -1), nodes.saved_matrices
    if target < 0 or not abs(np.linalg.det(world[node])) > 0:
        return None
    inverse = np.linalg.inv(world[node])
    (x, y, z), (a, b, c) = (inverse[:3] @ world[target, :, 3]).tolist(), inverse[:3, 1].tolist()
    return (x, y, z), (a, b, c)


def _light(source: schema.Light, metres: float, context: LoadContext) -> Light:
    level = source.intensity
    light = Light(
        type="directional", color=phong.color(source.color), diffuse=level, specular=level
    )
    if source.type in ("directional", "spot"):
        light.direction = (0.0, -1.0, 0.0)
    if source.type == "directional":
        return light
    light.type = "point"
    if source.type == "spot":
        light.type = "spot"
        light.inner_angle, light.outer_angle = source.inner_angle / 2, source.outer_angle / 2
    elif source.type != "point":
        context.note_fallback("area and volume lights shine as points")
    if source.decay == 3:
        context.note_fallback("lights with cubic decay fade with the square of the distance")
    if source.decay:  # the intensity is that at one metre
        light.attenuation = (0, metres, 0) if source.decay == 1 else (0, 0, metres * metres)
    return light
