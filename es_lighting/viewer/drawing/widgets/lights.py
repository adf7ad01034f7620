"""The lights' rings and arrows, by which they are chosen and dragged."""

import math

from es_lighting.analysis import theme
from es_lighting.renderer.world.view import View
from es_lighting.scene.lights import has_position, hue_of
from es_lighting.scene.types import Light
from es_lighting.viewer.drawing.overlay import Overlay, Point
from es_lighting.viewer.drawing.widgets.ui import Ui
from es_lighting.viewer.input import actions
from es_lighting.viewer.layout import Box, Drag, Hotspot, square
from es_lighting.viewer.state.light_handles import LightProjection
from es_lighting.viewer.state.parents import moving_light, world_light
from es_lighting.viewer.state.sliders import refresh_sliders
from es_lighting.viewer.state.sliders.lights import light_has_effect
from es_lighting.viewer.state.viewer_state import ViewerState

# In points.
_HIT_RADIUS, _UNSELECTED_HIT_RADIUS = 26, 15
_CLEARANCE = 28  # between a ring's middle and an edge or a label
_SHAFT = 46


def draw_lights(ui: Ui, view: View, labels: list[Box]) -> None:
    session = ui.state.session
    lights = [
        (index, light)
        for index, light in enumerate(session.pose.world_lights(session.scene.lights))
        if not light.follow_camera and light_has_effect(session, index)
    ]
    for pane in dict.fromkeys(ui.layout.panes):
        projection = LightProjection(pane, view, session.bounds)
        for index, light in sorted(lights, key=lambda each: each[0] == session.light):
            if index == session.light:
                _draw_selected(ui, projection, light, labels)
            elif has_position(light):
                _draw_unselected(ui, projection, index, light, labels)


def _draw_unselected(
    ui: Ui, projection: LightProjection, index: int, light: Light, labels: list[Box]
) -> None:
    grip = _UNSELECTED_HIT_RADIUS * ui.unit
    place = projection.screen_position(light)
    if projection.pane.inset(grip / 2).contains(*place) and not any(
        box.contains(*place) for box in labels
    ):
        ui.overlay.dot(*place, 7, theme.to_bytes(hue_of(light)), outline=1.2, alpha=0.55)
        ui.hotspots.append(_hotspot(ui.state, projection, index, square(*place, grip)))


def _draw_selected(ui: Ui, projection: LightProjection, light: Light, labels: list[Box]) -> None:
    """A ring on the light. If that is off the pane or under a label, an arrow points to it."""
    overlay, unit, color = ui.overlay, ui.unit, theme.to_bytes(hue_of(light))
    projected = projection.screen_position(light)
    x, y = place = _clear_of_labels(projected, projection.pane, labels, _CLEARANCE * unit)
    grips = [square(x, y, _HIT_RADIUS * unit)]
    if light.type == "directional":
        along = _direction(projected, projection.pane.centre)
        _shaft(overlay, place, along, color)
        out = 0.7 * _SHAFT * unit
        grips.append(square(x + along[0] * out, y + along[1] * out, 0.7 * _HIT_RADIUS * unit))
    elif math.dist(projected, place) > 10 * unit:
        along = _direction(place, projected)
        overlay.arrow(x + 17 * unit * along[0], y + 17 * unit * along[1], 8, along, color)
    overlay.dot(x, y, 11.5, theme.BACKDROP, outline=4.5, alpha=0.7)
    overlay.dot(x, y, 10.2, theme.TEXT, outline=1.8)
    overlay.dot(x, y, 4.5, theme.BACKDROP, alpha=0.7)
    overlay.dot(x, y, 3.3, color)
    ui.hotspots += [_hotspot(ui.state, projection, ui.state.session.light, box) for box in grips]


def _shaft(overlay: Overlay, place: Point, along: Point, color: theme.Rgb8) -> None:
    def out(points: float) -> Point:
        pixels = points * overlay.unit
        return place[0] + along[0] * pixels, place[1] + along[1] * pixels

    for foreground, extra in ((theme.BACKDROP, 2.0), (color, 0.0)):
        overlay.line(out(12), out(_SHAFT - 6), 2.2 + extra, foreground)
        overlay.arrow(*out(_SHAFT - 6), 10 + 1.5 * extra, along, foreground)


def _direction(start: Point, end: Point) -> Point:
    length = math.dist(start, end)
    return ((end[0] - start[0]) / length, (end[1] - start[1]) / length) if length else (0.0, 1.0)


def _clear_of_labels(place: Point, pane: Box, labels: list[Box], clearance: float) -> Point:
    (middle_x, middle_y), room = pane.centre, pane.inset(clearance)
    across, down = place[0] - middle_x, place[1] - middle_y
    beyond = max(abs(across) / max(room.width / 2, 1), abs(down) / max(room.height / 2, 1), 1)
    x, y = middle_x + across / beyond, middle_y + down / beyond
    for box in (label.inset(-clearance) for label in labels):
        if box.contains(x, y):
            if box.height > box.width:
                x = box.left
            else:
                y = box.bottom if box.centre[1] < middle_y else box.top - 1
    return x, y


def _hotspot(state: ViewerState, projection: LightProjection, index: int, grip: Box) -> Hotspot:
    light = state.session.scene.lights[index]

    def moved() -> None:
        state.orbiting = False
        if any(not each.low <= each.get() <= each.high for each in state.session.sliders[:3]):
            refresh_sliders(state.session)
        state.mark_changed()

    def press(x: float, y: float) -> Drag:
        actions.choose_light(state, index)
        projected = projection.screen_position(world_light(state.session, light))
        right, down = (
            (projected[0] - x, projected[1] - y)
            if projection.pane.contains(*projected)
            else (0.0, 0.0)
        )

        def drag(to_x: float, to_y: float) -> None:
            with moving_light(state.session, light) as in_world:
                projection.drag(in_world, to_x + right, to_y + down)
            moved()

        return drag

    def wheel(notches: float) -> None:
        if light.type == "directional":
            state.show_toast(
                "A directional light is endlessly far away. Drag its arrow to turn it."
            )
        else:
            actions.choose_light(state, index)
            with moving_light(state.session, light) as in_world:
                projection.dolly(in_world, notches)
            moved()

    return Hotspot(grip, press, wheel)
