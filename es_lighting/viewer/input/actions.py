"""What keys and buttons do to the state."""

from collections.abc import Callable
from dataclasses import replace
from typing import get_args

from es_lighting.analysis.measure.sides import make_sides
from es_lighting.scene.values import SpecularModel, Vec3
from es_lighting.viewer.state import navigation, playback, upright
from es_lighting.viewer.state.parents import moving_camera
from es_lighting.viewer.state.session import TERMS
from es_lighting.viewer.state.sliders import refresh_sliders
from es_lighting.viewer.state.sliders.lights import light_has_effect
from es_lighting.viewer.state.viewer_state import Request, ViewerState, ViewMode

Action = Callable[[ViewerState], None]
OWN_FORMULA_NOTICE = "The scene's own shaders keep their formula."
ONLY_SCENE_NOTICE = "This window shows only its program's scene."
_DEFAULT_BOUNCES = 4
_ZOOM_PER_NOTCH = 0.88


def choose_slider(step: int) -> Action:
    def act(state: ViewerState) -> None:
        if has_sliders(state):
            state.session.choose_slider(state.session.slider + step)

    return act


def has_sliders(state: ViewerState) -> bool:
    if not state.session.sliders:
        state.show_toast("No slider would change anything here.")
    return bool(state.session.sliders)


def next_light(step: int) -> Action:
    def act(state: ViewerState) -> None:
        if (count := len(state.session.scene.lights)) > 1:
            choose_light(state, (state.session.light + step) % count)
        else:
            state.show_toast(f"This scene has {'only one' if count else 'no'} light.")

    return act


def choose_light(state: ViewerState, index: int) -> None:
    session = state.session
    if index != session.light:
        session.light, session.chosen_label = index, ""
        refresh_sliders(session)


def switch_light(state: ViewerState) -> None:
    if state.session.chosen_light is None:
        state.show_toast("This scene has no light.")
    elif state.session.reaches_shaders("diffuse") or _require_builtin_shaders(state):
        state.session.lights_off ^= {state.session.light}
        _lighting_changed(state)


def switch(what: str) -> Action:
    """A term, shadows or normal maps."""

    def act(state: ViewerState) -> None:
        if not (state.session.reaches_shaders(what) or _require_builtin_shaders(state)):
            return
        if state.session.has(what) or what in state.session.switched_off:
            state.session.switched_off ^= {what}
            _lighting_changed(state)
        else:
            state.show_toast(f"This scene has no {what}{' light' * (what in TERMS)}.")

    return act


def switch_shadows(state: ViewerState) -> None:
    session, light = state.session, state.session.chosen_light
    if session.has("shadows") or not session.uses_builtin_shaders:
        switch("shadows")(state)
    elif light is None:
        state.show_toast("This scene has no light to cast shadows.")
    elif light.follow_camera:
        state.show_toast("A flashlight's shadows hide behind what casts them, so none would show.")
    else:
        light.shadows = True
        session.switched_off.discard("shadows")
        _lighting_changed(state)


def switch_bounces(state: ViewerState) -> None:
    if _require_builtin_shaders(state):
        session, render = state.session, state.session.scene.render
        session.last_bounces = render.bounces or session.last_bounces or _DEFAULT_BOUNCES
        render.bounces = 0 if render.bounces else session.last_bounces
        session.bounced_alone = False
        _lighting_changed(state)


def show_bounced_alone(state: ViewerState) -> None:
    if _require_builtin_shaders(state):
        session = state.session
        if not (session.scene.render.bounces or session.bounced_alone):
            switch_bounces(state)
        session.bounced_alone = not session.bounced_alone
        state.mark_changed()


def turn_upright(state: ViewerState) -> None:
    if upright.can_turn(state.session.scene):
        upright.turn(state.session)
        state.toast = ""
        _lighting_changed(state)
    else:
        state.show_toast(
            "Only a model by itself is stood up. In a scene, give the object a rotation."
        )


def zoom(notches: float) -> Action:
    def act(state: ViewerState) -> None:
        with moving_camera(state.session) as camera:
            navigation.zoom(camera, _ZOOM_PER_NOTCH**notches, state.session.bounds)
        state.mark_changed()

    return act


def next_specular_model(state: ViewerState) -> None:
    key = "render.specular_model"
    if all(any(each.lower().startswith(key) for each in side.settings) for side in state.sides):
        state.show_toast("--left and --right have set the specular model of both sides.")
    elif _require_builtin_shaders(state):
        render, models = state.session.scene.render, get_args(SpecularModel)
        render.specular_model = models[(models.index(render.specular_model) + 1) % len(models)]
        if render.specular_model == state.session.original.render.specular_model:
            state.withdraw_notice(OWN_FORMULA_NOTICE)
        elif state.session.has_users_shaders:
            state.add_notice(OWN_FORMULA_NOTICE)
        _lighting_changed(state)


def orbit_light(state: ViewerState) -> None:
    session, light = state.session, state.session.chosen_light
    shows = light_has_effect(session, session.light)
    if state.orbiting or (light and shows and not light.follow_camera):
        state.orbiting = not state.orbiting
    else:
        state.show_toast("There is no light here to orbit. Choose another with Tab.")


def has_time(state: ViewerState) -> bool:
    if not state.session.has_time:
        has_clips = playback.clip_name(state.session) is not None
        state.show_toast("No clip is chosen." if has_clips else "This scene has no animation.")
    return state.session.has_time


def play_or_pause(state: ViewerState) -> None:
    if has_time(state):
        state.session.paused, state.orbiting = not state.session.paused, False


def next_clip(step: int) -> Action:
    def act(state: ViewerState) -> None:
        if playback.clip_name(state.session) is None:
            state.show_toast("No model here has a clip.")
        else:
            playback.next_clip(state.session, step)
            state.mark_changed()

    return act


def next_camera(step: int) -> Action:
    def act(state: ViewerState) -> None:
        if playback.own_cameras(state.session):
            playback.next_camera(state.session, step)
            state.mark_changed()
        else:
            state.show_toast("No model here has a camera of its own.")

    return act


def next_mode(step: int) -> Action:
    def act(state: ViewerState) -> None:
        modes = list(ViewMode)
        state.mode = modes[(modes.index(state.mode) + step) % len(modes)]

    return act


def switch_auto(state: ViewerState) -> None:
    if not _require_builtin_shaders(state):
        return
    left, right = state.sides
    usual = None if left.settings or right.settings else make_sides()[0].shading
    state.sides = replace(left, shading=usual if left.shading == "auto" else "auto"), right
    state.session.pin = None
    if state.mode is ViewMode.RIGHT:
        state.mode = ViewMode.SPLIT
    state.mark_changed()


def explain(state: ViewerState) -> None:
    if state.session.pin is None:
        state.requests.append("explain")
    else:
        state.session.pin = None


def pin(state: ViewerState, position: Vec3 | None) -> None:
    """Explain that point, or with None no longer."""
    if position is not None and not state.can_explain:
        state.show_toast("A point is explained only without --left and --right.")
        return
    if position is not None and state.sides != make_sides():
        state.sides = make_sides()
        state.show_toast("The left side is now per-vertex, which is what the sum explains.")
        state.mark_changed()
    state.session.pin = position
    if position is not None:  # the surface would move on from under it
        state.invites_pin, state.session.paused = False, state.session.has_time


def toggle(name: str) -> Action:
    """A flag of the state."""
    return lambda state: setattr(state, name, not getattr(state, name))


def request(what: Request) -> Action:
    return lambda state: state.requests.append(what)


def go_to_scene(step: int) -> Action:
    def act(state: ViewerState) -> None:
        if not (playlist := state.playlist):
            state.show_toast(ONLY_SCENE_NOTICE)
            return
        state.playlist_index = (state.playlist_index + step) % len(playlist)
        state.requests.append(playlist[state.playlist_index])

    return act


def escape(state: ViewerState) -> None:
    if state.help:
        state.help = False
    elif state.session.pin is not None:
        state.session.pin = None
    else:
        state.requests.append("quit")


def _require_builtin_shaders(state: ViewerState) -> bool:
    if not (is_builtin := state.session.uses_builtin_shaders):
        state.show_toast("This scene has its own shaders, which that switch cannot reach.")
    return is_builtin


def _lighting_changed(state: ViewerState) -> None:
    refresh_sliders(state.session)
    state.mark_changed()
