"""The two sides' pictures, and putting them on the window."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from es_lighting.analysis.measure.difference import heat_colors
from es_lighting.errors import InputError
from es_lighting.gles.buffers import VertexArray
from es_lighting.gles.framebuffers import Canvas
from es_lighting.gles.objects import Owned
from es_lighting.gles.passes import DrawState, RenderPass
from es_lighting.gles.programs import Program
from es_lighting.gles.textures import Size, Texture, Texture2D
from es_lighting.renderer.builder import FrameBuilder, Options
from es_lighting.renderer.glsl import program_text
from es_lighting.renderer.play.resources import Resources
from es_lighting.renderer.renderer import DEFAULT_SIZE
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.scene.types import Scene
from es_lighting.viewer.layout import Box, Layout
from es_lighting.viewer.state.session import Session
from es_lighting.viewer.state.viewer_state import ViewerState, ViewMode

if TYPE_CHECKING:
    from es_lighting.renderer.bounce.job import RadiosityJob

_WHOLE = (0.0, 0.0, 1.0, 1.0)


class Panes(Owned):
    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self.scene_renderers = SceneRenderer(resources), SceneRenderer(resources)
        self._drawn_from: list[object] = [None, None]  # what each side's picture was made from
        self._failures: dict[int, tuple[object, InputError]] = {}
        self._plain: dict[int, tuple[object, Canvas]] = {}  # with what each was made from
        self._largest_texture = resources.context.device.max_texture_size
        self._texts = [
            program_text("passes/pane.vert", f"passes/{n}.frag") for n in ("copy", "heat")
        ]
        self._copy, self._heat = map(resources.program, self._texts)
        self._quad = VertexArray(self, {})
        self._ramp = Texture2D(self, (256, 1), channels=3)
        self._ramp.write(np.ascontiguousarray(heat_colors()[None]))

    def paint(self, state: ViewerState, layout: Layout) -> dict[int, InputError]:
        """Bring the pictures that show up to date. A side that fails keeps its last picture."""
        inputs = (
            state.revision,
            layout.size,
            layout.pane_size,
            state.wireframe,
            state.shading_overlay,
        )
        options = Options(wireframe=state.wireframe, shading_overlay=state.shading_overlay)
        sides = (0, 1) if state.magnifier or state.session.pin else state.sides_shown
        for side in sides:
            if self._drawn_from[side] != inputs and self._failures.get(side, (None,))[0] != inputs:
                self._failures.pop(side, None)
                try:
                    self.draw_side(side, state, layout, options)
                except InputError as error:
                    self._failures[side] = inputs, error
                else:
                    self._drawn_from[side] = inputs
        return {side: self._failures[side][1] for side in sides if side in self._failures}

    def paint_both(self, state: ViewerState, layout: Layout) -> None:
        """Also a side that does not show."""
        for side in {0, 1}.difference(state.sides_shown):
            self.draw_side(side, state, layout, Options())

    def draw_side(self, side: int, state: ViewerState, layout: Layout, options: Options) -> Canvas:
        self._drawn_from[side] = None
        scene, options = _as_drawn(state, state.session, side, options)
        return self.scene_renderers[side].draw(scene, layout.pane_size, options)

    @contextmanager
    def undecorated(self, state: ViewerState, layout: Layout) -> Iterator[None]:
        """Within it, the renderers' canvases are as painted, but without wireframe or stripes."""
        shown = [scene_renderer.canvas for scene_renderer in self.scene_renderers]
        try:
            for side, canvas in enumerate(shown):
                if canvas is not None and (state.wireframe or state.shading_overlay):
                    self._draw_plain(side, state, layout)
            yield
        finally:
            for scene_renderer, canvas in zip(self.scene_renderers, shown, strict=True):
                scene_renderer.canvas = canvas

    def _draw_plain(self, side: int, state: ViewerState, layout: Layout) -> None:
        scene_renderer, inputs = self.scene_renderers[side], (state.revision, layout.pane_size)
        made_from, scene_renderer.canvas = self._plain.get(side, (None, None))
        if made_from != inputs:
            scene, options = _as_drawn(state, state.session, side, Options())
            self._plain[side] = inputs, scene_renderer.draw(scene, layout.pane_size, options)

    def prepare(self, state: ViewerState, session: Session) -> object:
        """Arrange a session's first picture, and start to decode its maps. Safe on any thread."""
        builder = FrameBuilder(self._largest_texture, notify=lambda _: None)
        with suppress(InputError):  # drawing reports it
            scene, options = _as_drawn(state, session, 1, Options(single_frame=True))
            return builder, builder.build(scene, DEFAULT_SIZE, options)
        return None

    def prewarm_one(self, state: ViewerState, layout: Layout) -> bool:
        """Compile one program that a side needs. Returns whether there was one."""
        for side in state.sides_shown:
            scene, options = _as_drawn(state, state.session, side, Options())
            scene_renderer = self.scene_renderers[side]
            if scene_renderer.prewarm_next(scene_renderer.build(scene, layout.pane_size, options)):
                return True
        return False

    def pending_bounce_job(self, state: ViewerState) -> "RadiosityJob | None":
        """The radiosity job that a visible side is waiting for, if any."""
        each = (self.scene_renderers[side].builder.bounced_light for side in state.sides_shown)
        return next((light.unfinished for light in each if light and light.unfinished), None)

    def primary_renderer(self, state: ViewerState) -> SceneRenderer:
        """The renderer of a side that shows: the left, unless the right is alone."""
        return self.scene_renderers[state.mode is ViewMode.RIGHT]

    def invalidate(self) -> None:
        self._drawn_from, self._failures = [None, None], {}
        for scene_renderer in self.scene_renderers:
            scene_renderer.invalidate()

    def show(self, into: RenderPass, state: ViewerState, layout: Layout) -> None:
        viewport = layout.viewport
        left, right = (scene_renderer.canvas for scene_renderer in self.scene_renderers)
        if state.mode is ViewMode.HEAT and left and right and left.size == right.size:
            textures: list[Texture] = [left.texture, right.texture, self._ramp]
            self._draw(
                into, self._heat, textures, _fitted(left.size, viewport), _WHOLE, layout.size
            )
            return
        line = float(round(state.wipe * viewport.width))
        wiped = (0.0, line), (line, viewport.right)
        for side in state.sides_shown:
            if canvas := self.scene_renderers[side].canvas:
                whole = _fitted(canvas.size, layout.panes[side])
                start, end = wiped[side] if state.mode is ViewMode.WIPE else (0, viewport.right)
                start, end = max(start, whole.left), min(end, whole.right)
                low, high = ((x - whole.left) / whole.width for x in (start, end))
                place = whole._replace(left=start, width=max(end - start, 0))
                self.show_part(into, canvas, place, (low, 0, high, 1), layout.size)

    def show_part(
        self, into: RenderPass, picture: Canvas, place: Box, part: tuple[float, ...], size: Size
    ) -> None:
        """`part` is (left, bottom, right, top) of the picture, from 0 to 1."""
        self._draw(into, self._copy, [picture.texture], place, part, size)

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


def _as_drawn(
    state: ViewerState, session: Session, side: int, options: Options
) -> tuple[Scene, Options]:
    return session.switched(state.sides[side].scene(session.scene)), replace(
        options,
        shading=state.sides[side].shading,
        # Alone in the window, a scene's own camera shows what it does in a picture of that size.
        hold_aspect=session.hold_aspect if state.controls or session.fitted else None,
        normal_maps="normal maps" not in session.switched_off,
        bounced_alone=session.bounced_alone,
        blocking=False,
    )


def _fitted(size: Size, pane: Box) -> Box:
    """The pane itself, unless the picture is an old one that cannot be drawn again."""
    scale = min(pane.width / size[0], pane.height / size[1])
    width, height = size[0] * scale, size[1] * scale
    return Box(pane.centre[0] - width / 2, pane.centre[1] - height / 2, width, height)
