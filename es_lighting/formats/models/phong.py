"""The Phong material nearest to a physically based one. docs/your-files.md has the formulas."""

from collections.abc import Sequence

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.scene import limits
from es_lighting.scene.types import Material
from es_lighting.scene.values import Vec3

_DIELECTRIC = 0.04  # what plastic, wood and stone reflect head-on
_SMOOTHEST = 0.15  # a mirror's highlight from a point light would fall between the pixels


def from_metal_roughness(base: Sequence[float], metallic: float, roughness: float) -> Material:
    metallic, rgb = _fraction(metallic), np.array(base[:3])
    material = from_reflectance(
        # A true metal has no diffuse light, and would be black with nothing around to mirror.
        rgb * (1 - metallic / 2),
        _DIELECTRIC * (1 - metallic) + rgb * metallic,
        roughness,
    )
    material.ambient = color(rgb)
    material.tint_specular = metallic > 0.5
    return material


def from_reflectance(diffuse: Array, reflectance: Array, roughness: float) -> Material:
    """Gives the highlight the width and peak of GGX's, but no more than the light's own colour."""
    alpha_squared = max(_fraction(roughness), _SMOOTHEST) ** 4
    peak = reflectance / (4 * alpha_squared)
    return Material(
        diffuse=color(diffuse),
        specular=color(peak / max(peak.max(), 1)),
        shininess=max((1 / alpha_squared - 1) / 2, 1.0),
        emission=0.0,
    )


def color(rgb: Sequence[float] | Array) -> Vec3:
    red, green, blue = np.nan_to_num(rgb).clip(0, limits.MAGNITUDE).tolist()
    return float(red), float(green), float(blue)


def _fraction(value: float) -> float:
    return min(max(float(value), 0.0), 1.0)
