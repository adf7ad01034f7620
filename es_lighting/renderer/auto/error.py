"""How far per-vertex lighting would stray from per-fragment, estimated from geometry alone.

Interpolating a function along an edge errs by an eighth of its second derivative times the edge
squared. Splitting each edge into s parts therefore shrinks the mean squared error as

    smooth / s⁴ + creases / s³ + steps / s + fixed

where `smooth` comes from falloff and highlights, `creases` from the terminator and soft cone
edges, `steps` from hard cone edges and from highlights cut off at the terminator, and `fixed`
from maps of normals and roughness, which vertices do not see.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.world.lights import (
    ATTENUATION,
    COLORS,
    CONE,
    DIRECTION,
    POSITION,
    LightSet,
)

# A sharp highlight is a small share of an object but catches the eye, so it counts for at least
# this much. That bounds the worst pixel, and with it any popping.
_LEAST_SHARE = 0.05
_LEAST_GLINT = 0.02
_BROAD = 1.9  # errors that span an object add up far more surely than highlights do
_HARMONICS_ERRORS = 0.25, 0.1  # of max(N·L, 0) by those of order 1: at worst, and over a ball
_USUAL_PARTS = 8
_SRGB_SLOPES = 3.0, 12.92  # in the dim parts of a bright picture, and next to black
_FLAT = 0.02  # radians that the normal turns along an edge


@dataclass(frozen=True, eq=False)
class Subjects:
    """Meshes as placed and seen, one a row, in the GPU's world."""

    centre: Doubles  # (n, 3)
    axes: Doubles  # (n, 3, 3): the unit axes of a box about it, as rows
    half_size: Doubles  # (n, 3), along those axes
    to_eye: Doubles  # (n, 3), unit
    # The rest are (n, 1), to spread over lights.
    radius: Doubles
    edge: Doubles
    turn: Doubles  # radians that the normal turns along an edge
    eye_distance: Doubles
    ambient: Doubles  # how strongly each term shows in the picture
    diffuse: Doubles
    specular: Doubles
    shininess: Doubles
    head_on: Doubles  # GGX's F0
    tilt: Doubles  # radians that a normal map leans by
    uneven: Doubles  # whether it has a roughness map
    blinn: bool
    ggx: bool
    srgb: bool

    def only(self, rows: NDArray[np.intp]) -> "Subjects":
        return replace(self, **{k: v[rows] for k, v in vars(self).items() if np.ndim(v)})

    @property
    def _gap(self) -> Doubles:
        return np.minimum(0.01 * self.radius, 0.05 * self.edge) + 1e-30

    def distances(self, points: Doubles) -> Doubles:
        """(n, points): from each box to each point, and never quite zero."""
        local = self.axes @ points.T - self.axes @ self.centre[:, :, None]
        outside = np.maximum(np.abs(local) - self.half_size[:, :, None], 0)
        result: Doubles = np.sqrt(np.einsum("nip,nip->np", outside, outside)) + self._gap
        return result


def error_terms(
    subjects: Subjects, lights: LightSet, which: list[int], *, at_best: bool = False
) -> Doubles:
    """(5, n, lights): those four terms for some lights, all of one type; then the squared error of
    putting each in the sum of faint lights.

    `at_best` puts lights of any type that neither fade nor have a cone where they err least.
    """
    s, vectors, kind = subjects, lights.vectors[which], lights.lights[which[0]].type
    position, direction = vectors[:, POSITION], vectors[:, DIRECTION]
    ambient, diffuse, specular = vectors[:, COLORS].max(axis=2).T
    ambient, diffuse, specular = s.ambient * ambient, s.diffuse * diffuse, s.specular * specular
    terms = np.zeros((5, *diffuse.shape))
    fade: Doubles | float = 1.0
    change: Doubles | float = 0.0  # of the light across the object, as a share of the most
    swing: Doubles | float = 0.0  # radians that L turns along an edge
    falloff: Doubles | float = 0.0  # 2 for an inverse square
    if at_best:
        fade, behind = 1 / vectors[:, ATTENUATION, 0], np.full_like(diffuse, -np.inf)
    elif kind == "directional":
        behind = s.to_eye @ direction.T
    else:
        distance = s.distances(position)
        constant, linear, quadratic = vectors[:, ATTENUATION].T
        fade = 1 / (constant + distance * (linear + distance * quadratic))
        falloff = distance * (linear + 2 * distance * quadratic) * fade
        swing = s.edge / distance
        offset = s.centre[:, None] - position
        apart = np.sqrt(np.einsum("nli,nli->nl", offset, offset)) + 1e-30
        behind = np.einsum("nli,ni->nl", offset, s.to_eye) / apart + s.radius / apart
        change = np.minimum((1 + falloff) * s.radius / apart, 2)
        if kind == "spot":
            off_axis = np.arccos(np.clip(np.einsum("nli,li->nl", offset, direction) / apart, -1, 1))
            size = np.where(apart > s.radius, np.arcsin(np.minimum(s.radius / apart, 1)), np.pi)
            outer = np.arccos(vectors[:, CONE, 0])
            inner = np.arccos(np.minimum(vectors[:, CONE, 0] + 1 / vectors[:, CONE, 1], 1))
            fade = fade * (off_axis - size < outer)
            crossing = (ambient + diffuse + 0.5 * specular) * fade * (off_axis + size > inner)
            _add_cone_edge(terms, crossing, swing, outer - inner, np.minimum(size, outer))
            change = np.where((off_axis + size > inner) | (vectors[:, CONE, 2] > 0), 2, change)
            falloff = falloff + vectors[:, CONE, 2]  # cos^exponent bends as fade does

    bend = diffuse * (s.turn + swing) ** 2 + (ambient + diffuse) * falloff * swing**2
    behind = np.clip(behind + s.radius / s.eye_distance, -1, 1)  # the most that -L·V comes to
    if s.ggx:  # at a glancing angle, every surface is a mirror
        facing = np.sqrt((1 - behind) / 2)
        specular = specular * (s.head_on + (1 - facing) ** 5) / np.maximum(facing, 0.2)
    sway = swing + s.edge / s.eye_distance
    # With the light behind, L + V is short, and its direction sways all the more.
    sway = s.turn + sway / np.sqrt(2.01 - 2 * behind) if s.blinn else 2 * s.turn + sway
    sharpness = s.shininess * sway**2  # the edge, in widths of the highlight, squared
    # A highlight covers about this share of the object, or of as much of a floor as is in view.
    seen = np.minimum(0.5 * s.radius, s.eye_distance)
    extent = np.where(s.turn < _FLAT, seen / s.edge, 0.5 / (s.turn + 1e-30))  # in edges
    share = np.clip(1 / (sharpness * extent**2 + 1e-30), _LEAST_SHARE, 1)
    terms[0] += (fade / 8) ** 2 * 0.25 * (bend**2 + (specular * sharpness) ** 2 * share)

    # At the terminator N·L has a crease, and a highlight that reaches so far is cut off.
    reach = np.sqrt((1 + behind) / 2) if s.blinn else np.maximum(behind, 0)
    terms[1] += (fade * diffuse) ** 2 * (0.016 * s.turn**3)
    terms[2] += (fade * specular * reach**s.shininess) ** 2 * (0.15 * s.turn)
    # The mean square of a highlight that is missed altogether, or is in the wrong place.
    glint = (fade * specular) ** 2 * np.maximum(1 / (1 + s.shininess), _LEAST_GLINT)
    leaning = np.minimum(4 * s.tilt**2 * s.shininess + s.uneven, 1)
    terms[3] = (fade * diffuse * s.tilt) ** 2 * 0.3 + glint * leaning
    misfit = np.where(s.turn < _FLAT, *_HARMONICS_ERRORS)
    spread = 0.25 * change * (ambient + 0.7 * diffuse) + misfit * diffuse
    terms[4] = (_BROAD * fade * spread) ** 2 + terms[3] + glint
    if s.srgb:  # the dimmer a light, the more the encoding magnifies its errors
        terms *= np.clip((fade * diffuse + 1e-9) ** -0.55, *_SRGB_SLOPES) ** 2
    return terms


def _add_cone_edge(
    terms: Doubles, jump: Doubles, swing: Doubles, width: Doubles, size: Doubles
) -> None:
    """As a crease or as a step. Either overestimates, so take the smaller."""
    share = np.minimum(swing / (size + 1e-30), _USUAL_PARTS)
    as_step = 0.1 * jump**2 * share
    as_crease = 0.005 * jump**2 * share * (swing / (width + 1e-9)) ** 2
    is_soft = as_crease < as_step * _USUAL_PARTS**2
    terms[1] += as_crease * is_soft
    terms[2] += as_step * ~is_soft
