"""What lies over everything: the help, errors and notes."""

import os
from pathlib import Path

from es_lighting.analysis import theme
from es_lighting.viewer.drawing.overlay import BODY, Overlay
from es_lighting.viewer.drawing.widgets.board import Board
from es_lighting.viewer.input.keys import GROUPS
from es_lighting.viewer.layout import Box, Layout

_HELP_COLUMNS = (("Light", "Camera"), ("Compare", "Scene"))
_HELP_FOOT = (
    "Drop a scene or a model on the window to open it.",
    "Saving one of its files reloads it.",
)
_HELP_COLUMN, _KEY_WIDTH, _ROW = 390, 104, 23  # points
_WIDEST_CARD = 1000
_LARGE = 19
_MOST_LINES = 8


def draw_popups(board: Board) -> None:
    pen, state, layout = board.pen, board.state, board.layout
    top = layout.stage.top + 54 * layout.unit
    if state.loading_is_slow:
        pen.box(layout.stage, theme.BACKDROP, alpha=0.6)
        top = _popup(pen, f"Loading {state.loading}…", layout, top, theme.LINE, _LARGE)
    for error in state.error_messages:
        top = _popup(pen, error, layout, top, theme.ALERT, _LARGE)
    if state.note:
        _popup(
            pen, state.note, layout, top, theme.ALERT if state.note_is_alert else theme.LINE, BODY
        )
    if state.help:
        window = Box(0, 0, *layout.size)
        _help(pen, window)
        board.button(window, lambda _: setattr(state, "help", False))


def _popup(
    pen: Overlay, text: str, layout: Layout, top: float, rim: theme.Rgb8, size: float
) -> float:
    """Returns where the next popup may start. An error's first indented row is a line of code."""
    unit, rows = layout.unit, text.replace(f"{Path.cwd()}{os.sep}", "").split("\n")
    room = min(_WIDEST_CARD * unit, layout.stage.width - 64 * unit)
    code = next((at for at, row in enumerate(rows) if row.startswith("    ")), None)
    lines = [
        (line, theme.LEFT if at == code else theme.TEXT)
        for at, row in enumerate(rows[:_MOST_LINES])
        for line in pen.wrapped(row, room, _MOST_LINES // 2, size)
    ][:_MOST_LINES]
    width, step = max((pen.width(line, size) for line, _ in lines), default=0), 1.4 * size * unit
    box = Box(layout.stage.centre[0] - width / 2, top, width, step * len(lines) + 18 * unit)
    card = box._replace(left=box.left - 18 * unit, width=width + 36 * unit)
    pen.box(card, theme.PANEL, 8, alpha=0.96)
    pen.box(card, rim, 8, rim=1.5 if rim == theme.ALERT else 1)
    for number, (line, ink) in enumerate(lines):
        pen.text(line, box.left, top + 9 * unit + step * (number + 0.5), ink, size)
    return box.bottom + 8 * unit


def _help(pen: Overlay, window: Box) -> None:
    columns = _HELP_COLUMNS if window.width > window.height else (tuple(GROUPS),)
    foot = _HELP_FOOT if len(columns) == 1 else (" ".join(_HELP_FOOT),)
    rows = (
        max(sum(len(GROUPS[name]) + 1.6 for name in names) for names in columns) + 1.2 + len(foot)
    )
    points = _HELP_COLUMN * len(columns) + 32, _ROW * rows
    fit = min(window.width / (points[0] + 16), window.height / (points[1] + 16)) / pen.unit
    shrink = min(fit, 1.0)
    unit, size = pen.unit * shrink, BODY * shrink
    width, height = points[0] * unit, points[1] * unit
    popup = Box(window.centre[0] - width / 2, window.centre[1] - height / 2, width, height)
    pen.box(window, theme.BACKDROP, alpha=0.6)
    pen.box(popup, theme.PANEL, 12)
    pen.box(popup, theme.LINE, 12, rim=1)
    for column, names in enumerate(columns):
        x, y = popup.left + (32 + column * _HELP_COLUMN) * unit, popup.top + 32 * unit
        for name in names:
            pen.text(name, x, y, theme.LEFT, size + 2)
            for binding in GROUPS[name]:
                y += _ROW * unit
                pen.text(binding.shown, x, y, size=size)
                pen.text(binding.does, x + _KEY_WIDTH * unit, y, theme.MUTED, size)
            y += 1.6 * _ROW * unit
    for above, line in enumerate(reversed(foot)):
        y = popup.bottom - (26 + above * _ROW) * unit
        pen.text(line, popup.centre[0], y, theme.MUTED, size, "centre")
