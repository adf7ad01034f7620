"""glmark2-es2's shading scene, a C++ peer."""

import os
import re
import shutil
import subprocess
import time

from PIL import Image, ImageGrab

from tools.benchmark.results import NotRun
from tools.benchmark.scenes import BUNNY, SIZE, Glmark2Shading

PROGRAM = "glmark2-es2"
SECONDS = 1  # of each timed run
DEGREES = 36 * SECONDS  # that the bunny turns in that time
_TIMEOUT = 60  # seconds


def check_installed() -> None:
    if not (shutil.which(PROGRAM) and BUNNY.exists()):
        raise NotRun(f"{PROGRAM} is missing: `sudo apt install glmark2-es2-x11 glmark2-data`.")


def mean_frame_seconds(shading: Glmark2Shading, display: dict[str, str]) -> float:
    """Off screen, so with no swap, and without the first frame, which prepares the shaders."""
    runs = ("-b", "shading:nframes=1") * 2 + ("-b", f"shading:duration={SECONDS}")
    command = [
        *_command(shading),
        "--off-screen",
        "--frame-end",
        "finish",
        "--reuse-context",
        *runs,
    ]
    child = subprocess.run(command, env=os.environ | display, capture_output=True, text=True)
    means = [float(ms) / 1000 for ms in re.findall(r"FrameTime: ([\d.]+) ms", child.stdout)]
    if len(means) != 3:
        raise NotRun(f"{PROGRAM} gave no frame times. Run `{' '.join(command)}` to see why.")
    _, first, mean = means
    frames = max(SECONDS / mean, 2)
    return (mean * frames - first) / (frames - 1)


def first_picture(shading: Glmark2Shading, display: dict[str, str]) -> Image.Image:
    # Runs of one frame, over and over, so that the bunny never starts to turn.
    command = [*_command(shading), "--reuse-context", "--run-forever", "-b", "shading:nframes=1"]
    with subprocess.Popen(command, env=os.environ | display, stdout=subprocess.DEVNULL) as child:
        try:
            deadline = time.monotonic() + _TIMEOUT
            while child.poll() is None and time.monotonic() < deadline:
                picture = ImageGrab.grab(xdisplay=display["DISPLAY"]).convert("RGB")
                if picture.getbbox():
                    return picture
                time.sleep(0.05)
        finally:
            child.kill()
    raise NotRun(f"{PROGRAM} showed no picture. Run `{' '.join(command)}` to see why.")


def _command(shading: Glmark2Shading) -> list[str]:
    # Its default, mediump, is the slower on llvmpipe; highp is also what ours draws with.
    options = f":model=bunny:shading={shading}:fragment-precision=high,high,default,default"
    return [PROGRAM, "--size", "{}x{}".format(*SIZE), "-b", options]
