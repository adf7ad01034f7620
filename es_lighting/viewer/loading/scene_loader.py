"""Which scene the window shows: opening others, and reloading this one when it is saved."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path
from typing import Literal, NamedTuple

from es_lighting.errors import InputError
from es_lighting.formats.models import ModelError
from es_lighting.formats.scenes.references import MissingFileError
from es_lighting.formats.scenes.storage import SceneSource, scene_file
from es_lighting.scene.checks import check_scene
from es_lighting.viewer.loading import sessions
from es_lighting.viewer.loading.file_watch import FileWatch
from es_lighting.viewer.loading.jobs import in_background
from es_lighting.viewer.state import upright
from es_lighting.viewer.state.session import Session
from es_lighting.viewer.state.viewer_state import ViewerState

_POLL_WAIT_SECONDS = 0.02  # how long a poll waits for a load
SLOW_LOAD_SECONDS = 0.5  # after this, the loading screen covers the old picture
UPRIGHT_HINT = "Is it lying on its back? Z, or the Upright button, stands it up."
Reason = Literal["first", "open", "scene saved", "other file saved"]


class _Job(NamedTuple):
    future: Future[Session]
    reason: Reason
    began: float
    other_files: bool = False  # whether any but the scene's own was saved


class SceneLoader:
    def __init__(self, state: ViewerState, prepare: Callable[[Session], object]) -> None:
        """`prepare` does, on another thread, what it can of drawing a new session."""
        self._state, self._prepare = state, prepare
        self._watch = FileWatch()
        self._watch.watch(state.session.files)
        self._job: _Job | None = None
        self._scene_is_stale = False  # its file was saved, and has not loaded since
        self._file = self._scene_file()

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    @property
    def awaits_first(self) -> bool:
        return self._job is not None and self._job.reason == "first"

    def await_first(self, future: Future[Session]) -> None:
        """A load that began before the window opened. Its error ends the program."""
        self._job = _Job(in_background(lambda: self._prepared(future.result())), "first", 0.0)

    def open(self, source: SceneSource, now: float) -> None:
        load = in_background(lambda: self._prepared(sessions.open_session(source)))
        self._job, self._state.loading = _Job(load, "open", now), Path(source.name).name

    def show(self, session: Session) -> None:
        state = self._state
        state.session, state.orbiting = session, False
        state.errors.clear()
        self._watch.watch(session.files)
        self._end_job()
        self._file, self._scene_is_stale = self._scene_file(), False
        state.mark_changed()

    def reset(self) -> None:
        """Undo what the user has done. The error of a file that is still broken stays."""
        state = self._state
        state.session, state.orbiting = sessions.restored(state.session), False
        state.toast = ""
        state.mark_changed()

    def poll(self, now: float) -> Reason | None:
        """Advance any load. Returns why the scene must be rebuilt, or None if it need not be."""
        job, state = self._job, self._state
        if job is None:
            if changed := self._watch.changed(now):
                self._reload(changed, now)
            return None
        if not wait([job.future], _POLL_WAIT_SECONDS).done:
            state.loading_is_slow = now - job.began > SLOW_LOAD_SECONDS
            return None
        self._end_job()
        try:
            session = job.future.result()
            for side in state.sides:
                side.checked_scene(session.scene)
        except InputError as error:
            return job.reason if self._fail(job, error) else None
        is_new = job.reason in ("first", "open")
        self.show(session if is_new else _carried_over(state.session, session, job.reason))
        if is_new and upright.may_be_z_up(session.original):
            state.add_notice(UPRIGHT_HINT)
        return job.reason

    def _fail(self, job: _Job, error: InputError) -> bool:
        if job.reason == "first":
            raise error
        if job.reason == "open":
            self._state.show_toast(str(error), alert=True)
            return False
        self._state.errors["loading"] = str(error)
        self._watch.watch({*self._watch.files, *_files_causing(error)})
        # The last good scene still draws, with whichever shader or picture was saved.
        return job.other_files and not _files_causing(error)

    def _prepared(self, session: Session) -> Session:
        session.prepared = self._prepare(session)
        return session

    def _end_job(self) -> None:
        self._job, self._state.loading, self._state.loading_is_slow = None, "", False

    def _reload(self, changed: set[Path], now: float) -> None:
        session, others = self._state.session, bool(changed - {self._file})
        self._scene_is_stale |= self._file in changed
        self._state.loading = next(iter(changed)).name
        if self._scene_is_stale and (source := session.source):
            load = in_background(lambda: sessions.open_session(source))
            self._job = _Job(load, "scene saved", now, others)
        else:
            scene = check_scene(session.original)
            load = in_background(lambda: sessions.adopt(scene))
            self._job = _Job(load, "other file saved", now, others)

    def _scene_file(self) -> Path | None:
        source = self._state.session.source
        return scene_file(source.name).absolute() if source else None


def _carried_over(old: Session, new: Session, reason: Reason) -> Session:
    """What the user has set survives a reload, except where the saved scene file replaces it."""
    if reason == "other file saved":
        old.bounds, old.files = new.bounds, old.files | new.files
        return old
    if new.original.time == old.original.time:
        new.scene.time, new.paused = old.scene.time, old.paused
    # The parent of a camera that the user chose may have gone from the file.
    if new.original.camera == old.original.camera and (
        old.scene.camera.parent == new.original.camera.parent
    ):
        new.scene.camera, new.fitted = old.scene.camera, old.fitted
        new.fits_clip_planes, new.hold_aspect = old.fits_clip_planes, old.hold_aspect
        new.framing = old.framing
    new.light, new.chosen_label, new.sliders = old.light, old.chosen_label, old.sliders
    new.switched_off, new.pin = old.switched_off, old.pin
    return new


def _files_causing(error: InputError) -> tuple[Path, ...]:
    """Files whose saving may mend the error."""
    if isinstance(error, MissingFileError):
        return (error.path,)
    return error.files if isinstance(error, ModelError) else ()
