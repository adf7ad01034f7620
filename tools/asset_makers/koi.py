"""A skinned fish with few triangles. It faces +X, and is about 2.4 units long."""

import json
import struct
from pathlib import Path

import numpy as np

_SIDES = 16
# (x, half height, half width), from the nose to the root of the tail
_BODY = [
    (1.0, 0.02, 0.02),
    (0.93, 0.11, 0.1),
    (0.75, 0.21, 0.17),
    (0.5, 0.29, 0.215),
    (0.2, 0.32, 0.225),
    (-0.1, 0.29, 0.195),
    (-0.4, 0.22, 0.14),
    (-0.65, 0.13, 0.075),
    (-0.87, 0.07, 0.015),
]
# Each is a fan about its first point.
_FINS = [
    [
        (-0.8, 0, 0),
        (-1.05, 0.27, 0),
        (-1.42, 0.42, 0),
        (-1.18, 0, 0),
        (-1.42, -0.42, 0),
        (-1.05, -0.27, 0),
    ],
    [
        (0, 0.2, 0),
        (0.4, 0.28, 0),
        (0.15, 0.52, 0),
        (-0.15, 0.45, 0),
        (-0.5, 0.3, 0),
        (-0.45, 0.18, 0),
    ],
    *(
        [
            (0.58, -0.13, 0.15 * z),
            (0.42, -0.27, 0.56 * z),
            (0.2, -0.3, 0.46 * z),
            (0.35, -0.17, 0.17 * z),
        ]
        for z in (1, -1)
    ),
]
_JOINTS = {"Head": 0.7, "Chest": 0.3, "Belly": -0.1, "Hip": -0.5, "Tail": -0.9}  # by x
_COLORS = {"scales": (0.9, 0.16, 0.02), "fins": (0.95, 0.55, 0.3), "eyes": (0.01, 0.01, 0.01)}
_LAP_SECONDS, _BEATS_A_LAP, _RADIUS = 10.0, 8, 1.15


def make(folder: Path) -> None:
    file = _Glb()
    shapes = {"scales": [_body()], "fins": list(map(_fan, _FINS)), "eyes": [_eye(1), _eye(-1)]}
    primitives = [_primitive(file, pieces, at) for at, pieces in enumerate(shapes.values())]
    xs = list(_JOINTS.values())
    binds = np.tile(np.eye(4), (len(xs), 1, 1))
    binds[:, 3, 0] = np.negative(xs)  # by columns
    joints = [
        {"name": name, "translation": [round(step, 6), 0, 0]}
        | ({"children": [at + 2]} if at + 1 < len(xs) else {})
        for at, (name, step) in enumerate(
            zip(_JOINTS, np.diff(xs, prepend=0).tolist(), strict=True)
        )
    ]
    document = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0, len(xs) + 1]}],
        "nodes": [
            {"name": "Root", "children": [1]},
            *joints,
            {"name": "Koi", "mesh": 0, "skin": 0},
        ],
        "meshes": [{"primitives": primitives}],
        "skins": [
            {
                "joints": list(range(1, len(xs) + 1)),
                "inverseBindMatrices": file.add(binds.reshape(-1, 16)),
            }
        ],
        "materials": [
            {
                "name": name,
                "doubleSided": name == "fins",
                "pbrMetallicRoughness": {
                    "baseColorFactor": [*color, 1],
                    "metallicFactor": 0,
                    "roughnessFactor": 0.3,
                },
            }
            for name, color in _COLORS.items()
        ],
        "animations": [_clip(file, "Swim", circling=False), _clip(file, "Circle", circling=True)],
    }
    (folder / "koi.glb").write_bytes(file.packed(document))


def _body():
    angles = np.arange(_SIDES) * 2 * np.pi / _SIDES
    rings = [[(x, tall * np.cos(a), wide * np.sin(a)) for a in angles] for x, tall, wide in _BODY]
    index = np.arange(len(_BODY) * _SIDES).reshape(-1, _SIDES)
    a, b, c, d = index[:-1], index[1:], np.roll(index[1:], -1, 1), np.roll(index[:-1], -1, 1)
    nose = [(0, at, at + 1) for at in range(1, _SIDES - 1)]
    return np.reshape(rings, (-1, 3)), np.vstack(
        [np.stack([a, b, c, a, c, d], -1).reshape(-1, 3), nose]
    )


def _fan(points):
    return np.array(points, float), np.array([(0, at, at + 1) for at in range(1, len(points) - 1)])


def _eye(side):
    angles = side * np.arange(8) * np.pi / 4
    rim = np.column_stack(
        [0.045 * np.cos(angles), 0.045 * np.sin(angles), -0.018 * side * np.cos(angles)]
    )
    points = np.vstack([(0.006, 0.004, 0.03 * side), rim]) + np.array([0.8, 0.06, 0.138 * side])
    return points, np.array([(0, 1 + at, 1 + (at + 1) % 8) for at in range(8)])


def _primitive(file, pieces, material):
    starts = np.cumsum([0, *(len(points) for points, _ in pieces)])
    points = np.vstack([points for points, _ in pieces])
    triangles = np.vstack([own + start for (_, own), start in zip(pieces, starts, strict=False)])
    a, b, c = points[triangles.T]
    normals = np.zeros_like(points)
    np.add.at(normals, triangles, np.cross(b - a, c - a)[:, None])
    # A joint moves what lies behind it, and hands over gradually to the next.
    middles = np.array(list(_JOINTS.values())) - 0.2
    along = np.interp(-points[:, 0], -middles, range(len(middles)))
    first = np.minimum(along.astype(int), len(middles) - 2)
    weights = np.pad(np.column_stack([first + 1 - along, along - first]), ((0, 0), (0, 2)))
    joints = (first[:, None] + np.array([0, 1, 0, 0])) * (weights > 0)
    attributes = {
        "POSITION": file.add(points),
        "NORMAL": file.add(normals / np.linalg.norm(normals, axis=1, keepdims=True)),
        "JOINTS_0": file.add(joints, np.uint16),
        "WEIGHTS_0": file.add(weights),
    }
    return {
        "attributes": attributes,
        "indices": file.add(triangles.reshape(-1, 1), np.uint16),
        "material": material,
    }


def _clip(file, name, *, circling):
    beats = _BEATS_A_LAP if circling else 1
    times = np.linspace(0, beats * _LAP_SECONDS / _BEATS_A_LAP, 16 * beats + 1)
    phase, lap = 2 * np.pi * times / times[16], 2 * np.pi * times / _LAP_SECONDS
    # A wave runs from head to tail and grows. On the circle, the spine curves with the path.
    curve = -0.22 * circling * np.array([-1.7, 1, 1, 1, 1])
    tracks = [
        (1 + at, "rotation", _about_y(curve[at] + swing * np.sin(phase - 0.9 * at)))
        for at, swing in enumerate((-0.07, 0.1, 0.17, 0.26, 0.36))
    ]
    if circling:
        places = np.column_stack(
            [_RADIUS * np.sin(lap), 0.06 * np.sin(2 * lap), _RADIUS * np.cos(lap)]
        )
        tracks += [(0, "translation", places), (0, "rotation", _about_y(lap))]
    keys = file.add(times[:, None])
    return {
        "name": name,
        "samplers": [{"input": keys, "output": file.add(values)} for _, _, values in tracks],
        "channels": [
            {"sampler": at, "target": {"node": node, "path": path}}
            for at, (node, path, _) in enumerate(tracks)
        ],
    }


def _about_y(radians):
    return np.column_stack([0 * radians, np.sin(radians / 2), 0 * radians, np.cos(radians / 2)])


class _Glb:
    def __init__(self):
        self._data, self._views, self._accessors = b"", [], []

    def add(self, rows, dtype=np.float32):
        """Returns the accessor's number."""
        rows = np.round(rows, 6).astype(dtype)
        self._views.append({"buffer": 0, "byteOffset": len(self._data), "byteLength": rows.nbytes})
        self._data += rows.tobytes() + bytes(-rows.nbytes % 4)
        self._accessors.append(
            {
                "bufferView": len(self._views) - 1,
                "componentType": 5126 if dtype is np.float32 else 5123,
                "count": len(rows),
                "type": {1: "SCALAR", 3: "VEC3", 4: "VEC4", 16: "MAT4"}[rows.shape[1]],
                "min": rows.min(axis=0).tolist(),
                "max": rows.max(axis=0).tolist(),
            }
        )
        return len(self._accessors) - 1

    def packed(self, document):
        arrays = {
            "buffers": [{"byteLength": len(self._data)}],
            "bufferViews": self._views,
            "accessors": self._accessors,
        }
        text = json.dumps(document | arrays, separators=(",", ":")).encode()
        chunks = ((b"JSON", text + b" " * (-len(text) % 4)), (b"BIN\0", self._data))
        body = b"".join(struct.pack("<I4s", len(data), kind) + data for kind, data in chunks)
        return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body
