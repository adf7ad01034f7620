"""FBX's lights, which face along -Y, and its cameras, which face along +X."""

from es_lighting.formats.fbx import schema
from es_lighting.formats.models import phong
from es_lighting.formats.models.context import LoadContext
from es_lighting.scene.model import ModelCamera, ModelLight
from es_lighting.scene.types import Camera, Light

_ORIGIN = (0.0, 0.0, 0.0)


def read_lights(scene: schema.Scene, context: LoadContext) -> list[ModelLight]:
    return [
        ModelLight(node, _light(each, scene.metres, context))
        for each in scene.lights
        if each.cast_light
        for node in each.nodes
    ]


def read_cameras(scene: schema.Scene) -> list[ModelCamera]:
    cameras = []
    for each in scene.cameras:
        camera = Camera(position=_ORIGIN, target=(1.0, 0.0, 0.0), near=each.near, far=each.far)
        if each.ortho_height is None:
            camera.fov = each.fov
        else:
            camera.ortho_height = each.ortho_height
        cameras += [ModelCamera(node, scene.nodes[node].name, camera) for node in each.nodes]
    return cameras


def _light(source: schema.Light, metres: float, context: LoadContext) -> Light:
    level = source.intensity
    light = Light(
        type="directional", color=phong.color(source.color), diffuse=level, specular=level
    )
    if source.type in ("directional", "spot"):
        light.direction = (0.0, -1.0, 0.0)
    if source.type == "directional":
        return light
    light.type, light.position = "point", _ORIGIN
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
