"""The row that plays and pauses, drags the time, and goes through clips."""

from es_lighting.analysis import theme
from es_lighting.viewer.drawing.widgets.ui import Chip, Ui
from es_lighting.viewer.input.keys import KEY_ACTIONS
from es_lighting.viewer.layout import Box, Hotspot, dragging
from es_lighting.viewer.state import playback

_PLAY = 66  # points wide, for either of its texts


def draw_timeline(ui: Ui) -> None:
    session, row = ui.state.session, ui.layout.timeline_row
    if not row.height:
        return
    clip = playback.clip_name(session)
    right = ui.choice(clip, KEY_ACTIONS["9"], row, row.right) if clip else row.right
    if session.has_time:
        play = Chip("Play" if session.paused else "Pause", KEY_ACTIONS["enter"], True)
        ui.chip(play, row, row.left, _PLAY * ui.unit)
        left = row.left + (_PLAY + 14) * ui.unit
        _time(ui, row._replace(left=left, width=right - left - 12 * ui.unit))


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
