"""Surfaces as grids of points, made by revolving and sweeping curves, and saved as OBJ."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from asset_makers.painting import Array

HEADER = "# Made by tools/make_assets.py of es-lighting."


@dataclass
class Patch:
    """Rows are rings whose last point repeats the first. u runs round them, v from row to row."""

    points: Array
    normals: Array


def normalized(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def curve(controls: ArrayLike, steps: int) -> Array:
    """A Catmull-Rom spline through the controls, with so many steps from each to the next."""
    p = np.asarray(controls, float)
    p = np.vstack([2 * p[0] - p[1], p, 2 * p[-1] - p[-2]])
    t = np.arange(steps)[:, None] / steps
    spans = [
        b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))) / 2
        for a, b, c, d in zip(p, p[1:], p[2:], p[3:], strict=False)
    ]
    return np.vstack([*spans, p[-2]])


def lathe(profile: ArrayLike, columns: int) -> Patch:
    """(radius, height) points, running up the outside, revolved about Y. u = 0.5 faces +Z."""
    outline = np.asarray(profile, float)
    outwards, upwards = normalized(np.gradient(outline, axis=0)).T
    angle = np.linspace(-np.pi, np.pi, columns + 1)

    def spin(radius: Array, height: Array) -> Array:
        x, z = np.outer(radius, np.sin(angle)), np.outer(radius, np.cos(angle))
        return np.stack([x, np.broadcast_to(height[:, None], x.shape), z], axis=-1)

    upwards = np.where(outline[:, 0] == 0, 0, upwards)  # a pole's normal lies along the axis
    return Patch(spin(*outline.T), normalized(spin(upwards, -outwards)))


def torus(radius: float, height: float, thickness: float, columns: int) -> Patch:
    angle = np.linspace(-np.pi, np.pi, 7)
    section = np.column_stack([np.cos(angle), np.sin(angle)])
    return lathe((radius, height) + thickness * section, columns)


def tube(path: ArrayLike, columns: int) -> Patch:
    """A round tube along (x, y, radius) points in the plane z = 0."""
    spine = np.asarray(path, float)
    centres = spine * (1, 1, 0)
    ahead = normalized(np.gradient(centres, axis=0))[:, None]
    angle = np.linspace(0, 2 * np.pi, columns + 1)[:, None]
    front = np.array([0.0, 0.0, 1.0])
    spokes = np.cos(angle) * -front + np.sin(angle) * np.cross(ahead, -front)
    points = centres[:, None] + spine[:, 2, None, None] * spokes
    return Patch(points, normalized(np.cross(np.cross(ahead, spokes), np.gradient(points, axis=0))))


def rotated_about_y(patch: Patch, degrees: float) -> Patch:
    """The patch, rotated about Y."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    rotation = np.array([[c, 0, -s], [0, 1, 0], [s, 0, c]])
    return Patch(patch.points @ rotation, patch.normals @ rotation)


def save_obj(path: Path, parts: dict[str, list[Patch]], materials: dict[str, str]) -> None:
    """`parts` and `materials` go by material name; a material is MTL lines joined by '; '."""
    tables: dict[str, dict[str, int]] = {"v": {}, "vt": {}, "vn": {}}

    def index(kind: str, values: ArrayLike, digits: int) -> int:
        text = " ".join(f"{value + 0:g}" for value in np.round(values, digits))
        return tables[kind].setdefault(text, len(tables[kind]) + 1)

    faces = []
    for name, patches in parts.items():
        faces += [f"usemtl {name}"] if materials else []
        for patch in patches:
            rows, columns = patch.points.shape[:2]
            corners = {
                (row, column): (
                    index("v", patch.points[row, column], 4),
                    index("vt", (column / (columns - 1), row / (rows - 1)), 4),
                    index("vn", patch.normals[row, column], 3),
                )
                for row, column in np.ndindex(rows, columns)
            }
            for row, column in np.ndindex(rows - 1, columns - 1):
                a, b, c, d = (corners[row + up, column + on] for up, on in np.ndindex(2, 2))
                for triangle in ((a, b, c), (b, d, c)):
                    if len({corner[0] for corner in triangle}) == 3:  # not at a pole
                        faces.append("f " + " ".join("{}/{}/{}".format(*at) for at in triangle))

    lines = [HEADER]
    if materials:
        library = path.with_suffix(".mtl")
        entries = [
            f"\nnewmtl {name}; {keys}".replace("; ", "\n") for name, keys in materials.items()
        ]
        _write(library, [HEADER, *entries])
        lines.append(f"mtllib {library.name}")
    lines += [f"{kind} {text}" for kind, table in tables.items() for text in table]
    _write(path, lines + faces)


def _write(path: Path, lines: list[str]) -> None:
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")
    print(path)
