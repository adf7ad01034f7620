"""The pinned triangle seen from the side, with its vectors.

From the camera itself V is a mere point, and at a highlight N and H nearly are too.
"""

import math

from pyglm import glm

from es_lighting.analysis import theme
from es_lighting.analysis.explain.results import CORNER_NAMES
from es_lighting.viewer.drawing.explain.pin import Pin, unit_vector
from es_lighting.viewer.drawing.overlay import SMALL, Point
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
_MIN_WIDTH, _MAX_WIDTH, _HEIGHT, _INSET = 186, 250, 200, 8  # points


def draw_diagrams(ui: Ui, pin: Pin) -> list[Box]:
    """At the corners on the left side, and at the point on the right. Returns their boxes."""
    boxes = [_place(ui, pin, side) for side in ui.state.sides_shown]
    if not pin.points or boxes[0].height < _HEIGHT * ui.unit / 2:
        return []
    for side, box in zip(ui.state.sides_shown, boxes, strict=True):
        ui.overlay.box(box, theme.PANEL, 8)
        ui.button(box, lambda _: None)
        _legend(ui, box, list(pin.vectors[0]))
        _draw(ui, pin, side, box)
    return boxes


def _place(ui: Ui, pin: Pin, side: int) -> Box:
    """Away from the point, and between the pane's name and the buttons at its foot."""
    pane, unit = ui.layout.panes[side], ui.unit
    width = min(max(0.35 * pane.width, _MIN_WIDTH * unit), _MAX_WIDTH * unit)
    height = min(_HEIGHT * unit, pane.height - 66 * unit)
    shares_pane = ui.state.mode in (ViewMode.WIPE, ViewMode.HEAT)
    on_right = bool(side) if shares_pane else pin.pixel[0] < pane.width / 2
    left = pane.right - _INSET * unit - width if on_right else pane.left + _INSET * unit
    if pane.height > pane.width:  # no room beside the point, so above or below it
        height *= 0.75
        if pin.pixel[1] > pane.height / 2:
            return Box(left, pane.top + 50 * unit, width, height)
    return Box(left, pane.bottom - 56 * unit - height, width, height)


def _axes(points: list[glm.dvec3], vectors: dict[str, glm.dvec3]) -> tuple[glm.dvec3, glm.dvec3]:
    """The diagram's right and down in the world. L and V spread out across it, with L left."""
    normal = unit_vector(glm.dvec3(glm.cross(points[1] - points[0], points[2] - points[0])))
    normal *= math.copysign(1, glm.dot(normal, vectors["V"]))
    spread = vectors["V"] - vectors.get("L", 0) + 1e-3 * unit_vector(points[1] - points[0])
    right = unit_vector(spread - normal * glm.dot(spread, normal))
    return right, glm.dvec3(glm.cross(right, normal)) * math.sin(_TILT) - normal * math.cos(_TILT)


def _draw(ui: Ui, pin: Pin, side: int, box: Box) -> None:
    overlay, unit = ui.overlay, ui.unit
    room = Box(box.left, box.top + 34 * unit, box.width, box.height - 40 * unit).inset(16 * unit)
    points = [glm.dvec3(*point.position) for point in pin.points]
    right, down = _axes(points, pin.vectors[-1])
    xs, ys = ([glm.dot(each - points[0], axis) for each in points] for axis in (right, down))
    scale = min(
        (room.width - 20 * unit) / (max(xs) - min(xs) or 1),
        (room.height - 0.3 * box.height) / (max(ys) - min(ys) or 1),
    )
    left, top = room.centre[0] - scale * (min(xs) + max(xs)) / 2, room.bottom - scale * max(ys)
    places = [(left + scale * x, top + scale * y) for x, y in zip(xs, ys, strict=True)]
    for at in range(3):
        overlay.line(places[at], places[(at + 1) % 3], 1.2, theme.MUTED)
    length, width = (0.5 * box.height, 1.8) if side else (0.33 * box.height, 1.4)
    for at in (3,) if side else range(3):
        for name, vector in pin.vectors[at].items():
            color, share, _ = _ARROWS[name]
            step = length * share * glm.dot(vector, right), length * share * glm.dot(vector, down)
            _arrow(ui, places[at], step, room.inset(-9 * unit), width, color)
    overlay.dot(*places[3], 3, SIDE_COLORS[1])
    for name, (x, y) in zip("" if side else CORNER_NAMES, places, strict=False):
        overlay.dot(x, y, 2.5, SIDE_COLORS[0])
        overlay.text(name, x, y + 10 * unit, SIDE_COLORS[0], SMALL, "centre")


def _arrow(ui: Ui, start: Point, step: Point, room: Box, width: float, color: theme.Rgb8) -> None:
    """Shortened if it would leave the room."""
    (x, y), length, head = start, math.hypot(*step) or 1e-9, 3 + 2 * width
    across, down = step[0] / length, step[1] / length
    if across:
        length = min(length, ((room.right if across > 0 else room.left) - x) / across)
    if down:
        length = min(length, ((room.bottom if down > 0 else room.top) - y) / down)
    shaft = max(length - head * ui.unit, 0)
    end = x + across * shaft, y + down * shaft
    ui.overlay.line(start, end, width, color)
    if across or down:
        ui.overlay.arrow(*end, head, (across, down), color)


def _legend(ui: Ui, box: Box, names: list[str]) -> None:
    for at, name in enumerate(names):
        column, row = divmod(at, 2)
        x, y = box.left + 10 * ui.unit + column * box.width / 2, box.top + (14 + 16 * row) * ui.unit
        color, _, words = _ARROWS[name]
        ui.overlay.text(f"{name}  {words}", x, y, color, SMALL)
