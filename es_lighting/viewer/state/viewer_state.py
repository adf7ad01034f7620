"""The viewer's state: plain data that input changes and drawing reads."""

import time
from concurrent.futures import Future
from dataclasses import dataclass, field
from enum import Enum
from typing import Literal

from es_lighting.analysis.measure.sides import Side
from es_lighting.formats.scenes.storage import SceneSource
from es_lighting.viewer.state.session import Session

# What only the window's loop can do. It takes them each frame, and opens a scene's source.
Request = Literal["explain", "reset", "save", "fullscreen", "screenshot", "quit"] | SceneSource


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
    playlist: list[SceneSource]  # what next and previous go through; empty for a program's scene
    playlist_index: int
    mode: ViewMode = ViewMode.SPLIT
    controls: bool = True  # False shows the scene alone
    wipe: float = 0.5
    wireframe: bool = False
    shading_overlay: bool = False
    magnifier: bool = False
    show_stats: bool = True
    click_explains: bool = True  # False if clicks go to a program
    invites_pin: bool = True  # until a point has been pinned
    help: bool = False
    orbiting: bool = False
    pointer: tuple[float, float] | None = None
    revision: int = 0  # counts the changes that alter the panes
    toast: str = ""
    toast_is_alert: bool = False
    toast_until: float = 0.0
    errors: dict[str | int, str] = field(default_factory=dict)  # of "loading", or drawing a side
    loading: str = ""  # the name of a file
    first_load: Future[Session] | None = None  # if the window opened before it ended
    loading_is_slow: bool = False
    bounce_progress: float | None = None  # from 0 to 1, while bounced light is being computed
    requests: list[Request] = field(default_factory=list)

    @property
    def sides_shown(self) -> tuple[int, ...]:
        return {ViewMode.LEFT: (0,), ViewMode.RIGHT: (1,)}.get(self.mode, (0, 1))

    @property
    def can_explain(self) -> bool:
        """Whether the two sides differ in nothing but their shading."""
        return not any(side.settings for side in self.sides)

    @property
    def error_messages(self) -> list[str]:
        return list(dict.fromkeys(self.errors.values()))

    @property
    def paint_failed(self) -> bool:
        return any(side in self.errors for side in (0, 1))

    def mark_changed(self) -> None:
        self.revision += 1

    def show_toast(self, toast: str, *, alert: bool = False) -> None:
        """Show a message for about as long as it takes to read."""
        self.toast_is_alert = alert
        self.toast, self.toast_until = toast, time.monotonic() + min(2 + len(toast) / 20, 12)

    def add_notice(self, notice: str) -> None:
        """Show it below the last lines of any toast that is still visible."""
        self.withdraw_notice(notice)
        self.show_toast("\n".join([*self.toast.splitlines()[-2:], notice]))

    def withdraw_notice(self, notice: str) -> None:
        """Take it out of the toast, and leave the other lines."""
        self.toast = f"\n{self.toast}\n".replace(f"\n{notice}\n", "\n").strip("\n")
