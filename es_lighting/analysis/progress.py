"""A progress bar on standard error, where that is a terminal."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")


def with_progress(items: Sequence[T], what: str) -> Iterator[T]:
    if not _is_watched():
        yield from items
        return
    from tqdm import tqdm

    shape = "{l_bar}{bar}| {n_fmt}/{total_fmt} {elapsed}"
    yield from tqdm(items, what, leave=False, miniters=1, bar_format=shape)


@contextmanager
def percent_bar(what: str) -> Iterator[Callable[[int], object]]:
    """Gives a function to call with how much is done."""
    from tqdm import tqdm

    shape = "{l_bar}{bar}| {elapsed}"
    with tqdm(None, what, 100, leave=False, bar_format=shape, disable=not _is_watched()) as bar:
        yield lambda percent: bar.update(percent - bar.n)


def _is_watched() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()
