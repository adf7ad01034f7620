"""Progress on standard error: a bar on a terminal, and elsewhere a line now and then."""

import sys
import time
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from tqdm import tqdm

T = TypeVar("T")

DELAY_SECONDS = 1.0
FIRST_LINE_SECONDS, LINE_SECONDS = 4.0, 10.0
_FRACTION_FORMAT = "{l_bar}{bar}| {elapsed}"
_COUNT_FORMAT = "{l_bar}{bar}| {n_fmt}/{total_fmt} {elapsed}"


class Progress:
    """From 0 to 1. It shows only if the work takes long enough to need it."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._bar: tqdm[Any] | None = None
        self._lines: _Lines | None = None

    def __enter__(self) -> None:
        if _is_terminal():
            from tqdm import tqdm

            self._bar = tqdm(
                desc=self._label,
                total=1.0,
                delay=DELAY_SECONDS,
                miniters=0,
                leave=False,
                bar_format=_FRACTION_FORMAT,
            )
        else:
            self._lines = _Lines(self._label)

    def __exit__(self, *_: object) -> None:
        self._lines = None
        if self._bar is not None:
            self._bar.close()

    def reach(self, fraction: float) -> None:
        if self._bar is not None:
            self._bar.update(max(min(fraction, 0.999) - self._bar.n, 0))
        elif self._lines is not None:
            self._lines.print_if_due(f"{min(fraction, 0.99):.0%}")


def with_progress(items: Sequence[T], label: str) -> Iterator[T]:
    """Yields the items, and counts them."""
    if _is_terminal():
        from tqdm import tqdm

        yield from tqdm(items, label, leave=False, miniters=1, bar_format=_COUNT_FORMAT)
        return
    lines = _Lines(label)
    for done, item in enumerate(items):
        lines.print_if_due(f"{done} of {len(items)}")
        yield item


class _Lines:
    """For a log, which would keep every redrawing of a bar."""

    def __init__(self, label: str) -> None:
        self._label, self._start = label, time.monotonic()
        self._due = self._start + FIRST_LINE_SECONDS

    def print_if_due(self, done: str) -> None:
        if (now := time.monotonic()) >= self._due and sys.stderr is not None:
            self._due = now + LINE_SECONDS
            seconds = now - self._start
            print(f"{self._label}: {done} after {seconds:.0f} s", file=sys.stderr, flush=True)


def _is_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()
