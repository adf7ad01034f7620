"""Starting a session from a file or from Python, and taking it back to its start."""

from pathlib import Path

from es_lighting.formats.scenes.storage import (
    SceneSource,
    bounds_of,
    completed,
    files_of,
    scene_file,
)
from es_lighting.scene.checks import check_scene
from es_lighting.scene.types import Scene, Table
from es_lighting.viewer.state.session import Session


def open_session(source: SceneSource) -> Session:
    scene = source.load()
    session = _session(scene, check_scene(scene), source)
    session.files.add(scene_file(source.name).absolute())
    return session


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
    scene.model_materials.clear()
    scene.model_materials.update(fresh.model_materials)
    again = _session(scene, session.original, session.source)
    again.files = session.files
    return again


def _session(scene: Scene, original: Scene, source: SceneSource | None) -> Session:
    session = Session(scene, source, original, bounds_of(original), files_of(original))
    _assign(scene.camera, original.camera)
    if original.camera.position is None:
        session.fit(1.0)
    return session


def _assign(table: Table, values: Table) -> None:
    for key in values.__struct_fields__:
        if getattr(table, key) != getattr(values, key):
            setattr(table, key, getattr(values, key))
