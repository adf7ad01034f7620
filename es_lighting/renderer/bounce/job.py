"""Solves for form factors: all at once for a picture, or in time slices for a window."""

import threading
import weakref
from collections.abc import Sequence

from es_lighting.progress import Progress
from es_lighting.renderer.bounce.geometry.proxy import Surface
from es_lighting.renderer.bounce.transfer.solve import Transfer, solve

_POLL_SECONDS = 0.5


class RadiosityJob:
    """Its thread runs only during `advance`. Running freely, it would delay every GL call."""

    def __init__(self, surfaces: Sequence[Surface]) -> None:
        self.transfer: Transfer | None = None
        self.is_done = False
        self.share_done = 0.0
        self._surfaces = surfaces
        self._may_run = threading.Event()
        self._thread: threading.Thread | None = None
        self._outcome: list[Transfer | BaseException | None] = []

    def finish(self) -> None:
        if self._thread is None and not self.is_done:
            with (progress := Progress("Bouncing light")):
                self.transfer, self.is_done = solve(self._surfaces, progress.reach), True
        while not self.is_done:
            self.advance(_POLL_SECONDS)

    def advance(self, seconds: float) -> None:
        if self.is_done:
            return
        if self._thread is None:
            work = weakref.ref(self), self._surfaces, self._may_run, self._outcome
            self._thread = threading.Thread(target=_work, args=work, daemon=True)
            self._thread.start()
        self._may_run.set()
        self._thread.join(seconds)
        self._may_run.clear()
        if self._outcome:
            if isinstance(outcome := self._outcome[0], BaseException):
                raise outcome
            self.transfer, self.is_done = outcome, True


def _work(
    owner: "weakref.ref[RadiosityJob]",
    surfaces: Sequence[Surface],
    may_run: threading.Event,
    outcome: list[Transfer | BaseException | None],
) -> None:
    """Runs the solver, and stops early if the job has been garbage collected."""

    def report(fraction: float) -> None:
        while not may_run.wait(_POLL_SECONDS):
            if owner() is None:
                raise SystemExit
        if job := owner():
            job.share_done = fraction

    try:
        outcome.append(solve(surfaces, report))
    except BaseException as error:
        outcome.append(error)
