"""Draws many frames of a changing scene, and fails if the process's memory keeps growing.

Linux only. The driver's memory counts too where it is the process's, as a software driver's is.
"""

import argparse
import math
import os
import sys
from pathlib import Path

import es_lighting as es
from es_lighting.device.driver import choose_driver

SAMPLES = 10
ALLOWED_GROWTH_MIB = 2.0  # over 9,000 frames, about 230 bytes a frame


class Soak:
    """Changes the scene every frame, and notes the memory in use at each tenth of the run."""

    def __init__(self, frames: int) -> None:
        self.frames, self.drawn = frames, 0
        self.resident_mib: list[float] = []

    def step(self, scene: es.Scene) -> None:
        angle = self.drawn / 50
        light = next(light for light in scene.lights if light.position is not None)
        light.position = (3 * math.cos(angle), 2.0, 3 * math.sin(angle))
        scene.objects[0].position = (0.0, 0.2 * math.sin(angle), 0.0)
        self.drawn += 1
        if self.drawn % (self.frames // SAMPLES) == 0:
            pages = int(Path("/proc/self/statm").read_text().split()[1])
            self.resident_mib.append(pages * os.sysconf("SC_PAGE_SIZE") / 2**20)
            print(f"{self.drawn:>7} frames {self.resident_mib[-1]:8.1f} MiB", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scene", nargs="?", default="multiple-lights")
    parser.add_argument("--frames", type=int, default=10_000)
    parser.add_argument("--driver", default="auto", choices=["auto", "native", "angle"])
    parser.add_argument("--window", action="store_true", help="soak the viewer instead")
    args = parser.parse_args()
    if args.frames < SAMPLES:
        parser.error(f"--frames must be at least {SAMPLES}")

    choose_driver(args.driver)
    scene, soak = es.load_scene(args.scene), Soak(args.frames)
    if args.window:
        es.view(scene, size=(480, 320), frames=args.frames, on_frame=lambda s, _: soak.step(s))
    else:
        with es.Renderer(size=(160, 90)) as renderer:
            for frame in range(args.frames):
                soak.step(scene)
                renderer.render(scene, shading="per-vertex" if frame % 2 else "per-fragment")

    growth = soak.resident_mib[-1] - soak.resident_mib[0]  # the first tenth is the warm-up
    print(f"growth after the first tenth: {growth:+.1f} MiB")
    return int(growth > ALLOWED_GROWTH_MIB)


if __name__ == "__main__":
    sys.exit(main())
