"""What a row of the benchmark finds."""

import statistics
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from PIL import Image

from es_lighting.analysis.report.text.formatting import decibels

_NO_TARGET = "no target"


class NotRun(Exception):
    """A contender is missing or has failed. The message gives the cure."""


@dataclass(frozen=True)
class Figure:
    """Repeated measurements of one contender."""

    label: str
    values: list[float]
    unit: str

    @classmethod
    def of_seconds(cls, label: str, seconds: list[float]) -> Self:
        return cls(label, [1000 * value for value in seconds], "ms")

    @property
    def median(self) -> float:
        return statistics.median(self.values)

    def over(self, other: Self) -> float:
        """Frame by frame within each turn, so that a machine whose speed drifts cancels out."""
        return statistics.median(a / b for a, b in zip(self.values, other.values, strict=True))

    def __str__(self) -> str:
        low, _, high = statistics.quantiles(self.values, method="inclusive")
        places = 0 if self.median >= 100 else 1 if self.median >= 1 else 3
        median, low, high = (f"{value:.{places}f}" for value in (self.median, low, high))
        return f"{self.label} {median} {self.unit} ({low}–{high})"


class Line(NamedTuple):
    """One target, and how it went. The fields are the table's columns."""

    ours: str
    beside: str
    result: str
    target: str
    verdict: str

    @property
    def is_met(self) -> bool:
        return self.verdict in (_verdict(True), _NO_TARGET)


@dataclass
class Findings:
    lines: list[Line] = field(default_factory=list)
    pictures: dict[str, Image.Image] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def faster(ours: Figure, beside: Figure, *, at_least: float) -> Line:
    ratio = beside.over(ours)
    result, target = f"{ratio:.2f}× as fast", f"≥ {at_least:g}×"
    return Line(str(ours), str(beside), result, target, _verdict(ratio >= at_least))


def costlier(ours: Figure, beside: Figure, *, at_most: float) -> Line:
    ratio = ours.over(beside)
    result, target = f"{ratio:.2f}× as much", f"≤ {at_most:g}×"
    return Line(str(ours), str(beside), result, target, _verdict(ratio <= at_most))


def alike(ours: str, beside: str, psnr: float, *, at_least: float) -> Line:
    result, target = decibels(psnr), f"≥ {at_least:g} dB"
    return Line(ours, beside, result, target, _verdict(psnr >= at_least))


def alone(ours: Figure) -> Line:
    return Line(str(ours), "", "", "", _NO_TARGET)


def not_run(reason: NotRun) -> Line:
    return Line("", "", str(reason), "", "not run")


def _verdict(met: bool) -> str:
    return "met" if met else "**missed**"
