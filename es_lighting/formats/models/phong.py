"""The Phong material nearest to a physically based one. docs/your-files.md has the formulas."""

from collections.abc import Sequence

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.scene import limits
from es_lighting.scene.types import Material
from es_lighting.scene.values import Vec3

DIELECTRIC = 0.04  # F0 of plastic, wood and stone
_MIN_ROUGHNESS = 0.15  # a mirror's highlight from a point light would fall between the pixels


def from_metal_roughness(
    base: Sequence[float], metallic: float, roughness: float, specular: Vec3 = (1.0, 1.0, 1.0)
) -> Material:
    """Gives the highlight the width and peak of GGX's, but no more than the light's own colour."""
    metallic, rgb = fraction(metallic), np.array(base[:3])
    alpha_squared = max(fraction(roughness), _MIN_ROUGHNESS) ** 4
    peak = (DIELECTRIC * (1 - metallic) + rgb * metallic) * specular / (4 * alpha_squared)
    return Material(
        ambient=color(rgb),
        # A true metal has no diffuse light, and would be black with nothing around to mirror.
        diffuse=color(rgb * (1 - metallic / 2)),
        specular=color(peak / max(peak.max(), 1)),
        shininess=max((1 / alpha_squared - 1) / 2, 1.0),
        tint_specular=metallic > 0.5,
        emission=0.0,
    )


def color(rgb: Sequence[float] | Array) -> Vec3:
    red, green, blue = (min(max(0.0, float(value)), limits.MAGNITUDE) for value in rgb)  # NaN is 0
    return red, green, blue


def fraction(value: float) -> float:
    return min(max(0.0, float(value)), 1.0)
