"""The sliders that suit a scene and its chosen light. None is offered that would do nothing."""

from es_lighting.viewer.state.session import Session
from es_lighting.viewer.state.sliders.lights import light_sliders
from es_lighting.viewer.state.sliders.scene import scene_sliders


def refresh_sliders(session: Session) -> None:
    session.light = min(session.light, max(len(session.scene.lights) - 1, 0))
    session.last_bounces = session.scene.render.bounces or session.last_bounces
    session.sliders = [*light_sliders(session), *scene_sliders(session)]
