"""Time the loading of large binary models against trimesh alone, and see how the cost grows.

    python tools/benchmark_load.py [--triangles 1000000] [--runs 3] [--load-only] [--beside DIR]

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
MAX_RATIO_FOR_TEN_TIMES_THE_COPIES = 3
MAX_RATIO_TO_OTHER_CHECKOUT = 1.1  # no slower, within the noise
SMALL_MESHES = 5000
COPIES = 2000, 20_000
CHECKOUT = Path(__file__).absolute().parent.parent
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
OPEN = "", "import es_lighting as es; es.load_scene(path)"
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


def write_copies(path: Path, count: int) -> None:
    """One sphere of 1,280 triangles, shown by so many nodes."""
    import trimesh

    def add_nodes(tree: dict[str, object]) -> None:
        tree["nodes"] = [
            {"mesh": 0, "translation": [at % 150, at // 150, 0]} for at in range(count)
        ]
        tree["scenes"] = [{"nodes": list(range(count))}]

    sphere = trimesh.creation.icosphere(3, 0.4)
    sphere.vertex_normals = trimesh.unitize(sphere.vertices)
    scene = trimesh.Scene(sphere)
    scene.export(path, include_normals=True, tree_postprocessor=add_nodes)


def measure(job: tuple[str, str], path: Path, runs: int, checkout: Path = CHECKOUT) -> Cost:
    setup = f"sys.path.insert(0, {str(checkout)!r}); {job[0]}"
    command = [sys.executable, "-c", MEASURED.format(setup=setup, work=job[1]), str(path)]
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


def benchmark_copies(folder: Path, runs: int) -> bool:
    print("copies of one mesh")
    costs = []
    for count in COPIES:
        write_copies(path := folder / f"{count}.glb", count)
        costs.append(measure(OPEN, path, runs))
        print(f"  {f'import and open, {count:,} copies':<44}{costs[-1]}", flush=True)
    few, many = costs
    ratios = {"time": many.seconds / few.seconds, "memory": many.megabytes / few.megabytes}
    met = [
        verdict(f"ten times the copies: {label}", ratio, MAX_RATIO_FOR_TEN_TIMES_THE_COPIES)
        for label, ratio in ratios.items()
    ]
    return all(met)


def benchmark_small_meshes(folder: Path, runs: int, other: Path | None) -> bool:
    write_small_meshes(path := folder / "many.glb")
    print(f"{path.name}, {SMALL_MESHES:,} small meshes")
    checkouts = [CHECKOUT, other] if other else [CHECKOUT]
    # In turns, and once more than asked, since the first run compiles.
    turns = [[measure(OPEN, path, 1, each) for each in checkouts] for _ in range(runs + 1)]
    costs = [min(each, key=lambda cost: cost.seconds) for each in zip(*turns, strict=True)]
    for label, cost in zip(("import and open", "the other checkout"), costs, strict=False):
        print(f"  {label:<44}{cost}")
    ratio = costs[0].seconds / costs[-1].seconds
    return not other or verdict("time / the other checkout's", ratio, MAX_RATIO_TO_OTHER_CHECKOUT)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--triangles", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--load-only", action="store_true", help="draw nothing")
    parser.add_argument("--beside", type=Path, metavar="DIR", help="a checkout of any other commit")
    options = parser.parse_args()
    if options.beside and not (options.beside / "es_lighting").is_dir():
        parser.error(f"{options.beside} is not a checkout of es-lighting")
    with tempfile.TemporaryDirectory() as scratch:
        small, large = Path(scratch, "small"), Path(scratch, "large")
        # An installed package has its bytecode, so a checkout must not pay for compiling.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(scratch, "bytecode"))
        write_models(small, options.triangles // 10)
        write_models(large, options.triangles)
        met = [benchmark(small / n, large / n, options.runs, options.load_only) for n in FILES]
        met.append(benchmark_copies(Path(scratch), options.runs))
        met.append(benchmark_small_meshes(Path(scratch), options.runs, options.beside))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
