"""The joints and weights of a skinned mesh's vertices."""

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import Floats


def strongest_joints(joints: Array, weights: Array, count: int) -> tuple[Floats, Floats]:
    """Exactly `count` for each vertex, with weights that add up to 1."""
    padding = (0, 0), (0, max(count - joints.shape[1], 0))
    joints, weights = np.pad(joints, padding), np.pad(weights, padding)
    if joints.shape[1] > count:
        order = np.argsort(-weights, axis=1, kind="stable")[:, :count]
        joints, weights = (np.take_along_axis(each, order, 1) for each in (joints, weights))
    weights = weights / weights.sum(axis=1, keepdims=True)
    return joints.astype(np.float32), weights.astype(np.float32)


def blended_joints(
    joints: Floats, weights: Floats, corners: Array, shares: Array
) -> tuple[Array, Array]:
    """For points between vertices: all their corners' joints, each with its weight in one place.

    `corners` is (n, k) vertices and `shares` is (points, k). The rows are n × points.
    """
    width = corners.shape[1] * joints.shape[1]
    own = joints[corners].reshape(-1, width)
    first = (own[:, :, None] == own[:, None, :]).argmax(axis=2)
    parts = (shares[None, :, :, None] * weights[corners][:, None]).reshape(-1, len(shares), width)
    summed = np.zeros_like(parts)
    for slot in range(width):
        summed[np.arange(len(own)), :, first[:, slot]] += parts[:, :, slot]
    return own.repeat(len(shares), axis=0), summed.reshape(-1, width)
