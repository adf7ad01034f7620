"""Values derived from a light's keys: its attenuation, position and direction."""

import bisect
import math

from pyglm import glm

from es_lighting.scene.framing import axes_of, eye_of
from es_lighting.scene.types import Camera, Light
from es_lighting.scene.values import Vec3, triple

_REACH = (7, 13, 20, 32, 50, 65, 100, 160, 200, 325, 600, 3250)
_LINEAR = (0.7, 0.35, 0.22, 0.14, 0.09, 0.07, 0.045, 0.027, 0.022, 0.014, 0.007, 0.0014)
_QUADRATIC = (1.8, 0.44, 0.2, 0.07, 0.032, 0.017, 0.0075, 0.0028, 0.0019, 0.0007, 0.0002, 0.000007)
_DENOMINATOR_AT_REACH = 84.5  # kl·d + kq·d² in the table's commonest column, 50


def attenuation_of(light: Light) -> Vec3:
    """(kc, kl, kq). A `reach` is looked up log-log linearly, between and beyond the columns."""
    if light.reach is None:
        return light.attenuation
    high = min(max(bisect.bisect(_REACH, light.reach), 1), len(_REACH) - 1)
    low = high - 1
    along = math.log(light.reach / _REACH[low]) / math.log(_REACH[high] / _REACH[low])
    linear, quadratic = (
        row[low] * (row[high] / row[low]) ** along for row in (_LINEAR, _QUADRATIC)
    )
    return 1.0, linear, quadratic


def reach_of(light: Light) -> float:
    """The light's `reach`, or the distance at which its attenuation comes to about the same."""
    if light.reach is not None:
        return light.reach
    constant, linear, quadratic = light.attenuation
    rise = _DENOMINATOR_AT_REACH * (constant or 1)
    slope = linear + math.sqrt(linear**2 + 4 * quadratic * rise)
    return 2 * rise / slope if slope else math.inf


def has_position(light: Light) -> bool:
    """Whether moving `position` moves the light."""
    return light.type != "directional" and not light.follow_camera


def hue_of(light: Light) -> Vec3:
    """The light's colour at full brightness, for a marker; grey if it gives none."""
    red, green, blue = (
        a * b for a, b in zip(triple(light.color), triple(light.diffuse), strict=True)
    )
    peak = max(red, green, blue)
    return (red / peak, green / peak, blue / peak) if peak else (0.3, 0.3, 0.3)


def pose_of(light: Light, camera: Camera) -> tuple[glm.dvec3, glm.dvec3]:
    """Where the light is, and the unit vector it travels along, as far as it has either."""
    if light.follow_camera:
        return eye_of(camera), axes_of(camera)[2]
    return (
        glm.dvec3(*(light.position or (0, 0, 0))),
        glm.normalize(glm.dvec3(*(light.direction or (0, -1, 0)))),
    )
