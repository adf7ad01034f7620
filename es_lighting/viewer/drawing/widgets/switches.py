"""The row of switches below the panes."""

from es_lighting.viewer.drawing.widgets.board import CHIP_PADDING, Board, Chip
from es_lighting.viewer.input.keys import TAPS
from es_lighting.viewer.layout import Box
from es_lighting.viewer.state import upright
from es_lighting.viewer.state.session import TERMS
from es_lighting.viewer.state.viewer_state import ViewerState

_SPECULAR_NAMES = {"phong": "Phong", "blinn-phong": "Blinn-Phong", "ggx": "GGX", "none": "Lambert"}
_LEAST_PADDING = 6


def draw_switches(board: Board) -> None:
    state, rows = board.state, board.layout.chip_rows
    light, shading, view = _of_light(state), _of_shading(state), _of_view(state)
    if len(rows) > 1:
        _row(board, rows[0], light, view)
        _row(board, rows[1], shading, [])
    else:
        _row(board, rows[0], light + shading, view)


def _row(board: Board, row: Box, left: list[Chip], right: list[Chip]) -> None:
    """Closer together if need be. Failing that, the last on the left go."""
    while left and sum(board.chip_width(c, _LEAST_PADDING) for c in left + right) > row.width:
        left = left[:-1]
    chips = left + right
    spare = row.width - sum(board.chip_width(chip, 0) for chip in chips)
    padding = min(spare / max(len(chips), 1) / board.unit, CHIP_PADDING)
    widths, x = [board.chip_width(chip, padding) for chip in chips], row.left
    for at, chip in enumerate(chips):
        if at == len(left):
            x = row.right - sum(widths[at:])
        board.chip(chip, row, x, widths[at])
        x += widths[at]


def _of_light(state: ViewerState) -> list[Chip]:
    session, light = state.session, state.session.chosen_light
    if light is None:
        return []
    kind = "flashlight" if light.follow_camera else f"{light.type} light"
    is_on, count = session.light not in session.lights_off, len(session.scene.lights)
    return [
        *[Chip(f"Light {session.light + 1}/{count}", TAPS["tab"])] * (count > 1),
        Chip(kind.capitalize() + ", off" * (not is_on), TAPS["x"], is_on),
        *[Chip("Orbit", TAPS["space"], state.orbiting)] * (not light.follow_camera),
    ]


def _of_shading(state: ViewerState) -> list[Chip]:
    session, render = state.session, state.session.scene.render
    if not session.uses_general_shaders:
        return []

    def switch(what: str, key: str) -> Chip:
        is_on = session.has(what) and what not in session.switched_off
        return Chip(what.capitalize(), TAPS[key], is_on)

    return [
        *(switch(term, str(key)) for key, term in enumerate(TERMS, 1) if session.has(term)),
        Chip(_SPECULAR_NAMES[render.specular_model], TAPS["b"], True),
        *[switch("shadows", "o")] * bool(session.scene.lights),
        Chip("Bounces", TAPS["4"], render.bounces > 0),
        *[Chip("Bounced alone", TAPS["5"], session.bounced_alone)] * bool(session.usual_bounces),
        *[switch("normal maps", "n")] * session.has_normal_maps,
    ]


def _of_view(state: ViewerState) -> list[Chip]:
    scene = state.session.scene
    turns = upright.can_turn(scene)
    return [
        *([Chip("Upright", TAPS["z"], bool(scene.objects[0].rotation))] if turns else []),
        Chip(state.mode.value, TAPS["v"], True),
        Chip("Wireframe", TAPS["g"], state.wireframe),
        Chip("Magnifier", TAPS["m"], state.magnifier),
    ]
