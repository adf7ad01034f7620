"""A progress bar on standard error, where that is a terminal."""

import sys
from collections.abc import Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")


def with_progress(items: Sequence[T], what: str) -> Iterator[T]:
    if sys.stderr is None or not sys.stderr.isatty():
        yield from items
        return
    from tqdm import tqdm

    shape = "{l_bar}{bar}| {n_fmt}/{total_fmt} {elapsed}"
    yield from tqdm(items, what, leave=False, miniters=1, bar_format=shape)
