"""Finds what the window shows about the pinned point, again whenever the pictures change."""

from dataclasses import dataclass

import numpy as np
from pyglm import glm

from es_lighting.analysis.explain.explainer import Explainer, brightness_along
from es_lighting.analysis.explain.results import Explanation, Point, total_of
from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.picking import Pixel
from es_lighting.renderer.world.view import View
from es_lighting.scene.srgb import LUMINANCE
from es_lighting.scene.values import SpecularModel, Vec3
from es_lighting.viewer.drawing.panes import Panes
from es_lighting.viewer.layout import Layout
from es_lighting.viewer.state.viewer_state import ViewerState

_TRIANGLES_REACHED = 2.5  # by the plot, on either side of the point
_MIN_REACH = 16  # pixels


@dataclass(frozen=True)
class Pin:
    pixel: Pixel
    found: Explanation
    corners: Doubles  # of its triangle, in the world
    view: View
    brightness: tuple[Doubles, Doubles]  # along the pixel's row, on each side
    points: tuple[Point, ...]  # the three corners, then the pixel's; none for a user's shader
    light: int | None  # the one that is shown
    vectors: list[dict[str, glm.dvec3]]  # at each of those, by their letters in the formula

    @property
    def reach(self) -> int:
        """Of `brightness`, in pixels either way."""
        return len(self.brightness[0]) // 2


class PinFollower:
    def __init__(self, panes: Panes) -> None:
        self._panes, self._explainer = panes, Explainer()
        self._made_from: object = None
        self._pin: Pin | None = None
        self._projected: tuple[object, Pixel | None] = None, None

    def update(self, state: ViewerState, layout: Layout, position: Vec3) -> Pin | None:
        """From the panes as they were last painted. None if no object shows there."""
        if (made_from := (state.revision, layout.pane_size, position)) != self._made_from:
            self._made_from, self._pin = made_from, self._explain(state, layout, position)
        return self._pin

    def _explain(self, state: ViewerState, layout: Layout, position: Vec3) -> Pin | None:
        left, right = self._panes.scene_renderers
        view = right.builder.view
        if (view, position) != self._projected[0]:
            self._projected = (view, position), _pixel_of(view, position)
        if (pixel := self._projected[1]) is None:
            return None
        x, y = pixel
        with self._panes.undecorated(state, layout):
            found = self._explainer.explain(left, right, x, y)
            if (corners := self._explainer.corners) is None:
                return None
            old = self._pin
            reach = old.reach if old and old.corners is corners else _reach(view, corners)
            brightness = brightness_along(left, x, y, reach), brightness_along(right, x, y, reach)
        assert found.per_vertex and found.per_fragment
        point = found.per_fragment.point
        points = (*(found.per_vertex.corners or ()), point) if point else ()
        light = _strongest(points, found.weights) if points and found.weights else None
        model = state.session.scene.render.specular_model
        vectors = [_vectors(each, light, model) for each in points]
        return Pin((x, y), found, corners, view, brightness, points, light, vectors)


def to_clip(view: View, points: Doubles) -> Doubles:
    return (points - view.origin) @ view.matrix[:, :3].T + view.matrix[:, 3]


def to_pixels(view: View, clip: Doubles) -> Doubles:
    """From the picture's top left."""
    pixels: Doubles = (clip[:, :2] / clip[:, 3:] * (0.5, -0.5) + 0.5) * view.size
    return pixels


def _pixel_of(view: View, position: Vec3) -> Pixel | None:
    clip = to_clip(view, np.array([position]))
    if not np.abs(clip[0, :2]).max() < clip[0, 3]:
        return None
    x, y = map(int, to_pixels(view, clip)[0])
    return x, y


def _strongest(points: tuple[Point, ...], weights: Vec3) -> int | None:
    """What a light adds to the difference between the sides counts too, as it is the cause."""

    def strength(light: int) -> float:
        *corners, own = (luma(total_of(point.lights[light])) for point in points)
        blend = sum(weight * each for weight, each in zip(weights, corners, strict=True))
        return max(own, blend) + abs(own - blend)

    return max(range(len(points[0].lights)), key=strength, default=None)


def luma(color: Vec3) -> float:
    return float(color[0] * LUMINANCE[0] + color[1] * LUMINANCE[1] + color[2] * LUMINANCE[2])


def _vectors(point: Point, light: int | None, model: SpecularModel) -> dict[str, glm.dvec3]:
    normal, to_eye = glm.dvec3(*point.normal), glm.dvec3(*point.to_eye)
    if light is None:
        return {"N": normal, "V": to_eye}
    to_light = glm.dvec3(*point.lights[light].to_light)
    vectors = {"N": normal, "L": to_light, "V": to_eye}
    if model == "phong":
        vectors["R"] = glm.reflect(-to_light, normal)
    elif model != "none":
        vectors["H"] = unit_vector(to_light + to_eye)
    return vectors


def unit_vector(vector: glm.dvec3) -> glm.dvec3:
    """Zero stays zero."""
    return vector / (glm.length(vector) or 1)


def _reach(view: View, corners: Doubles) -> int:
    clip, most = to_clip(view, corners), view.size[0] // 3
    width = np.ptp(to_pixels(view, clip)[:, 0]) if clip[:, 3].min() > 0 else most
    return max(int(min(_TRIANGLES_REACHED * width, most)), _MIN_REACH)
