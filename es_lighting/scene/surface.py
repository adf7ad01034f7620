"""Points spread evenly over a model's surface, from which its extent and its light are judged."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.meshes.deform import normal_matrices
from es_lighting.meshes.mesh import Doubles
from es_lighting.meshes.refine import unit
from es_lighting.meshes.strays import triangle_areas
from es_lighting.scene.hierarchy import Indices, Mask
from es_lighting.scene.model import Model, ModelMesh, Part
from es_lighting.scene.model_pose import ModelPoses
from es_lighting.scene.placement import transform
from es_lighting.scene.types import Object

_COARSE_TRIANGLES = 4096  # of each part
_STEPS = 1.2207440846 ** -np.arange(1.0, 4)  # of a low-discrepancy sequence in three dimensions
_shown: WeakKeyDictionary[Model, list[tuple[Part, Doubles]]] = WeakKeyDictionary()


class Surface(NamedTuple):
    """A row for each point, in the model's coordinates."""

    positions: Doubles
    normals: Doubles
    tints: Doubles  # the largest channel of its vertex colour
    part_numbers: Indices
    parts: list[Part]

    def select(self, rows: Indices | Mask) -> "Surface":
        arrays = self.positions, self.normals, self.tints
        positions, normals, tints = (each[rows] for each in arrays)
        return Surface(positions, normals, tints, self.part_numbers[rows], self.parts)

    def per_point(self, per_part: list[float] | list[bool]) -> Array:
        return np.array(per_part)[self.part_numbers]


def shown_parts(model: Model) -> list[tuple[Part, Doubles]]:
    """In the saved pose, each with the matrices of its instances."""
    if model not in _shown:
        poses = ModelPoses(model, [Object()], "", 0.0, frozen=True)
        matrices, rows = poses.instance_matrices()[0], dict[ModelMesh, list[int]]()
        for row, instance in enumerate(poses.instances):
            rows.setdefault(instance.mesh, []).append(row)
        _shown[model] = [(part, matrices[own]) for mesh, own in rows.items() for part in mesh.parts]
    return _shown[model]


def sample_surface(model: Model, count: int, *, coarse: bool = False) -> Surface:
    """The same points each time. `coarse` is quick, but may miss a large triangle."""
    shown = shown_parts(model)
    weights = [_areas(part, matrices, coarse) for part, matrices in shown]
    totals = np.array([areas.sum() * copies.sum() for _, areas, copies in weights])
    along = (np.arange(count if totals.any() else 0) + 0.5) / count
    counts = np.bincount(_pick(totals, along))
    rows = [np.empty((0, 7))]
    for at in np.flatnonzero(counts).tolist():
        (part, matrices), (triangles, areas, copies) = shown[at], weights[at]
        mesh, size = part.mesh, int(counts[at])
        steps = np.arange(size) + 0.5
        which, u, v = _STEPS[:, None] * steps % 1
        corners, chosen = triangles[_pick(areas, steps / size)], matrices[_pick(copies, which)]
        shares = np.column_stack([1 - u**0.5, u**0.5 * (1 - v), u**0.5 * v])[:, None]
        linear = chosen[:, :3, :3]
        positions = transform(linear, (shares @ mesh.positions[corners])[:, 0]) + chosen[:, :3, 3]
        normals = transform(normal_matrices(linear), (shares @ mesh.normals[corners])[:, 0])
        tints = np.ones(size) if mesh.colors is None else mesh.colors[corners[:, 0], :3].max(axis=1)
        rows.append(np.column_stack([positions, unit(normals.astype(np.float32)), tints]))
    points, numbers = np.concatenate(rows), np.arange(len(counts)).repeat(counts)
    return Surface(points[:, :3], points[:, 3:6], points[:, 6], numbers, [p for p, _ in shown])


def _pick(weights: Doubles, places: Doubles) -> Indices:
    """With the weights laid end to end from 0 to 1, the one at each place."""
    picked: Indices = np.searchsorted(weights.cumsum()[:-1], places * weights.sum())
    return picked


def _areas(part: Part, matrices: Doubles, coarse: bool) -> tuple[Array, Doubles, Doubles]:
    """Triangles, the area that each stands for, and about how much each instance scales it."""
    stride = len(part.mesh.triangles) // _COARSE_TRIANGLES + 1 if coarse else 1
    triangles = part.mesh.triangles[::stride]
    scales = np.linalg.norm(matrices[:, :3, :3], axis=1)
    copies = (scales * scales[:, [1, 2, 0]]).mean(axis=1)
    return triangles, stride * triangle_areas(part.mesh.positions[triangles]), copies
