"""The scene for a model opened by itself: framed, lit and exposed."""

import copy
from pathlib import Path

import numpy as np

from es_lighting.errors import notice
from es_lighting.formats.models import Model, load_model
from es_lighting.formats.scenes.metering import albedos, irradiance, level_of, seen_by, walls_around
from es_lighting.formats.scenes.motion_flags import MotionFlags, camera_number, check_clip
from es_lighting.scene import limits
from es_lighting.scene.framing import as_tuple, axes_of, best_direction, framed
from es_lighting.scene.geometry import Geometry
from es_lighting.scene.main_body import main_bounds
from es_lighting.scene.nodes import ROOT
from es_lighting.scene.pose import ScenePose
from es_lighting.scene.surface import Surface, sample_surface
from es_lighting.scene.types import Camera, Light, Object, RenderSettings, Scene
from es_lighting.scene.values import Unplaced

_NAME = "model"  # of its object
_STUDIO = "builtin:textures/studio.hdr"
_FILL = 0.15
_WHITE = 1.0  # what a white surface is exposed to where it is well lit
_SAMPLES, _FEW_SAMPLES = 20_000, 512
_MAX_CAMERAS_TRIED = 64
_MIN_ROOM = 1.5  # metres, each way
_ROOM_VIEW = (0.85, 0.6, 0.93), (0.45, 0.35, 0.4)  # the eye and target, in shares of its box


def scene_for_model(file: Path, flags: MotionFlags) -> Scene:
    model = load_model(file.absolute())
    obj = Object(model=str(file.absolute()), name=_NAME)
    pose = ScenePose([copy.copy(obj)], [Geometry(model, 1)])
    if flags.animation is not None:
        check_clip(flags.animation, [model])
        obj.animation = flags.animation
    elif flags.time is not None and model.clips:
        obj.animation = model.clips[0].name

    lights = _own_lights(file, obj, model, pose)
    is_staged = bool(lights or model.cameras)
    surface = sample_surface(model, _SAMPLES if is_staged else _FEW_SAMPLES, coarse=not is_staged)
    if flags.camera is None:
        camera = _first_view(obj, model, pose, pose.world_lights(lights), surface)
    else:
        camera = camera_of(obj, model, camera_number(flags.camera, [model]))
    view = framed(pose.world_camera(camera), pose.bounds)
    if camera.position is None and main_bounds(model, np.eye(4)):
        notice(f"{file}: a few specks lie far from the rest of it, and are left out of the view.")

    render = RenderSettings(background=0.16, environment=_STUDIO)
    if model.suffix in (".gltf", ".glb"):  # whose colours are linear
        render.color_space, render.specular_model = "srgb", "ggx"
    if lights:
        _expose_for_own_lights(render, pose.world_lights(lights), seen_by(view, surface))
    else:
        lights = _light_as_in_a_studio(render, view, surface)
    if all(part.material.unlit for part in model.parts):  # its colours are final
        render.exposure = 1.0
    else:
        render.tone_mapping = "neutral"
    scene = Scene(title=file.name, render=render, camera=camera, lights=lights, objects=[obj])
    scene.time = flags.time or 0.0
    return scene


def camera_of(obj: Object, model: Model, index: int) -> Camera:
    """One of the model's cameras, hung from its node in `obj`, which must have a name.

    Its target, which the window orbits, is as far off as the middle of the model.
    """
    node, _, own = model.cameras[index]
    camera, matrix = copy.copy(own), model.nodes.saved_matrices[node]
    camera.parent = _parent(obj, model, node)
    bounds = ScenePose([Object(model="")], [Geometry(model, 1)]).bounds
    eye = np.array(own.position)
    ahead = np.array(own.target) - eye
    step = matrix[:3, :3] @ ahead
    if length := float(np.linalg.norm(step)):
        depth = (bounds.centre - matrix[:3, :3] @ eye - matrix[:3, 3]) @ step / length
        steps = min(max(depth, bounds.radius / 4) / length, limits.MAGNITUDE / 2)
        camera.target = tuple((eye + ahead * max(steps, 1e-6)).tolist())
    return camera


def _parent(obj: Object, model: Model, node: int) -> str:
    assert obj.name is not None
    return obj.name if node == ROOT else f"{obj.name}/{model.nodes.names[node]}"


def _own_lights(file: Path, obj: Object, model: Model, pose: ScenePose) -> list[Light]:
    lights = []
    for node, light in model.lights:
        lights.append(light := copy.copy(light))
        light.parent = _parent(obj, model, node)

    def strength(light: Light) -> float:
        """At a distance like the model's size."""
        falls_off = light.type != "directional" and light.attenuation[2]
        return level_of(light) / (pose.bounds.radius**2 if falls_off else 1)

    strengths = np.array([strength(light) for light in pose.world_lights(lights)])
    if (shining := np.count_nonzero(strengths)) > limits.LIGHTS:
        notice(
            f"{file}: it has {shining:,} lights, and only the strongest {limits.LIGHTS} are used."
        )
    kept = np.argsort(-strengths, kind="stable")[: min(shining, limits.LIGHTS)]
    return [lights[at] for at in sorted(kept)]


def _first_view(
    obj: Object, model: Model, pose: ScenePose, lights: list[Light], surface: Surface
) -> Camera:
    """From outside, unless it is a room or its lamps light nothing that can be seen from there."""
    for index, (node, _, camera) in enumerate(model.cameras[:_MAX_CAMERAS_TRIED]):
        eye = model.nodes.saved_matrices[node, :3] @ (*(camera.position or (0, 0, 0)), 1)
        if walls_around(eye, surface) is not None:
            return camera_of(obj, model, index)
    outside = Camera(direction=best_direction(Camera().up, pose.bounds), fov=35)
    if not (lamps := [light for light in lights if light.type != "directional"]):
        return outside
    light = irradiance(lamps, seen_by(framed(outside, pose.bounds), surface))
    if np.count_nonzero(light) > len(light) / 4:
        return outside
    if model.cameras:
        return camera_of(obj, model, 0)
    for lamp in sorted(lamps, key=level_of, reverse=True):
        walls = walls_around(np.array(lamp.position), surface)
        if walls is not None and (size := np.ptp(walls, axis=0)).min() > _MIN_ROOM:
            eye, target = walls.min(axis=0) + size * _ROOM_VIEW
            return Camera(position=tuple(eye.tolist()), target=tuple(target.tolist()), fov=60)
    return outside


def _expose_for_own_lights(render: RenderSettings, lights: list[Light], seen: Surface) -> None:
    """The environment stands in for bounced light, and gives metal something to mirror."""
    light = irradiance(lights, seen)
    if light.any():
        # Tone mapping can hold a small pool of light that is well over white.
        bright, brightest = np.quantile(light[light > 0], [0.85, 0.98])
        exposure = _WHITE / max(bright, brightest / 2.5)
        fill = float(np.interp(np.minimum(light * exposure, 1).mean(), [0.1, 0.4], [0.35, 0.15]))
    else:  # the environment is all that shows it
        exposure, fill = 1 / max(1.0, *map(level_of, lights)), 0.9
    render.exposure = _rounded(min(max(exposure, 1 / limits.MAGNITUDE), limits.MAGNITUDE))
    render.environment_light = _rounded(fill / render.exposure)


def _light_as_in_a_studio(render: RenderSettings, view: Camera, surface: Surface) -> list[Light]:
    """Sets the environment light and the exposure, and returns a key light and a fill light."""
    is_srgb = render.color_space == "srgb"
    key, environment = (0.7, 0.65) if is_srgb else (0.68, 0.35)
    render.environment_light = environment
    if len(surface.positions):
        palest = float(np.quantile(albedos(surface, srgb=is_srgb), 0.9))
        render.exposure = _rounded(_WHITE / max(palest * (key + _FILL + environment), _WHITE))
    right, up, forward = axes_of(view)
    from_the_right = 0.6 * forward - right - 0.1 * up
    x, y, z = (round(part, 3) for part in as_tuple(from_the_right))
    return [
        Light(type="point", position=Unplaced((0.0, 0.0, 0.0)), diffuse=key, specular=key),
        Light(type="directional", direction=(x, y, z), diffuse=_FILL, specular=_FILL),
    ]


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")
