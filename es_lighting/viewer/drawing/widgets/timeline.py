"""The row that plays and pauses, drags the time, and goes through clips and cameras."""

from es_lighting.analysis import theme
from es_lighting.viewer.drawing.overlay import SMALL
from es_lighting.viewer.drawing.widgets.ui import Chip, Ui
from es_lighting.viewer.input.keys import KEY_ACTIONS
from es_lighting.viewer.layout import Box, Hotspot, dragging
from es_lighting.viewer.state import playback
from es_lighting.viewer.state.session import Session

# In points. Widths are fixed, so that a button stays under the finger when its text changes.
_PLAY, _CHOICE = 66, 190


def draw_timeline(ui: Ui) -> None:
    session, row = ui.state.session, ui.layout.timeline_row
    if not row.height:
        return
    width, right = min(_CHOICE * ui.unit, row.width / 4), row.right
    for text, key in ((_camera_name(session), "0"), (playback.clip_name(session), "9")):
        if text is not None:
            right -= width
            text = ui.overlay.shortened(text, width - 36 * ui.unit, SMALL)
            ui.chip(Chip(text, KEY_ACTIONS[key], True), row, right, width)
            ui.overlay.arrow(right + width - 14 * ui.unit, row.centre[1], 4.5, (1, 0), theme.MUTED)
    if session.has_time:
        play = Chip("Play" if session.paused else "Pause", KEY_ACTIONS["enter"], True)
        ui.chip(play, row, row.left, _PLAY * ui.unit)
        left = row.left + (_PLAY + 14) * ui.unit
        _time(ui, row._replace(left=left, width=right - left - 12 * ui.unit))


def _camera_name(session: Session) -> str | None:
    if not (cameras := playback.own_cameras(session)):
        return None
    if (number := playback.camera_number(session)) is None:
        return "Free camera"
    _, model, index = cameras[number]
    return f"Camera {index}: {model.cameras[index].name}".removesuffix(": ")


def _time(ui: Ui, room: Box) -> None:
    overlay, state, unit, y = ui.overlay, ui.state, ui.unit, room.centre[1]
    now, duration = playback.moment(state.session), state.session.pose.duration
    if not duration:
        overlay.text(f"{now:.2f} s", room.left, y)
        return
    overlay.text(f"{now:.2f} of {duration:.2f} s", room.right, y, align="right")
    widest = overlay.width(" of ".join(["0" * len(f"{duration:.2f}")] * 2) + " s")
    track = Box(room.left, y - 2 * unit, room.width - widest - 12 * unit, 4 * unit)
    if track.width < 12 * unit:
        return
    played = track.width * now / duration
    overlay.box(track, theme.LINE, 2)
    overlay.box(track._replace(width=played), theme.TEXT, 2)
    overlay.dot(track.left + played, y, 7, theme.TEXT)

    def slide(x: float, _: float) -> None:
        playback.seek(state.session, duration * (x - track.left) / track.width)
        state.mark_changed()

    grip = room._replace(left=track.left - 10 * unit, width=track.width + 20 * unit)
    ui.hotspots.append(Hotspot(grip, dragging(slide)))
