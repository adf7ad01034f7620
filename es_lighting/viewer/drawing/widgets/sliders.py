"""The sliders at the foot of the window. If they do not all fit, they come a page at a time."""

from functools import partial

from es_lighting.analysis import theme
from es_lighting.viewer.drawing.widgets.board import Board, Chip
from es_lighting.viewer.layout import Box, Hotspot, dragging
from es_lighting.viewer.state.slider import Slider
from es_lighting.viewer.state.viewer_state import ViewerState

_CHOSEN_ROW = (36, 41, 52)
_PAINTED_STEPS = 18


def draw_sliders(board: Board) -> None:
    layout, session = board.layout, board.state.session
    count, places = len(session.sliders), min(len(session.sliders), layout.most_sliders)
    a_page = max(places - (count > places), 1)
    first = session.slider // a_page * a_page
    page, rows = session.sliders[first : first + a_page], layout.slider_rows
    for at, slider in enumerate(page):
        column = page[at - at % rows :][:rows]
        _slider(board, slider, first + at, layout.slider(at, places), column)
    if count > places:
        row, following = layout.slider(a_page, places), first + a_page
        more = partial(_choose, following if following < count else 0)
        board.chip(Chip("More sliders", more), row, row.left, row.width)
    elif count <= rows:
        _hint(board)


def _slider(board: Board, slider: Slider, index: int, row: Box, column: list[Slider]) -> None:
    pen, state, unit = board.pen, board.state, board.unit
    is_chosen = index == state.session.slider
    y, ink = row.centre[1], theme.TEXT if is_chosen else theme.MUTED
    if is_chosen:
        pen.box(row.inset(unit), _CHOSEN_ROW, 6)
    pen.text(slider.label, row.left + 10 * unit, y, ink)
    pen.text(slider.text, row.right - 10 * unit, y, theme.TEXT, align="right")
    board.button(row, partial(_choose, index))
    start = row.left + max(pen.width(each.label) for each in column) + 24 * unit
    end = row.right - max(pen.width(each.widest_text) for each in column) - 22 * unit
    if end - start < 12 * unit:
        return
    track = Box(start, y - 2 * unit, end - start, 4 * unit)
    if slider.paint:
        step = track.width / _PAINTED_STEPS
        for at in range(_PAINTED_STEPS):
            color = theme.to_bytes(slider.paint(at / _PAINTED_STEPS))
            pen.box(track._replace(left=start + at * step, width=step + 1), color)
    else:
        pen.box(track, theme.LINE, 2)
        pen.box(track._replace(width=track.width * slider.fraction), ink, 2)
    pen.dot(start + track.width * slider.fraction, y, 7 if is_chosen else 5.5, ink)

    def slide(x: float, _: float) -> None:
        if index < len(state.session.sliders):
            _choose(index, state)
            state.session.sliders[index].move_to((x - track.left) / track.width)
            state.orbiting = False
            state.mark_changed()

    grip = Box(start - 10 * unit, row.top, track.width + 20 * unit, row.height)
    board.hotspots.append(Hotspot(grip, dragging(slide)))


def _choose(index: int, state: ViewerState) -> None:
    if state.session.sliders:
        state.session.choose_slider(index)


def _hint(board: Board) -> None:
    """In the room that a single column leaves."""
    row, right = board.layout.slider(1, 1), board.layout.chip_rows[0].right
    hint = "Left and Right drag a slider; Up and Down choose one."
    if not any(slider.label != "Detail" for slider in board.state.session.sliders):
        hint = "Moving the light would change nothing here."
    if board.pen.width(hint) < right - row.right - 30 * board.unit and not board.state.loading:
        board.pen.text(hint, (row.right + right) / 2, row.centre[1], theme.MUTED, align="centre")
