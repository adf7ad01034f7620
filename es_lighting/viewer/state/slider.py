"""A slider: a number in the scene, with its range and steps."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from es_lighting.scene.values import Vec3

_STEPS = 80  # from end to end: 0.1 between −4 and 4
FINE = 0.1  # what Shift does to steps and speeds


@dataclass(frozen=True)
class Slider:
    label: str
    low: float
    high: float
    get: Callable[[], float]
    set: Callable[[float], None]
    logarithmic: bool = False
    is_integer: bool = False
    unit: str = ""
    max_label: str = ""  # shown instead of the highest value
    paint: Callable[[float], Vec3] | None = None  # the track's colour, a fraction along it

    @property
    def fraction(self) -> float:
        """How far along the track the knob is, from 0 to 1."""
        low, value, high = map(self._scaled, (self.low, self._clamped(self.get()), self.high))
        return (value - low) / (high - low)

    @property
    def text(self) -> str:
        return self._text(self.get())

    @property
    def widest_text(self) -> str:
        return max(self._text(self.low), self._text(self.high), key=len)

    def _text(self, value: float) -> str:
        if self.max_label and value >= self.high:
            return self.max_label
        return f"{round(value, self._decimals(value)) + 0.0:.{self._decimals(value)}f}{self.unit}"

    def move_to(self, fraction: float) -> None:
        low, high = self._scaled(self.low), self._scaled(self.high)
        value = low + (high - low) * min(max(fraction, 0), 1)
        value = math.exp(value) if self.logarithmic else value
        rounded = round(value, 0 if self.is_integer else self._decimals(value) + 1)
        self.set(self.high if fraction >= 1 else self._clamped(rounded))

    def step(self, direction: int, *, fine: bool) -> None:
        before = self.get()
        self.move_to(self.fraction + direction * (FINE if fine else 1) / _STEPS)
        if self.is_integer and (fine or self.get() == before):
            self.set(self._clamped(before + direction))

    def _scaled(self, value: float) -> float:
        return math.log(value) if self.logarithmic else value

    def _clamped(self, value: float) -> float:
        return min(max(value, self.low), self.high)

    def _decimals(self, value: float) -> int:
        """Enough to show a fine step."""
        span = max(value, self.low) * 4 if self.logarithmic else self.high - self.low
        return (
            0 if self.is_integer else max(0, -math.floor(math.log10(span * FINE / _STEPS) + 1e-9))
        )
