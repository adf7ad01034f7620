"""An explanation as a short table that a person can check with a calculator."""

import textwrap
from collections.abc import Iterator, Sequence

import numpy as np
from tabulate import tabulate

from es_lighting.analysis.explain.results import CORNER_NAMES, Explanation, Point, added, total_of
from es_lighting.analysis.report.text.formatting import plain
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Vec3

_MOST_LIGHTS = 3
_WIDTH = 100

Row = Sequence[str]


def explanation_text(found: Explanation, scene: Scene, x: int, y: int) -> str:
    if not (found.per_fragment and found.per_vertex and found.weights):
        return f"Pixel ({x}, {y}) shows no object, only the background."
    assert found.object is not None and found.reason
    name = scene.objects[found.object].name
    where = [f"objects[{found.object}]" + f' "{name}"' * bool(name)]
    where += [f'node "{found.node}"'] * bool(found.node) + [f"triangle {found.triangle}"]
    paragraphs = [
        textwrap.fill(found.reason, _WIDTH),
        f"Pixel ({x}, {y}) shows {plain(', '.join(where))}.",
    ]
    levels = [" ".join(map(str, each.color)) for each in (found.per_fragment, found.per_vertex)]
    if found.per_fragment.point is None or found.per_vertex.corners is None:
        return "\n\n".join([*paragraphs, f"Per fragment: {levels[0]}\nPer vertex:   {levels[1]}"])
    points = (found.per_fragment.point, *found.per_vertex.corners)
    sums = [added(*map(total_of, point.lights), point.other) for point in points]
    rows = [
        *_rows(points),
        ["sum", *map(_color, sums)],
        ["weight", "", *(f"{weight:.3f}" for weight in found.weights)],
    ]
    first, *others = (f"corner {name}" for name in CORNER_NAMES)
    head = ["", "per fragment", f"per vertex: {first}", *others]
    blend, step = _color(tuple(np.dot(found.weights, sums[1:]))), _to_levels(scene)
    paragraphs += [
        tabulate(rows, head, "plain", disable_numparse=True, preserve_whitespace=True),
        f"Per fragment, the sum:            {_color(sums[0])}  {step}  {levels[0]}\n"
        f"Per vertex, the weighted corners: {blend}  {step}  {levels[1]}",
    ]
    return "\n\n".join(paragraphs)


def _rows(points: tuple[Point, ...]) -> Iterator[Row]:
    for label, key in (
        ("position", "position"),
        ("N, the normal", "normal"),
        ("V, to the eye", "to_eye"),
    ):
        yield [label, *(_vector(getattr(point, key)) for point in points)]
    shown, rest = _strongest(points)
    for number in shown:
        lights = [point.lights[number] for point in points]
        yield [f"light {number}"]
        yield ["  L, to the light", *(_vector(each.to_light) for each in lights)]
        yield ["  N·L", *(f"{each.n_dot_l:.3f}" for each in lights)]
        for key in ("attenuation", "shadow"):
            values = [getattr(each, key) for each in lights]
            if not np.allclose(values, 1):
                yield [f"  {key}", *(f"{value:.4g}" for value in values)]
        for key in ("ambient", "diffuse", "specular"):
            yield [f"  {key}", *(_color(getattr(each, key)) for each in lights)]
    if rest:
        totals = (added(*(total_of(point.lights[at]) for at in rest)) for point in points)
        yield [f"{len(rest)} more light{'s' * (len(rest) > 1)}", *map(_color, totals)]
    if any(any(point.other) for point in points):
        yield ["other light", *(_color(point.other) for point in points)]


def _strongest(points: tuple[Point, ...]) -> tuple[list[int], list[int]]:
    """The numbers of the lights that add most at these points, in order; and those of the rest."""
    numbers = range(len(points[0].lights))
    strength = [max(max(total_of(point.lights[at])) for point in points) for at in numbers]
    ranked = sorted(numbers, key=lambda at: -strength[at])
    return sorted(ranked[:_MOST_LIGHTS]), sorted(ranked[_MOST_LIGHTS:])


def _to_levels(scene: Scene) -> str:
    render = scene.render
    steps = [f"× {render.exposure:.4g}"] * (render.exposure != 1)
    steps += ["tone mapped"] * (render.tone_mapping != "none")
    steps += ["sRGB encoded"] * (render.color_space == "srgb")
    return f"→ {', '.join([*steps, '× 255'])} →"


def _vector(vector: Vec3) -> str:
    return " ".join(f"{value:.3f}" if abs(value) < 100 else f"{value:.4g}" for value in vector)


def _color(color: Vec3) -> str:
    return _vector(color).replace("-0.000", "0.000")
