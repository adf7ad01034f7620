"""The lights (KHR_lights_punctual) and cameras of a glTF file's nodes. Both face along -Z."""

import math

from es_lighting.formats.gltf.file import GltfFile
from es_lighting.formats.gltf.schema import PunctualLight, name_of
from es_lighting.scene.model import ModelCamera, ModelLight
from es_lighting.scene.types import Camera, Light

_FORWARD = (0.0, 0.0, -1.0)


def read_lights(file: GltfFile, nodes: list[int]) -> list[ModelLight]:
    known, lights = file.document.extensions.punctual.lights, []
    for node in nodes:
        if (reference := file.document.nodes[node].extensions.light) is None:
            continue
        if 0 <= reference.light < len(known) and (light := _light(known[reference.light])):
            lights.append(ModelLight(node, light))
        else:
            file.context.warn(f"light {reference.light} is missing, or of an unknown type.")
    return lights


def read_cameras(file: GltfFile, nodes: list[int]) -> list[ModelCamera]:
    """In the order of the file's cameras."""
    document, cameras = file.document, []
    users = ((index, node) for node in nodes if (index := document.nodes[node].camera) is not None)
    for index, node in sorted(users):
        source = document.cameras[index] if 0 <= index < len(document.cameras) else None
        if source is None or (lens := source.perspective or source.orthographic) is None:
            file.context.warn(f"camera {index} is missing, or of an unknown type.")
            continue
        camera = Camera(target=_FORWARD, near=lens.znear, far=lens.zfar)
        if source.orthographic and (source.type == "orthographic" or not source.perspective):
            camera.ortho_height = 2 * abs(source.orthographic.ymag)
        else:
            camera.fov = math.degrees(lens.yfov)
        cameras.append(ModelCamera(node, name_of(source) or name_of(document.nodes[node]), camera))
    return cameras


def _light(source: PunctualLight) -> Light | None:
    # glTF's diffuse BRDF has a factor of 1 / π, which ours leaves to the light.
    level = source.intensity / math.pi
    light = Light(type="directional", color=source.color, diffuse=level, specular=level)
    if source.type != "point":
        light.direction = _FORWARD
    if source.type == "directional":
        return light
    light.type = "point"
    light.attenuation, light.range = (0.0, 0.0, 1.0), source.range
    if source.type == "spot":
        light.type, light.squared_edge = "spot", True
        light.inner_angle = math.degrees(source.spot.inner_cone_angle)
        light.outer_angle = math.degrees(source.spot.outer_cone_angle)
    return light if source.type == light.type else None
