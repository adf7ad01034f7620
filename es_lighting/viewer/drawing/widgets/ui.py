"""What every widget draws with, and the buttons that they share."""

from dataclasses import dataclass, field
from typing import NamedTuple

from es_lighting.analysis import theme
from es_lighting.viewer.drawing.overlay import SMALL, Overlay
from es_lighting.viewer.input.actions import Action
from es_lighting.viewer.layout import Box, Hotspot, Layout
from es_lighting.viewer.state.viewer_state import ViewerState

SIDE_COLORS = theme.LEFT, theme.RIGHT
CHOSEN = (36, 41, 52)  # behind a row or a column
CHIP_GAP, CHIP_PADDING = 6, 20
_CHIP_HEIGHT = 26
_CHOICE_WIDTH = 190  # fixed, so that the button stays under the finger when its text changes
_CHIP_ON = (47, 53, 66)


class Chip(NamedTuple):
    text: str
    action: Action
    is_active: bool = False


@dataclass
class Ui:
    """The context of one frame of the immediate-mode interface."""

    overlay: Overlay
    state: ViewerState
    layout: Layout
    hotspots: list[Hotspot] = field(default_factory=list)  # later ones lie on top

    @property
    def unit(self) -> float:
        return self.layout.unit

    def button(self, box: Box, action: Action) -> None:
        self.hotspots.append(Hotspot(box, lambda *_: action(self.state)))

    def chip_width(self, chip: Chip, padding: float = CHIP_PADDING) -> float:
        """With the gap beside it."""
        return self.overlay.width(chip.text, SMALL) + (padding + CHIP_GAP) * self.unit

    def chip(self, chip: Chip, row: Box, left: float, width: float) -> None:
        """Its hit box is as high as its row, to suit a finger."""
        height, gap = _CHIP_HEIGHT * self.unit, CHIP_GAP * self.unit
        box = Box(left + gap / 2, row.centre[1] - height / 2, width - gap, height)
        self.overlay.box(
            box, _CHIP_ON if chip.is_active else theme.LINE, 6, outline=0 if chip.is_active else 1
        )
        foreground = theme.TEXT if chip.is_active else theme.MUTED
        self.overlay.text(chip.text, *box.centre, foreground, SMALL, "centre")
        self.button(row._replace(left=left, width=width), chip.action)

    def choice(self, text: str, action: Action, row: Box, right: float) -> float:
        """A button that names one of several, and goes on to the next. Returns its left edge."""
        width = min(_CHOICE_WIDTH * self.unit, row.width / 4)
        text = self.overlay.shortened(text, width - 36 * self.unit, SMALL)
        self.chip(Chip(text, action, True), row, right - width, width)
        self.overlay.arrow(right - 14 * self.unit, row.centre[1], 4.5, (1, 0), theme.MUTED)
        return right - width
