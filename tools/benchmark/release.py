"""Our side of each row, timed beside the same work in an earlier commit."""

import io
import subprocess
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from tools.benchmark.results import Findings, NotRun, costlier
from tools.benchmark.start_up import render, start_in_turns
from tools.benchmark.turns import race
from tools.benchmark.workers import ROOT, Job, Worker

MOST_COST = 1.1  # times the earlier commit's


class Release(NamedTuple):
    commit: str
    checkout: Path


@contextmanager
def unpacked(commit: str) -> Iterator[Release]:
    command = ["git", "archive", "--end-of-options", commit]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise NotRun(f"commit {commit} is not here. Run the benchmark from a whole git clone.")
    with TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder)
        yield Release(commit, Path(folder))


def frames_beside(release: Release, turns: int, *, jobs: dict[str, Job], frames: int) -> Findings:
    """Each checkout runs its own contender, as that imports names which are not public."""
    found = Findings()
    for label, job in jobs.items():
        with Worker(*job) as new, Worker(*job, checkout=release.checkout) as old:
            figures = race({label: new, release.commit: old}, turns, frames)
        found.lines.append(costlier(*figures, at_most=MOST_COST))
    return found


def starts_beside(release: Release, turns: int, *, scene: str) -> Findings:
    starting = partial(render, scene)
    children = {"now": starting, release.commit: partial(starting, checkout=release.checkout)}
    return Findings(
        [costlier(*each, at_most=MOST_COST) for each in start_in_turns(children, turns)]
    )
