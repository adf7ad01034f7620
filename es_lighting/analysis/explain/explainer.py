"""Explains a pixel of two pictures that have just been drawn."""

from typing import NamedTuple

import numpy as np

from es_lighting.analysis.explain import reasons
from es_lighting.analysis.explain.probes import Lighting, LightProbe, Surface, probe_surface
from es_lighting.analysis.explain.results import (
    Explanation,
    Levels,
    LightTerms,
    PerFragment,
    PerVertex,
    Point,
)
from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.picking import Pixel, SurfaceHit, find_surface, identify
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.scene.srgb import LUMINANCE, decoded
from es_lighting.scene.values import Vec3

_DIGITS = 7  # of a term; past them, 32-bit sums are only rounding


class _Pinned(NamedTuple):
    """All that stays the same while only lights change."""

    hit: SurfaceHit
    identity: tuple[int, str | None, int]
    surfaces: tuple[Surface, Surface] | None  # per vertex and per fragment; None for users' shaders
    points: Doubles
    probe: LightProbe | None


class Explainer:
    def __init__(self) -> None:
        self._made_from: object = None
        self._pinned: _Pinned | None = None

    @property
    def corners(self) -> Doubles | None:
        """Those of the last explained triangle, in the world, for a user's shader too."""
        return self._pinned.hit.positions if self._pinned else None

    def explain(
        self, per_vertex: SceneRenderer, per_fragment: SceneRenderer, x: int, y: int
    ) -> Explanation:
        """The pixel counts from the top left. The renderers' context must be current."""
        made_from = x, y, *map(_surface_state, (per_vertex, per_fragment))
        if made_from != self._made_from:
            self._pinned, self._made_from = _pin(per_vertex, per_fragment, (x, y)), made_from
        if (pinned := self._pinned) is None:
            return Explanation()
        hit, colors = pinned.hit, [_color(each, x, y) for each in (per_vertex, per_fragment)]
        gap = int(np.abs(np.subtract(colors[0], colors[1])).max())
        point, corners, reason = None, None, reasons.own_shaders(gap)
        if pinned.surfaces and pinned.probe:
            lighting = pinned.probe.run(per_fragment, hit)
            terms, other = _with_maps(lighting, *pinned.surfaces)
            reason = reasons.reason(lighting, terms, other, hit.weights, hit.normals)
            if (alpha := pinned.surfaces[1].alpha) < 1:
                terms, other = _blended(terms * alpha, hit.weights, colors, per_fragment)
            origin = per_fragment.builder.view.origin
            point, *corners = (
                _point(pinned.points[at], origin, lighting, at, terms[at], other[at])
                for at in (reasons.PIXEL, *range(6)[reasons.CORNERS])
            )
        return Explanation(
            *pinned.identity,
            weights=_vec3(hit.weights),
            position=_vec3(hit.weights @ hit.positions),
            per_fragment=PerFragment(colors[1], point),
            per_vertex=PerVertex(colors[0], None if corners is None else tuple(corners)),
            reason=reasons.agreement(gap) or reason,
        )


def brightness_along(scene_renderer: SceneRenderer, x: int, y: int, reach: int) -> Doubles:
    """The luma of the picture's row from x − reach to x + reach: 0 to 1, or NaN outside it."""
    canvas, luma = scene_renderer.canvas, np.full(2 * reach + 1, np.nan)
    assert canvas is not None
    first, end = max(x - reach, 0), min(x + reach + 1, canvas.size[0])
    row = canvas.read((first, canvas.size[1] - 1 - y, end - first, 1))[0, :, :3]
    luma[first - x + reach : end - x + reach] = row @ LUMINANCE / 255
    return luma


def _surface_state(scene_renderer: SceneRenderer) -> tuple[object, ...]:
    builder = scene_renderer.builder
    state = builder.view.revision, builder.batches.revision, builder.batches.material_revision
    if bounced := builder.bounced_light:
        return *state, builder.lights.revision, bounced.shown
    # A user's shader may move its vertices with the time.
    return (*state, builder.context.seconds) if builder.has_users_shaders else state


def _pin(per_vertex: SceneRenderer, per_fragment: SceneRenderer, pixel: Pixel) -> _Pinned | None:
    if (hit := find_surface(per_fragment, pixel)) is None:
        return None
    identity = identify(per_fragment, hit, pixel)
    if hit.visible.batch.technique.user:
        return _Pinned(hit, identity, None, np.empty(0), None)
    coarse, fine = (probe_surface(each, hit, pixel) for each in (per_vertex, per_fragment))
    plain, corners = fine.geometric_normal, hit.positions - per_fragment.builder.view.origin
    points = np.array(
        [
            [*fine.position, *fine.normal, *plain, fine.roughness],
            [*fine.position, *plain, *plain, fine.roughness],
            [*fine.position, *plain, *plain, -1],
            *(
                [*position, *normal, *normal, -1]
                for position, normal in zip(corners, hit.normals, strict=True)
            ),
        ]
    )
    return _Pinned(hit, identity, (coarse, fine), points, LightProbe(points))


def _with_maps(lighting: Lighting, coarse: Surface, fine: Surface) -> tuple[Doubles, Doubles]:
    """Each light's three terms at each point, and all the rest."""
    surfaces = [fine] * 3 + [coarse] * 3
    factors = np.array([each.factors for each in surfaces])
    four = lighting.terms * factors[:, None]
    four[:, :, 2] += four[:, :, 3]
    other = (lighting.rest * factors).sum(axis=1) + [each.constant for each in surfaces]
    return four[:, :, :3].round(_DIGITS), other.round(_DIGITS - 1)


def _blended(
    terms: Doubles, weights: Doubles, colors: list[Levels], scene_renderer: SceneRenderer
) -> tuple[Doubles, Doubles]:
    """Blending comes after encoding, so what shows through is all that the pixel has besides."""
    settings, linear = scene_renderer.builder.render_settings, np.divide(colors, 255)
    coarse, fine = (
        decoded(linear) if settings.color_space == "srgb" else linear
    ) / settings.exposure
    lit = terms.sum(axis=(1, 2))
    other = np.array(
        [fine - lit[reasons.PIXEL]] * 3 + [coarse - weights @ lit[reasons.CORNERS]] * 3
    )
    return terms, other


def _point(
    row: Doubles, origin: Doubles, lighting: Lighting, at: int, terms: Doubles, other: Doubles
) -> Point:
    columns = lighting.to_light, lighting.n_dot_l, lighting.attenuation, lighting.shadow
    lights = tuple(
        LightTerms(tuple(to_light), n_dot_l, attenuation, shadow, *map(tuple, three))
        for to_light, n_dot_l, attenuation, shadow, three in zip(
            *(column[at].tolist() for column in columns), terms.tolist(), strict=True
        )
    )
    return Point(
        _vec3(row[:3] + origin), _vec3(row[3:6]), _vec3(lighting.to_eye[at]), lights, _vec3(other)
    )


def _color(scene_renderer: SceneRenderer, x: int, y: int) -> Levels:
    canvas = scene_renderer.canvas
    assert canvas is not None
    red, green, blue, _ = canvas.read((x, canvas.size[1] - 1 - y, 1, 1))[0, 0].tolist()
    return red, green, blue


def _vec3(vector: Doubles) -> Vec3:
    x, y, z = (vector + 0.0).tolist()
    return x, y, z
