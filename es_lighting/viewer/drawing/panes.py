"""The two sides' pictures, and putting them on the window."""

from dataclasses import replace

import numpy as np

from es_lighting.gles.buffers import VertexArray
from es_lighting.gles.framebuffers import Canvas
from es_lighting.gles.objects import Owned
from es_lighting.gles.passes import DrawState, RenderPass
from es_lighting.gles.programs import Program
from es_lighting.gles.textures import Size, Texture, Texture2D
from es_lighting.lab.measure.difference import heat_colors
from es_lighting.renderer.builder import Options
from es_lighting.renderer.glsl import program_text
from es_lighting.renderer.painter import Painter
from es_lighting.renderer.play.resources import Resources
from es_lighting.viewer.layout import Box, Layout
from es_lighting.viewer.state.viewer_state import ViewerState, ViewMode

_WHOLE = (0.0, 0.0, 1.0, 1.0)


class Panes(Owned):
    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self.painters = Painter(resources), Painter(resources)
        self._holds: list[object] = [None, None]  # what each side's picture was made from
        self._texts = [
            program_text("passes/pane.vert", f"passes/{n}.frag") for n in ("copy", "heat")
        ]
        self._copy, self._heat = map(resources.program, self._texts)
        self._quad = VertexArray(self, {})
        self._ramp = Texture2D(self, (256, 1), channels=3)
        self._ramp.write(np.ascontiguousarray(heat_colors()[None]))

    def paint(self, state: ViewerState, layout: Layout, seconds: float) -> None:
        """Bring the pictures that show up to date."""
        alone = {ViewMode.LEFT: [0], ViewMode.RIGHT: [1]}
        inputs = state.revision, layout.size, layout.pane_size, state.wireframe, state.tints
        for side in [0, 1] if state.magnifier else alone.get(state.mode, [0, 1]):
            if self._holds[side] != inputs:
                options = Options(seconds=seconds, wireframe=state.wireframe, tints=state.tints)
                self.draw_side(side, state, layout, options)
                self._holds[side] = inputs

    def draw_side(self, side: int, state: ViewerState, layout: Layout, options: Options) -> Canvas:
        session, chosen = state.session, state.sides[side]
        self._holds[side] = None
        aspect = (
            1.0 if session.original.camera.position is None else layout.size[0] / layout.size[1]
        )
        options = replace(
            options,
            shading=chosen.shading,
            hold_aspect=aspect,
            normal_maps="normal maps" not in session.switched_off,
        )
        scene = session.switched(chosen.scene(session.scene))
        return self.painters[side].draw(scene, layout.pane_size, options)

    def leading(self, state: ViewerState) -> Painter:
        """The painter of a side that shows: the left, unless the right is alone."""
        return self.painters[state.mode is ViewMode.RIGHT]

    def forget(self) -> None:
        self._holds = [None, None]
        for painter in self.painters:
            painter.forget()

    def show(self, into: RenderPass, state: ViewerState, layout: Layout) -> None:
        stage, size = layout.stage, layout.size
        if state.mode is ViewMode.SPLIT:
            for side in (0, 1):
                self.show_part(into, side, layout.panes[side], _WHOLE, size)
        elif state.mode is ViewMode.WIPE:
            line = round(state.wipe * stage.width)
            cut = line / stage.width
            self.show_part(into, 0, stage._replace(width=line), (0, 0, cut, 1), size)
            rest = stage._replace(left=line, width=stage.width - line)
            self.show_part(into, 1, rest, (cut, 0, 1, 1), size)
        elif state.mode is not ViewMode.HEAT:
            self.show_part(into, int(state.mode is ViewMode.RIGHT), stage, _WHOLE, size)
        elif (left := self.painters[0].canvas) and (right := self.painters[1].canvas):
            self._draw(
                into, self._heat, [left.texture, right.texture, self._ramp], stage, _WHOLE, size
            )

    def show_part(
        self, into: RenderPass, side: int, place: Box, part: tuple[float, ...], size: Size
    ) -> None:
        """`part` is (left, bottom, right, top) of the side's picture, from 0 to 1."""
        if canvas := self.painters[side].canvas:
            self._draw(into, self._copy, [canvas.texture], place, part, size)

    def _draw(
        self,
        into: RenderPass,
        program: Program,
        textures: list[Texture],
        place: Box,
        part: tuple[float, ...],
        size: Size,
    ) -> None:
        left, right = (2 * x / size[0] - 1 for x in (place.left, place.right))
        bottom, top = (1 - 2 * y / size[1] for y in (place.bottom, place.top))
        into.use(program, DrawState(depth_test=False), textures)
        program.set({"uPlace": (left, bottom, right, top), "uPart": part, "sOther": 1, "sRamp": 2})
        self._quad.draw()
