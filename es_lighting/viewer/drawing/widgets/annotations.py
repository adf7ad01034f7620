"""What is drawn over the panes: their names and figures, the light's marker, and legends."""

import math

import numpy as np

from es_lighting.lab import theme
from es_lighting.lab.measure.difference import HEAT_TICKS, heat_colors
from es_lighting.lab.report.text.formatting import heat_labels
from es_lighting.renderer.choices import TINTS
from es_lighting.renderer.world.view import View
from es_lighting.scene.lights import hue_of, pose_of
from es_lighting.scene.values import Vec3
from es_lighting.viewer.drawing.meter import Meter
from es_lighting.viewer.drawing.overlay import Overlay
from es_lighting.viewer.drawing.widgets.toolbars import SMALL
from es_lighting.viewer.layout import Box, Hotspot, Layout
from es_lighting.viewer.state.scene_sliders import light_matters
from es_lighting.viewer.state.viewer_state import ViewerState, ViewMode

SIDE_COLORS = theme.LEFT, theme.RIGHT
_INSET = 12
_TAG_HEIGHT = 30
_STALE = (96, 103, 118)

Words = list[tuple[str, theme.Rgb8, float]]  # each with its colour and size


def draw_annotations(
    pen: Overlay,
    state: ViewerState,
    layout: Layout,
    meter: Meter,
    view: View | None,
    hotspots: list[Hotspot],
) -> None:
    stage, unit = layout.stage, layout.unit
    if state.mode is ViewMode.SPLIT:
        pen.box(Box(layout.panes[0].right, stage.top, max(unit, 1), stage.height), theme.LINE)
    if state.mode is ViewMode.WIPE:
        _wipe(pen, state, stage, hotspots)
    if not layout.header.height:
        return
    if view is not None:
        for pane in set(layout.panes):
            _marker(pen, state, pane, view)
    _names(pen, state, layout, meter)
    bottom = stage.bottom - (_INSET + _TAG_HEIGHT) * unit
    if state.figures:
        _tag(pen, _error_words(meter), stage.centre[0], bottom, 0.5)
    if state.mode is ViewMode.HEAT:
        _heat_scale(pen, stage)
    elif state.tints:
        words: Words = [(kind, _rgb8(tint), SMALL) for kind, tint in TINTS.items()]
        _tag(pen, words, stage.centre[0], bottom - (_TAG_HEIGHT + 6) * unit * state.figures, 0.5)


def _tag(pen: Overlay, words: Words, x: float, top: float, anchor: float) -> None:
    """`anchor` is 0 if x is its left edge, 1 if its right."""
    gap = 12 * pen.unit
    width = sum(pen.width(text, size) + gap for text, _, size in words) + gap
    box = Box(x - anchor * width, top, width, _TAG_HEIGHT * pen.unit)
    if words:
        pen.box(box, theme.PANEL, 8)
    left = box.left + gap
    for text, color, size in words:
        left += pen.text(text, left, box.centre[1], color, size) + gap


def _names(pen: Overlay, state: ViewerState, layout: Layout, meter: Meter) -> None:
    stage, inset = layout.stage, _INSET * layout.unit
    for side in {ViewMode.LEFT: [0], ViewMode.RIGHT: [1]}.get(state.mode, [0, 1]):
        label = pen.shortened(state.sides[side].label, stage.width / 2 - 130 * layout.unit, 16)
        words: Words = [(label, SIDE_COLORS[side], 16)]
        if state.figures and meter.frame_ms:
            ink = theme.TEXT if meter.settled else _STALE
            words.append((f"{meter.frame_ms[side]:.1f} ms", ink, SMALL))
        if side and state.mode in (ViewMode.WIPE, ViewMode.HEAT):
            _tag(pen, words, stage.right - inset, stage.top + inset, 1)
        else:
            _tag(pen, words, layout.panes[side].left + inset, stage.top + inset, 0)


def _error_words(meter: Meter) -> Words:
    difference = meter.difference
    if not meter.settled and meter.live_ms:
        return [(f"{meter.live_ms:.0f} ms a frame", theme.MUTED, SMALL)]
    ink = theme.TEXT if meter.settled else _STALE
    if difference is None:
        return []
    if not difference.covered_pixels:
        return [("No object in view", ink, SMALL)]
    if not difference.max_error:
        return [("The two sides are identical", ink, SMALL)]
    return [
        (f"PSNR {difference.psnr_db:.1f} dB", ink, SMALL),
        (f"worst pixel off by {difference.max_error} of 255", ink, SMALL),
    ]


def _wipe(pen: Overlay, state: ViewerState, stage: Box, hotspots: list[Hotspot]) -> None:
    unit = pen.unit
    x, y = round(state.wipe * stage.width), stage.top + 0.8 * stage.height
    pen.box(Box(x - unit / 2, stage.top, max(unit, 1), stage.height), theme.TEXT, alpha=0.7)
    pen.dot(x, y, 16, theme.PANEL)
    pen.dot(x, y, 16, theme.TEXT, rim=1.5)
    for way, color in zip((-1, 1), SIDE_COLORS, strict=True):
        pen.arrow(x + 6 * way * unit, y, 6, (way, 0), color)

    def move(to: float, _: float) -> None:
        state.wipe = min(max(to / stage.width, 0), 1)

    hotspots.append(
        Hotspot(Box(x - 18 * unit, stage.top, 36 * unit, stage.height), move, drags=True)
    )


def _heat_scale(pen: Overlay, stage: Box) -> None:
    unit, colors = pen.unit, heat_colors()
    height = min(230 * unit, stage.height - 130 * unit)
    frame = Box(stage.right - (_INSET + 76) * unit, stage.centre[1] - height / 2, 76 * unit, height)
    pen.box(frame, theme.PANEL, 8)
    pen.text("levels", frame.centre[0], frame.top + 16 * unit, theme.MUTED, SMALL, "centre")
    top, bottom = round(frame.top + 38 * unit), round(frame.bottom - 16 * unit)
    # The ticks stand evenly, as the ramp is steepest where errors are small.
    heights = np.linspace(bottom, top, len(HEAT_TICKS))
    for y in range(top, bottom, 2):
        red, green, blue = colors[round(np.interp(y, heights[::-1], HEAT_TICKS[::-1]))].tolist()
        pen.box(Box(frame.left + 12 * unit, y, 14 * unit, 2), (red, green, blue))
    for label, y in zip(heat_labels(), heights, strict=True):
        pen.text(label, frame.left + 34 * unit, y, size=SMALL)


def _marker(pen: Overlay, state: ViewerState, pane: Box, view: View) -> None:
    """A ring where the chosen light is; at the pane's edge, with an arrow, if it is out of view."""
    session, unit = state.session, pen.unit
    light = session.chosen_light
    if light is None or light.follow_camera or not light_matters(session):
        return
    position, direction = map(np.array, pose_of(light, view.camera))
    if light.type == "directional":
        position = session.bounds.centre - 1.3 * session.bounds.radius * direction
    clip_x, clip_y, _, depth = view.project(position)
    (x, y), color = pane.centre, _rgb8(hue_of(light))
    # Undivided by depth, these keep their direction for a light behind the eye too.
    across, down = clip_x * pane.width / 2, -clip_y * pane.height / 2 or 1e-9
    room = pane.inset(28 * unit)
    beyond = max(abs(across) / max(room.width / 2, 1), abs(down) / max(room.height / 2, 1))
    x, y = x + across / max(depth, beyond), y + down / max(depth, beyond)
    if depth < beyond:
        along = across / math.hypot(across, down), down / math.hypot(across, down)
        pen.arrow(x + 17 * unit * along[0], y + 17 * unit * along[1], 8, along, color)
    pen.dot(x, y, 10.5, theme.BACKDROP, rim=4, alpha=0.45)
    pen.dot(x, y, 9.3, color, rim=1.6)
    pen.dot(x, y, 4.5, theme.BACKDROP, alpha=0.45)
    pen.dot(x, y, 3.3, color)


def _rgb8(color: Vec3) -> theme.Rgb8:
    red, green, blue = (round(255 * channel) for channel in color)
    return red, green, blue
