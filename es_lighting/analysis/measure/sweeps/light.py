"""The error at each place of a moving light. A highlight that falls between vertices flickers."""

import numpy as np

from es_lighting.analysis.measure.pair import RendererPair
from es_lighting.analysis.measure.results import LightStep, LightSweep
from es_lighting.analysis.measure.sweeps.light_paths import main_light, path_of
from es_lighting.errors import InputError
from es_lighting.formats.geometries import pose_scene
from es_lighting.formats.scenes.overrides import with_settings
from es_lighting.progress import with_progress
from es_lighting.scene.types import Scene

_STEPS = 41  # 40 gaps divide a slider's round numbers evenly


def check_has_light(scene: Scene) -> None:
    if not scene.lights:
        raise InputError("sweep: this scene has no light to move. Add one, or sweep the detail.")


def sweep_light(pair: RendererPair, scene: Scene) -> LightSweep:
    pose = pose_scene(scene)
    index = main_light(pose.world_lights(scene.lights))
    path = path_of(scene, index, pose.bounds)
    steps = []
    for fraction in with_progress(np.linspace(0, 1, _STEPS).tolist(), "Moving the light"):
        value = _rounded(path.low + fraction * (path.high - path.low), path.high - path.low)
        settings = path.settings_at(value)
        difference = pair.difference(with_settings(scene, settings))
        steps.append(LightStep(**vars(difference), value=value, settings=settings))
    worst = min(steps, key=lambda step: step.psnr_db)
    return LightSweep("light", index, path.parameter, worst, tuple(steps))


def _rounded(value: float, span: float) -> float:
    """0.2 rather than 0.20000000000000018."""
    return round(value, 6 - int(np.log10(span))) + 0.0
