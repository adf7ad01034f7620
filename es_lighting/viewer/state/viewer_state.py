"""The viewer's state: plain data that input changes and drawing reads."""

import time
from concurrent.futures import Future
from dataclasses import dataclass, field
from enum import Enum

from es_lighting.analysis.measure.sides import Side
from es_lighting.formats.scenes.storage import SceneSource
from es_lighting.viewer.state.session import Session


class ViewMode(Enum):
    SPLIT = "Side by side"
    WIPE = "Wipe"
    HEAT = "Difference"
    LEFT = "Left alone"
    RIGHT = "Right alone"


@dataclass
class ViewerState:
    session: Session
    sides: tuple[Side, Side]
    playlist: list[SceneSource | str]  # what next and previous go through
    place_in_playlist: int
    mode: ViewMode = ViewMode.SPLIT
    wipe: float = 0.5
    wireframe: bool = False
    tints: bool = False
    magnifier: bool = False
    figures: bool = True
    help: bool = False
    orbiting: bool = False
    pointer: tuple[float, float] | None = None
    revision: int = 0  # counts the changes that alter the panes
    note: str = ""
    note_is_alert: bool = False
    note_until: float = 0.0
    errors: dict[str | int, str] = field(default_factory=dict)  # of "loading", or drawing a side
    loading: str = ""  # the name of a file
    first_load: Future[Session] | None = None  # if the window opened before it ended
    loading_is_slow: bool = False
    bouncing: float | None = None  # how far along bounced light is, if it is not ready
    # Things that only the application can do; it takes them each frame.
    requests: list[str | SceneSource] = field(default_factory=list)

    @property
    def sides_shown(self) -> tuple[int, ...]:
        return {ViewMode.LEFT: (0,), ViewMode.RIGHT: (1,)}.get(self.mode, (0, 1))

    @property
    def error_messages(self) -> list[str]:
        return list(dict.fromkeys(self.errors.values()))

    @property
    def paint_failed(self) -> bool:
        return any(side in self.errors for side in (0, 1))

    def mark_changed(self) -> None:
        self.revision += 1

    def mark_camera_moved(self) -> None:
        self.session.holds_depth = True
        self.mark_changed()

    def say(self, note: str, *, alert: bool = False) -> None:
        """Show a note for about as long as it takes to read."""
        self.note_is_alert = alert
        self.note, self.note_until = note, time.monotonic() + min(2 + len(note) / 20, 12)

    def add_notice(self, notice: str) -> None:
        """Below the last lines of any note that still shows."""
        self.say("\n".join([*self.note.splitlines()[-2:], notice]))
