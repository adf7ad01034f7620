"""One picture of the window: the panes, and all that lies over them."""

from typing import TYPE_CHECKING

from PIL import Image

from es_lighting.analysis import theme
from es_lighting.gles.framebuffers import begin_pass, read_pixels
from es_lighting.renderer.play.resources import Resources
from es_lighting.viewer.drawing.meter import Meter
from es_lighting.viewer.drawing.overlay import Overlay
from es_lighting.viewer.drawing.panes import Panes
from es_lighting.viewer.drawing.widgets.divider import draw_divider
from es_lighting.viewer.drawing.widgets.header import draw_header
from es_lighting.viewer.drawing.widgets.labels import draw_labels
from es_lighting.viewer.drawing.widgets.lights import draw_lights
from es_lighting.viewer.drawing.widgets.magnifier import magnifier_at
from es_lighting.viewer.drawing.widgets.popups import draw_popups
from es_lighting.viewer.drawing.widgets.sliders import draw_sliders
from es_lighting.viewer.drawing.widgets.switches import draw_switches
from es_lighting.viewer.drawing.widgets.timeline import draw_timeline
from es_lighting.viewer.drawing.widgets.ui import Ui
from es_lighting.viewer.layout import Box, Hotspot, Layout
from es_lighting.viewer.state.viewer_state import ViewerState

if TYPE_CHECKING:
    from es_lighting.viewer.drawing.explain.pin_view import PinView

_WINDOW = 0  # GL's name for its framebuffer


class Screen:
    def __init__(self, resources: Resources) -> None:
        self.panes = Panes(resources)
        self.meter = Meter(self.panes)
        self.hotspots: list[Hotspot] = []
        self._overlay = Overlay(resources)
        self._pin_view: PinView | None = None

    def compose(self, state: ViewerState, layout: Layout, *, moving: bool) -> None:
        """From the panes as they were last painted."""
        overlay, panes = self._overlay, self.panes
        overlay.begin(layout.unit)
        ui = Ui(overlay, state, layout)
        self.hotspots = ui.hotspots
        scene_renderer = panes.primary_renderer(state)
        draw_divider(ui)
        has_picture = scene_renderer.canvas and not (state.loading_is_slow or state.paint_failed)
        covered = self._draw_pin(ui) if has_picture else []
        if layout.header.height:
            covered += draw_labels(ui, self.meter)
            if has_picture:
                draw_lights(ui, scene_renderer.builder.view, covered)
            draw_header(ui)
            draw_timeline(ui)
            draw_switches(ui)
            draw_sliders(ui)
        overlay.begin_upper_layer()
        # It reads pixels back, which would slow a drag.
        wanted = state.magnifier and not (moving or state.help or state.errors)
        magnifier = None
        if wanted and state.pointer:
            with panes.undecorated(state, layout):
                pictures = [each.canvas for each in panes.scene_renderers]
            magnifier = magnifier_at(state.pointer, layout, pictures)
        if magnifier:
            magnifier.annotate(overlay)
        if state.controls:
            draw_popups(ui)
        overlay.upload()

        into = begin_pass(_WINDOW, layout.size, theme.to_floats(theme.PANEL))
        if not state.loading_is_slow:  # during a slow load, the panes' pictures are incomplete
            panes.show(into, state, layout)
        overlay.draw(into, layout.size, upper=False)
        if magnifier:
            magnifier.show(into, panes, layout)
        overlay.draw(into, layout.size, upper=True)

    def _draw_pin(self, ui: Ui) -> list[Box]:
        if (position := ui.state.session.pin) is None:
            return []
        if self._pin_view is None:
            from es_lighting.viewer.drawing.explain.pin_view import PinView

            self._pin_view = PinView(self.panes)
        return self._pin_view.draw(ui, position)

    def picture(self, layout: Layout) -> Image.Image:
        """What `compose` has just drawn."""
        return Image.fromarray(read_pixels(_WINDOW, (0, 0, *layout.size))[..., :3])
