"""The bar above the panes: the scene's title and description, and its buttons."""

from es_lighting.analysis import theme
from es_lighting.formats.scenes.gallery import GALLERY
from es_lighting.viewer.drawing.overlay import SMALL
from es_lighting.viewer.drawing.widgets.ui import Chip, Ui
from es_lighting.viewer.input import actions
from es_lighting.viewer.input.keys import KEY_ACTIONS
from es_lighting.viewer.layout import Box
from es_lighting.viewer.state.playback import camera_name

_ARROW = 42  # points wide


def draw_header(ui: Ui) -> None:
    overlay, state, row, unit = ui.overlay, ui.state, ui.layout.title_row, ui.unit
    right = _buttons(ui, row)
    if not state.loading and (camera := camera_name(state.session)):
        right = ui.choice(camera, KEY_ACTIONS["0"], row, right - 10 * unit)
    room = row._replace(width=right - row.left - 10 * unit)
    if state.loading:
        title = overlay.shortened(f"Loading {state.loading}…", room.width, 18)
        overlay.text(title, room.left, room.centre[1], theme.MUTED, 18)
        return
    description = " ".join(state.session.scene.description.split())
    shares_row = bool(description) and not ui.layout.is_narrow
    title = overlay.shortened(state.session.title, room.width / (2.5 if shares_row else 1), 18)
    used = overlay.text(title, room.left, room.centre[1], size=18) + 16 * unit
    if shares_row:
        room = room._replace(left=room.left + used, width=room.width - used)
    else:
        below = ui.layout.header.bottom - row.bottom
        room = row._replace(top=row.bottom - 4 * unit, height=below)
    lines = overlay.wrapped(description, room.width, 2)
    for number, line in enumerate(lines):
        y = room.centre[1] + (number - (len(lines) - 1) / 2) * 17 * unit
        overlay.text(line, room.left, y, theme.MUTED)


def _buttons(ui: Ui, row: Box) -> float:
    """Laid out from right to left. Returns their left edge."""
    overlay, state, x, y = ui.overlay, ui.state, row.right, row.centre[1]
    for chip in (Chip("Quit", actions.request("quit")), Chip("Help", KEY_ACTIONS["h"], state.help)):
        x -= (width := ui.chip_width(chip))
        ui.chip(chip, row, x, width)
    if not state.playlist:
        return x
    width = _ARROW * ui.unit
    for key, sign in (("page_down", 1), ("page_up", -1)):
        x -= width
        ui.chip(Chip("", KEY_ACTIONS[key]), row, x, width)
        overlay.arrow(x + width / 2, y, 6.5, (sign, 0), theme.TEXT)
    name = state.session.source and str(state.session.source.name).lower()
    if name in GALLERY and not state.loading:
        place = f"{GALLERY.index(name) + 1} of {len(GALLERY)}"
        x -= overlay.text(place, x - 6 * ui.unit, y, theme.MUTED, SMALL, "right") + 6 * ui.unit
    return x
