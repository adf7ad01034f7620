"""Measuring in turns, so that whatever else slows the machine falls on every contender."""

from collections.abc import Callable
from typing import TypeVar

from tools.benchmark.results import Figure
from tools.benchmark.workers import Worker

T = TypeVar("T")
Contender = Callable[[range], list[T]]  # draws these frames, and gives what it measured


def interleave(contenders: list[Contender[T]], turns: int, frames: int) -> list[list[T]]:
    """Each contender's measurements. All draw the same frames, and each goes first in turn."""
    measured: list[list[T]] = [[] for _ in contenders]
    order = list(zip(contenders, measured, strict=True))
    for turn in range(turns):
        for contender, samples in order:
            samples.extend(contender(range(turn * frames, (turn + 1) * frames)))
        order.append(order.pop(0))
    return measured


def race(workers: dict[str, Worker], turns: int, frames: int) -> list[Figure]:
    seconds = interleave([worker.time for worker in workers.values()], turns, frames)
    return list(map(Figure.of_seconds, workers, seconds))
