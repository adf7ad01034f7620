"""Which scene the window shows: opening others, and reloading this one when it is saved."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path
from typing import Literal

from es_lighting.errors import InputError
from es_lighting.formats.models import ModelError
from es_lighting.formats.scenes.references import MissingFileError
from es_lighting.formats.scenes.storage import SceneSource, scene_file
from es_lighting.scene.checks import check_scene
from es_lighting.viewer.loading import sessions
from es_lighting.viewer.loading.file_watch import FileWatch
from es_lighting.viewer.state import navigation
from es_lighting.viewer.state.session import Session
from es_lighting.viewer.state.viewer_state import ViewerState

_BRIEF = 0.05  # seconds; a load that ends within this shows no note
Reason = Literal["open", "scene saved", "other file saved"]


class SceneLoader:
    def __init__(self, state: ViewerState) -> None:
        self._state = state
        self._watch = FileWatch()
        self._watch.watch(state.session.files)
        self._job: tuple[Future[Session], Reason] | None = None
        self._scene_is_stale = False  # its file was saved, and has not loaded since
        self._file = self._scene_file()

    def open(self, source: SceneSource) -> None:
        self._job = _in_background(lambda: sessions.open_session(source)), "open"
        self._state.loading = Path(source.name).name

    def show(self, session: Session) -> None:
        state = self._state
        state.session, state.error, state.orbiting = session, "", False
        self._watch.watch(session.files)
        self._job, state.loading, self._scene_is_stale = None, "", False
        self._file = self._scene_file()
        state.mark_changed()

    def reset(self) -> None:
        """Undo what the user has done. The error of a file that is still broken stays."""
        state = self._state
        state.session, state.orbiting = sessions.restored(state.session), False
        state.mark_changed()

    def poll(self, now: float) -> bool:
        """Returns whether a scene has been read afresh, or has failed to be."""
        if self._job is None and (changed := self._watch.changed(now)):
            self._reload(changed)
        if self._job is None or not wait([self._job[0]], _BRIEF).done:
            return False
        (future, reason), state = self._job, self._state
        self._job, state.loading = None, ""
        try:
            session = future.result()
            for side in state.sides:
                side.checked_scene(session.scene)
        except InputError as error:
            if reason == "open":
                state.say(str(error), alert=True)
            else:
                state.error = str(error)
                self._watch.watch({*self._watch.files, *_files_behind(error)})
            return False
        self.show(session if reason == "open" else _carried_over(state.session, session, reason))
        return True

    def _reload(self, changed: set[Path]) -> None:
        session = self._state.session
        self._scene_is_stale |= self._file in changed
        self._state.loading = next(iter(changed)).name
        if self._scene_is_stale and (source := session.source):
            self._job = _in_background(lambda: sessions.open_session(source)), "scene saved"
        else:
            scene = check_scene(session.original)
            self._job = _in_background(lambda: sessions.adopt(scene)), "other file saved"

    def _scene_file(self) -> Path | None:
        source = self._state.session.source
        return scene_file(source.name).absolute() if source else None


def _carried_over(old: Session, new: Session, reason: Reason) -> Session:
    """The camera stays unless the save changed it, and all else unless the scene was saved."""
    has_grown = new.bounds.radius != old.bounds.radius
    if reason == "other file saved":
        old.bounds, old.files = new.bounds, old.files | new.files
        new = old
    else:
        if new.original.camera == old.original.camera:
            new.scene.camera = old.scene.camera
        new.light, new.slider, new.sliders = old.light, old.slider, old.sliders
        new.switched_off = old.switched_off
    if has_grown and new.scene.camera != new.original.camera:
        navigation.refit(new.scene.camera, new.bounds)
    return new


def _files_behind(error: InputError) -> tuple[Path, ...]:
    """Files whose saving may mend the error."""
    if isinstance(error, MissingFileError):
        return (error.path,)
    return error.files if isinstance(error, ModelError) else ()


def _in_background(job: Callable[[], Session]) -> Future[Session]:
    """On a daemon thread, so that quitting never waits for a large model."""
    future: Future[Session] = Future()

    def run() -> None:
        try:
            future.set_result(job())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future
