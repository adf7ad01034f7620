"""Contenders as long-lived processes, which sleep while it is not their turn."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, Self

from PIL import Image

from tools.benchmark import contenders
from tools.benchmark.results import NotRun

ROOT = Path(__file__).parents[2]


class Job(NamedTuple):
    module: str
    arguments: dict[str, Any]


class Worker:
    """Runs a module of `contenders` on a job."""

    def __init__(
        self,
        module: str,
        job: dict[str, Any],
        python: Path | str = sys.executable,
        variables: Mapping[str, str] | None = None,
        checkout: Path = ROOT,
    ) -> None:
        self._module = module
        self._folder = tempfile.TemporaryDirectory()
        self._log = Path(self._folder.name, "log")
        reading, writing = os.pipe()
        with self._log.open("w") as log:
            self._process = subprocess.Popen(
                [python, "-m", f"{contenders.__name__}.{module}", str(writing)],
                cwd=checkout,  # `python -m` imports from here first
                env={**os.environ, **(variables or {})},
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                pass_fds=[writing],
                text=True,
            )
        os.close(writing)
        self._replies = os.fdopen(reading)
        self._send(job)

    def time(self, frames: range) -> list[float]:
        """The seconds that each of these frames takes."""
        # One more goes first, untimed: the last contender has had the processor's caches.
        return self._ask({"time": [frames.start - 1, *frames]})[1:]

    def picture(self, frame: int = 0) -> Image.Image:
        path = Path(self._folder.name, "picture.tiff")
        self._ask({"save": str(path), "frame": frame})
        with Image.open(path) as picture:
            return picture.copy()

    def _send(self, message: dict[str, Any]) -> None:
        with suppress(BrokenPipeError):  # the missing reply will tell
            print(json.dumps(message), file=self._process.stdin, flush=True)

    def _ask(self, request: dict[str, Any]) -> list[float]:
        self._send(request)
        if reply := self._replies.readline():
            return json.loads(reply)
        status = self._process.wait()
        print(self._log.read_text(), file=sys.stderr)
        raise NotRun(f"the contender `{self._module}` ended with status {status}; see its output.")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.communicate()
        self._replies.close()
        self._folder.cleanup()


def our_job(
    scene: str,
    shading: str,
    *,
    degrees: float = 0.0,
    read_back: bool = False,
    python_only: bool = False,
) -> Job:
    how = {"degrees": degrees, "read_back": read_back, "python_only": python_only}
    return Job("ours", {"scene": scene, "shading": shading, **how})


def ours(scene: str, shading: str, **how: Any) -> Worker:
    return Worker(*our_job(scene, shading, **how))
