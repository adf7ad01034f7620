"""Each shading's frame time on this device, with the light moving."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from es_lighting.analysis.measure.results import DeviceFacts
from es_lighting.analysis.measure.sweeps.light_paths import main_light, path_of
from es_lighting.analysis.measure.timing import Drawing, Timing, time_in_turns
from es_lighting.analysis.progress import with_progress
from es_lighting.formats.geometries import geometries_of
from es_lighting.formats.scenes.overrides import with_settings
from es_lighting.formats.scenes.storage import bounds_of
from es_lighting.gles.textures import Size
from es_lighting.renderer.builder import Options
from es_lighting.renderer.play.resources import headless_resources
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading

_POSES = 24
_SWING = 0.03  # of the light's whole path, each way: the picture stays the scene's own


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
    device: DeviceFacts
    scenes: tuple[SceneTimes, ...]


def bench(scenes: Mapping[str, Scene], size: Size, shadings: Sequence[Shading]) -> Benchmark:
    results = []
    with headless_resources() as resources:
        for name in with_progress(list(scenes), "Timing"):
            poses = swinging(scenes[name])
            scene_renderers = {shading: SceneRenderer(resources) for shading in shadings}
            draws = [
                _playing(scene_renderers[each], poses, size, Options(each)) for each in shadings
            ]
            timings = dict(zip(shadings, time_in_turns(draws), strict=True))
            resources.context.check()
            for scene_renderer in scene_renderers.values():
                scene_renderer.close()
            results.append(_scene_times(name, scenes[name], timings))
        return Benchmark(size, DeviceFacts.of(resources.context.device), tuple(results))


def swinging(scene: Scene) -> list[Scene]:
    """A loop of poses in which no frame can reuse a shadow map or a choice of auto shading's."""
    bounds, main = bounds_of(scene), main_light(scene.lights)
    moving = [at for at, light in enumerate(scene.lights) if at == main or light.shadows]
    paths = [path_of(scene, at, bounds) for at in moving]
    poses = []
    for pose in range(_POSES):
        swing = _SWING * math.sin(math.tau * pose / _POSES)
        moves = (path.settings_at(path.present + swing * (path.high - path.low)) for path in paths)
        poses.append(with_settings(scene, itertools.chain.from_iterable(moves)))
    return poses


def _playing(
    scene_renderer: SceneRenderer, poses: list[Scene], size: Size, options: Options
) -> Drawing:
    loop = itertools.cycle(poses)
    return lambda: scene_renderer.draw(next(loop), size, options)


def _scene_times(name: str, scene: Scene, timings: dict[Shading, Timing]) -> SceneTimes:
    return SceneTimes(
        scene=name,
        triangles=sum(geometry.triangles for geometry in geometries_of(scene.objects)),
        shadings={shading: FrameTime(t.frame_ms, t.spread_ms) for shading, t in timings.items()},
    )
