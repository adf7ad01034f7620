"""Compiling a new scene's shader programs before its first frame."""

import time
from collections.abc import Callable

from es_lighting.errors import InputError
from es_lighting.viewer.drawing.panes import Panes
from es_lighting.viewer.layout import Layout
from es_lighting.viewer.state.viewer_state import ViewerState


class Prewarmer:
    """Compiling can take seconds, so each step compiles one program and input is read between."""

    def __init__(self, state: ViewerState, panes: Panes, on_built: Callable[[], None]) -> None:
        """`on_built` is called whenever a step has built the scene's frame."""
        self._state, self._panes, self._on_built = state, panes, on_built
        self._loading_screen_due = 0.0
        self.is_active = False

    def start(self, loading_screen_delay: float) -> None:
        """The loading screen appears only if prewarming lasts longer than the delay, in seconds."""
        self._loading_screen_due = time.monotonic() + loading_screen_delay
        self.is_active = True

    def step(self, layout: Layout) -> bool:
        """Returns whether the window needs drawing again."""
        state = self._state
        self.is_active = self._compile_next(layout)
        if not self.is_active:
            state.loading, state.loading_is_slow = "", False
            return True
        if time.monotonic() >= self._loading_screen_due and not state.loading_is_slow:
            state.loading, state.loading_is_slow = state.session.stem, True
            return True
        return False

    def _compile_next(self, layout: Layout) -> bool:
        """Returns whether there was a program left to compile."""
        try:
            compiled = self._panes.prewarm_one(self._state, layout)
            self._on_built()
        except InputError:  # the first frame meets the same error, and reports it
            self._panes.invalidate()
            return False
        return compiled
