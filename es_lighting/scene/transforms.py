"""Translations, quaternions and scales, to and from matrices, for many at once."""

import math

import numpy as np

from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.types import Rotation

Quaternion = tuple[float, float, float, float]  # x, y, z, w


def quaternion_of(rotation: Rotation) -> Quaternion:
    """Of any length."""
    if rotation.quaternion is not None:
        return rotation.quaternion
    if rotation.euler is not None:  # Rx·Ry·Rz
        (sx, cx), (sy, cy), (sz, cz) = map(_half_angle, rotation.euler)
        return (
            sx * cy * cz + cx * sy * sz,
            cx * sy * cz - sx * cy * sz,
            cx * cy * sz + sx * sy * cz,
            cx * cy * cz - sx * sy * sz,
        )
    (sine, cosine), (x, y, z) = _half_angle(rotation.degrees), rotation.axis
    return x * sine, y * sine, z * sine, cosine * math.hypot(x, y, z)


def compose(translations: Doubles, quaternions: Doubles, scales: Doubles) -> Doubles:
    """(..., 4, 4): scale, then rotate, then translate. A zero quaternion does not rotate."""
    products = (quaternions[..., :, None] * quaternions[..., None, :]).reshape(-1, 16)
    squared_lengths = products[:, ::5].sum(axis=1, keepdims=True) + 1e-300
    rotations = np.eye(3) + (products @ _ROTATION_TERMS / squared_lengths).reshape(-1, 3, 3)
    matrices = np.zeros((*translations.shape[:-1], 4, 4))
    matrices[..., :3, :3] = rotations.reshape(*scales.shape, 3) * scales[..., None, :]
    matrices[..., :3, 3], matrices[..., 3, 3] = translations, 1
    return matrices


def decompose(matrices: Doubles) -> tuple[Doubles, Doubles, Doubles, Doubles]:
    """Translations, quaternions, scales and 3×3 shears: matrix = compose(the first three)·shear."""
    rotations, upper = np.linalg.qr(matrices[:, :3, :3])
    signs = np.where(np.diagonal(upper, axis1=1, axis2=2) < 0, -1.0, 1.0)
    signs[:, 0] *= np.sign(np.linalg.det(rotations * signs[:, None, :]))  # a mirror goes in x
    rotations, upper = rotations * signs[:, None, :], upper * signs[:, :, None]
    scales = np.diagonal(upper, axis1=1, axis2=2).copy()
    shears = np.broadcast_to(np.eye(3), upper.shape).copy()
    np.divide(upper, scales[:, :, None], out=shears, where=scales[:, :, None] != 0)
    # The best quaternion is the dominant eigenvector of a matrix that is linear in the rotation.
    fit = (rotations.reshape(-1, 9) @ _ROTATION_TERMS.T).reshape(-1, 4, 4)
    quaternions = np.linalg.eigh(fit + fit.transpose(0, 2, 1))[1][:, :, -1]
    return matrices[:, :3, 3].copy(), quaternions, scales, shears


def _half_angle(degrees: float) -> tuple[float, float]:
    half = math.radians(degrees) / 2
    return math.sin(half), math.cos(half)


def _rotation_terms() -> Doubles:
    """A unit quaternion (v, w) rotates by I + 2w[v]× + 2[v]×², which is linear in its products."""
    cross = np.cross(np.eye(3), np.eye(3)[:, None, :]).transpose(1, 2, 0)  # [e_i]× for each axis
    terms = np.zeros((4, 4, 3, 3))
    terms[:3, :3], terms[:3, 3] = 2 * cross[:, None] @ cross[None], 2 * cross
    return terms.reshape(16, 9)


_ROTATION_TERMS = _rotation_terms()
