"""A sweep's curves, as SVG for the page to style.

leather seldom has a release, but it is pure Python, needs no other package, and gives a bare SVG
group that the page's CSS can colour. matplotlib would add tens of megabytes for two line charts.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree import ElementTree

import leather

from es_lighting.lab.measure.difference import GOOD_DB
from es_lighting.lab.measure.results import Comparison, DetailSweep, LightSweep
from es_lighting.lab.report.text.tables import time_names

SIZE = (440, 300)
_DASHES = "5 5"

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


def plots_of(result: Comparison) -> list[Plot]:
    if result.sweep is None or result.inconclusive:
        return []
    if isinstance(result.sweep, LightSweep):
        return _light_plots(result.sweep)
    return _detail_plots(result, result.sweep)


def _light_plots(sweep: LightSweep) -> list[Plot]:
    places = [step.value for step in sweep.steps]
    name = f"light {sweep.light}: {sweep.parameter}" + ", degrees" * (sweep.parameter != "x")
    axis = _Axis(name, {value: f"{value:.10g}" for value in places[:: len(places) // 4]})
    worst: Points = [(step.value, step.max_error) for step in sweep.steps]
    return [
        _psnr_plot(axis, places, [step.psnr_db for step in sweep.steps], sweep.worst.value),
        _plot(
            "Worst pixel, in levels", axis, [Curve("measured", "left", worst)], sweep.worst.value
        ),
    ]


def _detail_plots(result: Comparison, sweep: DetailSweep) -> list[Plot]:
    steps = sweep.steps
    places = [math.log10(max(step.triangles, 1)) for step in steps]
    decades = range(math.floor(min(places)), math.floor(max(places)) + 2)
    axis = _Axis("triangles", {n: f"{10 ** (n % 3)}{('', 'k', 'M', 'G')[n // 3]}" for n in decades})
    marked = places[steps.index(sweep.enough)] if sweep.enough else None
    left, right, original = map(str.lower, time_names(result))

    def points(key: str) -> Points:
        return [(x, getattr(step, key)) for x, step in zip(places, steps, strict=True)]

    times = [
        Curve(left, "left", points("left_ms")),
        Curve(right, "right", points("right_ms")),
        Curve(original, "right", points("original_ms"), dashed=True),
    ]
    return [
        _psnr_plot(axis, places, [step.psnr_db for step in steps], marked),
        _plot("Frame time, in ms", axis, times, marked),
    ]


@dataclass(frozen=True)
class _Axis:
    name: str
    labels: dict[float, str]


def _psnr_plot(axis: _Axis, places: list[float], psnrs: list[float], marked: float | None) -> Plot:
    finite = [psnr if math.isfinite(psnr) else None for psnr in psnrs]
    mark: Points = [(min(axis.labels), GOOD_DB), (max(axis.labels), GOOD_DB)]
    curves = [
        Curve("measured", "left", list(zip(places, finite, strict=True))),
        Curve("hard to tell apart", "muted", mark, dashed=True),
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
    drawing = ElementTree.tostring(chart.to_svg_group(*SIZE), encoding="unicode")
    return Plot(title, curves, drawing)
