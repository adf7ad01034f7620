"""A bar on the terminal, for loads that take long enough to need one."""

import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tqdm import tqdm

DELAY_SECONDS = 1.0
_READING_SHARE = 0.6


class Progress:
    def __init__(self, name: str) -> None:
        self._name = name
        self._bar: tqdm[Any] | None = None

    def __enter__(self) -> None:
        if sys.stderr is not None and sys.stderr.isatty():
            from tqdm import tqdm

            self._bar = tqdm(
                desc=f"Loading {self._name}",
                total=1.0,
                delay=DELAY_SECONDS,
                miniters=0,
                leave=False,
                bar_format="{l_bar}{bar}| {elapsed}",
            )

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def read(self, fraction: float) -> None:
        self._reach(_READING_SHARE * fraction)

    def assembled(self, fraction: float) -> None:
        self._reach(_READING_SHARE + (1 - _READING_SHARE) * fraction)

    def _reach(self, fraction: float) -> None:
        if self._bar is not None:
            self._bar.update(max(min(fraction, 0.999) - self._bar.n, 0))
