"""The pinned point's sum with its numbers filled in, as the columns of a table.

The rows are the three corners, their blend, and the point as it is lit per fragment. Each term is
given by its luma, which adds up as the colours do.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from es_lighting.analysis.explain.results import added, total_of
from es_lighting.scene.values import Vec3
from es_lighting.viewer.drawing.explain.pin import Pin

_LUMA = (0.2126, 0.7152, 0.0722)
_SMALLEST = 0.005  # that two decimals show


class Column(NamedTuple):
    head: str
    cells: Sequence[str]
    sign: str = ""  # that stands before it in the sum
    is_cause: bool = False  # the term in which the two shadings differ most


def columns_of(pin: Pin) -> list[Column]:
    if not (pin.points and pin.found.weights):
        return []
    weights = pin.found.weights
    terms = {head: _with_blend(values, weights) for head, values in _terms(pin)}
    gaps = {head: abs(values[3] - values[4]) for head, values in terms.items()}
    cause = max(gaps, key=gaps.__getitem__, default=None)
    sums = [sum(values[row] for values in terms.values()) for row in range(5)]
    return [
        Column("weight", [*(f"{weight:.0%}" for weight in weights), "blend", ""]),
        *(Column(head, [*cells[:3], "", cells[3]]) for head, cells in _factors(pin)),
        *(
            Column(head, _texts(values), "+" * bool(at), head == cause and gaps[head] > _SMALLEST)
            for at, (head, values) in enumerate(terms.items())
        ),
        Column("sum", _texts(sums), "="),
    ]


def _factors(pin: Pin) -> Iterator[tuple[str, list[str]]]:
    if pin.light is None:
        return
    lights = [point.lights[pin.light] for point in pin.points]
    yield "N·L", [f"{each.n_dot_l:.2f}" for each in lights]
    vectors = [pin.vectors(point) for point in pin.points]
    for first, second in ("NH", "RV"):
        if {first, second} <= vectors[0].keys():
            yield f"{first}·{second}", [f"{each[first] @ each[second]:.3f}" for each in vectors]
    for head, key in (("atten.", "attenuation"), ("shadow", "shadow")):
        if any(abs(getattr(each, key) - 1) > _SMALLEST for each in lights):
            yield head, [f"{getattr(each, key):.2g}" for each in lights]


def _terms(pin: Pin) -> Iterator[tuple[str, list[float]]]:
    """The strongest light's three, all the other lights, and the rest; unless they add nothing."""
    if pin.light is not None:
        for key in ("ambient", "diffuse", "specular"):
            values = [_luma(getattr(point.lights[pin.light], key)) for point in pin.points]
            if key != "ambient" or any(values):
                yield key, values
    if (count := len(pin.points[0].lights) - 1) > 0:
        rest = [
            _luma(added(*(total_of(each) for at, each in enumerate(lights) if at != pin.light)))
            for lights in (point.lights for point in pin.points)
        ]
        yield f"{count} light{'s' * (count > 1)}", rest
    if any(other := [_luma(point.other) for point in pin.points]):
        yield "other", other


def _with_blend(values: list[float], weights: Vec3) -> list[float]:
    blend = sum(weight * value for weight, value in zip(weights, values, strict=False))
    return [*values[:3], blend, values[3]]


def _luma(color: Vec3) -> float:
    return color[0] * _LUMA[0] + color[1] * _LUMA[1] + color[2] * _LUMA[2]


def _texts(values: list[float]) -> list[str]:
    """Under an exposure, a model's own lights may give terms of any size."""
    is_usual = _SMALLEST * 10 < max(values) < 10 or max(values) < 1e-6
    return [f"{round(value, 2) + 0.0:.2f}" if is_usual else f"{value:.3g}" for value in values]
