"""What keys and buttons do to the state."""

from collections.abc import Callable
from dataclasses import replace
from typing import get_args

from es_lighting.formats.scenes.gallery import GALLERY
from es_lighting.formats.scenes.storage import SceneSource
from es_lighting.lab.measure.sides import make_sides
from es_lighting.scene.values import SpecularModel
from es_lighting.viewer.state.scene_sliders import light_matters, refresh_sliders
from es_lighting.viewer.state.viewer_state import ViewerState, ViewMode

Action = Callable[[ViewerState], None]


def choose_slider(step: int) -> Action:
    def act(state: ViewerState) -> None:
        session = state.session
        session.slider = (session.slider + step) % max(len(session.sliders), 1)

    return act


def choose_light(step: int) -> Action:
    def act(state: ViewerState) -> None:
        session = state.session
        session.light = (session.light + step) % max(len(session.scene.lights), 1)
        refresh_sliders(session)
        session.slider = 0

    return act


def switch_light(state: ViewerState) -> None:
    if state.session.chosen_light is not None and _reaches_shaders(state):
        state.session.lights_off ^= {state.session.light}
        _relit(state)


def switch(what: str) -> Action:
    """A term, shadows or normal maps."""

    def act(state: ViewerState) -> None:
        if not state.session.has(what):
            state.say(f"This scene has no {what}.")
        elif _reaches_shaders(state):
            state.session.switched_off ^= {what}
            _relit(state)

    return act


def next_specular_model(state: ViewerState) -> None:
    key = "render.specular_model"
    if all(any(each.lower().startswith(key) for each in side.settings) for side in state.sides):
        state.say("--left and --right have set the specular model of both sides.")
    elif _reaches_shaders(state):
        render, models = state.session.scene.render, get_args(SpecularModel)
        render.specular_model = models[(models.index(render.specular_model) + 1) % len(models)]
        _relit(state)


def orbit_light(state: ViewerState) -> None:
    light = state.session.chosen_light
    if state.orbiting or (light and not light.follow_camera and light_matters(state.session)):
        state.orbiting = not state.orbiting
    else:
        state.say("There is no light here to orbit. Choose another with Tab.")


def next_mode(step: int) -> Action:
    def act(state: ViewerState) -> None:
        modes = list(ViewMode)
        state.mode = modes[(modes.index(state.mode) + step) % len(modes)]

    return act


def switch_auto(state: ViewerState) -> None:
    left, right = state.sides
    usual = None if left.settings or right.settings else make_sides()[0].shading
    state.sides = replace(left, shading=usual if left.shading == "auto" else "auto"), right
    state.mark_changed()


def toggle(name: str) -> Action:
    """A flag of the state."""
    return lambda state: setattr(state, name, not getattr(state, name))


def request(what: str) -> Action:
    return lambda state: state.requests.append(what)


def go_to_scene(step: int) -> Action:
    def act(state: ViewerState) -> None:
        playlist = state.playlist
        state.place_in_playlist = (state.place_in_playlist + step) % len(playlist)
        state.requests.append(playlist[state.place_in_playlist])

    return act


def escape(state: ViewerState) -> None:
    if state.help:
        state.help = False
    else:
        state.requests.append("quit")


def playlist_from(source: SceneSource | None) -> tuple[list[SceneSource | str], int]:
    """The scenes that next and previous go through, and the place of the first one shown."""
    playlist: list[SceneSource | str] = [SceneSource(name) for name in GALLERY]
    if source is not None and (name := str(source.name).lower()) in GALLERY:
        playlist[GALLERY.index(name)] = source
        return playlist, GALLERY.index(name)
    return [source or "home", *playlist], 0


def _reaches_shaders(state: ViewerState) -> bool:
    if not (reaches := state.session.uses_general_shaders):
        state.say("This scene has its own shaders, which that switch cannot reach.")
    return reaches


def _relit(state: ViewerState) -> None:
    refresh_sliders(state.session)
    state.mark_changed()
