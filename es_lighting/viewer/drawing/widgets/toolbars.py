"""The bars above and below the panes: title, switches, figures and sliders."""

import math
from functools import partial

from es_lighting.lab import theme
from es_lighting.viewer.drawing.overlay import Overlay
from es_lighting.viewer.input.actions import Action
from es_lighting.viewer.input.keys import TAPS
from es_lighting.viewer.layout import MARGIN, SLIDER_ROWS, Box, Hotspot, Layout
from es_lighting.viewer.state.session import TERMS, Session
from es_lighting.viewer.state.viewer_state import ViewerState

SMALL = 13
_CHIP_HEIGHT = 25
_CHIP_ON = (47, 53, 66)
_CHOSEN_ROW = (36, 41, 52)
_SPECULAR_NAMES = {"phong": "Phong", "blinn-phong": "Blinn-Phong", "none": "Lambert"}

Chip = tuple[str, str, bool]  # its text, the key that it stands for, and whether it is lit


class Toolbars:
    """Draws the bars into an overlay, and notes the hotspots that take the mouse."""

    def __init__(
        self, overlay: Overlay, state: ViewerState, layout: Layout, hotspots: list[Hotspot]
    ) -> None:
        self._pen, self._state, self._layout, self._hotspots = overlay, state, layout, hotspots
        self._unit = layout.unit

    def draw(self) -> None:
        if self._layout.header.height:
            self._header()
            self._switches()
            self._sliders()

    def _header(self) -> None:
        pen, unit, bar, state = self._pen, self._unit, self._layout.header, self._state
        y, scene = bar.centre[1], state.session.scene
        right = self._chip(("Help", "h", state.help), bar.right - MARGIN * unit, y, backwards=True)
        for key, way in (("page_down", 1), ("page_up", -1)):
            box = Box(
                right - 30 * unit, y - _CHIP_HEIGHT * unit / 2, 28 * unit, _CHIP_HEIGHT * unit
            )
            pen.box(box, theme.LINE, 6, rim=1)
            pen.arrow(*box.centre, 6.5, (way, 0), theme.TEXT)
            self._button(box, TAPS[key])
            right = box.left - 3 * unit
        left = MARGIN * unit
        title = pen.shortened(
            state.session.title, (right - left) / (2.5 if scene.description else 1), 18
        )
        left += pen.text(title, left, y, size=18) + 16 * unit
        lines = pen.wrapped(" ".join(scene.description.split()), right - left - 10 * unit, 2)
        for number, line in enumerate(lines):
            pen.text(line, left, y + (number - (len(lines) - 1) / 2) * 17 * unit, theme.MUTED)

    def _switches(self) -> None:
        state, row = self._state, self._layout.chips
        y, right, left = row.centre[1], row.right, row.left
        for chip in (
            ("Magnifier", "m", state.magnifier),
            ("Wireframe", "g", state.wireframe),
            (state.mode.value, "v", True),
        ):
            right = self._chip(chip, right, y, backwards=True)
        for chip in _light_chips(state.session, state.orbiting):
            if left + self._chip_width(chip[0]) < right:
                left = self._chip(chip, left, y)

    def _chip_width(self, text: str) -> float:
        return self._pen.width(text, SMALL) + 20 * self._unit

    def _chip(self, chip: Chip, x: float, y: float, *, backwards: bool = False) -> float:
        """Returns where the next one starts."""
        (text, key, lit), unit = chip, self._unit
        width = self._chip_width(text)
        box = Box(x - width * backwards, y - _CHIP_HEIGHT * unit / 2, width, _CHIP_HEIGHT * unit)
        self._pen.box(box, _CHIP_ON if lit else theme.LINE, 6, rim=0 if lit else 1)
        self._pen.text(text, *box.centre, theme.TEXT if lit else theme.MUTED, SMALL, "centre")
        self._button(box, TAPS[key])
        return box.left - 6 * unit if backwards else box.right + 6 * unit

    def _button(self, box: Box, action: Action) -> None:
        self._hotspots.append(Hotspot(box.inset(-3 * self._unit), lambda *_: action(self._state)))

    def _sliders(self) -> None:
        pen, unit, session = self._pen, self._unit, self._state.session
        sliders = session.sliders
        for index, slider in enumerate(sliders):
            row, chosen = self._layout.slider(index, len(sliders)), index == session.slider
            column = sliders[index - index % SLIDER_ROWS :][:SLIDER_ROWS]
            y, ink = row.centre[1], theme.TEXT if chosen else theme.MUTED
            if chosen:
                pen.box(row.inset(unit), _CHOSEN_ROW, 6)
            pen.text(slider.label, row.left + 10 * unit, y, ink)
            pen.text(slider.text, row.right - 10 * unit, y, theme.TEXT, align="right")
            start = row.left + max(pen.width(each.label) for each in column) + 26 * unit
            end = row.right - max(pen.width(each.widest_text) for each in column) - 24 * unit
            if end - start < 12 * unit:
                continue
            track = Box(start, y - 2 * unit, end - start, 4 * unit)
            pen.box(track, theme.LINE, 2)
            pen.box(track._replace(width=track.width * slider.fraction), ink, 2)
            pen.dot(start + track.width * slider.fraction, y, 7 if chosen else 5.5, ink)
            self._hotspots.append(Hotspot(row, partial(self._choose, index)))
            grip = Box(start - 10 * unit, row.top, track.width + 20 * unit, row.height)
            self._hotspots.append(Hotspot(grip, partial(self._slide, index, track), drags=True))
        if math.ceil(len(sliders) / SLIDER_ROWS) <= 1:
            self._hint()

    def _hint(self) -> None:
        """In the room that a single column leaves."""
        session, area = self._state.session, self._layout.chips
        row = self._layout.slider(1, 1)
        hint = "Left and Right drag a slider; Up and Down choose one."
        if not any(slider.label != "Detail" for slider in session.sliders):
            hint = "Moving the light would change nothing here."
        if self._pen.width(hint) < area.right - row.right - 30 * self._unit:
            self._pen.text(
                hint, (row.right + area.right) / 2, row.centre[1], theme.MUTED, align="centre"
            )

    def _choose(self, index: int, *_: float) -> None:
        self._state.session.slider = min(index, max(len(self._state.session.sliders) - 1, 0))

    def _slide(self, index: int, track: Box, x: float, _: float) -> None:
        state = self._state
        if index < len(state.session.sliders):
            self._choose(index)
            state.session.sliders[index].move_to((x - track.left) / track.width)
            state.orbiting = False
            state.mark_changed()


def _light_chips(session: Session, orbiting: bool) -> list[Chip]:
    chips: list[Chip] = []
    scene, light = session.scene, session.chosen_light
    if light is not None:
        kind = "flashlight" if light.follow_camera else f"{light.type} light"
        is_on = session.light not in session.lights_off
        if len(scene.lights) > 1:
            chips.append((f"{session.light + 1} of {len(scene.lights)}", "tab", False))
        chips.append((kind.capitalize() + ", off" * (not is_on), "x", is_on))
        if not light.follow_camera:
            chips.append(("Orbit", "space", orbiting))
    if session.uses_general_shaders:
        switches = [*zip(TERMS, "123", strict=True), ("shadows", "o"), ("normal maps", "n")]
        chips += [
            (what.capitalize(), key, what not in session.switched_off)
            for what, key in switches
            if session.has(what)
        ]
        chips.append((_SPECULAR_NAMES[scene.render.specular_model], "b", True))
    return chips
