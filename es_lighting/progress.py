"""Progress bars on standard error. They show only where that is a terminal."""

import sys
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from tqdm import tqdm

T = TypeVar("T")

DELAY_SECONDS = 1.0
_FRACTION_FORMAT = "{l_bar}{bar}| {elapsed}"
_COUNT_FORMAT = "{l_bar}{bar}| {n_fmt}/{total_fmt} {elapsed}"


class Progress:
    """A bar from 0 to 1, which appears only if the work takes long enough to need one."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._bar: tqdm[Any] | None = None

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

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def reach(self, fraction: float) -> None:
        if self._bar is not None:
            self._bar.update(max(min(fraction, 0.999) - self._bar.n, 0))


def with_progress(items: Sequence[T], label: str) -> Iterator[T]:
    """Yields the items, with a bar that counts them."""
    if not _is_terminal():
        yield from items
        return
    from tqdm import tqdm

    yield from tqdm(items, label, leave=False, miniters=1, bar_format=_COUNT_FORMAT)


def _is_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()
