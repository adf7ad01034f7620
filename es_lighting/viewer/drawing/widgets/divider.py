"""The line between the two sides, which in a wipe can be dragged."""

from es_lighting.analysis import theme
from es_lighting.viewer.drawing.widgets.ui import SIDE_COLORS, Ui
from es_lighting.viewer.layout import Box, Hotspot, dragging
from es_lighting.viewer.state.viewer_state import ViewMode


def draw_divider(ui: Ui) -> None:
    (first, second), width = ui.layout.panes, max(ui.unit, 1)
    if ui.state.mode is ViewMode.WIPE:
        _wipe(ui)
    elif first.top != second.top:
        ui.overlay.box(first._replace(top=first.bottom, height=width), theme.LINE)
    elif first != second:
        ui.overlay.box(first._replace(left=first.right, width=width), theme.LINE)


def _wipe(ui: Ui) -> None:
    overlay, state, viewport, unit = ui.overlay, ui.state, ui.layout.viewport, ui.unit
    x, y = round(state.wipe * viewport.width), viewport.top + 0.7 * viewport.height
    overlay.box(
        Box(x - unit / 2, viewport.top, max(unit, 1), viewport.height), theme.TEXT, alpha=0.7
    )
    overlay.dot(x, y, 16, theme.PANEL)
    overlay.dot(x, y, 16, theme.TEXT, outline=1.5)
    for sign, color in zip((-1, 1), SIDE_COLORS, strict=True):
        overlay.arrow(x + 6 * sign * unit, y, 6, (sign, 0), color)

    def move(to: float, _: float) -> None:
        state.wipe = min(max(to / viewport.width, 0), 1)

    grip = Box(x - 18 * unit, viewport.top, 36 * unit, viewport.height)
    ui.hotspots.append(Hotspot(grip, dragging(move), cursor="hresize"))
