"""--animation, --time and --camera: a clip, a moment and a camera of a scene's models."""

from dataclasses import dataclass

from es_lighting.errors import InputError
from es_lighting.scene.model import Model
from es_lighting.scene.tables import offer, quote


@dataclass(frozen=True)
class MotionFlags:
    animation: str | None = None  # a name, or a number from 0
    time: float | None = None
    camera: str | None = None  # likewise


def has_clip(name: str, model: Model) -> bool:
    return _find(name, [clip.name for clip in model.clips]) is not None


def check_clip(name: str, models: list[Model]) -> None:
    if not any(has_clip(name, model) for model in models):
        names = [clip.name for model in models for clip in model.clips]
        raise _unknown("--animation", "clip", name, names)


def camera_number(name: str, models: list[Model]) -> int:
    """Counting through all the models' cameras. The name of a camera's node will do too."""
    cameras = [(model, camera) for model in models for camera in model.cameras]
    names = [camera.name for _, camera in cameras]
    if (number := _find(name, names)) is not None:
        return number
    for number, (model, camera) in enumerate(cameras):
        if model.nodes.index.get(name) == camera.node:
            return number
    raise _unknown("--camera", "camera", name, names)


def _find(name: str, names: list[str]) -> int | None:
    if name in names:
        return names.index(name)
    return int(name) if name.isdecimal() and len(name) < 10 and int(name) < len(names) else None


def _unknown(flag: str, kind: str, name: str, names: list[str]) -> InputError:
    cure = offer(name, dict.fromkeys(names)) if names else f"No model here has a {kind}."
    return InputError(f"{flag}: there is no {kind} {quote(name)}. {cure}")
