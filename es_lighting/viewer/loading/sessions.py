"""Starting a session from a file or from Python, and taking it back to its start."""

import copy
from collections.abc import Iterator
from pathlib import Path

from es_lighting.formats.geometries import pose_scene, source_of
from es_lighting.formats.models import MODEL_SUFFIXES
from es_lighting.formats.scenes.storage import SceneSource, completed, files_of, scene_file
from es_lighting.scene.checks import check_scene
from es_lighting.scene.model import Model
from es_lighting.scene.types import Material, Scene, Table
from es_lighting.viewer.state.motion_bounds import motion_bounds
from es_lighting.viewer.state.playback import clip_key
from es_lighting.viewer.state.session import Session, assign

# The book starts this scene's light off screen, at the end of its slider. The window starts
# farther along that slider, where the ring shows and asks to be dragged.
_OPENING_LIGHTS = {"ball-diffuse": (-0.3, 0.0, 1.5)}


def open_session(source: SceneSource) -> Session:
    scene, file = source.load(), scene_file(source.name)
    if file.suffix.lower() in MODEL_SUFFIXES:
        _play_first_clip(scene)
    elif source == SceneSource(source.name) and source.name in _OPENING_LIGHTS:
        scene.lights[0].position = _OPENING_LIGHTS[str(source.name)]
    session = _session(scene, check_scene(scene), source)
    session.files.add(file.absolute())
    return session


def _play_first_clip(scene: Scene) -> None:
    for obj in scene.objects[:1]:
        if obj.animation is None and isinstance(model := source_of(obj), Model) and model.clips:
            obj.animation = clip_key(model, 0)


def adopt(scene: Scene) -> Session:
    """A session on the caller's own scene, so that each side sees the other's changes."""
    original = completed(scene, Path.cwd())
    for light, placed in zip(scene.lights, original.lights, strict=True):
        light.position = placed.position
    return _session(scene, original, None)


def restored(session: Session) -> Session:
    """The session as it was when it was opened, in the same Scene object."""
    scene, fresh = session.scene, check_scene(session.original)
    for table, before in session.start:
        assign(table, before)
    scene.time = fresh.time
    scene.model_materials.clear()
    scene.model_materials.update(fresh.model_materials)
    again = _session(scene, session.original, session.source)
    again.files, again.paused = session.files, session.paused
    return again


def _session(scene: Scene, original: Scene, source: SceneSource | None) -> Session:
    start = [(table, copy.copy(table)) for table in _tables(scene)]
    pose, bounds, files = pose_scene(original), motion_bounds(original), files_of(original)
    session = Session(scene, source, original, pose, bounds, files, start, original.camera)
    assign(scene.camera, original.camera)
    if original.camera.position is None:
        session.fit(1.0)
    return session


def _tables(scene: Scene) -> Iterator[Table]:
    yield from (scene.render, *scene.lights, *scene.materials.values(), *scene.objects)
    for obj in scene.objects:
        yield from filter(None, [obj.rotation, *obj.nodes.values()])
        if isinstance(obj.material, Material):
            yield obj.material
