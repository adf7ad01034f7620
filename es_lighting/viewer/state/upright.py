"""Standing up a model that was made with Z as its up."""

from copy import copy

from es_lighting.formats.geometries import geometries_of
from es_lighting.scene.model import Model
from es_lighting.scene.types import Rotation, Scene
from es_lighting.viewer.state.motion_bounds import live_motion_bounds
from es_lighting.viewer.state.session import Session

_FROM_Z_UP = Rotation(axis=(1.0, 0.0, 0.0), degrees=-90.0)
_OFTEN_Z_UP = (".stl", ".ply")


def may_be_z_up(scene: Scene) -> bool:
    """Whether a checked scene is one model, in a format that does not say which way is up."""
    if not can_turn(scene) or scene.objects[0].rotation:
        return False
    model = geometries_of(scene.objects)[0].source
    return isinstance(model, Model) and model.suffix in _OFTEN_Z_UP


def can_turn(scene: Scene) -> bool:
    objects = scene.objects
    return (
        len(objects) == 1 and bool(objects[0].model) and objects[0].rotation in (None, _FROM_Z_UP)
    )


def turn(session: Session) -> None:
    """Up, or back again. It turns about its middle, so the lights still reach it."""
    scene, (obj,) = session.scene, session.scene.objects
    before = live_motion_bounds(scene)
    obj.rotation = None if obj.rotation else copy(_FROM_Z_UP)
    x, y, z = (obj.position + before.centre - live_motion_bounds(scene).centre).tolist()
    obj.position = x, y, z
    session.bounds = live_motion_bounds(scene)
    if session.is_fitted:
        session.fit(session.hold_aspect)
