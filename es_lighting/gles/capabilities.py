"""What the current context's device is, and what it can take."""

import re
from ctypes import c_int32
from dataclasses import dataclass

from es_lighting.gles.api import gl
from es_lighting.gles.desktop_glsl import EXTENSIONS

SOFTWARE = re.compile("llvmpipe|softpipe|swrast|swiftshader|basic render|software", re.IGNORECASE)


@dataclass(frozen=True)
class Device:
    renderer: str
    version: str
    software: bool
    max_texture_size: int
    max_target_size: int
    """The largest side of a framebuffer that can be drawn to."""
    max_samples: int
    mediump_is_16_bit: bool
    """As the driver declares it; some that do still compute in 32 bits."""
    vendor: str
    max_vertex_uniform_vectors: int
    max_fragment_uniform_vectors: int
    max_varying_vectors: int
    max_texture_units: int
    max_uniform_block_size: int
    uniform_block_alignment: int
    extensions: frozenset[str]

    @property
    def takes_desktop_glsl(self) -> bool:
        is_es31 = re.search(r"OpenGL ES 3\.[1-9]", self.version)
        return bool(is_es31) and self.extensions.issuperset(EXTENSIONS)


def is_software(renderer: str) -> bool:
    return bool(SOFTWARE.search(renderer))


def describe_current() -> Device:
    renderer = _text(gl.GL_RENDERER)
    texture_size = _limit(gl.GL_MAX_TEXTURE_SIZE)
    viewport = (c_int32 * 2)()
    gl.glGetIntegerv(gl.GL_MAX_VIEWPORT_DIMS, viewport)
    exponents, mantissa_bits = (c_int32 * 2)(), (c_int32 * 1)()
    gl.glGetShaderPrecisionFormat(
        gl.GL_FRAGMENT_SHADER, gl.GL_MEDIUM_FLOAT, exponents, mantissa_bits
    )
    return Device(
        renderer=renderer,
        version=_text(gl.GL_VERSION),
        software=is_software(renderer),
        max_texture_size=texture_size,
        max_target_size=min(texture_size, _limit(gl.GL_MAX_RENDERBUFFER_SIZE), *viewport),
        max_samples=_limit(gl.GL_MAX_SAMPLES),
        mediump_is_16_bit=mantissa_bits[0] <= 11,
        vendor=_text(gl.GL_VENDOR),
        max_vertex_uniform_vectors=_limit(gl.GL_MAX_VERTEX_UNIFORM_VECTORS),
        max_fragment_uniform_vectors=_limit(gl.GL_MAX_FRAGMENT_UNIFORM_VECTORS),
        max_varying_vectors=_limit(gl.GL_MAX_VARYING_VECTORS),
        max_texture_units=_limit(gl.GL_MAX_TEXTURE_IMAGE_UNITS),
        max_uniform_block_size=_limit(gl.GL_MAX_UNIFORM_BLOCK_SIZE),
        uniform_block_alignment=_limit(gl.GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT),
        extensions=frozenset(_text(gl.GL_EXTENSIONS).split()),
    )


def _text(name: int) -> str:
    return bytes(gl.glGetString(name) or b"").decode(errors="replace")


def _limit(name: int) -> int:
    value = (c_int32 * 1)()
    gl.glGetIntegerv(name, value)
    return int(value[0])
