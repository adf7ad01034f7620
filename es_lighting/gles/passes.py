"""One pass over a framebuffer: the state it draws with, and nothing left over from before."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from es_lighting.gles.api import gl
from es_lighting.gles.programs import Program
from es_lighting.gles.textures import Texture


class DrawState(NamedTuple):
    """All the fixed-function state that a draw depends on."""

    depth_test: bool = True
    depth_write: bool = True
    cull: Literal["back", "front"] | None = "back"
    clockwise: bool = False
    blend: bool = False  # of premultiplied colours
    write: Literal["rgba", "rgb", "a"] = "rgba"
    depth_offset: float = 0.0  # glPolygonOffset's slope factor


class RenderPass:
    """Remembers what it has set, so that neighbouring draws pay only for their differences."""

    def __init__(self) -> None:
        self._state: DrawState | None = None
        self._program: Program | None = None
        self._textures: dict[int, Texture] = {}
        gl.glDisable(gl.GL_DITHER)  # on by default, and some GPUs then alter 8-bit values

    def use(self, program: Program, state: DrawState, textures: Sequence[Texture] = ()) -> None:
        """`textures` go to units 0, 1, 2..."""
        if program is not self._program:
            self._program = program
            program.use()
        self.apply(state)
        for unit, texture in enumerate(textures):
            if self._textures.get(unit) is not texture:
                self._textures[unit] = texture
                texture.bind(unit)

    def apply(self, state: DrawState) -> None:
        before, self._state = self._state, state
        if state is before or state == before:
            return
        if before is None or state.depth_test != before.depth_test:
            _set_enabled(gl.GL_DEPTH_TEST, state.depth_test)
        if before is None or state.depth_write != before.depth_write:
            gl.glDepthMask(state.depth_write)
        if before is None or state.cull != before.cull:
            _set_enabled(gl.GL_CULL_FACE, state.cull is not None)
            gl.glCullFace(gl.GL_FRONT if state.cull == "front" else gl.GL_BACK)
        if before is None or state.clockwise != before.clockwise:
            gl.glFrontFace(gl.GL_CW if state.clockwise else gl.GL_CCW)
        if before is None or state.blend != before.blend:
            _set_enabled(gl.GL_BLEND, state.blend)
            if state.blend:
                gl.glBlendFunc(gl.GL_ONE, gl.GL_ONE_MINUS_SRC_ALPHA)
        if before is None or state.write != before.write:
            gl.glColorMask(*(channel in state.write for channel in "rgba"))
        if before is None or state.depth_offset != before.depth_offset:
            _set_enabled(gl.GL_POLYGON_OFFSET_FILL, state.depth_offset != 0)
            if state.depth_offset:
                gl.glPolygonOffset(state.depth_offset, 4.0)


def finish() -> None:
    """Wait until the GPU has done all it was given."""
    gl.glFinish()


def _set_enabled(capability: int, on: bool) -> None:
    (gl.glEnable if on else gl.glDisable)(capability)
