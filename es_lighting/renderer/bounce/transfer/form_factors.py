"""Form factors: the share of each probe's cosine-weighted view that each patch fills.

Rays alone find a small, bright patch only now and then, which shows as blotches. The formula for
a small patch is smooth, but wrong close by. So rays measure near patches, and the formula the rest.
"""

from collections.abc import Callable

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.bounce.geometry.vectors import chunks, dot
from es_lighting.renderer.bounce.transfer.patches import Elements, Patches
from es_lighting.renderer.bounce.transfer.probes import Probes
from es_lighting.renderer.bounce.transfer.rays import Occluders, as_columns

_RAYS = 96
_NEAR, _FAR = 1.5, 3.0  # in a patch's radii: rays up to the one, the formula from the other
_BURIED = 0.9  # a probe that sees back faces over this much of its view is inside something
_TRACING_FRACTION = 0.5  # of the time


def form_factors(
    probes: Probes,
    elements: Elements,
    patches: Patches,
    occluders: Occluders,
    report: Callable[[float], None],
) -> tuple[Array, Array]:
    """Returns a (patches, probes) matrix, and whether each probe is buried inside an object."""
    points, normals = as_columns(probes.positions), probes.normals.T.astype(np.float32, order="C")
    factors = np.zeros((len(patches.centres), points.shape[1]), np.float32)
    sky, back_faces = _trace_near_field(factors, probes, elements, patches, report)
    for patch, row in enumerate(factors):
        report(_TRACING_FRACTION + (1 - _TRACING_FRACTION) * patch / len(factors))
        direction = patches.centres[patch, :, None].astype(np.float32) - points[:3]
        vector_area = patches.vector_areas[patch, :, None].astype(np.float32)
        # Both cosines are scaled by the distance, and the sender's by its area too.
        sender_cosine = -(vector_area * direction).sum(axis=0)
        receiver_cosine = (normals * direction).sum(axis=0)
        distance2 = (direction * direction).sum(axis=0)
        near = _NEAR * patches.radii[patch]
        rows = np.flatnonzero(
            (sender_cosine > 0) & (receiver_cosine > 1e-3 * near) & (distance2 > near**2)
        )
        apex = elements.centres[patches.middle[patch]]
        rows = rows[~occluders.occluded_from_point(apex, points.take(rows, 1))]
        distance2 = distance2[rows]
        analytic = (sender_cosine[rows] / distance2) * (receiver_cosine[rows] / distance2) / np.pi
        row[rows] += _analytic_weight(distance2, patches.radii[patch]) * analytic
    # The whole view comes to 1, so that a closed room neither gains nor loses energy.
    factors /= np.maximum(factors.sum(axis=0) + sky + back_faces, 1e-6).astype(np.float32)
    return factors, back_faces > _BURIED


def _trace_near_field(
    factors: Array,
    probes: Probes,
    elements: Elements,
    patches: Patches,
    report: Callable[[float], None],
) -> tuple[Array, Array]:
    """Adds to `factors`. Returns the fractions of each view that are sky and back faces."""
    targets = Occluders(elements.corners[: len(elements.backs)])
    points, directions = as_columns(probes.positions), _fibonacci_hemisphere(_RAYS)
    cosines = np.einsum("li,pi->lp", directions, probes.normals).astype(np.float32)
    totals = np.maximum(np.abs(cosines).sum(axis=0), 1e-6)
    sky, back_faces = np.zeros((2, len(totals)))
    for number, (direction, cosine) in enumerate(zip(directions, cosines, strict=True)):
        report(_TRACING_FRACTION * number / _RAYS)
        hit, is_front = targets.first_hits(direction, np.sign(cosine), points)
        weights = np.abs(cosine) / totals
        element = np.where(is_front, hit, elements.backs[hit])
        sky += weights * (hit < 0)
        back_faces += weights * ((hit >= 0) & (element < 0))
        rows = np.flatnonzero((hit >= 0) & (element >= 0))
        patch = patches.of_element[element[rows]]
        offsets = patches.centres[patch] - probes.positions[rows]
        traced_weight = 1 - _analytic_weight(dot(offsets, offsets), patches.radii[patch])
        # The least of a weight, so that a view of which the formula finds nothing is not black.
        factors[patch, rows] += weights[rows] * np.maximum(traced_weight, 1e-3)
    return sky, back_faces


def smooth(factors: Array, probes: Probes, buried: Array) -> None:
    """Blend each probe's view with its neighbours'. A buried one takes theirs alone."""
    weights = probes.blend_weights * np.where(buried[probes.neighbours], 1e-9, 1.0)
    weights = (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)
    for chunk in chunks(len(factors), 64):
        views = np.ascontiguousarray(factors[chunk].T)
        for some in chunks(len(views), 256):
            blended = weights[some, None] @ views[probes.neighbours[some]]
            factors[chunk, some] = blended[:, 0].T


def _analytic_weight(distance2: Array, radii: Array) -> Array:
    result: Array = np.clip((np.sqrt(distance2) / radii - _NEAR) / (_FAR - _NEAR), 0, 1)
    return result


def _fibonacci_hemisphere(count: int) -> Array:
    """Returns evenly spread directions. A probe uses each one or its opposite as a ray."""
    heights = (np.arange(count) + 0.5) / count
    azimuths, across = np.arange(count) * np.pi * (3 - np.sqrt(5)) + 0.3, np.sqrt(1 - heights**2)
    return np.column_stack([across * np.cos(azimuths), heights, across * np.sin(azimuths)])
