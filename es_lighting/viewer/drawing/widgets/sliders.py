"""The sliders at the foot of the window. If they do not all fit, they come a page at a time."""

from functools import partial

from es_lighting.analysis import theme
from es_lighting.viewer.drawing.widgets.ui import CHOSEN, Chip, Ui
from es_lighting.viewer.layout import Box, Hotspot, dragging
from es_lighting.viewer.state.slider import Slider
from es_lighting.viewer.state.viewer_state import ViewerState

_PAINTED_STEPS = 18


def draw_sliders(ui: Ui) -> None:
    layout, session = ui.layout, ui.state.session
    count, slots = len(session.sliders), min(len(session.sliders), layout.max_sliders)
    page_size = max(slots - (count > slots), 1)
    first = session.slider // page_size * page_size
    page, rows = session.sliders[first : first + page_size], layout.slider_rows
    for offset, slider in enumerate(page):
        column = page[offset - offset % rows :][:rows]
        _slider(ui, slider, first + offset, layout.slider(offset, slots), column)
    if count > slots:
        row, following = layout.slider(page_size, slots), first + page_size
        more = partial(_choose, following if following < count else 0)
        ui.chip(Chip("More sliders", more), row, row.left, row.width)
    elif count <= rows and rows > 1:
        _hint(ui)


def _slider(ui: Ui, slider: Slider, index: int, row: Box, column: list[Slider]) -> None:
    overlay, state, unit = ui.overlay, ui.state, ui.unit
    is_chosen = index == state.session.slider
    y, foreground = row.centre[1], theme.TEXT if is_chosen else theme.MUTED
    if is_chosen:
        overlay.box(row.inset(unit), CHOSEN, 6)
    overlay.text(slider.label, row.left + 10 * unit, y, foreground)
    overlay.text(slider.text, row.right - 10 * unit, y, theme.TEXT, align="right")
    ui.button(row, partial(_choose, index))
    start = row.left + max(overlay.width(each.label) for each in column) + 24 * unit
    end = row.right - max(overlay.width(each.widest_text) for each in column) - 22 * unit
    if end - start < 12 * unit:
        return
    track = Box(start, y - 2 * unit, end - start, 4 * unit)
    if slider.paint:
        step = track.width / _PAINTED_STEPS
        for offset in range(_PAINTED_STEPS):
            color = theme.to_bytes(slider.paint(offset / _PAINTED_STEPS))
            overlay.box(track._replace(left=start + offset * step, width=step + 1), color)
    else:
        overlay.box(track, theme.LINE, 2)
        overlay.box(track._replace(width=track.width * slider.fraction), foreground, 2)
    overlay.dot(start + track.width * slider.fraction, y, 7 if is_chosen else 5.5, foreground)

    def slide(x: float, _: float) -> None:
        if index < len(state.session.sliders):
            _choose(index, state)
            state.session.sliders[index].move_to((x - track.left) / track.width)
            state.orbiting = False
            state.mark_changed()

    grip = Box(start - 10 * unit, row.top, track.width + 20 * unit, row.height)
    ui.hotspots.append(Hotspot(grip, dragging(slide)))


def _choose(index: int, state: ViewerState) -> None:
    if state.session.sliders:
        state.session.choose_slider(index)


def _hint(ui: Ui) -> None:
    """In the room that a single column leaves."""
    row, right = ui.layout.slider(1, 1), ui.layout.chip_rows[0].right
    hint = "Left and Right drag a slider; Up and Down choose one."
    if not any(slider.label != "Detail" for slider in ui.state.session.sliders):
        hint = "Moving the light would change nothing here."
    if ui.overlay.width(hint) < right - row.right - 30 * ui.unit and not ui.state.loading:
        ui.overlay.text(hint, (row.right + right) / 2, row.centre[1], theme.MUTED, align="centre")
