"""The pinned triangle seen from the side, with its vectors.

From the camera itself V is a mere point, and at a highlight N and H nearly are too.
"""

import math

import numpy as np

from es_lighting.analysis import theme
from es_lighting.meshes.mesh import Doubles
from es_lighting.viewer.drawing.explain.pin import CORNER_NAMES, Pin
from es_lighting.viewer.drawing.overlay import SMALL
from es_lighting.viewer.drawing.widgets.ui import SIDE_COLORS, Ui
from es_lighting.viewer.layout import Box
from es_lighting.viewer.state.viewer_state import ViewMode

_GREEN, _YELLOW, _PINK = (120, 226, 140), (255, 232, 110), (255, 130, 210)
# Each has a length of its own, so that two which point the same way both show.
_ARROWS = {
    "N": (_GREEN, 1.0, "normal"),
    "L": (_YELLOW, 0.85, "to light"),
    "V": (theme.TEXT, 0.85, "to eye"),
    "H": (_PINK, 0.68, "halfway"),
    "R": (_PINK, 0.68, "reflected"),
}
_TILT = math.radians(32)  # of the view, above the triangle's plane
_WIDTH, _HEIGHT, _INSET = 250, 200, 8  # points


def draw_diagrams(ui: Ui, pin: Pin) -> list[Box]:
    """At the corners on the left side, and at the point on the right. Returns their boxes."""
    boxes = [_place(ui, pin, side) for side in ui.state.sides_shown]
    if not pin.points or boxes[0].height < _HEIGHT * ui.unit / 2:
        return []
    vectors = [pin.vectors(point) for point in pin.points]
    names, arrows = list(vectors[0]), np.array([list(each.values()) for each in vectors])
    axes = _axes(pin.corners, vectors[-1])
    lengths = np.array([_ARROWS[name][1] for name in names])
    places = (np.vstack([pin.corners, pin.points[-1].position]) - pin.corners[0]) @ axes.T
    for side, box in zip(ui.state.sides_shown, boxes, strict=True):
        ui.overlay.box(box, theme.PANEL, 8, alpha=0.94)
        ui.overlay.box(box, theme.LINE, 8, outline=1)
        ui.button(box, lambda _: None)
        _draw(ui, side, box, places, names, arrows @ axes.T * lengths[:, None])
    return boxes


def _place(ui: Ui, pin: Pin, side: int) -> Box:
    """Away from the point, and between the pane's name and the buttons at its foot."""
    pane, unit = ui.layout.panes[side], ui.unit
    width = min(_WIDTH * unit, 0.35 * pane.width)
    height = min(_HEIGHT * unit, pane.height - 66 * unit)
    shares_pane = ui.state.mode in (ViewMode.WIPE, ViewMode.HEAT)
    on_right = bool(side) if shares_pane else pin.pixel[0] < pane.width / 2
    left = pane.right - _INSET * unit - width if on_right else pane.left + _INSET * unit
    return Box(left, pane.bottom - 56 * unit - height, width, height)


def _axes(corners: Doubles, vectors: dict[str, Doubles]) -> Doubles:
    """The diagram's right and down in the world. L and V spread out across it, with L left."""
    normal = _unit(_cross(corners[1] - corners[0], corners[2] - corners[0]))
    normal *= math.copysign(1, normal @ vectors["V"])
    spread = vectors["V"] - vectors.get("L", 0) + 1e-3 * _unit(corners[1] - corners[0])
    right = _unit(spread - normal * (spread @ normal))
    return np.array([right, math.sin(_TILT) * _cross(right, normal) - math.cos(_TILT) * normal])


def _draw(ui: Ui, side: int, box: Box, places: Doubles, names: list[str], arrows: Doubles) -> None:
    """`places` are the corners' and the point's, and `arrows` are (places, names, 2)."""
    overlay, unit = ui.overlay, ui.unit
    _legend(ui, box, names)
    length = box.height * (0.5 if side else 0.33)
    room = Box(box.left, box.top + 34 * unit, box.width, box.height - 40 * unit).inset(16 * unit)
    size = np.ptp(places, axis=0) + 1e-30
    scale = min((room.width - 20 * unit) / size[0], (room.height - box.height * 0.3) / size[1])
    places = (places - places.min(axis=0) - size * (0.5, 1)) * scale + (room.centre[0], room.bottom)
    overlay.lines(places[:3], places[[1, 2, 0]], 1.2, theme.MUTED)
    chosen = slice(3, 4) if side else slice(0, 3)
    starts = places[chosen, None]
    # One that would leave the diagram is shortened.
    steps, inside = arrows[chosen] * length, room.inset(-9 * unit)
    limits = np.where(steps > 0, (inside.right, inside.bottom), (inside.left, inside.top)) - starts
    tips = starts + steps * (limits / (steps + 1e-9)).min(axis=2, keepdims=True).clip(0, 1)
    for at, name in enumerate(names):
        overlay.arrows(places[chosen], tips[:, at], 1.8 if side else 1.4, _ARROWS[name][0])
    overlay.dot(places[3, 0], places[3, 1], 3, SIDE_COLORS[1])
    for name, (x, y) in zip(CORNER_NAMES, [] if side else places.tolist(), strict=False):
        overlay.dot(x, y, 2.5, SIDE_COLORS[0])
        overlay.text(name, x, y + 10 * unit, SIDE_COLORS[0], SMALL, "centre")


def _legend(ui: Ui, box: Box, names: list[str]) -> None:
    for at, name in enumerate(names):
        column, row = divmod(at, 2)
        x, y = box.left + 10 * ui.unit + column * box.width / 2, box.top + (14 + 16 * row) * ui.unit
        color, _, words = _ARROWS[name]
        ui.overlay.text(f"{name}  {words}", x, y, color, SMALL)


def _cross(a: Doubles, b: Doubles) -> Doubles:
    """numpy's own takes ten times as long."""
    (ax, ay, az), (bx, by, bz) = a.tolist(), b.tolist()
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def _unit(vector: Doubles) -> Doubles:
    return vector / (math.hypot(*vector.tolist()) or 1)
