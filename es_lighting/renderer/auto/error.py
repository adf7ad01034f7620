"""How far per-vertex lighting would stray from per-fragment, estimated from geometry alone.

Interpolating a function along an edge errs by an eighth of its second derivative times the edge
squared. Splitting each edge into s parts therefore shrinks the mean squared error as

    smooth / s⁴ + creases / s³ + steps / s + fixed

where `smooth` comes from falloff and highlights, `creases` from the terminator and soft cone
edges, `steps` from hard cone edges and from highlights cut off at the terminator, and `fixed`
from maps of normals and roughness, which vertices do not see.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.world.lights import (
    ATTENUATION,
    COLORS,
    CONE,
    DIRECTION,
    POSITION,
    RANGE,
    LightSet,
)

# A sharp highlight is a small share of an object but catches the eye, so it counts for at least
# this much. That bounds the worst pixel, and with it any popping.
_MIN_HIGHLIGHT_COVERAGE = 0.05
_MIN_HIGHLIGHT_ENERGY = 0.02
_SH_ERROR_WEIGHT = 1.9  # errors that span an object add up far more surely than highlights do
_SH_FIT_ERRORS = 0.25, 0.1  # of max(N·L, 0) in first-order SH: at worst, and over a ball
_TYPICAL_LEVEL = 8
_SRGB_SLOPES = 3.0, 12.92  # in the dim parts of a bright picture, and next to black
_FLAT = 0.02  # an edge whose normals differ by fewer radians than this is flat

SMOOTH, CREASES, STEPS, FIXED, SH = range(5)  # the rows of `error_terms`


@dataclass(frozen=True, eq=False)
class Candidates:
    """Objects that might be shaded per vertex, one in each row, relative to the floating origin."""

    centre: Doubles  # (n, 3)
    axes: Doubles  # (n, 3, 3): the unit axes of a box about it, as rows
    half_size: Doubles  # (n, 3), along those axes
    to_eye: Doubles  # (n, 3), unit
    # The rest are (n, 1), to broadcast over lights.
    radius: Doubles
    edge: Doubles
    normal_angle: Doubles  # radians between the normals at the ends of an edge
    eye_distance: Doubles
    ambient: Doubles  # how strongly each term shows in the picture
    diffuse: Doubles
    specular: Doubles
    shininess: Doubles
    f0: Doubles  # reflectance at normal incidence, for GGX
    normal_map_angle: Doubles  # radians that a normal map leans by
    has_roughness_map: Doubles
    blinn: bool
    ggx: bool
    srgb: bool

    def select(self, rows: NDArray[np.intp]) -> "Candidates":
        return replace(self, **{k: v[rows] for k, v in vars(self).items() if np.ndim(v)})

    @property
    def _gap(self) -> Doubles:
        return np.minimum(0.01 * self.radius, 0.05 * self.edge) + 1e-30

    def distances(self, points: Doubles) -> Doubles:
        """Returns the distance from each box to each point, which is never quite zero."""
        local = self.axes @ points.T - self.axes @ self.centre[:, :, None]
        outside = np.maximum(np.abs(local) - self.half_size[:, :, None], 0)
        result: Doubles = np.sqrt(np.einsum("nip,nip->np", outside, outside)) + self._gap
        return result


class _Reflected(NamedTuple):
    """The strength of each term before attenuation, as (n, lights)."""

    ambient: Doubles
    diffuse: Doubles
    specular: Doubles


class _Incidence(NamedTuple):
    """How each light arrives at each candidate. The defaults suit a directional light."""

    backlight: Doubles  # the largest -L·V on the object, which is 1 with the light behind it
    attenuation: Doubles | float = 1.0
    falloff: Doubles | float = 0.0  # the local exponent of attenuation: 2 for an inverse square
    light_angle: Doubles | float = 0.0  # radians between L at the ends of an edge
    variation: Doubles | float = 0.0  # of the light across the object, relative to its peak


def error_terms(
    candidates: Candidates, lights: LightSet, which: list[int], *, lower_bound: bool = False
) -> Doubles:
    """Returns (5, n, lights) for lights of one type: the four terms above, then the squared error
    of making each an SH light.

    `lower_bound` puts the lights where they err least. They may then be of any type, but must
    have no cone and no attenuation by distance.
    """
    vectors, kind = lights.vectors[which], lights.lights[which[0]].type
    ambient, diffuse, specular = vectors[:, COLORS].max(axis=2).T
    reflected = _Reflected(
        candidates.ambient * ambient, candidates.diffuse * diffuse, candidates.specular * specular
    )
    terms = np.zeros((5, *reflected.diffuse.shape))
    if lower_bound:
        light = _Incidence(np.full_like(reflected.diffuse, -np.inf), 1 / vectors[:, ATTENUATION, 0])
    elif kind == "directional":
        light = _Incidence(candidates.to_eye @ vectors[:, DIRECTION].T)
    else:
        offset = candidates.centre[:, None] - vectors[:, POSITION]
        centre_distance = np.sqrt(np.einsum("nli,nli->nl", offset, offset)) + 1e-30
        light = _point_incidence(candidates, vectors, offset, centre_distance)
        if kind == "spot":
            off_axis, angular_radius = _cone_angles(candidates, vectors, offset, centre_distance)
            light = _apply_cone(terms, light, reflected, vectors[:, CONE], off_axis, angular_radius)
    # V varies across the object too.
    backlight = np.clip(light.backlight + candidates.radius / candidates.eye_distance, -1, 1)
    light = light._replace(backlight=backlight)
    if candidates.ggx:
        reflected = _with_fresnel(candidates, light, reflected)

    terms[SMOOTH] += _smooth_error(candidates, light, reflected)
    _add_terminator(terms, candidates, light, reflected)
    highlight = _missed_highlight_error(candidates, light, reflected)
    terms[FIXED] = _map_error(candidates, light, reflected, highlight)
    terms[SH] = _sh_fit_error(candidates, light, reflected) + terms[FIXED] + highlight
    if candidates.srgb:  # the dimmer a light, the more the encoding magnifies its errors
        terms *= (
            np.clip((light.attenuation * reflected.diffuse + 1e-9) ** -0.55, *_SRGB_SLOPES) ** 2
        )
    return terms


def _point_incidence(
    candidates: Candidates, vectors: Doubles, offset: Doubles, centre_distance: Doubles
) -> _Incidence:
    """`offset` runs from each light to each candidate's centre."""
    distance = candidates.distances(vectors[:, POSITION])
    constant, linear, quadratic = vectors[:, ATTENUATION].T
    attenuation = 1 / (constant + distance * (linear + distance * quadratic))
    falloff = distance * (linear + 2 * distance * quadratic) * attenuation
    # A range's window falls as d⁴, so it curves most where it reaches the candidate's far side.
    far_side = (distance + 2 * candidates.radius) * vectors[:, RANGE, 0]
    falloff += 12 * np.minimum(far_side, 1) ** 4
    at_centre = np.einsum("nli,ni->nl", offset, candidates.to_eye) / centre_distance
    return _Incidence(
        backlight=at_centre + candidates.radius / centre_distance,
        attenuation=attenuation,
        falloff=falloff,
        light_angle=candidates.edge / distance,
        variation=np.minimum((1 + falloff) * candidates.radius / centre_distance, 2),
    )


def _cone_angles(
    candidates: Candidates, vectors: Doubles, offset: Doubles, centre_distance: Doubles
) -> tuple[Doubles, Doubles]:
    """Returns each bounding sphere's angle from a spot's axis, and its angular radius."""
    cosine = np.einsum("nli,li->nl", offset, vectors[:, DIRECTION]) / centre_distance
    from_outside = np.arcsin(np.minimum(candidates.radius / centre_distance, 1))
    angular_radius = np.where(centre_distance > candidates.radius, from_outside, np.pi)
    return np.arccos(np.clip(cosine, -1, 1)), angular_radius


def _apply_cone(
    terms: Doubles,
    light: _Incidence,
    reflected: _Reflected,
    cones: Doubles,
    off_axis: Doubles,
    angular_radius: Doubles,
) -> _Incidence:
    """Adds the error of the cone's edge to `terms`, and returns the light within the cone."""
    cos_outer, scale, exponent = cones.T
    outer, inner = np.arccos(cos_outer), np.arccos(np.minimum(cos_outer + 1 / scale, 1))
    attenuation = light.attenuation * (off_axis - angular_radius < outer)
    meets_edge = off_axis + angular_radius > inner
    ambient, diffuse, specular = reflected
    jump = (ambient + diffuse + 0.5 * specular) * attenuation * meets_edge
    _add_cone_edge(terms, jump, light.light_angle, outer - inner, np.minimum(angular_radius, outer))
    return light._replace(
        attenuation=attenuation,
        falloff=light.falloff + exponent,  # cos^exponent curves as attenuation does
        variation=np.where(meets_edge | (exponent > 0), 2, light.variation),
    )


def _with_fresnel(candidates: Candidates, light: _Incidence, reflected: _Reflected) -> _Reflected:
    """At a grazing angle, every surface is a mirror."""
    v_dot_h = np.sqrt((1 - light.backlight) / 2)
    fresnel = candidates.f0 + (1 - v_dot_h) ** 5
    return reflected._replace(specular=reflected.specular * fresnel / np.maximum(v_dot_h, 0.2))


def _smooth_error(candidates: Candidates, light: _Incidence, reflected: _Reflected) -> Doubles:
    """Returns the error from the second derivatives of the diffuse term and of the highlight."""
    ambient, diffuse, specular = reflected
    normal_angle, light_angle = candidates.normal_angle, light.light_angle
    curvature = (
        diffuse * (normal_angle + light_angle) ** 2
        + (ambient + diffuse) * light.falloff * light_angle**2
    )
    # This is the edge's length in widths of the highlight, squared.
    sharpness = candidates.shininess * _specular_angle(candidates, light) ** 2
    highlight = (specular * sharpness) ** 2 * _highlight_coverage(candidates, sharpness)
    error: Doubles = (light.attenuation / 8) ** 2 * 0.25 * (curvature**2 + highlight)
    return error


def _specular_angle(candidates: Candidates, light: _Incidence) -> Doubles:
    """Returns how much the angle between N and H, or between R and V, changes along an edge."""
    light_and_view = light.light_angle + candidates.edge / candidates.eye_distance
    if candidates.blinn:  # with the light behind, L + V is short, so H turns all the faster
        return candidates.normal_angle + light_and_view / np.sqrt(2.01 - 2 * light.backlight)
    return 2 * candidates.normal_angle + light_and_view


def _highlight_coverage(candidates: Candidates, sharpness: Doubles) -> Doubles:
    """Returns the fraction that a highlight covers of the object, or of a floor's visible part."""
    visible, angle = (
        np.minimum(0.5 * candidates.radius, candidates.eye_distance),
        candidates.normal_angle,
    )
    edges_across = np.where(angle < _FLAT, visible / candidates.edge, 0.5 / (angle + 1e-30))
    coverage: Doubles = np.clip(
        1 / (sharpness * edges_across**2 + 1e-30), _MIN_HIGHLIGHT_COVERAGE, 1
    )
    return coverage


def _add_terminator(
    terms: Doubles, candidates: Candidates, light: _Incidence, reflected: _Reflected
) -> None:
    """At the terminator N·L has a crease, and a highlight that reaches so far is cut off."""
    backlight, angle = light.backlight, candidates.normal_angle
    cosine = np.sqrt((1 + backlight) / 2) if candidates.blinn else np.maximum(backlight, 0)
    cut_off = light.attenuation * reflected.specular * cosine**candidates.shininess
    terms[CREASES] += (light.attenuation * reflected.diffuse) ** 2 * (0.016 * angle**3)
    terms[STEPS] += cut_off**2 * (0.15 * angle)


def _missed_highlight_error(
    candidates: Candidates, light: _Incidence, reflected: _Reflected
) -> Doubles:
    """Returns the mean square of a highlight that is missed, or is in the wrong place."""
    energy = np.maximum(1 / (1 + candidates.shininess), _MIN_HIGHLIGHT_ENERGY)
    error: Doubles = (light.attenuation * reflected.specular) ** 2 * energy
    return error


def _map_error(
    candidates: Candidates, light: _Incidence, reflected: _Reflected, highlight: Doubles
) -> Doubles:
    """Returns the error from normal and roughness maps, which no tessellation removes."""
    angle = candidates.normal_map_angle
    displaced = np.minimum(4 * angle**2 * candidates.shininess + candidates.has_roughness_map, 1)
    error: Doubles = (
        light.attenuation * reflected.diffuse * angle
    ) ** 2 * 0.3 + highlight * displaced
    return error


def _sh_fit_error(candidates: Candidates, light: _Incidence, reflected: _Reflected) -> Doubles:
    """Returns the diffuse error of first-order SH that are evaluated at the object's centre."""
    ambient, diffuse, _ = reflected
    misfit = np.where(candidates.normal_angle < _FLAT, *_SH_FIT_ERRORS)
    deviation = 0.25 * light.variation * (ambient + 0.7 * diffuse) + misfit * diffuse
    error: Doubles = (_SH_ERROR_WEIGHT * light.attenuation * deviation) ** 2
    return error


def _add_cone_edge(
    terms: Doubles, jump: Doubles, light_angle: Doubles | float, width: Doubles, size: Doubles
) -> None:
    """Counts the edge as a crease or as a step. Both overestimate, so the smaller is taken."""
    coverage = np.minimum(light_angle / (size + 1e-30), _TYPICAL_LEVEL)
    as_step = 0.1 * jump**2 * coverage
    as_crease = 0.005 * jump**2 * coverage * (light_angle / (width + 1e-9)) ** 2
    is_soft = as_crease < as_step * _TYPICAL_LEVEL**2
    terms[CREASES] += as_crease * is_soft
    terms[STEPS] += as_step * ~is_soft
