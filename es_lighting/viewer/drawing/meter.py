"""The error and the frame times, measured a small step at a time once the scene is at rest."""

import statistics
import time
from collections.abc import Iterator
from functools import partial

from es_lighting.analysis.measure.difference import Difference, measure
from es_lighting.analysis.measure.timing import time_frame
from es_lighting.renderer.builder import Options
from es_lighting.viewer.drawing.panes import Panes
from es_lighting.viewer.layout import Layout
from es_lighting.viewer.state.viewer_state import ViewerState

_IDLE_SECONDS = 0.2  # seconds without a change before measuring starts
_MAX_ROUNDS = 7
_MAX_SECONDS = 0.6
_LIVE_SMOOTHING = 0.15


class Meter:
    def __init__(self, panes: Panes) -> None:
        self._panes = panes
        self._measured: object = None
        self._steps: Iterator[None] | None = None
        self._due = 0.0
        self.difference: Difference | None = None  # of the picture as it now is, once known
        self.frame_ms: list[float] = []
        self.live_ms = 0.0  # a whole frame of the window, while things move

    def follow(self, state: ViewerState, layout: Layout, now: float) -> None:
        """Start over if what is being measured has changed."""
        inputs = state.revision, layout.pane_size
        if inputs != self._measured:
            self._measured, self._due = inputs, now + _IDLE_SECONDS
            self.difference, self.frame_ms = None, []
            self._steps = self._measure(state, layout)

    def record_frame(self, seconds: float) -> None:
        self.live_ms += (1000 * seconds - self.live_ms) * (_LIVE_SMOOTHING if self.live_ms else 1)

    def wait(self, now: float) -> float | None:
        """Seconds until `step` has work to do; None if it has none."""
        return None if self._steps is None else max(self._due - now, 0.0)

    def step(self) -> None:
        """Draws one picture at most, so that input never waits for longer than a frame."""
        if self._steps is not None and next(self._steps, "done") == "done":
            self._steps = None

    def _measure(self, state: ViewerState, layout: Layout) -> Iterator[None]:
        draws = [partial(self._panes.draw_side, side, state, layout) for side in (0, 1)]
        pictures = []
        for draw in draws:
            pictures.append(draw(Options(coverage=True)).read())
            yield
        difference = measure(*pictures)
        times: list[list[float]] = [[], []]
        deadline = time.monotonic() + _MAX_SECONDS
        while len(times[0]) < _MAX_ROUNDS and (not times[0] or time.monotonic() < deadline):
            for draw, taken in zip(draws, times, strict=True):
                yield
                taken.append(time_frame(partial(draw, Options())))
        self.difference, self.frame_ms = difference, [statistics.median(each) for each in times]
        self.live_ms = 0.0
