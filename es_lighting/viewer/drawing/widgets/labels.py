"""What is drawn over the panes: their names and statistics, legends, and the camera's buttons."""

import numpy as np

from es_lighting.analysis import theme
from es_lighting.analysis.measure.difference import GOOD_DB, HEAT_TICKS, heat_colors, plain_words
from es_lighting.analysis.report.text.formatting import heat_labels
from es_lighting.renderer.frequencies import OVERLAY_COLORS
from es_lighting.viewer.drawing.meter import Meter
from es_lighting.viewer.drawing.overlay import SMALL, Overlay
from es_lighting.viewer.drawing.widgets.ui import SIDE_COLORS, Ui
from es_lighting.viewer.input import actions
from es_lighting.viewer.input.keys import KEY_ACTIONS
from es_lighting.viewer.layout import Box
from es_lighting.viewer.state.viewer_state import ViewerState, ViewMode

_INSET = 12
_TAG_HEIGHT = 30
_BUTTON = 38  # large enough for a finger
_NOTCHES_A_PRESS = 2

TextRuns = list[tuple[str, theme.Rgb8, float]]  # each with its colour and size


def draw_labels(ui: Ui, meter: Meter) -> list[Box]:
    """Returns the boxes that they cover."""
    overlay, state, viewport, unit = ui.overlay, ui.state, ui.layout.viewport, ui.unit
    covered = [*_names(ui, meter), _camera_buttons(ui)]
    top = viewport.bottom - (_INSET + _TAG_HEIGHT) * unit
    x, anchor = (_INSET * unit, 0.0) if ui.layout.is_narrow else (viewport.centre[0], 0.5)
    if (runs := _status(state, meter)) and state.session.pin is None:
        covered.append(_tag(overlay, runs[:2] if ui.layout.is_narrow else runs, x, top, anchor))
    differs = meter.difference is not None and meter.difference.psnr_db < GOOD_DB
    invites = state.invites_pin and state.click_explains and state.can_explain
    if differs and invites and state.mode is ViewMode.SPLIT:
        pane, inset = ui.layout.panes[1], _INSET * unit
        runs = [("Tap a point to see why they differ", theme.TEXT, SMALL)]
        if pane.width > 440 * unit:
            covered.append(_tag(overlay, runs, pane.right - inset, pane.top + inset, 1))
    if state.mode is ViewMode.HEAT:
        covered.append(_heat_scale(overlay, viewport))
    elif state.shading_overlay:
        runs = [
            (f"/// {kind}", theme.to_bytes(color), SMALL) for kind, color in OVERLAY_COLORS.items()
        ]
        covered.append(_tag(overlay, runs, x, top - (_BUTTON + 6) * unit, anchor))
    return covered


def _tag(overlay: Overlay, runs: TextRuns, x: float, top: float, anchor: float) -> Box:
    """`anchor` is 0 if x is its left edge, 1 if its right."""
    gap = 12 * overlay.unit
    width = sum(overlay.width(text, size) + gap for text, _, size in runs) + gap
    box = Box(x - anchor * width, top, width, _TAG_HEIGHT * overlay.unit)
    overlay.box(box, theme.PANEL, 8)
    left = box.left + gap
    for text, color, size in runs:
        left += overlay.text(text, left, box.centre[1], color, size) + gap
    return box


def _names(ui: Ui, meter: Meter) -> list[Box]:
    overlay, state, inset, tags = ui.overlay, ui.state, _INSET * ui.unit, []
    shares_pane = state.mode in (ViewMode.WIPE, ViewMode.HEAT)
    for side in state.sides_shown:
        pane = ui.layout.panes[side]
        room = pane.width / (1 + shares_pane) - 130 * ui.unit
        runs: TextRuns = [
            (overlay.shortened(state.sides[side].label, room, 16), SIDE_COLORS[side], 16)
        ]
        if state.show_stats and meter.frame_ms and not (state.errors or state.loading):
            runs.append((f"{meter.frame_ms[side]:.1f} ms", theme.TEXT, SMALL))
        x, anchor = (pane.right - inset, 1) if side and shares_pane else (pane.left + inset, 0)
        tags.append(_tag(overlay, runs, x, pane.top + inset, anchor))
    return tags


def _status(state: ViewerState, meter: Meter) -> TextRuns:
    difference = meter.difference
    if state.bounce_progress is not None:
        return [(f"Working out bounced light: {state.bounce_progress:.0%}", theme.TEXT, SMALL)]
    if state.errors or state.loading or not state.show_stats:
        return []
    if difference is None:
        return [(f"{meter.live_ms:.0f} ms a frame", theme.MUTED, SMALL)] if meter.live_ms else []
    if not difference.covered_pixels:
        return [("No object in view", theme.TEXT, SMALL)]
    if not difference.max_error:
        return [("The two sides are identical", theme.TEXT, SMALL)]
    return [
        (plain_words(difference.psnr_db).capitalize(), theme.TEXT, SMALL),
        (f"PSNR {difference.psnr_db:.1f} dB", theme.MUTED, SMALL),
        (f"worst pixel off by {difference.max_error} of 255", theme.MUTED, SMALL),
    ]


def _camera_buttons(ui: Ui) -> Box:
    overlay, viewport, unit = ui.overlay, ui.layout.viewport, ui.unit
    side, inset, arm = _BUTTON * unit, _INSET * unit, 7 * unit
    bar = Box(viewport.right - inset - 3.6 * side, viewport.bottom - inset - side, 3.6 * side, side)
    overlay.box(bar, theme.PANEL, 8)
    reset = bar._replace(width=1.6 * side)
    overlay.text("Reset", *reset.centre, size=SMALL, align="centre")
    ui.button(reset, KEY_ACTIONS["r"])
    for index, sign in enumerate((-1, 1)):
        box = bar._replace(left=reset.right + index * side, width=side)
        x, y = box.centre
        overlay.box(Box(box.left, y - 1.4 * arm, max(unit, 1), 2.8 * arm), theme.LINE)
        overlay.box(Box(x - arm, y - unit, 2 * arm, 2 * unit), theme.TEXT)
        if sign > 0:
            overlay.box(Box(x - unit, y - arm, 2 * unit, 2 * arm), theme.TEXT)
        ui.button(box, actions.zoom(sign * _NOTCHES_A_PRESS))
    return bar


def _heat_scale(overlay: Overlay, viewport: Box) -> Box:
    unit, colors = overlay.unit, heat_colors()
    height = min(230 * unit, viewport.height - 120 * unit)
    frame = Box(
        viewport.right - (_INSET + 76) * unit, viewport.centre[1] - height / 2, 76 * unit, height
    )
    overlay.box(frame, theme.PANEL, 8)
    overlay.text("levels", frame.centre[0], frame.top + 16 * unit, theme.MUTED, SMALL, "centre")
    top, bottom = round(frame.top + 38 * unit), round(frame.bottom - 16 * unit)
    # The ticks stand evenly, as the ramp is steepest where errors are small.
    heights = np.linspace(bottom, top, len(HEAT_TICKS))
    for y in range(top, bottom, 2):
        red, green, blue = colors[round(np.interp(y, heights[::-1], HEAT_TICKS[::-1]))].tolist()
        overlay.box(Box(frame.left + 12 * unit, y, 14 * unit, 2), (red, green, blue))
    for label, y in zip(heat_labels(), heights, strict=True):
        overlay.text(label, frame.left + 34 * unit, y, size=SMALL)
    return frame
