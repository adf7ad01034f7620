"""Input against the window's state, with a clock of our own."""

import es_lighting as es
from es_lighting.device.windows.events import Key
from es_lighting.formats.scenes.storage import SceneSource
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.viewer.app import first_state
from es_lighting.viewer.drawing.overlay import Overlay
from es_lighting.viewer.drawing.widgets.header import draw_header
from es_lighting.viewer.drawing.widgets.lights import draw_lights
from es_lighting.viewer.drawing.widgets.sliders import draw_sliders
from es_lighting.viewer.drawing.widgets.switches import draw_switches
from es_lighting.viewer.drawing.widgets.timeline import draw_timeline
from es_lighting.viewer.drawing.widgets.ui import Ui
from es_lighting.viewer.input.controls import Controls
from es_lighting.viewer.layout import lay_out
from es_lighting.viewer.state.sliders import refresh_sliders


class User:
    def __init__(self, resources, name, size=(1280, 720)):
        source = name if isinstance(name, es.Scene) else SceneSource(name)
        self.state = first_state(source, None, (), ())
        self.session, self.scene = self.state.session, self.state.session.scene
        self.controls, self.now, self.scene_renderer = (
            Controls(self.state),
            1.0,
            SceneRenderer(resources),
        )
        self.picture()
        self.session.update_from(self.scene_renderer.builder)
        refresh_sliders(self.session)
        self.layout = lay_out(size, 1, split=True, timeline=self.session.has_timeline)
        self.hotspots, overlay = [], Overlay(resources)
        overlay.begin(self.layout.unit)
        for draw in (draw_header, draw_timeline, draw_switches, draw_sliders):
            draw(Ui(overlay, self.state, self.layout, self.hotspots))
        if source is name:
            self.scene_renderer.build(self.scene, self.layout.pane_size)
            ui = Ui(overlay, self.state, self.layout, self.hotspots)
            draw_lights(ui, self.scene_renderer.builder.view, [])

    def picture(self):
        return self.scene_renderer.draw(self.session.switched(self.scene), (160, 90)).read()

    def slider(self, label):
        return self.session.sliders[self.labels.index(label)]

    def do(self, *events):
        for event in events:
            self.controls.handle(event, self.now, self.layout, self.hotspots)

    def press(self, name, seconds=0.0, rate=60, shift=False):
        self.do(Key(name, True, shift))
        for _ in range(round(seconds * rate)):
            self.now += 1 / rate
            self.controls.advance(self.now)
        self.do(Key(name, False, shift))

    @property
    def labels(self):
        return [slider.label for slider in self.session.sliders]
