"""The row of switches below the panes."""

from es_lighting.viewer.drawing.widgets.ui import CHIP_PADDING, Chip, Ui
from es_lighting.viewer.input.keys import KEY_ACTIONS
from es_lighting.viewer.layout import Box
from es_lighting.viewer.state import upright
from es_lighting.viewer.state.session import TERMS
from es_lighting.viewer.state.viewer_state import ViewerState

_SPECULAR_NAMES = {"phong": "Phong", "blinn-phong": "Blinn-Phong", "ggx": "GGX", "none": "Lambert"}
_MIN_PADDING = 6


def draw_switches(ui: Ui) -> None:
    state, rows = ui.state, ui.layout.chip_rows
    light, shading, view = _light_chips(state), _shading_chips(state), _view_chips(state)
    if len(rows) > 1:
        _row(ui, rows[0], light, view)
        _row(ui, rows[1], shading, [])
    else:
        _row(ui, rows[0], light + shading, view)


def _row(ui: Ui, row: Box, left: list[Chip], right: list[Chip]) -> None:
    """If the chips do not fit, shrink their padding, then drop some of the left group."""
    while left and sum(ui.chip_width(c, _MIN_PADDING) for c in left + right) > row.width:
        left = left[:-1]
    chips = left + right
    spare = row.width - sum(ui.chip_width(chip, 0) for chip in chips)
    padding = min(spare / max(len(chips), 1) / ui.unit, CHIP_PADDING)
    widths, x = [ui.chip_width(chip, padding) for chip in chips], row.left
    for index, chip in enumerate(chips):
        if index == len(left):
            x = row.right - sum(widths[index:])
        ui.chip(chip, row, x, widths[index])
        x += widths[index]


def _light_chips(state: ViewerState) -> list[Chip]:
    session, light = state.session, state.session.chosen_light
    if light is None:
        return []
    kind = "flashlight" if light.follow_camera else f"{light.type} light"
    is_on, count = session.light not in session.lights_off, len(session.scene.lights)
    return [
        *[Chip(f"Light {session.light}", KEY_ACTIONS["tab"])] * (count > 1),
        Chip(kind.capitalize() + ", off" * (not is_on), KEY_ACTIONS["x"], is_on),
        *[Chip("Orbit", KEY_ACTIONS["space"], state.orbiting)] * (not light.follow_camera),
    ]


def _shading_chips(state: ViewerState) -> list[Chip]:
    session, render = state.session, state.session.scene.render

    def switch(what: str, key: str) -> Chip:
        is_on = session.has(what) and what not in session.switched_off
        return Chip(what.capitalize(), KEY_ACTIONS[key], is_on)

    terms = [
        switch(term, str(key))
        for key, term in enumerate(TERMS, 1)
        if session.has(term) and session.reaches_shaders(term)
    ]
    if not session.uses_builtin_shaders:
        return terms
    return [
        *terms,
        Chip(_SPECULAR_NAMES[render.specular_model], KEY_ACTIONS["b"], True),
        *[switch("shadows", "o")] * bool(session.scene.lights),
        Chip("Bounces", KEY_ACTIONS["4"], render.bounces > 0),
        *[Chip("Bounced alone", KEY_ACTIONS["5"], session.bounced_alone)]
        * bool(session.last_bounces),
        *[switch("normal maps", "n")] * session.has_normal_maps,
    ]


def _view_chips(state: ViewerState) -> list[Chip]:
    scene = state.session.scene
    turns = upright.can_turn(scene)
    return [
        *([Chip("Upright", KEY_ACTIONS["z"], bool(scene.objects[0].rotation))] if turns else []),
        Chip(state.mode.value, KEY_ACTIONS["v"], True),
        Chip("Wireframe", KEY_ACTIONS["g"], state.wireframe),
        Chip("Magnifier", KEY_ACTIONS["m"], state.magnifier),
        Chip("Explain", KEY_ACTIONS["y"], state.session.pin is not None),
    ]
