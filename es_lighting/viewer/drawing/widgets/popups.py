"""What lies over everything: the help, errors and notes."""

from es_lighting.lab import theme
from es_lighting.viewer.drawing.overlay import BODY, Overlay
from es_lighting.viewer.input.keys import GROUPS
from es_lighting.viewer.layout import Box, Hotspot, Layout
from es_lighting.viewer.state.viewer_state import ViewerState

_HELP_COLUMNS = (("Light", "Camera"), ("Compare", "Scene"))
_HELP_FOOT = "Drop a scene or a model on the window to open it. Saving one of its files reloads it."
_HELP_WIDTH, _KEY_WIDTH, _ROW = 760, 104, 23  # points
_WIDEST_CARD = 900
_MOST_LINES = 8


def draw_popups(pen: Overlay, state: ViewerState, layout: Layout, hotspots: list[Hotspot]) -> None:
    top = layout.stage.top + 54 * layout.unit
    if state.error:
        top = _popup(pen, state.error, layout, top, alert=True)
    if state.loading:
        top = _popup(pen, f"Loading {state.loading}…", layout, top, alert=False)
    if state.note:
        _popup(pen, state.note, layout, top, alert=state.note_is_alert)
    if state.help:
        window = Box(0, 0, *layout.size)
        _help(pen, window)
        hotspots.append(Hotspot(window, lambda *_: setattr(state, "help", False)))


def _popup(pen: Overlay, text: str, layout: Layout, top: float, *, alert: bool) -> float:
    """Returns where the next popup may start."""
    unit = layout.unit
    lines = pen.wrapped(text, min(_WIDEST_CARD * unit, layout.stage.width - 64 * unit), _MOST_LINES)
    width = max(map(pen.width, lines), default=0) + 36 * unit
    box = Box(layout.stage.centre[0] - width / 2, top, width, (20 * len(lines) + 18) * unit)
    pen.box(box, theme.PANEL, 8, alpha=0.96)
    pen.box(box, theme.ALERT if alert else theme.LINE, 8, rim=1.5 if alert else 1)
    for number, line in enumerate(lines):
        pen.text(line, box.left + 18 * unit, top + (19 + 20 * number) * unit)
    return box.bottom + 8 * unit


def _help(pen: Overlay, window: Box) -> None:
    rows = max(sum(len(GROUPS[name]) + 1.6 for name in names) for names in _HELP_COLUMNS) + 2.2
    fit = min(window.width / (_HELP_WIDTH + 16), window.height / (_ROW * rows + 16)) / pen.unit
    shrink = min(fit, 1.0)
    unit, size = pen.unit * shrink, BODY * shrink
    width, height = _HELP_WIDTH * unit, _ROW * rows * unit
    popup = Box(window.centre[0] - width / 2, window.centre[1] - height / 2, width, height)
    pen.box(window, theme.BACKDROP, alpha=0.6)
    pen.box(popup, theme.PANEL, 12)
    pen.box(popup, theme.LINE, 12, rim=1)
    for column, names in enumerate(_HELP_COLUMNS):
        x, y = popup.left + (32 + column * _HELP_WIDTH / 2) * unit, popup.top + 32 * unit
        for name in names:
            pen.text(name, x, y, theme.LEFT, size + 2)
            for binding in GROUPS[name]:
                y += _ROW * unit
                pen.text(binding.shown, x, y, size=size)
                pen.text(binding.does, x + _KEY_WIDTH * unit, y, theme.MUTED, size)
            y += 1.6 * _ROW * unit
    pen.text(_HELP_FOOT, popup.centre[0], popup.bottom - 26 * unit, theme.MUTED, size, "centre")
