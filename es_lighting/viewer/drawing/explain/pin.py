"""Finds what the window shows about the pinned point, again whenever the pictures change."""

from dataclasses import dataclass

import numpy as np

from es_lighting.analysis.explain.explainer import Explainer, brightness_along
from es_lighting.analysis.explain.results import Explanation, Point, sum_rows
from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.picking import Pixel
from es_lighting.renderer.world.view import View
from es_lighting.scene.values import SpecularModel, Vec3
from es_lighting.viewer.drawing.panes import Panes
from es_lighting.viewer.layout import Layout
from es_lighting.viewer.state.viewer_state import ViewerState

CORNER_NAMES = "ABC"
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
    light: int | None  # the strongest at those
    specular_model: SpecularModel

    @property
    def reach(self) -> int:
        """Of `brightness`, in pixels either way."""
        return len(self.brightness[0]) // 2

    def vectors(self, point: Point) -> dict[str, Doubles]:
        """By their letters in the formula."""
        normal, to_eye = np.array(point.normal), np.array(point.to_eye)
        if self.light is None:
            return {"N": normal, "V": to_eye}
        to_light = np.array(point.lights[self.light].to_light)
        vectors = {"N": normal, "L": to_light, "V": to_eye}
        if self.specular_model == "phong":
            vectors["R"] = 2 * (normal @ to_light) * normal - to_light
        elif self.specular_model != "none":
            vectors["H"] = (to_light + to_eye) / (np.linalg.norm(to_light + to_eye) or 1)
        return vectors


class PinFollower:
    def __init__(self, panes: Panes) -> None:
        self._panes, self._explainer = panes, Explainer()
        self._made_from: object = None
        self._pin: Pin | None = None

    def update(self, state: ViewerState, layout: Layout, position: Vec3) -> Pin | None:
        """From the panes as they were last painted. None if no object shows there."""
        if (made_from := (state.revision, layout.pane_size, position)) != self._made_from:
            self._made_from, self._pin = made_from, self._explain(state, layout, position)
        return self._pin

    def _explain(self, state: ViewerState, layout: Layout, position: Vec3) -> Pin | None:
        left, right = self._panes.scene_renderers
        view = right.builder.view
        clip = to_clip(view, np.array([position]))
        if not np.abs(clip[0, :2]).max() < clip[0, 3]:
            return None
        x, y = map(int, to_pixels(view, clip)[0])
        with self._panes.undecorated(state, layout):
            found = self._explainer.explain(left, right, x, y)
            if (corners := self._explainer.corners) is None:
                return None
            reach = _reach(view, corners)
            brightness = brightness_along(left, x, y, reach), brightness_along(right, x, y, reach)
        assert found.per_vertex and found.per_fragment
        point = found.per_fragment.point
        points = (*(found.per_vertex.corners or ()), point) if point else ()
        light = next(iter(sum_rows(points, 1)[0]), None) if points else None
        model = state.session.scene.render.specular_model
        return Pin((x, y), found, corners, view, brightness, points, light, model)


def to_clip(view: View, points: Doubles) -> Doubles:
    return (points - view.origin) @ view.matrix[:, :3].T + view.matrix[:, 3]


def to_pixels(view: View, clip: Doubles) -> Doubles:
    """From the picture's top left."""
    pixels: Doubles = (clip[:, :2] / clip[:, 3:] * (0.5, -0.5) + 0.5) * view.size
    return pixels


def _reach(view: View, corners: Doubles) -> int:
    clip, most = to_clip(view, corners), view.size[0] // 3
    width = np.ptp(to_pixels(view, clip)[:, 0]) if clip[:, 3].min() > 0 else most
    return max(int(min(_TRIANGLES_REACHED * width, most)), _MIN_REACH)
