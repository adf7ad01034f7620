"""A comparison's figures as rows of text, for the terminal and the page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from es_lighting.analysis.measure.difference import TOLERANCE, Difference, plain_words
from es_lighting.analysis.measure.results import (
    Comparison,
    DetailSweep,
    LightSweep,
    MotionStep,
    MotionSweep,
    SideResult,
    Sweep,
    ViewStep,
    ViewSweep,
    WorstCaseStep,
)
from es_lighting.analysis.report.text import formatting
from es_lighting.analysis.report.text.formatting import counted, decibels, milliseconds
from es_lighting.analysis.report.text.verdicts import names_of
from es_lighting.renderer.frequencies import Choice

_MAX_RANGES, _MAX_PARTS = 8, 6
_BRIEF_STEPS = 8
WORK_NOTE = (
    "Shader work counts instructions at flat rates for a vertex, a fragment and a light, which is "
    "enough to rank the sides. `cost --gpu` compiles the real shaders, so it counts more where "
    "they have GGX, maps, shadows or environment light: go by that for a frame rate."
)
_PSNR_HEAD = "PSNR", "To the eye"


@dataclass(frozen=True)
class Table:
    head: tuple[str, ...]
    rows: list[tuple[str, ...]]
    left_aligned: tuple[int, ...] = (0,)  # columns
    marked: int | None = None  # the row that the verdict is about


def sides_table(result: Comparison) -> Table:
    rows: list[tuple[str, ...]] = [
        (
            name,
            formatting.plain(side.label),
            milliseconds(side.frame_ms, side.frame_spread_ms),
            f"{side.triangles:,}",
            formatting.roughly(side.work),
        )
        for name, side in _named_sides(result)
    ]
    return Table(
        ("Side", "Drawn with", "Frame", "Triangles", "Shader work"), rows, left_aligned=(0, 1)
    )


def error_figures(result: Comparison) -> dict[str, str]:
    if result.inconclusive:
        return {"PSNR": "not measurable"}
    figures = {
        "PSNR": decibels(result.psnr_db),
        "To the eye": plain_words(result.psnr_db),
        "Worst pixel": counted(result.max_error, "level"),
        "Mean error": f"{result.mean_error:.2f} levels",
        f"Over {TOLERANCE} levels": f"{result.percent_different:.1f}%",
    }
    figures |= {} if result.flip is None else {"FLIP": f"{result.flip:.4f}"}
    return figures | {"Pixels covered": f"{result.covered_pixels:,}"}


def choices_tables(result: Comparison) -> Iterator[Table]:
    for name, side in _named_sides(result):
        rows: list[tuple[str, ...]] = [
            (
                str(Choice(chosen.shading, chosen.split)),
                f"{chosen.fragment_lights:g} / {chosen.vertex_lights:g}",
                f"{len(chosen.objects):,}",
                formatting.ranges(chosen.objects, _MAX_RANGES)
                + f": {formatting.listed(chosen.parts, _MAX_PARTS)}" * bool(chosen.parts),
            )
            for chosen in side.choices
        ]
        if rows:
            head = f"Auto's choice ({name})", "Lights at fragments / vertices", "Count", "Objects"
            yield Table(head, rows, left_aligned=(0, 3))


def sweep_table(result: Comparison, sweep: Sweep, *, brief: bool = False) -> Table:
    """A brief one holds the worst step, and a few that stand for the rest."""
    if isinstance(sweep, LightSweep | MotionSweep):
        return _steps_table(sweep, _brief_steps(sweep) if brief else sweep.steps)
    if isinstance(sweep, ViewSweep):
        return _view_table(sweep, worst_by_size(sweep) if brief else sweep.steps)
    return _detail_table(result, sweep)


def worst_by_size(sweep: ViewSweep) -> list[ViewStep]:
    sizes = groupby(sweep.steps, lambda step: step.pixels)
    return [min(steps, key=lambda step: step.psnr_db) for _, steps in sizes]


def _view_table(sweep: ViewSweep, steps: Sequence[ViewStep]) -> Table:
    rows: list[tuple[str, ...]] = [
        (
            formatting.step_label(sweep, step),
            *_psnr_cells(step),
            decibels(step.spread_db) if step.covered_pixels else "",
            str(step.max_error),
        )
        for step in steps
    ]
    head = "View", *_PSNR_HEAD, "Spread out", "Worst pixel"
    return Table(head, rows, (0, 2), steps.index(sweep.worst) if sweep.worst.max_error else None)


def worst_by_clip(sweep: MotionSweep) -> list[MotionStep]:
    clips = groupby(sweep.steps, lambda step: step.clip)
    return [min(steps, key=lambda step: step.psnr_db) for _, steps in clips]


def _brief_steps(sweep: LightSweep | MotionSweep) -> Sequence[WorstCaseStep]:
    if isinstance(sweep, MotionSweep) and len(worst := worst_by_clip(sweep)) > 1:
        return worst
    steps: Sequence[WorstCaseStep] = sweep.steps
    every = max(len(steps) // _BRIEF_STEPS, 1)
    return [step for at, step in enumerate(steps) if at % every == 0 or step is sweep.worst]


def _steps_table(sweep: LightSweep | MotionSweep, steps: Sequence[WorstCaseStep]) -> Table:
    rows: list[tuple[str, ...]] = [
        (
            formatting.step_label(sweep, step),
            *_psnr_cells(step),
            str(step.max_error),
            f"{step.percent_different:.1f}%",
        )
        for step in steps
    ]
    subject = f"Light {sweep.light}" if isinstance(sweep, LightSweep) else "Moment"
    head = subject, *_PSNR_HEAD, "Worst pixel", f"Over {TOLERANCE} levels"
    return Table(head, rows, (0, 2), steps.index(sweep.worst) if sweep.worst.max_error else None)


def _detail_table(result: Comparison, sweep: DetailSweep) -> Table:
    rows: list[tuple[str, ...]] = [
        (
            formatting.details_of(step),
            f"{step.triangles:,}",
            *_psnr_cells(step),
            *map(milliseconds, (step.left_ms, step.right_ms, step.original_ms)),
        )
        for step in sweep.steps
    ]
    head = "Detail", "Triangles", *_PSNR_HEAD, *time_names(result)
    return Table(head, rows, (0, 3), sweep.steps.index(sweep.enough) if sweep.enough else None)


def _psnr_cells(step: Difference) -> tuple[str, str]:
    if not step.covered_pixels:
        return "–", "nothing in view"
    return decibels(step.psnr_db) if step.max_error else "–", plain_words(step.psnr_db)


def time_names(result: Comparison) -> tuple[str, ...]:
    """Of a detail step's three times."""
    left, right = (name.removeprefix("the ").capitalize() for name in names_of(result))
    return left, right, f"{right}, unrefined"


def as_text(table: Table, mark: str = "") -> str:
    from tabulate import tabulate

    rows = [(*row, mark * (at == table.marked)) for at, row in enumerate(table.rows)]
    aligned = ["left" if at in table.left_aligned else "right" for at in range(len(table.head))]
    text = tabulate(rows, (*table.head, ""), "plain", disable_numparse=True, colalign=aligned)
    return "\n".join(line.rstrip() for line in text.splitlines())


def _named_sides(result: Comparison) -> tuple[tuple[str, SideResult], ...]:
    return ("left", result.left), ("right", result.right)
