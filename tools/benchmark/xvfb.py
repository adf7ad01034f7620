"""A private X display, for the peers that cannot draw without one."""

import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager

from tools.benchmark.results import NotRun
from tools.benchmark.scenes import SIZE


@contextmanager
def private_display() -> Iterator[dict[str, str]]:
    """The environment variables of a program that is to use it."""
    if not shutil.which("Xvfb"):
        raise NotRun("Xvfb is missing: `sudo apt install xvfb`.")
    screen = "{}x{}x24".format(*SIZE)
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", screen, "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            if not (number := server.stdout.readline().strip()):
                raise NotRun(f"Xvfb did not start. Run `{' '.join(command)}` to see why.")
            yield {"DISPLAY": f":{int(number)}", "EGL_PLATFORM": "x11"}
        finally:
            server.terminate()
