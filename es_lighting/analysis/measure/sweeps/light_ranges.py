"""The range of a light's position, and its heading as angles: for sweeps and sliders alike."""

import math
from collections.abc import Iterator

from es_lighting.scene.placement import Bounds
from es_lighting.scene.types import Light
from es_lighting.scene.values import Vec3

_RADII = 4.0  # from the scene's centre to either end, before rounding down


def position_range(light: Light, bounds: Bounds, axis: int) -> tuple[float, float]:
    """Round numbers about the scene that hold the light, equally far apart on every axis."""
    centre = [float(value) for value in bounds.centre]
    for half in _round_numbers_from(_RADII * bounds.radius):
        digits = -math.floor(math.log10(half / 2) + 1e-9)
        middles = [round(value, digits) for value in centre]
        ranges = [(round(at - half, digits), round(at + half, digits)) for at in middles]
        bounded = zip(ranges, light.position or centre, strict=True)
        if all(low <= at <= high and low < high for (low, high), at in bounded):
            break
    return ranges[axis]


def heading_of(direction: Vec3) -> tuple[float, float]:
    """Azimuth and elevation, in degrees, of where the light comes from: 0 is +Z and 90 is +X."""
    x, y, z = (0.0 - part for part in direction)  # plain negation would make −0, and 180° of it
    return math.degrees(math.atan2(x, z)), math.degrees(math.atan2(y, math.hypot(x, z)))


def direction_of(azimuth: float, elevation: float) -> Vec3:
    """The unit vector along which light from that heading travels."""
    yaw, pitch = math.radians(azimuth), math.radians(elevation)
    return -math.sin(yaw) * math.cos(pitch), -math.sin(pitch), -math.cos(yaw) * math.cos(pitch)


def _round_numbers_from(value: float) -> Iterator[float]:
    """1, 2, 4, 10, 20... from the last that is not over `value`."""
    exponent = math.log10(value) + 1e-6  # a radius of 1 may have been rounded to just under it
    decade, rest = math.floor(exponent), 10 ** (exponent % 1)
    index = 3 * decade + (rest >= 2) + (rest >= 4)
    while True:
        yield float(f"{2 ** (index % 3)}e{index // 3}")
        index += 1
