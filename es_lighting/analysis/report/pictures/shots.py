"""Which pictures of a comparison are worth showing."""

from collections.abc import Iterator

from es_lighting.analysis.measure.pair import Shot, Study
from es_lighting.analysis.measure.results import DetailStep, DetailSweep, LightStep, Sweep, ViewStep
from es_lighting.analysis.measure.sweeps.detail import with_details
from es_lighting.analysis.progress import with_progress
from es_lighting.analysis.report.text import formatting
from es_lighting.formats.scenes.overrides import with_settings


def key_shots(study: Study) -> list[Shot]:
    """The scene as it is, and the step of each sweep that the verdict is about."""
    shots = [study.pair.shot(study.scene, "As written")]
    for sweep in study.result.sweeps:
        if not isinstance(sweep, DetailSweep):
            if sweep.worst.max_error:
                shots.append(_shot_of(study, sweep, sweep.worst, f"Worst {sweep.kind}"))
        elif (step := sweep.enough or sweep.steps[-1]) is not sweep.steps[0]:
            name = "First good detail" if sweep.enough else "Finest detail"
            shots.append(_shot_of(study, sweep, step, name))
    return shots


def sweep_shots(study: Study, sweep: Sweep) -> Iterator[Shot]:
    steps: tuple[LightStep | ViewStep | DetailStep, ...] = sweep.steps
    for step in with_progress(steps, "Drawing the animation"):
        yield _shot_of(study, sweep, step, sweep.kind.capitalize())


def _shot_of(
    study: Study, sweep: Sweep, step: LightStep | ViewStep | DetailStep, name: str
) -> Shot:
    if isinstance(step, DetailStep):
        caption = f"{name}: {formatting.details_of(step)} ({step.triangles:,} triangles)"
        return study.pair.shot(with_details(study.scene, step.detail), caption)
    assert not isinstance(sweep, DetailSweep)
    caption = f"{name}: {formatting.place_of(sweep, step)}"
    return study.pair.shot(with_settings(study.scene, step.settings), caption)
