"""The cost of a fresh process, from its start to its end."""

import os
import subprocess
import sys
import time
from typing import NamedTuple

from tools.benchmark.contenders import starting
from tools.benchmark.results import NotRun
from tools.benchmark.workers import ROOT


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


def start(byte_code: str, *arguments: str) -> Cost:
    """`byte_code` is a folder for it. A checkout may have none, but an installed package has."""
    variables = os.environ | {"PYTHONPYCACHEPREFIX": byte_code, "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, "-m", starting.__name__, *arguments]
    before = time.perf_counter()
    child = subprocess.run(command, cwd=ROOT, env=variables, capture_output=True, text=True)
    seconds = time.perf_counter() - before
    if child.returncode:
        print(child.stderr, file=sys.stderr)
        raise NotRun(f"`{arguments[0]}` ended with status {child.returncode}; see its output.")
    return Cost(seconds, int(child.stdout.split()[-1]) / 1024)
