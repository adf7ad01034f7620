"""Form factors: the share of each probe's cosine-weighted view that each patch fills.

Rays alone find a small, bright patch only now and then, which shows as blotches. The formula for
a small patch is smooth, but wrong close by. So rays measure near patches, and the formula the rest.
"""

from collections.abc import Callable

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.bounce.geometry.vectors import dot, spans
from es_lighting.renderer.bounce.transfer.patches import Elements, Patches
from es_lighting.renderer.bounce.transfer.probes import Probes
from es_lighting.renderer.bounce.transfer.rays import Obstacles, as_columns

_RAYS = 96
_NEAR, _FAR = 1.5, 3.0  # in a patch's radii: rays up to the one, the formula from the other
_BURIED = 0.9  # a probe that sees back faces over this much of its view is inside something
_RAYS_SHARE = 0.5  # of the time


def form_factors(
    probes: Probes,
    elements: Elements,
    patches: Patches,
    obstacles: Obstacles,
    report: Callable[[float], None],
) -> tuple[Array, Array]:
    """(patches, probes), and whether each probe is buried."""
    points, normals = as_columns(probes.positions), probes.normals.T.astype(np.float32, order="C")
    factors = np.zeros((len(patches.centres), points.shape[1]), np.float32)
    sky, backs = _add_near(factors, probes, elements, patches, report)
    for patch, row in enumerate(factors):
        report(_RAYS_SHARE + (1 - _RAYS_SHARE) * patch / len(factors))
        way = patches.centres[patch, :, None].astype(np.float32) - points[:3]
        leaving = -(patches.vector_areas[patch, :, None].astype(np.float32) * way).sum(axis=0)
        arriving, squared = (normals * way).sum(axis=0), (way * way).sum(axis=0)
        near = _NEAR * patches.radii[patch]
        rows = np.flatnonzero((leaving > 0) & (arriving > 1e-3 * near) & (squared > near**2))
        apex = elements.centres[patches.middle[patch]]
        rows = rows[~obstacles.hidden_from_point(apex, points.take(rows, 1))]
        squared = squared[rows]
        farness = _farness(squared, patches.radii[patch])
        row[rows] += farness * leaving[rows] / squared * arriving[rows] / squared / np.pi
    # The whole view comes to 1, so that a closed room neither gains nor loses energy.
    factors /= np.maximum(factors.sum(axis=0) + sky + backs, 1e-6).astype(np.float32)
    return factors, backs > _BURIED


def _add_near(
    factors: Array,
    probes: Probes,
    elements: Elements,
    patches: Patches,
    report: Callable[[float], None],
) -> tuple[Array, Array]:
    """Returns the shares of each view that are empty, and that are back faces."""
    targets = Obstacles(elements.corners[: len(elements.backs)])
    points, lines = as_columns(probes.positions), _lines(_RAYS)
    cosines = np.einsum("li,pi->lp", lines, probes.normals).astype(np.float32)
    totals = np.maximum(np.abs(cosines).sum(axis=0), 1e-6)
    sky, backs = np.zeros((2, len(totals)))
    for number, (way, cosine) in enumerate(zip(lines, cosines, strict=True)):
        report(_RAYS_SHARE * number / _RAYS)
        hit, is_front = targets.first_hits(way, np.sign(cosine), points)
        weights = np.abs(cosine) / totals
        element = np.where(is_front, hit, elements.backs[hit])
        sky += weights * (hit < 0)
        backs += weights * ((hit >= 0) & (element < 0))
        rows = np.flatnonzero((hit >= 0) & (element >= 0))
        patch = patches.of_element[element[rows]]
        offsets = patches.centres[patch] - probes.positions[rows]
        nearness = 1 - _farness(dot(offsets, offsets), patches.radii[patch])
        # The least of a weight, so that a view of which the formula finds nothing is not black.
        factors[patch, rows] += weights[rows] * np.maximum(nearness, 1e-3)
    return sky, backs


def smooth(factors: Array, probes: Probes, buried: Array) -> None:
    """Blend each probe's view with its neighbours'. A buried one takes theirs alone."""
    weights = probes.closeness * np.where(buried[probes.neighbours], 1e-9, 1.0)
    weights = (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)
    for span in spans(len(factors), 64):
        views = np.ascontiguousarray(factors[span].T)
        for some in spans(len(views), 256):
            blended = weights[some, None] @ views[probes.neighbours[some]]
            factors[span, some] = blended[:, 0].T


def _farness(squared: Array, radii: Array) -> Array:
    result: Array = np.clip((np.sqrt(squared) / radii - _NEAR) / (_FAR - _NEAR), 0, 1)
    return result


def _lines(count: int) -> Array:
    """Evenly spread over half a sphere. Each gives every probe a ray, one way or the other."""
    heights = (np.arange(count) + 0.5) / count
    turns, across = np.arange(count) * np.pi * (3 - np.sqrt(5)) + 0.3, np.sqrt(1 - heights**2)
    return np.column_stack([across * np.cos(turns), heights, across * np.sin(turns)])
