"""Telling a model's main body from specks far away, such as a marker left at the origin."""

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import Doubles

_MAIN_SHARE = 0.95  # of the area


def triangle_areas(corners: Array) -> Doubles:
    """`corners` is (triangles, 3, 3)."""
    ab, ac = (np.subtract(corners[:, at], corners[:, 0], dtype=np.float64) for at in (1, 2))
    cross = ab[:, [1, 2, 0]] * ac[:, [2, 0, 1]] - ab[:, [2, 0, 1]] * ac[:, [1, 2, 0]]
    areas: Doubles = np.sqrt(np.einsum("ij,ij->i", cross, cross)) / 2
    return areas


def main_sphere(points: Doubles, areas: Doubles) -> tuple[Doubles, float]:
    """The centre and radius of a sphere about nearly all the area that the points stand for."""
    centre = np.array([_quantile(column, areas, 0.5) for column in points.T])
    return centre, _quantile(np.linalg.norm(points - centre, axis=1), areas, _MAIN_SHARE)


def _quantile(values: Doubles, weights: Doubles, share: float) -> float:
    order = np.argsort(values)
    totals = weights[order].cumsum()
    return float(values[order[np.searchsorted(totals, share * totals[-1])]])
