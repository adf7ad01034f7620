"""What stands over the panes: their names and figures, legends, and the camera's buttons."""

import numpy as np

from es_lighting.analysis import theme
from es_lighting.analysis.measure.difference import HEAT_TICKS, heat_colors
from es_lighting.analysis.report.text.formatting import heat_labels
from es_lighting.renderer.frequencies import OVERLAY_COLORS
from es_lighting.viewer.drawing.meter import Meter
from es_lighting.viewer.drawing.overlay import SMALL, Overlay
from es_lighting.viewer.drawing.widgets.board import SIDE_COLORS, Board
from es_lighting.viewer.input import actions
from es_lighting.viewer.input.keys import TAPS
from es_lighting.viewer.layout import Box
from es_lighting.viewer.state.viewer_state import ViewerState, ViewMode

_INSET = 12
_TAG_HEIGHT = 30
_BUTTON = 38  # large enough for a finger
_NOTCHES_A_PRESS = 2

Words = list[tuple[str, theme.Rgb8, float]]  # each with its colour and size


def draw_labels(board: Board, meter: Meter) -> list[Box]:
    """Returns what they cover."""
    pen, state, stage, unit = board.pen, board.state, board.layout.stage, board.unit
    covered = [*_names(board, meter), _camera_buttons(board)]
    top = stage.bottom - (_INSET + _TAG_HEIGHT) * unit
    x, anchor = (_INSET * unit, 0.0) if board.layout.is_narrow else (stage.centre[0], 0.5)
    if words := _status(state, meter):
        covered.append(_tag(pen, words, x, top, anchor))
    if state.mode is ViewMode.HEAT:
        covered.append(_heat_scale(pen, stage))
    elif state.tints:
        words = [
            (f"/// {kind}", theme.to_bytes(tint), SMALL) for kind, tint in OVERLAY_COLORS.items()
        ]
        covered.append(_tag(pen, words, x, top - (_BUTTON + 6) * unit, anchor))
    return covered


def _tag(pen: Overlay, words: Words, x: float, top: float, anchor: float) -> Box:
    """`anchor` is 0 if x is its left edge, 1 if its right."""
    gap = 12 * pen.unit
    width = sum(pen.width(text, size) + gap for text, _, size in words) + gap
    box = Box(x - anchor * width, top, width, _TAG_HEIGHT * pen.unit)
    pen.box(box, theme.PANEL, 8)
    left = box.left + gap
    for text, color, size in words:
        left += pen.text(text, left, box.centre[1], color, size) + gap
    return box


def _names(board: Board, meter: Meter) -> list[Box]:
    pen, state, inset, tags = board.pen, board.state, _INSET * board.unit, []
    shares_pane = state.mode in (ViewMode.WIPE, ViewMode.HEAT)
    for side in state.sides_shown:
        pane = board.layout.panes[side]
        room = pane.width / (1 + shares_pane) - 130 * board.unit
        words: Words = [(pen.shortened(state.sides[side].label, room, 16), SIDE_COLORS[side], 16)]
        if state.figures and meter.frame_ms and not (state.errors or state.loading):
            words.append((f"{meter.frame_ms[side]:.1f} ms", theme.TEXT, SMALL))
        x, anchor = (pane.right - inset, 1) if side and shares_pane else (pane.left + inset, 0)
        tags.append(_tag(pen, words, x, pane.top + inset, anchor))
    return tags


def _status(state: ViewerState, meter: Meter) -> Words:
    difference = meter.difference
    if state.bouncing is not None:
        return [(f"Working out bounced light: {state.bouncing:.0%}", theme.TEXT, SMALL)]
    if state.errors or state.loading or not state.figures:
        return []
    if difference is None:
        return [(f"{meter.live_ms:.0f} ms a frame", theme.MUTED, SMALL)] if meter.live_ms else []
    if not difference.covered_pixels:
        return [("No object in view", theme.TEXT, SMALL)]
    if not difference.max_error:
        return [("The two sides are identical", theme.TEXT, SMALL)]
    return [
        (f"PSNR {difference.psnr_db:.1f} dB", theme.TEXT, SMALL),
        (f"worst pixel off by {difference.max_error} of 255", theme.TEXT, SMALL),
    ]


def _camera_buttons(board: Board) -> Box:
    pen, stage, unit = board.pen, board.layout.stage, board.unit
    side, inset, arm = _BUTTON * unit, _INSET * unit, 7 * unit
    bar = Box(stage.right - inset - 3.6 * side, stage.bottom - inset - side, 3.6 * side, side)
    pen.box(bar, theme.PANEL, 8)
    reset = bar._replace(width=1.6 * side)
    pen.text("Reset", *reset.centre, size=SMALL, align="centre")
    board.button(reset, TAPS["r"])
    for at, way in enumerate((-1, 1)):
        box = bar._replace(left=reset.right + at * side, width=side)
        x, y = box.centre
        pen.box(Box(box.left, y - 1.4 * arm, max(unit, 1), 2.8 * arm), theme.LINE)
        pen.box(Box(x - arm, y - unit, 2 * arm, 2 * unit), theme.TEXT)
        if way > 0:
            pen.box(Box(x - unit, y - arm, 2 * unit, 2 * arm), theme.TEXT)
        board.button(box, actions.zoom(way * _NOTCHES_A_PRESS))
    return bar


def _heat_scale(pen: Overlay, stage: Box) -> Box:
    unit, colors = pen.unit, heat_colors()
    height = min(230 * unit, stage.height - 120 * unit)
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
    return frame
