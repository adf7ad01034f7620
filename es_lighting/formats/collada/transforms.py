"""The elements that place a node, as matrices, for many sets of values at once."""

import numpy as np

from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.transforms import compose

SIZES = {"matrix": 16, "translate": 3, "rotate": 4, "scale": 3, "lookat": 9, "skew": 7}


def matrices_of(tag: str, values: Doubles) -> Doubles:
    """(n, 4, 4), from (n, SIZES[tag])."""
    if tag == "matrix":
        return values.reshape(-1, 4, 4)
    if tag == "rotate":
        half = np.radians(values[:, 3:]) / 2
        quaternions = np.hstack([_unit(values[:, :3]) * np.sin(half), np.cos(half)])
        return compose(np.zeros((len(values), 3)), quaternions, np.ones((len(values), 3)))
    matrices = np.tile(np.eye(4), (len(values), 1, 1))
    if tag == "translate":
        matrices[:, :3, 3] = values
    elif tag == "scale":
        matrices[:, :3, :3] *= values[:, None]
    elif tag == "lookat":
        eye, target, up = np.split(values, 3, axis=1)
        back = _unit(eye - target)
        right = _unit(np.cross(up, back))
        matrices[:, :3] = np.stack([right, np.cross(back, right), back, eye], axis=2)
    else:
        matrices[:, :3, :3] += _shears(values)
    return matrices


def _shears(values: Doubles) -> Doubles:
    """RenderMan's skew: points slide along the second axis, until the first has turned so far."""
    turned, along = _unit(values[:, 1:4]), _unit(values[:, 4:])
    sine = (turned * along).sum(axis=1, keepdims=True).clip(-1, 1)
    before = np.arcsin(sine)
    slope = np.tan(before + np.radians(values[:, :1])) - np.tan(before)
    return np.asarray((slope * along)[:, :, None] * _unit(turned - sine * along)[:, None, :])


def _unit(vectors: Doubles) -> Doubles:
    return np.asarray(vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-300))
