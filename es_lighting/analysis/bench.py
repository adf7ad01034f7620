"""Each shading's frame time on this device, with the light moving and the clips playing."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from es_lighting.analysis.measure.results import DeviceInfo
from es_lighting.analysis.measure.sweeps.detail import triangles_of
from es_lighting.analysis.measure.sweeps.light_paths import main_light, path_of
from es_lighting.analysis.measure.timing import DrawFunction, Timing, time_interleaved
from es_lighting.formats.geometries import pose_scene
from es_lighting.formats.scenes.overrides import with_settings
from es_lighting.gles.textures import Size
from es_lighting.progress import with_progress
from es_lighting.renderer.builder import Options
from es_lighting.renderer.play.resources import headless_resources
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading

_FRAMES = 24
_SWING = 0.03  # a small share of the light's path, so that the picture hardly changes


@dataclass(frozen=True)
class FrameTime:
    frame_ms: float
    frame_spread_ms: float


@dataclass(frozen=True)
class SceneTimes:
    scene: str
    triangles: int
    shadings: dict[Shading, FrameTime]


@dataclass(frozen=True)
class Benchmark:
    """Every field, here and above, is a JSON key."""

    size: Size
    device: DeviceInfo
    scenes: tuple[SceneTimes, ...]


def bench(scenes: Mapping[str, Scene], size: Size, shadings: Sequence[Shading]) -> Benchmark:
    results = []
    with headless_resources() as resources:
        for name in with_progress(list(scenes), "Timing"):
            frames = moving_light_frames(scenes[name])
            scene_renderers = {shading: SceneRenderer(resources) for shading in shadings}
            draws = [
                _draw_function(scene_renderers[each], frames, size, Options(each))
                for each in shadings
            ]
            timings = dict(zip(shadings, time_interleaved(draws), strict=True))
            resources.context.check()
            for scene_renderer in scene_renderers.values():
                scene_renderer.close()
            results.append(_scene_times(name, scenes[name], timings))
        return Benchmark(size, DeviceInfo.of(resources.context.device), tuple(results))


def moving_light_frames(scene: Scene) -> list[Scene]:
    """A loop of scenes in which no frame can reuse a pose, a shadow map or auto's choices."""
    pose = pose_scene(scene)
    bounds, main = pose.bounds, main_light(pose.world_lights(scene.lights))
    moving = [at for at, light in enumerate(scene.lights) if at == main or light.shadows]
    paths = [path_of(scene, at, bounds) for at in moving]
    frames = []
    for frame in range(_FRAMES):
        swing = _SWING * math.sin(math.tau * frame / _FRAMES)
        moves = (path.settings_at(path.current + swing * (path.high - path.low)) for path in paths)
        time = [f"time={scene.time + pose.duration * frame / _FRAMES}"] * bool(pose.duration)
        frames.append(with_settings(scene, itertools.chain(*moves, time)))
    return frames


def _draw_function(
    scene_renderer: SceneRenderer, frames: list[Scene], size: Size, options: Options
) -> DrawFunction:
    loop = itertools.cycle(frames)
    return lambda: scene_renderer.draw(next(loop), size, options)


def _scene_times(name: str, scene: Scene, timings: dict[Shading, Timing]) -> SceneTimes:
    return SceneTimes(
        scene=name,
        triangles=sum(map(triangles_of, pose_scene(scene).drawables)),
        shadings={shading: FrameTime(t.frame_ms, t.spread_ms) for shading, t in timings.items()},
    )
