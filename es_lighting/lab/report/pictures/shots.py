"""Which pictures of a comparison are worth showing."""

from collections.abc import Iterator

from es_lighting.formats.scenes.overrides import with_settings
from es_lighting.lab.measure.pair import Shot, Study
from es_lighting.lab.measure.results import DetailStep, LightStep, LightSweep
from es_lighting.lab.measure.sweeps.detail import with_details
from es_lighting.lab.progress import with_progress
from es_lighting.lab.report.text import formatting


def key_shots(study: Study) -> list[Shot]:
    """The scene as it is, and the step of a sweep that the verdict is about."""
    shots = [study.pair.shot(study.scene, "As written")]
    sweep = study.result.sweep
    if isinstance(sweep, LightSweep):
        if sweep.worst.max_error:
            shots.append(_shot_of(study, sweep.worst, "Worst light"))
    elif sweep and (step := sweep.enough or sweep.steps[-1]) is not sweep.steps[0]:
        shots.append(
            _shot_of(study, step, "First good detail" if sweep.enough else "Finest detail")
        )
    return shots


def sweep_shots(study: Study) -> Iterator[Shot]:
    sweep = study.result.sweep
    assert sweep is not None
    steps: tuple[LightStep | DetailStep, ...] = sweep.steps
    for step in with_progress(steps, "Drawing the animation"):
        yield _shot_of(study, step, sweep.kind.capitalize())


def _shot_of(study: Study, step: LightStep | DetailStep, name: str) -> Shot:
    if isinstance(step, DetailStep):
        caption = f"{name}: {formatting.details_of(step)} ({step.triangles:,} triangles)"
        return study.pair.shot(with_details(study.scene, step.detail), caption)
    sweep = study.result.sweep
    assert isinstance(sweep, LightSweep)
    caption = f"{name}: {formatting.place_of(sweep, step)}"
    return study.pair.shot(with_settings(study.scene, step.settings), caption)
