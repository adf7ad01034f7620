"""Which pictures of a comparison are worth showing."""

from collections.abc import Iterator

from es_lighting.analysis.measure.pair import Capture, ComparisonRun
from es_lighting.analysis.measure.results import (
    DetailStep,
    DetailSweep,
    Sweep,
    WorstCaseStep,
    all_sweeps,
)
from es_lighting.analysis.measure.sweeps.detail import with_details
from es_lighting.analysis.report.text import formatting
from es_lighting.formats.scenes.overrides import with_settings
from es_lighting.progress import with_progress


def key_captures(run: ComparisonRun) -> list[Capture]:
    """The scene as it is, and the step of each sweep that the verdict is about."""
    captures = [run.pair.capture(run.scene, "As written")]
    for sweep in all_sweeps(run.result):
        if not isinstance(sweep, DetailSweep):
            if sweep.worst.max_error:
                name = "Worst moment" if sweep.kind == "motion" else f"Worst {sweep.kind}"
                captures.append(_capture_of(run, sweep, sweep.worst, name))
        elif (step := sweep.enough or sweep.steps[-1]) is not sweep.steps[0]:
            name = "First good detail" if sweep.enough else "Finest detail"
            captures.append(_capture_of(run, sweep, step, name))
    return captures


def sweep_captures(run: ComparisonRun, sweep: Sweep) -> Iterator[Capture]:
    steps: tuple[WorstCaseStep | DetailStep, ...] = sweep.steps
    for step in with_progress(steps, "Drawing the animation"):
        yield _capture_of(run, sweep, step, sweep.kind.capitalize())


def _capture_of(
    run: ComparisonRun, sweep: Sweep, step: WorstCaseStep | DetailStep, name: str
) -> Capture:
    if isinstance(step, DetailStep):
        caption = f"{name}: {formatting.details_of(step)} ({step.triangles:,} triangles)"
        return run.pair.capture(with_details(run.scene, step.detail), caption)
    assert not isinstance(sweep, DetailSweep)
    caption = f"{name}: {formatting.step_label(sweep, step)}"
    return run.pair.capture(with_settings(run.scene, step.settings), caption)
