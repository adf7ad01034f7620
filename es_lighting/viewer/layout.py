"""Where the parts of the window are. Lengths are pixels from the top left."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from es_lighting.gles.textures import Size

SLIDER_ROWS = 3
# In points, which `Layout.unit` turns into pixels.
MARGIN = 14
_HEADER = 44
_CHIPS = 40
_SLIDER = 27
_WIDEST_SLIDER = 680
_ROOMY = (1280, 720)  # the size that points were chosen for


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def centre(self) -> tuple[float, float]:
        return self.left + self.width / 2, self.top + self.height / 2

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x < self.right and self.top <= y < self.bottom

    def inset(self, by: float) -> "Box":
        return Box(self.left + by, self.top + by, self.width - 2 * by, self.height - 2 * by)


def square(x: float, y: float, radius: float) -> Box:
    return Box(x - radius, y - radius, 2 * radius, 2 * radius)


@dataclass(frozen=True)
class Layout:
    size: Size
    unit: float  # pixels in a point
    header: Box
    stage: Box
    panes: tuple[Box, Box]  # the same box twice unless they stand side by side
    panel: Box

    @property
    def pane_size(self) -> Size:
        return int(self.panes[0].width), int(self.panes[0].height)

    @property
    def chips(self) -> Box:
        margin = MARGIN * self.unit
        return Box(margin, self.panel.top, self.size[0] - 2 * margin, _CHIPS * self.unit)

    def slider(self, index: int, count: int) -> Box:
        """Sliders fill columns downwards, so that Up and Down move as they say."""
        column, row = divmod(index, SLIDER_ROWS)
        area, gap = self.chips, MARGIN * self.unit
        width = min((area.width + gap) / math.ceil(count / SLIDER_ROWS), _WIDEST_SLIDER * self.unit)
        height = _SLIDER * self.unit
        return Box(area.left + column * width, area.bottom + row * height, width - gap, height)


def lay_out(size: Size, scale: float, *, split: bool) -> Layout:
    width, height = size
    fit = min(width / _ROOMY[0], height / _ROOMY[1]) / scale
    # Text shrinks and grows more slowly than the window, and in steps, to keep glyphs few.
    unit = scale * min(max(round(8 * math.sqrt(fit)) / 8, 0.75), 2.0)
    header = round(_HEADER * unit)
    panel = round((_CHIPS + SLIDER_ROWS * _SLIDER + 7) * unit)
    if header + panel > 0.7 * height:  # too low for controls; the keys still work
        header = panel = 0
    stage = Box(0, header, width, height - header - panel)
    half = max(width // 2, 1)
    panes = stage._replace(width=half), stage._replace(left=width - half, width=half)
    return Layout(
        size,
        unit,
        Box(0, 0, width, header),
        stage,
        panes if split else (stage, stage),
        Box(0, height - panel, width, panel),
    )


Drag = Callable[[float, float], None]


@dataclass(frozen=True)
class Hotspot:
    """A part of the window that takes the mouse. `press` gets the pointer's place."""

    box: Box
    press: Drag
    drags: bool = False
