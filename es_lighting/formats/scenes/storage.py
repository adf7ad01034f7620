"""Loading and saving scenes."""

import os
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from es_lighting.errors import InputError, notice
from es_lighting.files import ASSETS, check_writable, write_atomically, write_beside_edits
from es_lighting.formats.geometries import geometries_of, pose_scene
from es_lighting.formats.models import MODEL_SUFFIXES, ModelError
from es_lighting.formats.paths import find_file
from es_lighting.formats.scenes.document import format_scene, parse_scene
from es_lighting.formats.scenes.gallery import GALLERY, gallery_file
from es_lighting.formats.scenes.model_materials import model_parts, models_of
from es_lighting.formats.scenes.model_scene import camera_of, scene_for_model
from es_lighting.formats.scenes.motion_flags import MotionFlags, camera_number, check_clip, has_clip
from es_lighting.formats.scenes.overrides import with_settings
from es_lighting.formats.scenes.references import BUILT_IN, finder, name_from, rename_files
from es_lighting.formats.scenes.sidecar_files import SidecarFiles
from es_lighting.formats.shaders import files_of_shader
from es_lighting.formats.text import read_text
from es_lighting.scene import limits
from es_lighting.scene.checks import check_scene
from es_lighting.scene.framing import framed, has_default_light, place_default_light
from es_lighting.scene.lights import has_position
from es_lighting.scene.model import Model
from es_lighting.scene.placement import Bounds
from es_lighting.scene.tables import quote, suggest
from es_lighting.scene.types import Light, Scene
from es_lighting.scene.unused_keys import unused_keys
from es_lighting.scene.values import Vec3

SceneName = str | os.PathLike[str]
_SCENE_SUFFIXES = (".toml", ".txt", "")


@dataclass(frozen=True)
class SceneSource:
    """A scene as a command line names it, which can be loaded again and again."""

    name: SceneName
    settings: tuple[str, ...] = ()  # KEY=VALUE, applied before the scene is checked
    light: Vec3 | None = None  # where the first light that has a position goes
    motion: MotionFlags = field(default_factory=MotionFlags)

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", plain_name(self.name))

    def load(self) -> Scene:
        path = scene_file(self.name)
        is_model = path.suffix.lower() in MODEL_SUFFIXES
        text = "" if is_model else read_text(path, limit=limits.SCENE_FILE_BYTES)
        try:
            if is_model:
                scene = scene_for_model(path, self.motion)
            else:
                _apply_motion(scene := parse_scene(text), self.motion, path.parent)
            scene = with_settings(scene, self.settings, path.parent)
            if self.light is not None:
                _first_positional(scene.lights).position = self.light
            scene = completed(scene, path.absolute().parent)
        except InputError as error:
            if not isinstance(error, ModelError):  # which names its own file
                error.args = (f"{self.name}: {error}",)
            raise
        for message in unused_keys(
            scene, self.settings, model_parts(scene) if scene.model_materials else ()
        ):
            notice(f"{self.name}: {message}")
        return scene


def load_scene(name: SceneName) -> Scene:
    """A built-in scene by name, a scene file, or a model file framed and lit.

    `builtin:` names one of the package's own files, as in "builtin:models/teapot.obj".
    """
    return SceneSource(name).load()


def save_scene(scene: Scene, path: SceneName) -> None:
    """Write a scene file that loads as the same scene. Its paths are relative to the file.

    Meshes and pictures that exist only in memory are written beside it.
    """
    path = Path(path)
    if path.suffix.lower() not in _SCENE_SUFFIXES:
        raise InputError(f"{path}: a scene file is TOML. End its name in .toml.")
    saved, sidecars = portable(scene, path)
    data = format_scene(saved).encode(errors="replace")
    if len(data) > limits.SCENE_FILE_BYTES:
        raise InputError(f"{path}: too large to be opened again. Save fewer objects.")
    check_writable(path)
    write_beside_edits(sidecars)
    write_atomically(path, data)


def portable(scene: Scene, path: Path) -> tuple[Scene, dict[Path, bytes]]:
    """A copy that names its files as one saved at `path` must, and those to write beside it."""
    saved = completed(scene, Path.cwd())
    folder = Path(os.path.abspath(path)).parent  # noqa: PTH100 - links stay as they are named
    sidecars = SidecarFiles(path)
    rename_files(saved, lambda file, _: name_from(folder, file), sidecars.name_for)
    return saved, sidecars.files


def as_scene(scene: Scene | SceneName) -> Scene:
    return load_scene(scene) if isinstance(scene, str | os.PathLike) else scene


def plain_name(name: SceneName) -> SceneName:
    """Turns "builtin:ball" into "ball", so that files named after it do not get the prefix."""
    bare = str(name).removeprefix(BUILT_IN)
    return bare if bare != str(name) and bare.lower() in GALLERY else name


def scene_file(name: SceneName) -> Path:
    """The file that a name stands for. A built-in name wins over a file of just that name."""
    if isinstance(name, str) and name.lower() in GALLERY:
        return gallery_file(name.lower())
    path = Path(name).expanduser() if str(name).startswith("~/") else Path(name)
    if str(path).startswith(BUILT_IN) and not os.path.lexists(path):
        path = _built_in_file(str(path))
    kinds = ", ".join((".toml", *MODEL_SUFFIXES))
    if os.path.isdir(path):  # noqa: PTH112 - Path's own raises on a name too long
        raise InputError(f"{name}: this is a folder. Give a file in it: {kinds}.")
    if not os.path.exists(path):  # noqa: PTH110
        if path.suffix or len(path.parts) > 1:
            raise InputError(f"{name}: there is no such file. Check the name and the folder.")
        raise InputError(f"there is no scene {quote(str(name))}. {suggest(str(name), GALLERY)}")
    if path.suffix.lower() not in (*_SCENE_SUFFIXES, *MODEL_SUFFIXES):
        raise InputError(f"{name}: {path.suffix} files are not read. Export it as one of {kinds}.")
    return path


def bounds_of(scene: Scene) -> Bounds:
    """The bounds of a checked scene's objects."""
    return pose_scene(scene).bounds


def files_of(scene: Scene) -> set[Path]:
    """Every picture, shader and model file that a loaded scene draws from."""
    files = set()

    def collect(file: str, _: str) -> str:
        files.add(Path(file))
        return file

    copy = check_scene(scene)
    rename_files(copy, collect)
    overridden = [keys.get("shaders") for keys in copy.model_materials.values()]
    for shaders in (*(material.shaders for material in copy.materials.values()), *overridden):
        for pair in shaders.values() if isinstance(shaders, dict) else ():
            files.update(each for file in pair for each in files_of_shader(Path(file)))
    for geometry in set(geometries_of(copy.objects)):
        if isinstance(geometry.source, Model):
            files.update(geometry.source.files)
    return files


def _built_in_file(name: str) -> Path:
    if found := find_file(name.removeprefix(BUILT_IN), ASSETS):
        return found
    models = sorted(file for file in ASSETS.glob("models/*") if file.suffix in MODEL_SUFFIXES)
    names = [*(name_from(ASSETS, str(file)) for file in models), *(BUILT_IN + s for s in GALLERY)]
    raise InputError(f"there is no built-in scene or model {quote(name)}. {suggest(name, names)}")


def _apply_motion(scene: Scene, flags: MotionFlags, folder: Path) -> None:
    """To a scene file: every model that has the clip plays it."""
    if flags.time is not None:
        scene.time = flags.time
    if flags.animation is None and flags.camera is None:
        return
    shown = models_of(scene, folder)
    models = [model for _, model in shown]
    if flags.animation is not None:
        check_clip(flags.animation, models)
        for obj, model in shown:
            if has_clip(flags.animation, model):
                obj.animation = flags.animation
    if flags.camera is not None:
        cameras = [(obj, model, at) for obj, model in shown for at in range(len(model.cameras))]
        obj, model, index = cameras[camera_number(flags.camera, models)]
        taken = {each.name for each in scene.objects}
        obj.name = obj.name or next(name for n in count(1) if (name := f"model{n}") not in taken)
        scene.camera = camera_of(obj, model, index)


def _first_positional(lights: list[Light]) -> Light:
    for light in filter(has_position, lights):
        return light
    raise InputError(
        "--light: no light here has a position. Turn one with --set lights.0.direction=X,Y,Z."
    )


def completed(scene: Scene, folder: Path) -> Scene:
    """A checked copy, with its files found and its default light placed."""
    result = check_scene(scene)
    rename_files(result, finder(folder))
    pose = pose_scene(result)
    pose.world_lights(result.lights)  # which refuses a parent that is not there
    pose.world_camera(result.camera)  # likewise
    if has_default_light(result.lights):
        pose.update([], None, 0.0)  # so that it stands in one place, whatever the time
        place_default_light(result.lights, framed(pose.world_camera(result.camera), pose.bounds))
    return result
