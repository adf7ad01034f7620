"""The pinned point's sum with its numbers filled in, as the columns of a table.

The rows are the three corners, their blend, and the point as it is lit per fragment. Each term is
given by its luma, which adds up as the colours do.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pyglm import glm

from es_lighting.analysis.explain.results import added, total_of
from es_lighting.scene.values import Vec3
from es_lighting.viewer.drawing.explain.pin import Pin, luma

_MAX_DECIMALS = 5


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
    # Under an exposure, a model's own lights may give sums of any size.
    size = math.floor(math.log10(max(sums) / 2)) if max(sums) > 0 else 0
    decimals = min(max(1 - size, 2 if size < 1 else 0), _MAX_DECIMALS)
    cause = cause if cause and gaps[cause] > 10**-decimals else None
    return [
        Column("weight", [*(f"{weight:.0%}" for weight in weights), "blend", ""]),
        *(Column(head, [*cells[:3], "", cells[3]]) for head, cells in _factors(pin)),
        *(
            Column(head, _texts(values, decimals), "+" * bool(at), head == cause)
            for at, (head, values) in enumerate(terms.items())
        ),
        Column("sum", _texts(sums, decimals), "="),
    ]


def _factors(pin: Pin) -> Iterator[tuple[str, list[str]]]:
    if pin.light is None:
        return
    lights = [point.lights[pin.light] for point in pin.points]
    yield "N·L", [f"{each.n_dot_l:.2f}" for each in lights]
    vectors = pin.vectors
    for first, second in ("NH", "RV"):
        if {first, second} <= vectors[0].keys():
            yield (
                f"{first}·{second}",
                [f"{glm.dot(each[first], each[second]):.3f}" for each in vectors],
            )
    for head, key in (("atten.", "attenuation"), ("shadow", "shadow")):
        if any(abs(getattr(each, key) - 1) > 0.005 for each in lights):
            yield head, [f"{getattr(each, key):.2g}" for each in lights]


def _terms(pin: Pin) -> Iterator[tuple[str, list[float]]]:
    """One light's three, all the other lights, and the rest; unless they add nothing."""
    if pin.light is not None:
        for key in ("ambient", "diffuse", "specular"):
            values = [luma(getattr(point.lights[pin.light], key)) for point in pin.points]
            if key != "ambient" or any(values):
                yield key, values
    if (count := len(pin.points[0].lights) - 1) > 0:
        rest = [
            luma(added(*(total_of(each) for at, each in enumerate(lights) if at != pin.light)))
            for lights in (point.lights for point in pin.points)
        ]
        yield f"{count} more", rest
    if any(other := [luma(point.other) for point in pin.points]):
        yield "other", other


def _with_blend(values: list[float], weights: Vec3) -> list[float]:
    blend = sum(weight * value for weight, value in zip(weights, values, strict=False))
    return [*values[:3], blend, values[3]]


def _texts(values: list[float], decimals: int) -> list[str]:
    return [f"{round(value, decimals) + 0.0:.{decimals}f}" for value in values]
