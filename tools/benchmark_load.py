"""Time the loading of large binary models against trimesh alone, and see how the cost grows.

    python tools/benchmark_load.py [--triangles 1000000] [--runs 3] [--load-only]

Each figure is the best of several fresh processes. Exits with 1 if a target is missed.
"""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

MAX_RATIO_TO_TRIMESH = 3
MAX_RATIO_FOR_TEN_TIMES = 12
SMALL_MESHES = 5000
FILES = ("normals.glb", "bare.glb", "bare.ply", "bare.stl")

# VmHWM, because the peak that getrusage gives a child starts at its parent's.
MEASURED = """
import json, logging, re, sys, time
logging.disable()
def now():
    peak = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
    return time.perf_counter(), time.process_time(), int(peak) / 1024
path = sys.argv[1]
{setup}
before = now()
{work}
print(json.dumps([after - start for after, start in zip(now(), before)]))
"""
TRIMESH = "", "import trimesh; trimesh.load(path)"
LOAD = "", "import pathlib, es_lighting.formats.models as m; m.load_model(pathlib.Path(path))"
BESIDE = "sys.path.insert(0, {!r})"
FIRST_PICTURE = "", "import es_lighting as es; es.render(es.load_scene(path))"
ONE_FRAME = (
    "import es_lighting as es; s = es.load_scene(path); r = es.Renderer(); r.render(s)",
    "r.render(s)",
)


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:5.2f} s, {self.cpu_seconds:5.2f} s CPU, {self.megabytes:5.0f} MB"


def write_models(folder: Path, triangles: int) -> None:
    """A terraced, rolling landscape: mostly smooth, with sharp edges for the normals to find."""
    import numpy as np
    import trimesh

    side = round(math.sqrt(triangles / 2)) + 1
    x, y = np.meshgrid(*[np.linspace(-1, 1, side)] * 2)
    z = 0.1 * np.sin(9 * x) * np.cos(7 * y) + 0.05 * np.floor(4 * np.hypot(x, y))
    a = np.arange(side * side).reshape(side, side)[:-1, :-1].ravel()
    faces = np.stack([a, a + 1, a + side, a + 1, a + side + 1, a + side], axis=1).reshape(-1, 3)
    normals = np.stack([-np.gradient(z, axis=1), -np.gradient(z, axis=0), 0 * z + 2 / side], -1)
    normals = trimesh.unitize(normals.reshape(-1, 3))
    vertices = np.stack([x, y, z], axis=-1).reshape(-1, 3)
    folder.mkdir()
    for name in FILES:
        given = normals if name.startswith("normals") else None
        trimesh.Trimesh(vertices, faces, vertex_normals=given, process=False).export(folder / name)


def write_small_meshes(path: Path) -> None:
    """Boxes of as many sizes, each in a node of its own."""
    import trimesh

    scene = trimesh.Scene()
    for at in range(SMALL_MESHES):
        place = trimesh.transformations.translation_matrix((at % 70, at // 70, 0))
        box = trimesh.creation.box((0.5, 0.5, 1 + at / 1000))
        box.vertex_normals = trimesh.unitize(box.vertices)
        scene.add_geometry(box, transform=place)
    scene.export(path, include_normals=True)


def measure(job: tuple[str, str], path: Path, runs: int) -> Cost:
    command = [sys.executable, "-c", MEASURED.format(setup=job[0], work=job[1]), str(path)]
    results = [json.loads(subprocess.check_output(command)) for _ in range(runs)]
    return Cost(*map(min, zip(*results, strict=True)))


def verdict(label: str, ratio: float, limit: float) -> bool:
    print(f"  {label:<44}{ratio:5.2f}  (at most {limit:.3g}){'' if ratio <= limit else '  MISSED'}")
    return ratio <= limit


def benchmark(small: Path, large: Path, runs: int, load_only: bool) -> bool:
    print(f"{large.name}, {large.stat().st_size / 2**20:.0f} MB")

    def shown(label: str, job: tuple[str, str], path: Path) -> Cost:
        measure(job, small, 1)  # fills the caches
        cost = measure(job, path, runs)
        print(f"  {label:<44}{cost}", flush=True)
        return cost

    baseline = shown("trimesh: import and load", TRIMESH, large)
    tenth = shown("import and load, a tenth of the triangles", LOAD, small)
    load = shown("import and load", LOAD, large)
    ratios = [
        ("ten times the triangles: time", load.seconds / tenth.seconds, MAX_RATIO_FOR_TEN_TIMES),
        (
            "ten times the triangles: memory",
            load.megabytes / tenth.megabytes,
            MAX_RATIO_FOR_TEN_TIMES,
        ),
    ]
    if not load_only:
        first = shown("first picture", FIRST_PICTURE, large)
        frame = shown("one more frame", ONE_FRAME, large)
        for label, ratio in (
            ("time", (first.seconds - frame.seconds) / baseline.seconds),
            ("CPU time", (first.cpu_seconds - frame.cpu_seconds) / baseline.cpu_seconds),
        ):
            ratios.append(
                (f"(first picture - frame) / trimesh: {label}", ratio, MAX_RATIO_TO_TRIMESH)
            )
    met = [verdict(*ratio) for ratio in ratios]
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--triangles", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--load-only", action="store_true", help="draw nothing")
    parser.add_argument("--beside", metavar="DIR", help="a checkout of commit 320ad30")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        small, large = Path(scratch, "small"), Path(scratch, "large")
        # An installed package has its bytecode, so a checkout must not pay for compiling.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(scratch, "bytecode"))
        write_models(small, options.triangles // 10)
        write_models(large, options.triangles)
        met = [benchmark(small / n, large / n, options.runs, options.load_only) for n in FILES]
        write_small_meshes(many := Path(scratch, "many.glb"))
        print(f"{many.name}, {SMALL_MESHES:,} small meshes")
        before = (
            measure(
                (BESIDE.format(options.beside), LOAD[1].replace("formats.models", "scene.models")),
                many,
                options.runs,
            )
            if options.beside
            else None
        )
        print(f"  {'import and load':<44}{(now := measure(LOAD, many, options.runs))}")
        if before:
            met.append(verdict("time / the other checkout's", now.seconds / before.seconds, 1 / 3))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
