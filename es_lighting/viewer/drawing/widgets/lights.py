"""The lights' rings and arrows, by which they are chosen and dragged."""

import math

from es_lighting.analysis import theme
from es_lighting.renderer.world.view import View
from es_lighting.scene.lights import has_position, hue_of
from es_lighting.scene.types import Light
from es_lighting.viewer.drawing.overlay import Overlay
from es_lighting.viewer.drawing.widgets.board import Board
from es_lighting.viewer.input import actions
from es_lighting.viewer.layout import Box, Drag, Hotspot, square
from es_lighting.viewer.state.light_handles import PaneView
from es_lighting.viewer.state.sliders import refresh_sliders
from es_lighting.viewer.state.sliders.of_lights import light_matters
from es_lighting.viewer.state.viewer_state import ViewerState

# In points.
_GRIP, _OTHERS_GRIP = 26, 15
_CLEARANCE = 28  # between a ring's middle and an edge or a label
_SHAFT = 46

Point = tuple[float, float]


def draw_lights(board: Board, view: View, labels: list[Box]) -> None:
    session = board.state.session
    lights = [
        (at, light)
        for at, light in enumerate(session.scene.lights)
        if not light.follow_camera and light_matters(session, at)
    ]
    for pane in dict.fromkeys(board.layout.panes):
        seen = PaneView(pane, view, session.bounds)
        for at, light in sorted(lights, key=lambda each: each[0] == session.light):
            if at == session.light:
                _chosen(board, seen, light, labels)
            elif has_position(light):
                _other(board, seen, at, labels)


def _other(board: Board, seen: PaneView, at: int, labels: list[Box]) -> None:
    light, grip = board.state.session.scene.lights[at], _OTHERS_GRIP * board.unit
    place = seen.place_of(light)
    if seen.pane.inset(grip / 2).holds(*place) and not any(box.holds(*place) for box in labels):
        board.pen.dot(*place, 7, theme.to_bytes(hue_of(light)), rim=1.2, alpha=0.55)
        board.hotspots.append(_hotspot(board.state, seen, at, square(*place, grip)))


def _chosen(board: Board, seen: PaneView, light: Light, labels: list[Box]) -> None:
    """Where it is. If an edge or a label is in the way, near by, with a pointer to it."""
    pen, unit, color = board.pen, board.unit, theme.to_bytes(hue_of(light))
    true = seen.place_of(light)
    x, y = place = _in_the_clear(true, seen.pane, labels, _CLEARANCE * unit)
    grips = [square(x, y, _GRIP * unit)]
    if light.type == "directional":
        along = _towards(true, seen.pane.centre)
        _shaft(pen, place, along, color)
        out = 0.7 * _SHAFT * unit
        grips.append(square(x + along[0] * out, y + along[1] * out, 0.7 * _GRIP * unit))
    elif math.dist(true, place) > 10 * unit:
        along = _towards(place, true)
        pen.arrow(x + 17 * unit * along[0], y + 17 * unit * along[1], 8, along, color)
    pen.dot(x, y, 11.5, theme.BACKDROP, rim=4.5, alpha=0.7)
    pen.dot(x, y, 10.2, theme.TEXT, rim=1.8)
    pen.dot(x, y, 4.5, theme.BACKDROP, alpha=0.7)
    pen.dot(x, y, 3.3, color)
    board.hotspots += [_hotspot(board.state, seen, board.state.session.light, at) for at in grips]


def _shaft(pen: Overlay, place: Point, along: Point, color: theme.Rgb8) -> None:
    def out(points: float) -> Point:
        return place[0] + along[0] * points * pen.unit, place[1] + along[1] * points * pen.unit

    for ink, extra in ((theme.BACKDROP, 2.0), (color, 0.0)):
        pen.line(out(12), out(_SHAFT - 6), 2.2 + extra, ink)
        pen.arrow(*out(_SHAFT - 6), 10 + 1.5 * extra, along, ink)


def _towards(start: Point, end: Point) -> Point:
    length = math.dist(start, end)
    return ((end[0] - start[0]) / length, (end[1] - start[1]) / length) if length else (0.0, 1.0)


def _in_the_clear(place: Point, pane: Box, labels: list[Box], clearance: float) -> Point:
    (middle_x, middle_y), room = pane.centre, pane.inset(clearance)
    across, down = place[0] - middle_x, place[1] - middle_y
    beyond = max(abs(across) / max(room.width / 2, 1), abs(down) / max(room.height / 2, 1), 1)
    x, y = middle_x + across / beyond, middle_y + down / beyond
    for box in (label.inset(-clearance) for label in labels):
        if box.holds(x, y):
            if box.height > box.width:
                x = box.left
            else:
                y = box.bottom if box.centre[1] < middle_y else box.top - 1
    return x, y


def _hotspot(state: ViewerState, seen: PaneView, at: int, grip: Box) -> Hotspot:
    light = state.session.scene.lights[at]

    def moved() -> None:
        state.orbiting = False
        if any(not each.low <= each.get() <= each.high for each in state.session.sliders[:3]):
            refresh_sliders(state.session)
        state.mark_changed()

    def press(x: float, y: float) -> Drag:
        actions.choose_light(state, at)
        true = seen.place_of(light)
        right, down = (true[0] - x, true[1] - y) if seen.pane.holds(*true) else (0.0, 0.0)

        def drag(to_x: float, to_y: float) -> None:
            seen.drag(light, to_x + right, to_y + down)
            moved()

        return drag

    def wheel(notches: float) -> None:
        if light.type == "directional":
            state.say("A directional light is endlessly far away. Drag its arrow to turn it.")
        else:
            actions.choose_light(state, at)
            seen.push(light, notches)
            moved()

    return Hotspot(grip, press, wheel)
