"""The first release, unpacked from the repository's history."""

import io
import subprocess
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory

from tools.benchmark.results import NotRun
from tools.benchmark.workers import ROOT

COMMIT = "320ad30"


@contextmanager
def first_release() -> Iterator[str]:
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise NotRun(f"commit {COMMIT} is not here. Run the benchmark from a whole git clone.")
    with TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder)
        yield folder
