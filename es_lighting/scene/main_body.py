"""The bounds of a model without its far specks, which would leave the rest too small to see."""

from itertools import product
from weakref import WeakKeyDictionary

import numpy as np

from es_lighting.meshes.mesh import Doubles
from es_lighting.meshes.strays import main_sphere
from es_lighting.scene.model import Model
from es_lighting.scene.placement import Bounds
from es_lighting.scene.surface import sample_surface, shown_parts

_SAMPLES = 512
# In radii of the main sphere. Vertices past this gap are specks, if none lie in it.
_GAP = 6, 16
_MAX_EXACT_COPIES = 8  # of a mesh; more are measured by their boxes
_known: WeakKeyDictionary[Model, Doubles | None] = WeakKeyDictionary()


def main_bounds(model: Model, matrix: Doubles) -> Bounds | None:
    """In its saved pose, placed by `matrix`. None for a model that has no far specks."""
    if model not in _known:
        _known[model] = _main_vertices(model)
    if (vertices := _known[model]) is None:
        return None
    points = vertices @ matrix[:3, :3].T + matrix[:3, 3]
    low, high = points.min(axis=0), points.max(axis=0)
    radius = float(np.linalg.norm(points - (low + high) / 2, axis=1).max()) or 1.0
    return Bounds(
        (low + high) / 2, (high - low) / 2, radius, lambda to: (points @ to.T).max(axis=0)
    )


def _main_vertices(model: Model) -> Doubles | None:
    for coarse in (True, False):  # nearly every model is cleared by the quick look
        if not len(points := sample_surface(model, _SAMPLES, coarse=coarse).positions):
            return None
        centre, radius = main_sphere(points, np.ones(len(points)))
        vertices = _vertices(model, boxes=coarse)
        distances = np.linalg.norm(vertices - centre, axis=1)
        if distances.max() <= _GAP[1] * radius:
            return None
    is_near = distances <= _GAP[0] * radius
    if not is_near.any() or (distances[~is_near] <= _GAP[1] * radius).any():
        return None
    main: Doubles = vertices[is_near]
    return main


def _vertices(model: Model, *, boxes: bool) -> Doubles:
    placed = []
    for part, matrices in shown_parts(model):
        by_box = boxes or len(matrices) > _MAX_EXACT_COPIES
        points = (
            np.array([*product(*np.transpose(part.mesh.box))]) if by_box else part.mesh.positions
        )
        moved = points @ matrices[:, :3, :3].swapaxes(1, 2) + matrices[:, None, :3, 3]
        placed.append(moved.reshape(-1, 3))
    return np.concatenate(placed)
