"""The line between the two sides, which in a wipe can be dragged."""

from es_lighting.analysis import theme
from es_lighting.viewer.drawing.widgets.board import SIDE_COLORS, Board
from es_lighting.viewer.layout import Box, Hotspot, dragging
from es_lighting.viewer.state.viewer_state import ViewMode


def draw_divider(board: Board) -> None:
    (first, second), width = board.layout.panes, max(board.unit, 1)
    if board.state.mode is ViewMode.WIPE:
        _wipe(board)
    elif first.top != second.top:
        board.pen.box(first._replace(top=first.bottom, height=width), theme.LINE)
    elif first != second:
        board.pen.box(first._replace(left=first.right, width=width), theme.LINE)


def _wipe(board: Board) -> None:
    pen, state, stage, unit = board.pen, board.state, board.layout.stage, board.unit
    x, y = round(state.wipe * stage.width), stage.top + 0.7 * stage.height
    pen.box(Box(x - unit / 2, stage.top, max(unit, 1), stage.height), theme.TEXT, alpha=0.7)
    pen.dot(x, y, 16, theme.PANEL)
    pen.dot(x, y, 16, theme.TEXT, rim=1.5)
    for way, color in zip((-1, 1), SIDE_COLORS, strict=True):
        pen.arrow(x + 6 * way * unit, y, 6, (way, 0), color)

    def move(to: float, _: float) -> None:
        state.wipe = min(max(to / stage.width, 0), 1)

    grip = Box(x - 18 * unit, stage.top, 36 * unit, stage.height)
    board.hotspots.append(Hotspot(grip, dragging(move), cursor="hresize"))
