"""The bar above the panes: the scene's title and description, and the way to other scenes."""

from es_lighting.analysis import theme
from es_lighting.formats.scenes.gallery import GALLERY
from es_lighting.viewer.drawing.overlay import SMALL
from es_lighting.viewer.drawing.widgets.board import Board, Chip
from es_lighting.viewer.input import actions
from es_lighting.viewer.input.keys import TAPS
from es_lighting.viewer.layout import Box

_ARROW = 42  # points wide


def draw_header(board: Board) -> None:
    pen, state, row, unit = board.pen, board.state, board.layout.title_row, board.unit
    room = row._replace(width=_buttons(board, row) - row.left - 10 * unit)
    if state.loading:
        title = pen.shortened(f"Loading {state.loading}…", room.width, 18)
        pen.text(title, room.left, room.centre[1], theme.MUTED, 18)
        return
    description = " ".join(state.session.scene.description.split())
    shares_row = bool(description) and not board.layout.is_narrow
    title = pen.shortened(state.session.title, room.width / (2.5 if shares_row else 1), 18)
    used = pen.text(title, room.left, room.centre[1], size=18) + 16 * unit
    if shares_row:
        room = room._replace(left=room.left + used, width=room.width - used)
    else:
        below = board.layout.header.bottom - row.bottom
        room = row._replace(top=row.bottom - 4 * unit, height=below)
    lines = pen.wrapped(description, room.width, 2)
    for number, line in enumerate(lines):
        y = room.centre[1] + (number - (len(lines) - 1) / 2) * 17 * unit
        pen.text(line, room.left, y, theme.MUTED)


def _buttons(board: Board, row: Box) -> float:
    """From the right. Returns where they end."""
    pen, state, x, y = board.pen, board.state, row.right, row.centre[1]
    for chip in (Chip("Quit", actions.request("quit")), Chip("Help", TAPS["h"], state.help)):
        x -= (width := board.chip_width(chip))
        board.chip(chip, row, x, width)
    width = _ARROW * board.unit
    for key, way in (("page_down", 1), ("page_up", -1)):
        x -= width
        board.chip(Chip("", TAPS[key]), row, x, width)
        pen.arrow(x + width / 2, y, 6.5, (way, 0), theme.TEXT)
    name = state.session.source and str(state.session.source.name).lower()
    if name in GALLERY and not state.loading:
        place = f"{GALLERY.index(name) + 1} of {len(GALLERY)}"
        x -= pen.text(place, x - 6 * board.unit, y, theme.MUTED, SMALL, "right") + 6 * board.unit
    return x
