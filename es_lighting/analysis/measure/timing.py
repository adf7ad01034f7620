"""Frame times: interleaved after a warm-up, waiting for the GPU, with their spread."""

import math
import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from es_lighting.gles.passes import finish

DrawFunction = Callable[[], object]

SECONDS = 1.5  # spent on one set of timings, unless the fewest rounds take longer
_WARM_UP_ROUNDS = 3
_FEWEST_ROUNDS = 3
_MOST_ROUNDS = 60
LEAST_GAP = 0.03  # of the faster time; one run differs from the next by this much


@dataclass(frozen=True)
class Timing:
    frame_ms: float  # the median
    spread_ms: float  # half the interquartile range
    frames: int

    @classmethod
    def of(cls, times: Sequence[float]) -> "Timing":
        low, median, high = statistics.quantiles(times, n=4, method="inclusive")
        return cls(median, (high - low) / 2, len(times))

    def beats(self, other: "Timing") -> bool:
        """Whether this is the faster by more than the noise. If neither is, they tie."""
        noise = max(
            self._confidence_interval + other._confidence_interval, LEAST_GAP * self.frame_ms
        )
        return other.frame_ms - self.frame_ms > noise

    @property
    def _confidence_interval(self) -> float:
        """A box plot's notch, which holds the true median about 95 times in 100."""
        return 1.57 * 2 * self.spread_ms / math.sqrt(self.frames)


def time_frame(draw: DrawFunction) -> float:
    """Milliseconds until the GPU has finished what `draw` gives it."""
    finish()  # or earlier work would be counted
    start = time.perf_counter()
    draw()
    finish()
    return 1000 * (time.perf_counter() - start)


def time_interleaved(draws: Sequence[DrawFunction], seconds: float = SECONDS) -> list[Timing]:
    """Interleaving spreads background load and thermal throttling evenly over the draws."""
    _rounds(draws, 1, _WARM_UP_ROUNDS, seconds / 3)
    return [Timing.of(times) for times in _rounds(draws, _FEWEST_ROUNDS, _MOST_ROUNDS, seconds)]


def _rounds(
    draws: Sequence[DrawFunction], fewest: int, most: int, seconds: float
) -> list[list[float]]:
    times: list[list[float]] = [[] for _ in draws]
    order = list(zip(draws, times, strict=True))
    deadline = time.monotonic() + seconds
    for done in range(most):
        if done >= fewest and time.monotonic() > deadline:
            break
        for draw, samples in order:
            samples.append(time_frame(draw))
        order.append(order.pop(0))  # so that none always goes first
    return times
