"""What keys and buttons do to the state."""

from collections.abc import Callable
from dataclasses import replace
from typing import get_args

from es_lighting.formats.scenes.gallery import GALLERY
from es_lighting.formats.scenes.storage import SceneSource
from es_lighting.lab.sides import make_sides
from es_lighting.scene.values import SpecularModel
from es_lighting.viewer.scene_sliders import light_matters, refresh_sliders
from es_lighting.viewer.state import Mode, State

Action = Callable[[State], None]


def choose_slider(step: int) -> Action:
    def act(state: State) -> None:
        session = state.session
        session.slider = (session.slider + step) % max(len(session.sliders), 1)

    return act


def choose_light(step: int) -> Action:
    def act(state: State) -> None:
        session = state.session
        session.light = (session.light + step) % max(len(session.scene.lights), 1)
        refresh_sliders(session)
        session.slider = 0

    return act


def switch_light(state: State) -> None:
    if state.session.chosen_light is not None and _reaches_shaders(state):
        state.session.lights_off ^= {state.session.light}
        _relit(state)


def switch(what: str) -> Action:
    """A term, shadows or normal maps."""

    def act(state: State) -> None:
        if not state.session.has(what):
            state.say(f"This scene has no {what}.")
        elif _reaches_shaders(state):
            state.session.switched_off ^= {what}
            _relit(state)

    return act


def next_specular_model(state: State) -> None:
    key = "render.specular_model"
    if all(any(each.lower().startswith(key) for each in side.settings) for side in state.sides):
        state.say("--left and --right have set the specular model of both sides.")
    elif _reaches_shaders(state):
        render, models = state.session.scene.render, get_args(SpecularModel)
        render.specular_model = models[(models.index(render.specular_model) + 1) % len(models)]
        _relit(state)


def orbit_light(state: State) -> None:
    light = state.session.chosen_light
    if state.orbiting or (light and not light.follow_camera and light_matters(state.session)):
        state.orbiting = not state.orbiting
    else:
        state.say("There is no light here to orbit. Choose another with Tab.")


def next_mode(step: int) -> Action:
    def act(state: State) -> None:
        modes = list(Mode)
        state.mode = modes[(modes.index(state.mode) + step) % len(modes)]

    return act


def switch_auto(state: State) -> None:
    left, right = state.sides
    usual = None if left.settings or right.settings else make_sides()[0].shading
    state.sides = replace(left, shading=usual if left.shading == "auto" else "auto"), right
    state.touch()


def toggle(name: str) -> Action:
    """A flag of the state."""
    return lambda state: setattr(state, name, not getattr(state, name))


def wish(what: str) -> Action:
    return lambda state: state.wishes.append(what)


def go_to_scene(step: int) -> Action:
    def act(state: State) -> None:
        tour = state.tour
        state.place_in_tour = (state.place_in_tour + step) % len(tour)
        state.wishes.append(tour[state.place_in_tour])

    return act


def escape(state: State) -> None:
    if state.help:
        state.help = False
    else:
        state.wishes.append("quit")


def tour_from(source: SceneSource | None) -> tuple[list[SceneSource | str], int]:
    """The scenes that next and previous go through, and the place of the first one shown."""
    tour: list[SceneSource | str] = [SceneSource(name) for name in GALLERY]
    if source is not None and (name := str(source.name).lower()) in GALLERY:
        tour[GALLERY.index(name)] = source
        return tour, GALLERY.index(name)
    return [source or "home", *tour], 0


def _reaches_shaders(state: State) -> bool:
    if not (reaches := state.session.uses_general_shaders):
        state.say("This scene has its own shaders, which that switch cannot reach.")
    return reaches


def _relit(state: State) -> None:
    refresh_sliders(state.session)
    state.touch()
