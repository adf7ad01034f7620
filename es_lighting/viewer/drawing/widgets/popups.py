"""What lies over everything: the help, errors and toasts."""

import os
from pathlib import Path

from es_lighting.analysis import theme
from es_lighting.viewer.drawing.overlay import BODY, Overlay
from es_lighting.viewer.drawing.widgets.ui import Ui
from es_lighting.viewer.input.keys import CLICK, GROUPS
from es_lighting.viewer.layout import Box, Layout
from es_lighting.viewer.state.viewer_state import ViewerState

_HELP_COLUMNS = (("Light", "Camera"), ("Compare", "Time", "Scene"))
_HELP_FOOT = (
    "Drop a scene or a model on the window to open it.",
    "Saving one of its files reloads it.",
)
_HELP_COLUMN, _KEY_WIDTH, _ROW = 390, 104, 23  # points
_WIDEST_CARD = 1000
_LARGE = 19
_MAX_LINES = 8


def draw_popups(ui: Ui) -> None:
    overlay, state, layout = ui.overlay, ui.state, ui.layout
    top = layout.viewport.top + 54 * layout.unit
    if state.loading_is_slow:
        overlay.box(layout.viewport, theme.BACKDROP, alpha=0.6)
        top = _popup(overlay, f"Loading {state.loading}…", layout, top, theme.LINE, _LARGE)
    for error in state.error_messages:
        top = _popup(overlay, error, layout, top, theme.ALERT, _LARGE)
    if state.toast:
        outline = theme.ALERT if state.toast_is_alert else theme.LINE
        _popup(overlay, state.toast, layout, top, outline, BODY)
    if state.help:
        window = Box(0, 0, *layout.size)
        _help(overlay, state, window)
        ui.button(window, lambda _: setattr(state, "help", False))


def _popup(
    overlay: Overlay, text: str, layout: Layout, top: float, outline: theme.Rgb8, size: float
) -> float:
    """Returns where the next popup may start. An error's first indented row is a line of code."""
    unit, rows = layout.unit, text.replace(f"{Path.cwd()}{os.sep}", "").split("\n")
    room = min(_WIDEST_CARD * unit, layout.viewport.width - 64 * unit)
    code = next((index for index, row in enumerate(rows) if row.startswith("    ")), None)
    lines = [
        (line, theme.LEFT if index == code else theme.TEXT)
        for index, row in enumerate(rows[:_MAX_LINES])
        for line in overlay.wrapped(row, room, _MAX_LINES // 2, size)
    ][:_MAX_LINES]
    width, step = (
        max((overlay.width(line, size) for line, _ in lines), default=0),
        1.4 * size * unit,
    )
    box = Box(layout.viewport.centre[0] - width / 2, top, width, step * len(lines) + 18 * unit)
    card = box._replace(left=box.left - 18 * unit, width=width + 36 * unit)
    overlay.box(card, theme.PANEL, 8, alpha=0.96)
    overlay.box(card, outline, 8, outline=1.5 if outline == theme.ALERT else 1)
    for number, (line, foreground) in enumerate(lines):
        overlay.text(line, box.left, top + 9 * unit + step * (number + 0.5), foreground, size)
    return box.bottom + 8 * unit


def _help(overlay: Overlay, state: ViewerState, window: Box) -> None:
    columns = _HELP_COLUMNS if window.width > window.height else (tuple(GROUPS),)
    groups = {
        name: [each for each in bindings if state.click_explains or each is not CLICK]
        for name, bindings in GROUPS.items()
    }
    foot: tuple[str, ...] = ()
    if state.playlist:  # a program's window opens no other scene
        foot = _HELP_FOOT if len(columns) == 1 else (" ".join(_HELP_FOOT),)
    rows = max(sum(len(groups[name]) + 1.6 for name in names) for names in columns)
    points = _HELP_COLUMN * len(columns) + 32, _ROW * (rows + 1.2 + len(foot))
    fit = min(window.width / (points[0] + 16), window.height / (points[1] + 16)) / overlay.unit
    shrink = min(fit, 1.0)
    unit, size = overlay.unit * shrink, BODY * shrink
    width, height = points[0] * unit, points[1] * unit
    popup = Box(window.centre[0] - width / 2, window.centre[1] - height / 2, width, height)
    overlay.box(window, theme.BACKDROP, alpha=0.6)
    overlay.box(popup, theme.PANEL, 12)
    overlay.box(popup, theme.LINE, 12, outline=1)
    for column, names in enumerate(columns):
        x, y = popup.left + (32 + column * _HELP_COLUMN) * unit, popup.top + 32 * unit
        for name in names:
            overlay.text(name, x, y, theme.LEFT, size + 2)
            for binding in groups[name]:
                y += _ROW * unit
                overlay.text(binding.shown, x, y, size=size)
                overlay.text(binding.does, x + _KEY_WIDTH * unit, y, theme.MUTED, size)
            y += 1.6 * _ROW * unit
    for above, line in enumerate(reversed(foot)):
        y = popup.bottom - (26 + above * _ROW) * unit
        overlay.text(line, popup.centre[0], y, theme.MUTED, size, "centre")
