"""The error at moments throughout a scene's animation clips."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from es_lighting.analysis.clips import idle_models, playing_durations
from es_lighting.analysis.measure.pair import RendererPair
from es_lighting.analysis.measure.results import MotionStep, MotionSweep
from es_lighting.analysis.measure.sweeps.settings import pinned_default_light
from es_lighting.formats.geometries import pose_scene
from es_lighting.formats.scenes.overrides import with_settings
from es_lighting.progress import with_progress
from es_lighting.scene.types import Scene

_MOMENTS_OF_A_CLIP, _FEWEST_OF_A_CLIP, _MOMENTS_IN_ALL = 24, 6, 96
_MOST_DURATIONS = _MOMENTS_IN_ALL // _FEWEST_OF_A_CLIP
_HALVINGS = 3  # of the gaps on either side of the worst moment


class Playback(NamedTuple):
    """One way to animate the scene."""

    clip: str | None  # None for the clips that the scene itself plays
    settings: tuple[str, ...]
    durations: tuple[float, ...]


def playbacks_of(scenes: Iterable[Scene], *, is_lone_model: bool) -> list[Playback]:
    """The clips that these scenes play. If a model opened by itself plays none, each of its own."""
    poses = list(map(pose_scene, scenes))
    if durations := sorted(set[float]().union(*map(playing_durations, poses)), reverse=True):
        return [Playback(None, (), tuple(durations[:_MOST_DURATIONS]))]
    return [
        Playback(clip.name or str(number), (f"objects.{at}.animation={number}",), (clip.duration,))
        for at, model in (idle_models(poses[0]) if is_lone_model else {}).items()
        for number, clip in enumerate(model.clips)
        if clip.duration
    ]


def sweep_motion(pair: RendererPair, scene: Scene, playbacks: Sequence[Playback]) -> MotionSweep:
    pinned = pinned_default_light(scene) if playbacks[0].settings else ()

    def step_at(playback: Playback, time: float) -> MotionStep:
        settings = *playback.settings, f"time={time!r}", *pinned
        difference = pair.difference(with_settings(scene, settings))
        return MotionStep(**vars(difference), clip=playback.clip, time=time, settings=settings)

    share = _MOMENTS_IN_ALL // sum(len(each.durations) for each in playbacks)
    count = min(max(share, _FEWEST_OF_A_CLIP), _MOMENTS_OF_A_CLIP)
    moments = [(each, time) for each in playbacks for time in _times(each.durations, count)]
    steps = [step_at(*moment) for moment in with_progress(moments, "Playing the animation")]

    at = min(range(len(steps)), key=lambda at: steps[at].psnr_db)
    worst, (playback, _) = steps[at], moments[at]
    for halving in range(1, 1 + _HALVINGS):
        gap = min(playback.durations) / count / 2**halving
        times = (_rounded(worst.time + side * gap) for side in (-1, 1))
        nearby = (step_at(playback, time) for time in times if time > 0)
        worst = min(worst, *nearby, key=lambda step: step.psnr_db)
    if worst is not steps[at]:
        steps.insert(at + (worst.time > steps[at].time), worst)
    return MotionSweep("motion", worst, tuple(steps))


def _times(durations: Iterable[float], count: int) -> list[float]:
    """Evenly through each: the longest one's moments may all catch a shorter one in one pose."""
    return sorted({_rounded(each * at / count) for each in durations for at in range(count)})


def _rounded(time: float) -> float:
    return float(f"{time:.4g}")
