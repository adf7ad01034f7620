"""The scene's time, and its models' clips and cameras."""

import copy
from typing import NamedTuple

from es_lighting.formats.scenes.model_scene import camera_of
from es_lighting.scene.model import Model
from es_lighting.scene.model_pose import clip_of
from es_lighting.scene.nodes import ROOT
from es_lighting.scene.types import Object
from es_lighting.viewer.state.motion_bounds import live_motion_bounds
from es_lighting.viewer.state.session import Session, assign

_JUST_BEFORE_THE_END = 1 - 1e-6  # at the end itself, a clip has looped to its start


class OwnCamera(NamedTuple):
    obj: Object
    model: Model
    number: int


def moment(session: Session) -> float:
    """Seconds into the longest clip, or with no clip the time itself."""
    duration = session.pose.duration
    return session.scene.time % duration if duration else session.scene.time


def seek(session: Session, seconds: float) -> None:
    """Pause at that moment, or at the nearer end."""
    end = session.pose.duration * _JUST_BEFORE_THE_END or seconds
    session.scene.time, session.paused = max(min(seconds, end), 0.0), True


def clip_name(session: Session) -> str | None:
    """Of what the first model that has clips plays. None if no model has any."""
    if not (players := _players(session)):
        return None
    obj, model = players[0]
    clip = clip_of(model, obj, "objects")
    return "Saved pose" if clip is None else f"Clip: {clip.name or model.clips.index(clip)}"


def next_clip(session: Session, step: int) -> None:
    """After the last clip comes the saved pose. All objects that show that model follow."""
    first, model = (players := _players(session))[0]
    clips = [*model.clips, None]
    number = (clips.index(clip_of(model, first, "objects")) + step) % len(clips)
    for obj, _ in players:
        obj.animation = clip_key(model, number) if clips[number] else None
    session.scene.time, session.paused = 0.0, False
    session.bounds = live_motion_bounds(session.scene)
    if session.is_fitted:
        session.fit(session.hold_aspect)


def clip_key(model: Model, number: int) -> str | int:
    """The `animation` that plays a clip: its name, unless that would mean another."""
    names = [clip.name for clip in model.clips]
    return names[number] if names[number] and names.index(names[number]) == number else number


def own_cameras(session: Session) -> list[OwnCamera]:
    return [
        OwnCamera(obj, model, number)
        for obj, model in _models(session)
        for number in range(len(model.cameras))
    ]


def camera_number(session: Session) -> int | None:
    """Which of `own_cameras` the scene's camera hangs from, if any."""
    if (parent := session.scene.camera.parent) is None:
        return None
    nodes = [(obj, model, model.cameras[at].node) for obj, model, at in own_cameras(session)]
    parents = [
        obj.name if node == ROOT else f"{obj.name}/{model.nodes.names[node]}"
        for obj, model, node in nodes
    ]
    return parents.index(parent) if parent in parents else None


def camera_name(session: Session) -> str | None:
    """None if no model has a camera."""
    if not (cameras := own_cameras(session)):
        return None
    if (number := camera_number(session)) is None:
        return "Free camera"
    _, model, index = cameras[number]
    return f"Camera {index}: {model.cameras[index].name}".removesuffix(": ")


def next_camera(session: Session, step: int) -> None:
    """After the last of the models' cameras comes the scene's own, or one that frames it."""
    cameras, now = own_cameras(session), camera_number(session)
    number = ((len(cameras) if now is None else now) + step) % (len(cameras) + 1)
    session.fitted, session.fits_clip_planes = None, False
    if number < len(cameras):
        obj, model, index = cameras[number]
        obj.name = obj.name or _unused_name(session)
        assign(session.scene.camera, camera_of(obj, model, index))
        return
    assign(session.scene.camera, copy.copy(session.original.camera))
    if camera_number(session) is not None or session.scene.camera.position is None:
        session.frame_anew()


def _unused_name(session: Session) -> str:
    taken = {obj.name for obj in session.scene.objects}
    return next(name for n in range(len(taken) + 1) if (name := f"model{n or ''}") not in taken)


def _models(session: Session) -> list[tuple[Object, Model]]:
    objects = session.scene.objects
    return [(objects[at], model) for at, model in session.models.items() if at < len(objects)]


def _players(session: Session) -> list[tuple[Object, Model]]:
    animated = [(obj, model) for obj, model in _models(session) if model.clips]
    return [each for each in animated if each[1] is animated[0][1]]
