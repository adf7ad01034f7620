"""What every widget draws with, and the buttons that they share."""

from dataclasses import dataclass, field
from typing import NamedTuple

from es_lighting.analysis import theme
from es_lighting.viewer.drawing.overlay import SMALL, Overlay
from es_lighting.viewer.input.actions import Action
from es_lighting.viewer.layout import Box, Hotspot, Layout
from es_lighting.viewer.state.viewer_state import ViewerState

SIDE_COLORS = theme.LEFT, theme.RIGHT
CHIP_GAP, CHIP_PADDING = 6, 20
_CHIP_HEIGHT = 26
_CHIP_ON = (47, 53, 66)


class Chip(NamedTuple):
    text: str
    action: Action
    is_lit: bool = False


@dataclass
class Board:
    pen: Overlay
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
        return self.pen.width(chip.text, SMALL) + (padding + CHIP_GAP) * self.unit

    def chip(self, chip: Chip, row: Box, left: float, width: float) -> None:
        """It takes a finger anywhere in the height of its row."""
        height, gap = _CHIP_HEIGHT * self.unit, CHIP_GAP * self.unit
        box = Box(left + gap / 2, row.centre[1] - height / 2, width - gap, height)
        self.pen.box(box, _CHIP_ON if chip.is_lit else theme.LINE, 6, rim=0 if chip.is_lit else 1)
        ink = theme.TEXT if chip.is_lit else theme.MUTED
        self.pen.text(chip.text, *box.centre, ink, SMALL, "centre")
        self.button(row._replace(left=left, width=width), chip.action)
