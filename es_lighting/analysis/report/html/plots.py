"""A sweep's curves, as SVG for the page to style.

leather seldom has a release, but it is pure Python, needs no other package, and gives a bare SVG
group that the page's CSS can colour. matplotlib would add tens of megabytes for two line charts.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from xml.etree import ElementTree

import leather

from es_lighting.analysis.measure.difference import Difference
from es_lighting.analysis.measure.results import (
    Comparison,
    DetailSweep,
    LightSweep,
    MotionSweep,
    Sweep,
    ViewSweep,
)
from es_lighting.analysis.report.text.formatting import listed
from es_lighting.analysis.report.text.tables import time_names

SIZE = (440, 300)
_DASHES = "5 5"
_HIGHEST_DB = 120

Points = list[tuple[float, float | None]]  # None leaves a gap


@dataclass(frozen=True)
class Curve:
    name: str
    color: str  # the name of one of the page's CSS variables
    points: Points
    dashed: bool = False


@dataclass(frozen=True)
class Plot:
    title: str
    curves: Sequence[Curve]
    svg: str


def plots_of(result: Comparison, sweep: Sweep) -> list[Plot]:
    if isinstance(sweep, LightSweep):
        return _light_plots(sweep, result.threshold_db)
    if isinstance(sweep, ViewSweep):
        return _view_plots(sweep, result.threshold_db)
    if isinstance(sweep, MotionSweep):
        return _motion_plots(sweep, result.threshold_db)
    return _detail_plots(result, sweep)


def _view_plots(sweep: ViewSweep, threshold: float) -> list[Plot]:
    sizes = sorted({step.pixels for step in sweep.steps})
    axis = _Axis("pixels across", {math.log2(max(size, 1)): str(size) for size in sizes})
    spread = [min(s.spread_db for s in sweep.steps if s.pixels == size) for size in sizes]
    good = math.log2(sweep.enough_pixels) if sweep.enough_pixels else None
    worst = sweep.worst
    circle = [s for s in sweep.steps if (s.pixels, s.elevation) == (worst.pixels, worst.elevation)]
    around = _Axis(f"degrees round, at {worst.pixels} px", {n: str(n) for n in range(0, 361, 90)})
    return [
        _psnr_plot(
            around,
            [s.azimuth for s in circle],
            [s.psnr_db for s in circle],
            worst.azimuth,
            threshold,
        ),
        replace(
            _psnr_plot(axis, [math.log2(max(size, 1)) for size in sizes], spread, good, threshold),
            title="Worst view's dB, spread over a full view",
        ),
    ]


def _light_plots(sweep: LightSweep, threshold: float) -> list[Plot]:
    xs = [step.value for step in sweep.steps]
    name = f"light {sweep.light}: {sweep.parameter}" + ", degrees" * (sweep.parameter != "x")
    axis = _Axis(name, {value: f"{value:.10g}" for value in xs[:: len(xs) // 4]})
    return _error_plots(axis, xs, sweep.steps, sweep.worst.value, threshold)


def _motion_plots(sweep: MotionSweep, threshold: float) -> list[Plot]:
    """Of the clip that has the worst moment."""
    clip = sweep.worst.clip
    steps = [step for step in sweep.steps if step.clip == clip]
    xs = [step.time for step in steps]
    ticks = [max(xs) * quarter / 4 for quarter in range(5)]
    name = f"seconds of {listed([clip], 1)}" if clip else "seconds"
    axis = _Axis(name, {tick: f"{tick:.3g}" for tick in ticks})
    return _error_plots(axis, xs, steps, sweep.worst.time, threshold)


def _error_plots(
    axis: "_Axis", xs: list[float], steps: Sequence[Difference], marked: float, threshold: float
) -> list[Plot]:
    worst: Points = [(x, step.max_error) for x, step in zip(xs, steps, strict=True)]
    return [
        _psnr_plot(axis, xs, [step.psnr_db for step in steps], marked, threshold),
        _plot("Worst pixel, in levels", axis, [Curve("measured", "left", worst)], marked),
    ]


def _detail_plots(result: Comparison, sweep: DetailSweep) -> list[Plot]:
    steps = sweep.steps
    xs = [math.log10(max(step.triangles, 1)) for step in steps]
    decades = range(math.floor(min(xs)), math.floor(max(xs)) + 2)
    axis = _Axis("triangles", {n: f"{10 ** (n % 3)}{('', 'k', 'M', 'G')[n // 3]}" for n in decades})
    marked = xs[steps.index(sweep.enough)] if sweep.enough else None
    left, right, original = map(str.lower, time_names(result))

    def points(key: str) -> Points:
        return [(x, getattr(step, key)) for x, step in zip(xs, steps, strict=True)]

    times = [
        Curve(left, "left", points("left_ms")),
        Curve(right, "right", points("right_ms")),
        Curve(original, "right", points("original_ms"), dashed=True),
    ]
    return [
        _psnr_plot(axis, xs, [step.psnr_db for step in steps], marked, result.threshold_db),
        _plot("Frame time, in ms", axis, times, marked),
    ]


@dataclass(frozen=True)
class _Axis:
    name: str
    labels: dict[float, str]


def _psnr_plot(
    axis: _Axis, xs: list[float], psnrs: list[float], marked: float | None, threshold: float
) -> Plot:
    finite = [psnr if math.isfinite(psnr) else None for psnr in psnrs]
    line: Points = [(x, min(threshold, _HIGHEST_DB)) for x in (min(axis.labels), max(axis.labels))]
    curves = [
        Curve("measured", "left", list(zip(xs, finite, strict=True))),
        Curve("good enough", "muted", line, dashed=True),
    ]
    return _plot("PSNR, in dB (higher is closer)", axis, curves, marked, from_zero=False)


def _plot(
    title: str, axis: _Axis, curves: list[Curve], marked: float | None, *, from_zero: bool = True
) -> Plot:
    """A dot stands at each measured point, and a large one where x is `marked`."""
    chart = leather.Chart()
    chart.add_x_scale(min(axis.labels), max(axis.labels))
    heights = [y for curve in curves for _, y in curve.points if y is not None]
    low = 0 if from_zero else math.floor(min(heights))
    chart.add_y_scale(low, max(math.ceil(max(heights)), low + 1))
    chart.add_x_axis(list(axis.labels), lambda x, *_: axis.labels[x], axis.name)
    for curve in curves:
        if any(y is not None for _, y in curve.points):
            color = f"var(--{curve.color})"
            chart.add_line(curve.points, None, None, "", color, 2, _DASHES * curve.dashed)
            if not curve.dashed:
                chart.add_dots(
                    curve.points,
                    fill_color=color,
                    radius=lambda dot: 5.5 if dot.x == marked else 2.5,
                )
    svg = ElementTree.tostring(chart.to_svg_group(*SIZE), encoding="unicode")
    return Plot(title, curves, svg)
