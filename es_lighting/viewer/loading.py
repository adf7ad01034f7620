"""Opening scenes without freezing the window, and noticing when their files are saved."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from pathlib import Path

from es_lighting.errors import InputError
from es_lighting.files import Stamp, stamp
from es_lighting.formats.models import MODEL_SUFFIXES, ModelError
from es_lighting.formats.scenes.references import MissingFileError
from es_lighting.formats.scenes.storage import (
    SceneSource,
    bounds_of,
    completed,
    files_of,
    scene_file,
)
from es_lighting.lab.sides import Side
from es_lighting.scene.checks import check_scene
from es_lighting.scene.framing import framed
from es_lighting.scene.types import Scene, Table
from es_lighting.viewer.state import Session

LOOK_EVERY = 0.1  # seconds


def open_session(source: SceneSource) -> Session:
    scene = source.load()
    session = _session(scene, check_scene(scene), source)
    session.files.add(scene_file(source.name).absolute())
    return session


def check_sides(session: Session, sides: Iterable[Side]) -> None:
    for side in sides:
        if side.settings:
            check_scene(side.scene(session.scene))


def adopt(scene: Scene) -> Session:
    """A session on the caller's own scene, so that each side sees the other's changes."""
    original = completed(scene, Path.cwd())
    for light, placed in zip(scene.lights, original.lights, strict=True):
        light.position = placed.position
    return _session(scene, original, None)


def restored(session: Session) -> Session:
    """The session as it was when it was opened, in the same Scene object."""
    scene, fresh = session.scene, check_scene(session.original)
    # The caller of view() may hold on to these, so they stay the same objects.
    pairs: list[tuple[Table, Table]] = [(scene.render, fresh.render)]
    pairs += zip(scene.lights, fresh.lights, strict=False)
    pairs += zip(scene.objects, fresh.objects, strict=False)
    pairs += [(m, fresh.materials[n]) for n, m in scene.materials.items() if n in fresh.materials]
    for table, before in pairs:
        _assign(table, before)
    again = _session(scene, session.original, session.source)
    again.files = session.files
    return again


def _session(scene: Scene, original: Scene, source: SceneSource | None) -> Session:
    bounds = bounds_of(original)
    _assign(scene.camera, framed(original.camera, bounds))
    return Session(scene, source, original, bounds, files_of(original))


def _assign(table: Table, values: Table) -> None:
    for key in values.__struct_fields__:
        if getattr(table, key) != getattr(values, key):
            setattr(table, key, getattr(values, key))


def scene_among(paths: tuple[Path, ...]) -> Path:
    """Of files dropped together, the scene, else the model: not its MTL or textures."""
    kinds = (".toml", *MODEL_SUFFIXES)
    known = [path for path in paths if path.suffix.lower() in kinds]
    return min(known, key=lambda path: kinds.index(path.suffix.lower()), default=paths[0])


def files_behind(error: InputError) -> tuple[Path, ...]:
    """Files whose saving may mend the error."""
    if isinstance(error, MissingFileError):
        return (error.path,)
    return error.files if isinstance(error, ModelError) else ()


def in_background(job: Callable[[], Session]) -> Future[Session]:
    """On a daemon thread, so that quitting never waits for a large model."""
    future: Future[Session] = Future()

    def run() -> None:
        try:
            future.set_result(job())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


class FileWatch:
    """Polls, which also sees saves by renaming and files on network shares."""

    def __init__(self) -> None:
        self._known: dict[Path, Stamp] = {}
        self._seen: dict[Path, Stamp] = {}
        self._next_look = 0.0

    @property
    def files(self) -> set[Path]:
        return set(self._known)

    def watch(self, files: Iterable[Path]) -> None:
        """Files already watched keep their stamps, so that a save during a load is not missed."""
        self._known = {f: self._known[f] if f in self._known else stamp(f) for f in files}

    def changed(self, now: float) -> set[Path]:
        """Files that were saved, once they have stood still between two looks."""
        if now < self._next_look:
            return set()
        self._next_look = now + 0.8 * LOOK_EVERY
        before, self._seen = self._seen, {file: stamp(file) for file in self._known}
        if before != self._seen:
            return set()
        changed = {file for file, now_stamp in self._seen.items() if now_stamp != self._known[file]}
        self._known = dict(self._seen)
        return changed
