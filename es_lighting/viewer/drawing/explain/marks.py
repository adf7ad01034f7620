"""What lies on the pictures: the pinned point, its triangle, and the line that is plotted."""

import numpy as np

from es_lighting.analysis import theme
from es_lighting.meshes.mesh import Doubles
from es_lighting.viewer.drawing.explain.pin import CORNER_NAMES, Pin, to_clip, to_pixels
from es_lighting.viewer.drawing.overlay import SMALL
from es_lighting.viewer.drawing.widgets.ui import SIDE_COLORS, Ui

_SIDE_PLANES = np.array([(1, 0, 0, 1), (-1, 0, 0, 1), (0, 1, 0, 1), (0, -1, 0, 1)], np.float64)
_DASHES = 14
_NAME_OFFSET = 14  # points from a corner


def draw_marks(ui: Ui, pin: Pin) -> None:
    overlay, clip = ui.overlay, to_clip(pin.view, pin.corners)
    starts, ends = (to_pixels(pin.view, each) for each in edges_in_view(clip))
    x, y = point = np.add(pin.pixel, 0.5)
    stops = np.linspace(x - pin.reach, x + pin.reach, 2 * _DASHES).clip(0, pin.view.size[0])
    dashes = np.column_stack([stops, np.full_like(stops, y)])
    for side in ui.state.sides_shown:
        origin = np.array(ui.layout.panes[side][:2])
        overlay.lines(origin + dashes[::2], origin + dashes[1::2], 1, theme.TEXT, alpha=0.6)
        overlay.lines(origin + starts, origin + ends, 2.6, theme.BACKDROP, alpha=0.6)
        overlay.lines(origin + starts, origin + ends, 1.2, theme.TEXT)
        x, y = origin + point
        overlay.dot(x, y, 3.6, theme.BACKDROP)
        overlay.dot(x, y, 2.2, SIDE_COLORS[1])
        if side == 0:
            _name_corners(ui, pin, clip, origin)


def _name_corners(ui: Ui, pin: Pin, clip: Doubles, origin: Doubles) -> None:
    in_view = (clip @ _SIDE_PLANES.T > 0).all(axis=1)
    corners = to_pixels(pin.view, clip[in_view])
    outwards = corners - (corners.mean(axis=0) if in_view.all() else pin.pixel)
    outwards *= _NAME_OFFSET * ui.unit / (np.linalg.norm(outwards, axis=1, keepdims=True) + 1e-9)
    for at, corner, offset in zip(np.flatnonzero(in_view), origin + corners, outwards, strict=True):
        x, y = corner + offset
        ui.overlay.dot(x, y, 8, theme.PANEL, alpha=0.85)
        ui.overlay.text(CORNER_NAMES[at], x, y, SIDE_COLORS[0], SMALL, "centre")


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
