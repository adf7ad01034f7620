"""The scene for a model opened by itself: framed, with key, fill and environment light."""

from pathlib import Path

from es_lighting.formats.geometries import geometries_of
from es_lighting.formats.models import Model
from es_lighting.scene.framing import as_tuple, axes_of, best_direction, framed
from es_lighting.scene.pose import ScenePose
from es_lighting.scene.types import Camera, Light, Object, RenderSettings, Scene
from es_lighting.scene.values import Unplaced

_STUDIO = "builtin:textures/studio.hdr"
_FILL = 0.15


def scene_for_model(file: Path) -> Scene:
    objects = [Object(model=str(file.absolute()))]
    (geometry,) = geometries = geometries_of(objects)
    bounds = ScenePose(objects, geometries).bounds
    camera = Camera(direction=best_direction(Camera().up, bounds), fov=35)
    right, up, forward = axes_of(framed(camera, bounds))
    assert isinstance(geometry.source, Model)
    if geometry.source.suffix in (".gltf", ".glb"):  # whose colours are linear
        render = RenderSettings(color_space="srgb", specular_model="ggx", environment_light=0.65)
        key = 0.7
    else:
        render = RenderSettings(environment_light=0.35)
        key = 0.68
    render.background, render.environment = 0.16, _STUDIO
    from_the_right = 0.6 * forward - right - 0.1 * up
    x, y, z = (round(part, 3) for part in as_tuple(from_the_right))
    lights = [
        Light(type="point", position=Unplaced((0.0, 0.0, 0.0)), diffuse=key, specular=key),
        Light(type="directional", direction=(x, y, z), diffuse=_FILL, specular=_FILL),
    ]
    return Scene(title=file.name, render=render, camera=camera, lights=lights, objects=objects)
