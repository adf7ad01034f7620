"""Times baking beside a first picture, and a baked model's frames beside per-fragment shading.

Each command runs in a process of its own, in turns. The status is 1 if a target is missed.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import es_lighting as es

FRAMES = 9
MOST_TIME, MOST_MEMORY = 10, 3  # of baking `room`, as multiples of its first picture's


def run(*arguments: str) -> tuple[float, float]:
    """Seconds, and the peak of resident memory in the system's unit."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "es_lighting", *arguments]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"es-lighting {' '.join(arguments)} failed.")
    return time.perf_counter() - started, usage.ru_maxrss


def baking_ratios(name: str, folder: Path, rounds: int) -> tuple[float, float]:
    """Of time and of memory."""
    turns = [
        (
            run("bake", name, "-o", str(folder / f"{name}.glb")),
            run("render", name, "--shading", "per-fragment", "-o", str(folder / "first.png")),
        )
        for _ in range(rounds)
    ]
    seconds, memory = (statistics.median(a[at] / b[at] for a, b in turns) for at in range(2))
    return seconds, memory


def frame_ratio(name: str, folder: Path) -> float:
    scene = es.load_scene(name)
    settings = es.RenderSettings(color_space="srgb", samples=scene.render.samples)
    objects = [es.Object(model=str(folder / f"{name}.glb"))]
    baked = es.Scene(render=settings, camera=scene.camera, lights=[], objects=objects)

    def seconds(renderer: es.Renderer, drawn: es.Scene) -> float:
        started = time.perf_counter()
        renderer.render(drawn, shading="per-fragment")
        return time.perf_counter() - started

    with es.Renderer() as one, es.Renderer() as other:
        ratios = [seconds(one, baked) / seconds(other, scene) for _ in range(1 + FRAMES)]
    return statistics.median(ratios[1:])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    print("scene    baking / first picture   its memory   baked frame / per-fragment")
    ratios = {}
    with tempfile.TemporaryDirectory() as folder:
        for name in ("shadows", "room"):
            ratios[name] = baking_ratios(name, Path(folder), rounds)
        # Only now: a child's peak memory starts from its parent's.
        for name, (seconds, memory) in ratios.items():
            print(
                f"{name:<9}{seconds:21.1f}×{memory:12.2f}×{frame_ratio(name, Path(folder)):28.2f}×"
            )
    return int(ratios["room"][0] > MOST_TIME or ratios["room"][1] > MOST_MEMORY)


if __name__ == "__main__":
    sys.exit(main())
