"""Time the loading of FBX, Collada and 3MF files, and see how the cost grows.

    python tools/benchmark_formats.py [--triangles 500000] [--runs 3] [--beside DIR]

DIR is a checkout of commit b746427, which read them with assimp and needs `pip install assimp-py`.
Each figure is the best of several fresh processes, taken in turns, and counts the reader's child
process too. Exits with 1 if a target is missed.
"""

import argparse
import io
import json
import math
import os
import struct
import subprocess
import sys
import tempfile
import zipfile
import zlib
from pathlib import Path

import numpy as np

MAX_RATIO_TO_ASSIMP = 1.5
MAX_RATIO_FOR_TEN_TIMES = 12
CHECKOUT = Path(__file__).resolve().parent.parent

# A child's peak starts at its parent's, so it is taken only where it is the larger.
MEASURED = """
import json, logging, os, pathlib, re, resource, sys, time
logging.disable()
sys.path.insert(0, sys.argv[2])
def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
start, used, before = time.perf_counter(), sum(os.times()[:4]), peak()
from es_lighting.formats.models import load_model
load_model(pathlib.Path(sys.argv[1]))
child = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
seconds = time.perf_counter() - start, sum(os.times()[:4]) - used
print(json.dumps([*seconds, max(peak(), child) - before]))
"""

# A name, its values and its children.
FbxNode = tuple[str, list[object], list["FbxNode"]]


def landscape(triangles: int) -> tuple[np.ndarray, ...]:
    """Positions, normals, texture coordinates and faces."""
    side = round(math.sqrt(triangles / 2)) + 1
    x, y = np.meshgrid(*[np.linspace(-1, 1, side)] * 2)
    z = 0.1 * np.sin(9 * x) * np.cos(7 * y)
    a = np.arange(side * side).reshape(side, side)[:-1, :-1].ravel()
    faces = np.stack([a, a + 1, a + side, a + 1, a + side + 1, a + side], axis=1).reshape(-1, 3)
    normals = np.stack([-np.gradient(z, axis=1), -np.gradient(z, axis=0), 0 * z + 2 / side], -1)
    normals /= np.linalg.norm(normals, axis=-1, keepdims=True)
    positions = np.stack([x, y, z], axis=-1).reshape(-1, 3).round(6)
    return positions, normals.reshape(-1, 3).round(6), positions[:, :2], faces


def listed(values: np.ndarray, gap: str = " ") -> str:
    return gap.join(map(str, values.ravel().tolist()))


def three_mf(meshes: list[tuple[np.ndarray, ...]]) -> bytes:
    objects = items = ""
    for at, (positions, _, _, faces) in enumerate(meshes, 1):
        vertices = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>\n' for x, y, z in positions.tolist())
        rows = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>\n' for a, b, c in faces.tolist())
        objects += f'<object id="{at}" type="model"><mesh><vertices>{vertices}</vertices>'
        objects += f"<triangles>{rows}</triangles></mesh></object>"
        items += f'<item objectid="{at}"/>'
    with zipfile.ZipFile(
        stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as file:
        file.writestr("[Content_Types].xml", "<Types/>")
        file.writestr(
            "_rels/.rels",
            '<Relationships><Relationship Target="/3D/3dmodel.model" Id="r" Type="http://'
            'schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>',
        )
        model = f"<model><resources>{objects}</resources><build>{items}</build></model>"
        file.writestr("3D/3dmodel.model", model)
    return stream.getvalue()


def collada(meshes: list[tuple[np.ndarray, ...]]) -> bytes:
    def source(name: str, rows: np.ndarray, params: str) -> str:
        named = "".join(f'<param name="{each}" type="float"/>' for each in params)
        return (
            f'<source id="{name}"><float_array id="{name}a" count="{rows.size}">{listed(rows)}'
            f'</float_array><technique_common><accessor source="#{name}a" count="{len(rows)}" '
            f'stride="{len(params)}">{named}</accessor></technique_common></source>'
        )

    geometries = nodes = ""
    for at, (positions, normals, uvs, faces) in enumerate(meshes):
        geometries += (
            f'<geometry id="g{at}"><mesh>{source(f"p{at}", positions, "XYZ")}'
            f"{source(f'n{at}', normals, 'XYZ')}{source(f't{at}', uvs, 'ST')}"
            f'<vertices id="v{at}"><input semantic="POSITION" source="#p{at}"/></vertices>'
            f'<triangles count="{len(faces)}"><input semantic="VERTEX" source="#v{at}" offset="0"/>'
            f'<input semantic="NORMAL" source="#n{at}" offset="1"/>'
            f'<input semantic="TEXCOORD" source="#t{at}" offset="2" set="0"/>'
            f"<p>{listed(faces.repeat(3))}</p></triangles></mesh></geometry>"
        )
        nodes += f'<node><translate>0 0 {at}</translate><instance_geometry url="#g{at}"/></node>'
    return (
        f'<COLLADA version="1.4.1"><library_geometries>{geometries}</library_geometries>'
        f'<library_visual_scenes><visual_scene id="s">{nodes}</visual_scene>'
        '</library_visual_scenes><scene><instance_visual_scene url="#s"/></scene></COLLADA>'
    ).encode()


def fbx_nodes(meshes: list[tuple[np.ndarray, ...]]) -> list[FbxNode]:
    def leaf(name: str, *values: object) -> FbxNode:
        return name, list(values), []

    def layer(kind: str, reference: str, *arrays: FbxNode) -> FbxNode:
        mapping = leaf("MappingInformationType", "ByPolygonVertex")
        return kind, [0], [mapping, leaf("ReferenceInformationType", reference), *arrays]

    objects: list[FbxNode] = []
    links: list[FbxNode] = []
    for at, (positions, normals, uvs, faces) in enumerate(meshes, 1):
        layers = [
            layer("LayerElementNormal", "Direct", leaf("Normals", normals[faces])),
            layer("LayerElementUV", "IndexToDirect", leaf("UV", uvs), leaf("UVIndex", faces)),
        ]
        used = [("LayerElement", [], [leaf("Type", e[0]), leaf("TypedIndex", 0)]) for e in layers]
        arrays = leaf("Vertices", positions), leaf("PolygonVertexIndex", faces ^ [0, 0, -1])
        mesh, node = np.int64(2 * at), np.int64(2 * at + 1)
        objects += [
            ("Geometry", [mesh, "Geometry::g", "Mesh"], [*arrays, *layers, ("Layer", [0], used)]),
            ("Model", [node, f"Model::m{at}", "Mesh"], [leaf("Version", 232)]),
        ]
        links += [leaf("C", "OO", node, np.int64(0)), leaf("C", "OO", mesh, node)]
    header = "FBXHeaderExtension", [], [leaf("FBXVersion", 7400)]
    return [header, ("Objects", [], objects), ("Connections", [], links)]


def text_fbx(meshes: list[tuple[np.ndarray, ...]]) -> bytes:
    def value(given: object) -> str:
        if isinstance(given, np.ndarray):
            return f"*{given.size} {{\na: {listed(given, ',')}\n}}"
        return f'"{given}"' if isinstance(given, str) else str(given)

    def text(name: str, values: list[object], children: list[FbxNode]) -> str:
        inner = "".join(text(*child) for child in children)
        return f"{name}: {', '.join(map(value, values))}" + (f" {{\n{inner}}}\n" if inner else "\n")

    return ("; FBX 7.4.0 project file\n" + "".join(text(*e) for e in fbx_nodes(meshes))).encode()


def binary_fbx(meshes: list[tuple[np.ndarray, ...]]) -> bytes:
    data = bytearray(b"Kaydara FBX Binary  \0\x1a\0" + struct.pack("<I", 7400))

    def value(given: object) -> bytes:
        if isinstance(given, np.ndarray):
            code = "d" if given.dtype.kind == "f" else "i"
            packed = zlib.compress(given.astype(f"<{code}").tobytes(), 1)
            return struct.pack("<c3I", code.encode(), given.size, 1, len(packed)) + packed
        if isinstance(given, str):
            text = "\0\1".join(reversed(given.split("::"))).encode()
            return struct.pack("<cI", b"S", len(text)) + text
        is_long = isinstance(given, np.int64)
        return struct.pack("<cq", b"L", given) if is_long else struct.pack("<ci", b"I", given)

    def write(nodes: list[FbxNode]) -> None:
        for name, values, children in nodes:
            start, encoded = len(data), b"".join(map(value, values))
            data.extend(struct.pack("<3IB", 0, len(values), len(encoded), len(name)))
            data.extend(name.encode() + encoded)
            if children:
                write(children)
            struct.pack_into("<I", data, start, len(data))
        data.extend(bytes(13))

    write(fbx_nodes(meshes))
    return bytes(data + bytes(160))


WRITERS = {"binary.fbx": binary_fbx, "text.fbx": text_fbx, "a.dae": collada, "a.3mf": three_mf}


def measure(jobs: list[tuple[Path, Path]], runs: int) -> np.ndarray:
    """Seconds, CPU seconds and megabytes for each file and checkout."""

    def once(job: tuple[Path, Path]) -> list[float]:
        return json.loads(subprocess.check_output([sys.executable, "-c", MEASURED, *job]))

    return np.min([[once(job) for job in jobs] for _ in range(runs)], axis=0)


def verdict(label: str, ratio: float, limit: float) -> bool:
    print(f"    {label:<42}{ratio:5.2f}  (at most {limit:g}){'' if ratio <= limit else '  MISSED'}")
    return ratio <= limit


def benchmark(path: Path, triangles: int, runs: int, beside: Path | None) -> bool:
    print(path.name)
    models = {
        "12 triangles": [landscape(12)],
        "1,000 meshes of 50 triangles": [landscape(50)] * 1000,
        f"{triangles // 10:,} triangles": [landscape(triangles // 10)],
        f"{triangles:,} triangles": [landscape(triangles)],
    }
    met, costs = [], []
    for label, meshes in models.items():
        path.write_bytes(WRITERS[path.name](meshes))
        cost, *other = measure([(path, each) for each in (CHECKOUT, beside) if each], runs)
        costs.append(cost)
        print(f"  {label:<32}{cost[0]:5.2f} s, {cost[1]:5.2f} s CPU, {cost[2]:5.0f} MB", flush=True)
        for at, name in enumerate(("time", "CPU time") if other else ()):
            met.append(verdict(f"{name} / assimp's", cost[at] / other[0][at], MAX_RATIO_TO_ASSIMP))
    for name, ratio in zip(("time", "CPU time", "memory"), costs[-1] / costs[-2], strict=True):
        met.append(verdict(f"ten times the triangles: {name}", ratio, MAX_RATIO_FOR_TEN_TIMES))
    return all(met)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--triangles", type=int, default=500_000)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--beside", type=Path, metavar="DIR", help="a checkout of commit b746427")
    parser.add_argument("--only", choices=WRITERS, nargs="+", default=WRITERS)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        # An installed package has its bytecode, so a checkout must not pay for compiling.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(scratch, "bytecode"))
        met = [
            benchmark(Path(scratch, name), options.triangles, options.runs, options.beside)
            for name in options.only
        ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
