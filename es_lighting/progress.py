"""A bar on the terminal, for work that takes long enough to need one."""

import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tqdm import tqdm

DELAY_SECONDS = 1.0


class Progress:
    def __init__(self, what: str) -> None:
        self._what = what
        self._bar: tqdm[Any] | None = None

    def __enter__(self) -> None:
        if sys.stderr is not None and sys.stderr.isatty():
            from tqdm import tqdm

            self._bar = tqdm(
                desc=self._what,
                total=1.0,
                delay=DELAY_SECONDS,
                miniters=0,
                leave=False,
                bar_format="{l_bar}{bar}| {elapsed}",
            )

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def reach(self, fraction: float) -> None:
        if self._bar is not None:
            self._bar.update(max(min(fraction, 0.999) - self._bar.n, 0))
