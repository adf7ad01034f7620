"""The panel below the panes: the reason, the sum, and a plot of the brightness."""

import numpy as np

from es_lighting.analysis import theme
from es_lighting.analysis.explain.results import CORNER_NAMES
from es_lighting.viewer.drawing.explain.pin import Pin
from es_lighting.viewer.drawing.explain.sums import Column, columns_of
from es_lighting.viewer.drawing.overlay import SMALL
from es_lighting.viewer.drawing.widgets.ui import CHOSEN, SIDE_COLORS, Chip, Ui
from es_lighting.viewer.input.keys import KEY_ACTIONS
from es_lighting.viewer.layout import MARGIN, Box

_TEXT, _ROW = 16, 20  # points; the text is 12 pixels high at 800×480
_LESSON = "Per vertex, only the corners A, B and C are lit. The rest is blended in straight lines"
_STARS = ", so a highlight takes the triangles' shape"
_NOTHING_THERE = "No object shows at the pinned point now."
_ROW_NAMES = (*(f"corner {name}" for name in CORNER_NAMES), "per-vertex", "per-fragment")
_ROW_COLORS = (theme.MUTED,) * 3 + SIDE_COLORS
_MIN_PLOT, _MAX_PLOT = 170, 520
_MAX_SEGMENTS = 100


def draw_panel(ui: Ui, pin: Pin | None) -> None:
    whole, unit, is_narrow = ui.layout.explanation, ui.unit, ui.layout.is_narrow
    if not whole.height:
        return
    ui.overlay.box(whole._replace(top=whole.bottom - unit, height=max(unit, 1)), theme.LINE)
    room = Box(MARGIN * unit, whole.top + 6 * unit, whole.width - 2 * MARGIN * unit, 0)
    close = Chip("Close", KEY_ACTIONS["y"])
    width = ui.chip_width(close)
    ui.chip(close, room._replace(height=36 * unit), room.right - width, width)
    rows = 4 if is_narrow else 2
    columns = columns_of(pin) if pin else []
    _words(ui, pin, columns, room._replace(width=room.width - width - 6 * unit), rows)
    if pin is None:
        return
    table = room._replace(top=room.top + (rows * _ROW + 4) * unit, height=6 * _ROW * unit)
    if is_narrow:
        _table(ui, pin, columns, table)
        top = table.bottom + 6 * unit
        _plot(ui, pin, room._replace(top=top, height=whole.bottom - top - 8 * unit))
    else:
        used = _table(ui, pin, columns, table._replace(width=table.width - _MIN_PLOT * unit))
        width = min(room.right - used - 10 * unit, _MAX_PLOT * unit)
        _plot(ui, pin, table._replace(left=room.right - width, width=width))


def _words(ui: Ui, pin: Pin | None, columns: list[Column], room: Box, rows: int) -> None:
    nothing = _NOTHING_THERE + " Tap one to pin another." * ui.state.click_explains
    overlay, reason = ui.overlay, pin.found.reason if pin else nothing
    lines = [(line, theme.TEXT) for line in overlay.wrapped(reason or "", room.width, rows, _TEXT)]
    stars = _STARS * any(each.is_cause and each.head == "specular" for each in columns)
    lesson = overlay.wrapped(f"{_LESSON}{stars}.", room.width, rows, _TEXT) if columns else []
    if len(lines) + len(lesson) <= rows:
        lines += [(line, theme.MUTED) for line in lesson]
    for at, (line, color) in enumerate(lines):
        overlay.text(line, room.left, room.top + (at + 0.5) * _ROW * ui.unit, color, _TEXT)


def _table(ui: Ui, pin: Pin, columns: list[Column], room: Box) -> float:
    """Returns its right edge. Where it is too wide, its text shrinks and then factors go."""
    overlay, unit, columns = ui.overlay, ui.unit, list(columns)
    size = _TEXT
    while sum(widths := _widths(ui, columns, size)) > room.width:
        if size == SMALL:
            if len(columns) < 3 or columns[2].sign:
                break
            del columns[1]
        size = SMALL
    head_y, *ys = (room.top + (row + 0.5) * _ROW * unit for row in range(6))
    if pin.light is not None and len(pin.points[0].lights) > 1:
        overlay.text(f"light {pin.light}", room.left, head_y, theme.TEXT, size)
    for name, color, y in list(zip(_ROW_NAMES, _ROW_COLORS, ys, strict=True))[3 * (not columns) :]:
        overlay.text(name, room.left, y, color, size)
    x = room.left + widths[0]
    for column, width in zip(columns, widths[1:], strict=False):
        if column.is_cause:
            overlay.box(Box(x + 9 * unit, room.top, width - 4 * unit, room.height), CHOSEN, 6)
        overlay.text(column.head, x + width, head_y, theme.MUTED, size, "right")
        for row, (cell, y) in enumerate(zip(column.cells, ys, strict=True)):
            color = theme.TEXT if row < 3 else _ROW_COLORS[row]
            overlay.text(f"{column.sign}  {cell}".strip(), x + width, y, color, size, "right")
        x += width
    assert pin.found.per_vertex and pin.found.per_fragment
    overlay.text("pixel", x + 16 * unit, head_y if columns else ys[2], theme.MUTED, size)
    pixels = pin.found.per_vertex.color, pin.found.per_fragment.color
    for pixel, color, y in zip(pixels, SIDE_COLORS, ys[3:], strict=True):
        overlay.box(Box(x + 16 * unit, y - 7 * unit, 14 * unit, 14 * unit), pixel, 3)
        overlay.text("{} {} {}".format(*pixel), x + 36 * unit, y, color, size)
    return x + widths[-1]


def _widths(ui: Ui, columns: list[Column], size: float) -> list[float]:
    """Of the rows' names, each column, and the pixel's colour. They ignore which digits show."""
    width, gap = ui.overlay.width, 14 * ui.unit
    return [
        width(_ROW_NAMES[-1], size),
        *(
            gap
            + max(
                width(column.head, size),
                width("+  " * bool(column.sign) + "0" * max(4, *map(len, column.cells)), size),
            )
            for column in columns
        ),
        width("000 000 000", size) + 36 * ui.unit,
    ]


def _plot(ui: Ui, pin: Pin, box: Box) -> None:
    overlay, unit = ui.overlay, ui.unit
    overlay.box(box, theme.BACKDROP, 6)
    title = "brightness along the dashed line"
    title = title if overlay.width(title, SMALL) < box.width - 8 * unit else "brightness"
    overlay.text(title, box.centre[0], box.bottom - 10 * unit, theme.MUTED, SMALL, "centre")
    area = box._replace(height=box.height - 14 * unit).inset(8 * unit)
    overlay.box(area._replace(left=area.centre[0], width=max(unit, 1)), theme.LINE)
    low, high = np.fmin.reduce(both := np.concatenate(pin.brightness)), np.fmax.reduce(both)
    spare = max(0.1 - (high - low), 0) / 2  # or a level or two would fill the plot
    every = -(-2 * pin.reach // _MAX_SEGMENTS)
    chosen = np.arange(pin.reach % every, 2 * pin.reach + 1, every)
    xs = area.left + area.width * chosen / (2 * pin.reach)
    for side in (1, 0):
        heights = (pin.brightness[side] - low + spare) / (high - low + 2 * spare)
        ys = area.bottom - area.height * heights
        curve = np.column_stack([xs, ys[chosen]])[~np.isnan(ys[chosen])]
        overlay.polyline(curve, 1.8, SIDE_COLORS[side])
        overlay.dot(area.centre[0], ys[pin.reach], 3.5, SIDE_COLORS[side])
