"""What lies on the pictures: the pinned point, its triangle, and the line that is plotted."""

import numpy as np

from es_lighting.analysis import theme
from es_lighting.analysis.explain.results import CORNER_NAMES
from es_lighting.meshes.mesh import Doubles
from es_lighting.viewer.drawing.explain.pin import Pin, to_clip, to_pixels
from es_lighting.viewer.drawing.overlay import SMALL
from es_lighting.viewer.drawing.widgets.ui import SIDE_COLORS, Ui

_SIDE_PLANES = np.array([(1, 0, 0, 1), (-1, 0, 0, 1), (0, 1, 0, 1), (0, -1, 0, 1)], np.float64)
_DASHES = 14
_NAME_OFFSET = 14  # points from a corner


class Marks:
    """In a pane's pixels. They stay the same while only lights change."""

    def __init__(self, pin: Pin) -> None:
        self.corners, clip = pin.corners, to_clip(pin.view, pin.corners)
        self._edges = np.hstack(
            [to_pixels(pin.view, ends) for ends in edges_in_view(clip)]
        ).tolist()
        x, _ = self._point = pin.pixel[0] + 0.5, pin.pixel[1] + 0.5
        stops = np.linspace(x - pin.reach, x + pin.reach, 2 * _DASHES).clip(0, pin.view.size[0])
        self._dashes = stops.reshape(-1, 2).tolist()
        in_view = (clip @ _SIDE_PLANES.T > 0).all(axis=1)
        places = to_pixels(pin.view, clip[in_view])
        outwards = places - (places.mean(axis=0) if in_view.all() else self._point)
        outwards /= np.linalg.norm(outwards, axis=1, keepdims=True) + 1e-9
        names = [CORNER_NAMES[at] for at in np.flatnonzero(in_view)]
        self._names = list(zip(names, places.tolist(), outwards.tolist(), strict=True))

    def draw(self, ui: Ui, side: int) -> None:
        overlay, (left, top, *_) = ui.overlay, ui.layout.panes[side]
        x, y = left + self._point[0], top + self._point[1]
        for start, end in self._dashes:
            overlay.line((left + start, y), (left + end, y), 1, theme.TEXT, alpha=0.6)
        for width, color, alpha in ((2.6, theme.BACKDROP, 0.6), (1.2, theme.TEXT, 1)):
            for x0, y0, x1, y1 in self._edges:
                overlay.line((left + x0, top + y0), (left + x1, top + y1), width, color, alpha)
        overlay.dot(x, y, 3.6, theme.BACKDROP)
        overlay.dot(x, y, 2.2, SIDE_COLORS[1])
        away = _NAME_OFFSET * ui.unit
        for name, (x, y), (across, down) in () if side else self._names:
            place = left + x + away * across, top + y + away * down
            overlay.dot(*place, 8, theme.PANEL, alpha=0.85)
            overlay.text(name, *place, SIDE_COLORS[0], SMALL, "centre")


def edges_in_view(corners: Doubles) -> tuple[Doubles, Doubles]:
    """The ends of a triangle's edges in clip space, cut to the view as Liang and Barsky do."""
    following = corners[[1, 2, 0]]
    first, last = corners @ _SIDE_PLANES.T, following @ _SIDE_PLANES.T
    crossing = first / np.where(first == last, 1, first - last)
    enters = np.where(first < 0, crossing, 0).max(axis=1, keepdims=True)
    leaves = np.where(last < 0, crossing, 1).min(axis=1, keepdims=True)
    shows = (enters < leaves)[:, 0] & ~((first < 0) & (last < 0)).any(axis=1)
    along = following - corners
    return (corners + enters * along)[shows], (corners + leaves * along)[shows]
