"""The cost of a fresh process, from its start to its end."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from tools.benchmark.contenders import starting
from tools.benchmark.results import Figure, NotRun
from tools.benchmark.turns import interleave
from tools.benchmark.workers import ROOT


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


def start(byte_code: str, *arguments: str, checkout: Path = ROOT) -> Cost:
    """`byte_code` is a folder for it. A checkout may have none, but an installed package has."""
    variables = os.environ | {"PYTHONPYCACHEPREFIX": byte_code, "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-m", starting.__name__, *arguments]
    before = time.perf_counter()
    child = subprocess.run(command, cwd=checkout, env=variables, capture_output=True, text=True)
    seconds = time.perf_counter() - before
    if child.returncode:
        print(child.stderr, file=sys.stderr)
        raise NotRun(f"`{arguments[0]}` ended with status {child.returncode}; see its output.")
    return Cost(seconds, int(child.stdout.split()[-1]) / 1024)


def render(scene: str, folder: str, *, flags: tuple[str, ...] = (), checkout: Path = ROOT) -> Cost:
    return start(folder, "ours", f"{folder}/picture.png", scene, *flags, checkout=checkout)


def libraries(folder: str) -> Cost:
    return start(folder, "libraries")


def start_in_turns(
    children: Mapping[str, Callable[[str], Cost]], turns: int
) -> tuple[list[Figure], list[Figure]]:
    """Each child's times, and its peaks of memory. A child is given a folder to write in."""
    with TemporaryDirectory() as folder:
        starts = [partial(child, folder) for child in children.values()]
        for run in starts:  # fills the caches of files, byte code and shaders
            run()
        costs = interleave([lambda _, run=run: [run()] for run in starts], turns, frames=1)
    labelled = list(zip(children, costs, strict=True))
    times = [Figure.of_seconds(label, [run.seconds for run in runs]) for label, runs in labelled]
    peaks = [Figure(label, [run.mebibytes for run in runs], "MiB") for label, runs in labelled]
    return times, peaks
