"""Both sides' pixels under the pointer, enlarged, with their values."""

from dataclasses import dataclass

from es_lighting.analysis import theme
from es_lighting.gles.framebuffers import Canvas
from es_lighting.gles.passes import RenderPass
from es_lighting.viewer.drawing.overlay import SMALL, Overlay
from es_lighting.viewer.drawing.panes import Panes
from es_lighting.viewer.drawing.widgets.ui import SIDE_COLORS
from es_lighting.viewer.layout import Box, Layout, square

_ACROSS = 13  # pixels shown
_LABELS = 50  # points at the foot of the panes that it keeps clear of
_ZOOM = 9  # points a pixel


@dataclass(frozen=True)
class Magnifier:
    pictures: list[Canvas | None]
    lenses: tuple[Box, Box]
    pixel: tuple[int, int]  # in a pane, from its bottom left

    def annotate(self, overlay: Overlay) -> None:
        """The card around the lenses, which `show` fills first."""
        unit = overlay.unit
        for picture, lens, color in zip(self.pictures, self.lenses, SIDE_COLORS, strict=True):
            overlay.box(lens.inset(-2 * unit), color, 3, outline=2)
            middle = square(*lens.centre, lens.width / _ACROSS / 2)
            overlay.box(middle.inset(-2 * unit), theme.BACKDROP, outline=1)
            overlay.box(middle.inset(-unit), theme.TEXT, outline=1)
            caption = Box(
                lens.left - 2 * unit, lens.bottom + 5 * unit, lens.width + 4 * unit, 24 * unit
            )
            overlay.box(caption, theme.PANEL, 6)
            overlay.box(caption, theme.LINE, 6, outline=1)
            if picture is not None:
                values = picture.read((*self.pixel, 1, 1))[0, 0, :3]
                overlay.text(", ".join(map(str, values)), *caption.centre, color, SMALL, "centre")

    def show(self, into: RenderPass, panes: Panes, layout: Layout) -> None:
        (x, y), (width, height), reach = self.pixel, layout.pane_size, _ACROSS // 2
        part = (
            (x - reach) / width,
            (y - reach) / height,
            (x + reach + 1) / width,
            (y + reach + 1) / height,
        )
        for picture, lens in zip(self.pictures, self.lenses, strict=True):
            if picture is not None:
                panes.show_part(into, picture, lens, part, layout.size)


def magnifier_at(
    pointer: tuple[float, float], layout: Layout, pictures: list[Canvas | None]
) -> Magnifier | None:
    pane = next((pane for pane in layout.panes if pane.contains(*pointer)), None)
    if pane is None:
        return None
    unit, viewport = layout.unit, layout.viewport
    side, gap, away = _ACROSS * round(_ZOOM * unit), round(10 * unit), 24 * unit
    width, height = 2 * side + gap, side + 32 * unit
    left = (
        pointer[0] + away
        if pointer[0] + away + width < viewport.right
        else pointer[0] - away - width
    )
    top = (
        pointer[1] + away
        if pointer[1] + away + height < viewport.bottom - _LABELS * unit
        else pointer[1] - away - height
    )
    first = Box(round(max(left, gap)), round(max(top, viewport.top + gap)), side, side)
    pixel = int(pointer[0] - pane.left), int(pane.height) - 1 - int(pointer[1] - pane.top)
    return Magnifier(pictures, (first, first._replace(left=first.right + gap)), pixel)
