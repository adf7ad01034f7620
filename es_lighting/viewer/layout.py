"""Where the parts of the window are. Lengths are pixels from the top left."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from es_lighting.device.windows.window import Cursor
from es_lighting.gles.textures import Size

# In points, which `Layout.unit` turns into pixels.
MARGIN = 14
_HEADER = 44
_CHIPS = 36
_SLIDER = 27
_EXPLANATION, _NARROW_EXPLANATION = 178, 310
_NARROWEST_SLIDER, _WIDEST_SLIDER = 245, 680
_NARROW = 900  # below this width, the description and the switches each take another row
_REFERENCE_SIZE = (1280, 720)  # the size that points were chosen for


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

    def contains(self, x: float, y: float) -> bool:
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
    viewport: Box
    panes: tuple[Box, Box]  # the same box twice unless the viewport is split
    explanation: Box  # of the pinned point; it has no height while there is none
    panel: Box
    is_narrow: bool
    slider_rows: int
    timeline_height: float  # in points, at the top of the panel; 0 if the scene needs none

    @property
    def pane_size(self) -> Size:
        return int(self.panes[0].width), int(self.panes[0].height)

    @property
    def title_row(self) -> Box:
        return self._row(0, _HEADER)

    @property
    def timeline_row(self) -> Box:
        return self._row(self.panel.top + 2 * self.unit, self.timeline_height)

    @property
    def chip_rows(self) -> list[Box]:
        top, step = self.timeline_row.bottom, _CHIPS * self.unit
        return [self._row(top + index * step, _CHIPS) for index in range(1 + self.is_narrow)]

    @property
    def max_sliders(self) -> int:
        """How many fit on one page."""
        columns = (self.size[0] / self.unit - MARGIN) // _NARROWEST_SLIDER
        return self.slider_rows * max(int(columns), 1)

    def slider(self, index: int, count: int) -> Box:
        """Sliders fill columns downwards, so that Up and Down move as they say."""
        column, row = divmod(index, self.slider_rows)
        area, gap, columns = (
            self.chip_rows[-1],
            MARGIN * self.unit,
            math.ceil(count / self.slider_rows),
        )
        width = min((area.width + gap) / columns, _WIDEST_SLIDER * self.unit)
        top, height = area.bottom + 2 * self.unit, _SLIDER * self.unit
        return Box(area.left + column * width, top + row * height, width - gap, height)

    def _row(self, top: float, points: float) -> Box:
        margin = MARGIN * self.unit
        return Box(margin, top, self.size[0] - 2 * margin, points * self.unit)


def lay_out(
    size: Size,
    scale: float,
    *,
    split: bool,
    timeline: bool = False,
    pinned: bool = False,
    controls: bool = True,
) -> Layout:
    width, height = size
    fit = (
        min(max(size) / _REFERENCE_SIZE[0], min(size) / _REFERENCE_SIZE[1], width / _NARROW) / scale
    )
    # Text shrinks and grows more slowly than the window, and in steps, to keep glyphs few.
    unit = scale * min(max(round(8 * math.sqrt(fit)) / 8, 0.75), 2.0)
    is_narrow = width / unit < _NARROW
    header = math.ceil((_HEADER + _CHIPS * is_narrow) * unit)
    rows = (5 if is_narrow else 3) - 2 * pinned
    panel = round((_CHIPS * (1 + is_narrow + timeline) + rows * _SLIDER + 11) * unit)
    if not controls or header + panel > 0.7 * height:  # in one too low, the keys still work
        header = panel = 0
    explanation = round((_NARROW_EXPLANATION if is_narrow else _EXPLANATION) * unit) * pinned
    if header + panel + explanation > 0.8 * height:
        explanation = 0
    viewport = Box(0, header, width, height - header - panel - explanation)
    return Layout(
        size,
        unit,
        Box(0, 0, width, header),
        viewport,
        _halves(viewport) if split else (viewport, viewport),
        Box(0, viewport.bottom, width, explanation),
        Box(0, height - panel, width, panel),
        is_narrow,
        rows,
        _CHIPS if timeline and panel else 0,
    )


def _halves(viewport: Box) -> tuple[Box, Box]:
    """Side by side, or in a portrait window, one above the other."""
    if viewport.height > viewport.width:
        half = viewport.height // 2
        return viewport._replace(height=half), viewport._replace(
            top=viewport.bottom - half, height=half
        )
    half = max(viewport.width // 2, 1)
    return viewport._replace(width=half), viewport._replace(left=viewport.right - half, width=half)


Drag = Callable[[float, float], None]


@dataclass(frozen=True)
class Hotspot:
    """A part of the window that takes the mouse."""

    box: Box
    press: Callable[[float, float], Drag | None]  # gets the pointer's place, as any drag then does
    wheel: Callable[[float], None] | None = None
    cursor: Cursor = "hand"


def dragging(drag: Drag) -> Callable[[float, float], Drag]:
    """A press that is the drag's first step."""

    def press(x: float, y: float) -> Drag:
        drag(x, y)
        return drag

    return press
