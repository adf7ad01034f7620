"""Drawing in someone else's context: their GL state is saved, and restored afterwards."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from es_lighting.gles.api import gl
from es_lighting.gles.passes import RenderPass

_TEXTURE_UNITS = 16
_CAPABILITIES = (
    "BLEND CULL_FACE DEPTH_TEST DITHER POLYGON_OFFSET_FILL RASTERIZER_DISCARD "
    "SAMPLE_ALPHA_TO_COVERAGE SAMPLE_COVERAGE SCISSOR_TEST STENCIL_TEST"
)
_PIXEL_STORE = {
    "PACK_ALIGNMENT": 4,
    "UNPACK_ALIGNMENT": 4,
    **{
        f"{direction}_{name}": 0
        for direction in ("PACK", "UNPACK")
        for name in ("ROW_LENGTH", "SKIP_ROWS", "SKIP_PIXELS")
    },
}


@dataclass(frozen=True)
class CallerTarget:
    """The framebuffer and viewport that the caller had bound."""

    framebuffer: int
    viewport: tuple[int, ...]

    def begin_pass(self, viewport: tuple[int, ...]) -> RenderPass:
        gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, self.framebuffer)
        gl.glViewport(*viewport)
        return RenderPass()


@contextmanager
def borrowed_state() -> Iterator[CallerTarget]:
    """Inside, whatever state this package leaves unset has its GL default."""
    with ExitStack() as undo:
        for name in _CAPABILITIES.split():
            capability = getattr(gl, f"GL_{name}")
            undo.callback(gl.glEnable if gl.glIsEnabled(capability) else gl.glDisable, capability)
            gl.glDisable(capability)
        for name, default in _PIXEL_STORE.items():
            undo.callback(gl.glPixelStorei, getattr(gl, f"GL_{name}"), *_get(name))
            gl.glPixelStorei(getattr(gl, f"GL_{name}"), default)
        _save_settings(undo)
        _save_bindings(undo)
        yield CallerTarget(_get("DRAW_FRAMEBUFFER_BINDING")[0], tuple(_get("VIEWPORT", 4)))


def _save_settings(undo: ExitStack) -> None:
    blend = (f"BLEND_{end}_{part}" for part in ("RGB", "ALPHA") for end in ("SRC", "DST"))
    for setter, values, default in (
        (gl.glViewport, _get("VIEWPORT", 4), None),
        (gl.glScissor, _get("SCISSOR_BOX", 4), None),
        (gl.glColorMask, _get("COLOR_WRITEMASK", 4), None),
        (gl.glFrontFace, _get("FRONT_FACE"), None),
        (gl.glUseProgram, _get("CURRENT_PROGRAM"), None),
        (gl.glBlendFuncSeparate, [_get(name)[0] for name in blend], None),
        (gl.glClearColor, _floats("COLOR_CLEAR_VALUE", 4), None),
        (
            gl.glPolygonOffset,
            _floats("POLYGON_OFFSET_FACTOR") + _floats("POLYGON_OFFSET_UNITS"),
            None,
        ),
        (gl.glClearDepthf, _floats("DEPTH_CLEAR_VALUE"), [1.0]),
        (gl.glDepthRangef, _floats("DEPTH_RANGE", 2), [0.0, 1.0]),
        (gl.glDepthMask, _get("DEPTH_WRITEMASK"), None),
        (gl.glDepthFunc, _get("DEPTH_FUNC"), [gl.GL_LESS]),
        (gl.glCullFace, _get("CULL_FACE_MODE"), None),
    ):
        undo.callback(setter, *values)
        if default is not None:
            setter(*default)


def _save_bindings(undo: ExitStack) -> None:
    undo.callback(gl.glBindVertexArray, *_get("VERTEX_ARRAY_BINDING"))
    undo.callback(gl.glBindRenderbuffer, gl.GL_RENDERBUFFER, *_get("RENDERBUFFER_BINDING"))
    for name in ("DRAW_FRAMEBUFFER", "READ_FRAMEBUFFER"):
        undo.callback(gl.glBindFramebuffer, getattr(gl, f"GL_{name}"), *_get(f"{name}_BINDING"))
    undo.callback(
        gl.glBindTransformFeedback, gl.GL_TRANSFORM_FEEDBACK, *_get("TRANSFORM_FEEDBACK_BINDING")
    )
    for name in ("ARRAY", "UNIFORM", "COPY_WRITE", "PIXEL_PACK", "PIXEL_UNPACK"):
        target = getattr(gl, f"GL_{name}_BUFFER")
        undo.callback(gl.glBindBuffer, target, *_get(f"{name}_BUFFER_BINDING"))
        gl.glBindBuffer(target, 0)
    buffer, start, size = (_first_block(name) for name in ("BINDING", "START", "SIZE"))
    if size:
        undo.callback(gl.glBindBufferRange, gl.GL_UNIFORM_BUFFER, 0, buffer, start, size)
    else:
        undo.callback(gl.glBindBufferBase, gl.GL_UNIFORM_BUFFER, 0, buffer)
    undo.callback(gl.glActiveTexture, *_get("ACTIVE_TEXTURE"))
    for unit in range(_TEXTURE_UNITS):
        gl.glActiveTexture(gl.GL_TEXTURE0 + unit)
        for kind in ("2D", "2D_ARRAY", "CUBE_MAP"):
            target = getattr(gl, f"GL_TEXTURE_{kind}")
            undo.callback(gl.glBindTexture, target, *_get(f"TEXTURE_BINDING_{kind}"))
        undo.callback(gl.glActiveTexture, gl.GL_TEXTURE0 + unit)
        if sampler := _get("SAMPLER_BINDING")[0]:
            undo.callback(gl.glBindSampler, unit, sampler)
            gl.glBindSampler(unit, 0)


def _get(name: str, count: int = 1) -> list[Any]:
    values = np.zeros(4, np.int32)
    gl.glGetIntegerv(getattr(gl, f"GL_{name}"), values)
    return list(values[:count].tolist())


def _floats(name: str, count: int = 1) -> list[Any]:
    values = np.zeros(4, np.float32)
    gl.glGetFloatv(getattr(gl, f"GL_{name}"), values)
    return list(values[:count].tolist())


def _first_block(name: str) -> int:
    values = np.zeros(4, np.int64)
    gl.glGetInteger64i_v(getattr(gl, f"GL_UNIFORM_BUFFER_{name}"), 0, values)
    return int(values[0])
