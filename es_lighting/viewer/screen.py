"""One picture of the window: the panes, and all that lies over them."""

from PIL import Image

from es_lighting.gles.framebuffers import begin_pass, read_pixels
from es_lighting.lab import theme
from es_lighting.renderer.resources import Resources
from es_lighting.viewer.cards import draw_cards
from es_lighting.viewer.controls import Spot
from es_lighting.viewer.hud import Bars
from es_lighting.viewer.layout import Layout
from es_lighting.viewer.magnifier import magnifier_at
from es_lighting.viewer.marks import draw_marks
from es_lighting.viewer.meter import Meter
from es_lighting.viewer.overlay import Overlay
from es_lighting.viewer.panes import Panes
from es_lighting.viewer.state import State

_WINDOW = 0  # GL's name for its framebuffer


class Screen:
    def __init__(self, resources: Resources) -> None:
        self.panes = Panes(resources)
        self.meter = Meter(self.panes)
        self.spots: list[Spot] = []
        self._overlay = Overlay(resources)

    def compose(self, state: State, layout: Layout, *, moving: bool) -> None:
        """From the panes as they were last painted."""
        pen, panes = self._overlay, self.panes
        self.spots = []
        pen.begin(layout.unit)
        painter = panes.leading(state)
        view = None if state.error or painter.canvas is None else painter.view
        draw_marks(pen, state, layout, self.meter, view, self.spots)
        Bars(pen, state, layout, self.spots).draw()
        # It reads pixels back, which would slow a drag.
        wanted = state.magnifier and not (moving or state.help or state.error)
        magnifier = magnifier_at(state.pointer, layout) if wanted and state.pointer else None
        if magnifier:
            magnifier.annotate(pen, panes)
        draw_cards(pen, state, layout, self.spots)
        pen.upload()

        red, green, blue = (channel / 255 for channel in theme.PANEL)
        into = begin_pass(_WINDOW, layout.size, (red, green, blue))
        panes.show(into, state, layout)
        if magnifier:
            magnifier.show(into, panes, layout)
        pen.draw(into, layout.size)

    def picture(self, layout: Layout) -> Image.Image:
        """What `compose` has just drawn."""
        return Image.fromarray(read_pixels(_WINDOW, (0, 0, *layout.size))[..., :3])
