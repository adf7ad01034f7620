"""A frame as plain data: passes of draws. Making one needs no context.

Everything here is told apart by identity, and what has not changed is the very same object from
frame to frame. That is how a reader knows what it need not do again.
"""

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar
from weakref import WeakValueDictionary

from numpy.typing import NDArray

from es_lighting.gles.passes import DrawState
from es_lighting.gles.textures import Sampling, Size
from es_lighting.source import Source, text_of

if TYPE_CHECKING:  # a frame is also played where a scene's libraries are not installed
    from es_lighting.scene.picture import Picture

T = TypeVar("T")

Uniforms = Mapping[str, Any]  # numbers, tuples and arrays; matrices go by columns


@dataclass(frozen=True, eq=False)
class ProgramText:
    vertex: Source
    fragment: Source
    captured: tuple[str, ...] = ()  # the outputs that transform feedback keeps

    @cached_property
    def capturing_position(self) -> "ProgramText":
        return ProgramText(self.vertex, self.fragment, ("gl_Position",))

    @cached_property
    def words(self) -> frozenset[str]:
        """Of its code. An input that is not among these need not be supplied."""
        code = re.sub(r"//.*|(?s:/\*.*?\*/)", " ", text_of(self.vertex + self.fragment))
        return frozenset(re.findall(r"\w+", code))


@dataclass(eq=False)
class BufferData:
    """It changes in place, so a frame holds only until the next is built."""

    array: NDArray[Any]  # replaced whole, never edited; empty if a FeedbackPass fills it
    capacity: int = 0  # in bytes, for a buffer that will change; 0 for a fixed one


@dataclass(frozen=True, eq=False)
class TextureData:
    # A call, so that pixels need not stay in memory once a GPU has them. Each mipmap is RGBA
    # rows, bottom first, of bytes or 16-bit floats; for a cube, six of those.
    levels: Callable[[], Sequence[NDArray[Any]]]
    sampling: Sampling
    srgb: bool = False
    pictures: tuple["Picture", ...] = ()  # what it came from; a second one's red is its alpha


@dataclass(eq=False)
class DataTexture:
    """Numbers for a shader to fetch by index. Like a buffer, it changes in place."""

    array: NDArray[Any]  # (texels, 4) of float32; replaced whole, by one as long


@dataclass(frozen=True, eq=False)
class DepthMaps:
    """Square layers that passes draw to, and later draws compare against."""

    side: int
    layers: int


AnyTexture = TextureData | DataTexture | DepthMaps


class VertexInput(NamedTuple):
    """Where an attribute lies in a buffer. All sizes count floats."""

    buffer: BufferData
    size: int
    offset: int = 0
    stride: int = 0
    per_instance: bool = False


@dataclass(frozen=True, eq=False)
class Vertices:
    attributes: Mapping[str, VertexInput]
    indices: BufferData | None  # rows of three, or of two for lines; None for a strip of four


class DynamicInputs(NamedTuple):
    """What a draw's own uniforms mean, for a reader that moves the camera or the lights itself."""

    model: NDArray[Any]  # the model matrix, in a world that is the scene's less `origin`
    origin: NDArray[Any]
    names: Mapping[str, tuple[str, ...]]  # the table's, for each uniform or each of its elements


@dataclass(frozen=True, eq=False)
class Draw:
    program: ProgramText
    vertices: Vertices
    instances: int = 1
    state: DrawState = field(default_factory=DrawState)
    uniforms: Uniforms = field(default_factory=dict)  # these override the pass's
    textures: Mapping[str, AnyTexture] = field(default_factory=dict)  # by sampler
    centre: tuple[float, ...] | None = None  # of a blended draw; these come last, far to near
    dynamic: DynamicInputs | None = None


@dataclass(frozen=True, eq=False)
class Pass:
    draws: tuple[Draw, ...]
    uniforms: Uniforms
    block: BufferData | None = None  # the one uniform block
    target: tuple[DepthMaps, int] | None = None  # a layer; None for the picture


@dataclass(frozen=True, eq=False)
class FeedbackPass:
    """Runs a vertex shader alone, and keeps its outputs for later draws to read."""

    draw: Draw
    vertices: int  # of each instance
    output: BufferData


@dataclass(frozen=True, eq=False)
class Frame:
    size: Size
    samples: int
    background: tuple[float, float, float]
    passes: tuple[Pass, ...]  # each clears its target first; the last draws the picture
    prewarm: tuple[Draw, ...] = ()  # not drawn: their programs are compiled before they are needed
    feedback: tuple[FeedbackPass, ...] = ()  # these come first, and deform meshes


_shared: WeakValueDictionary[Hashable, Any] = WeakValueDictionary()


def shared(key: Hashable, make: Callable[[], T]) -> T:
    """One object for each key while anything uses it, so that two panes upload a mesh once."""
    value: T | None = _shared.get(key)
    if value is None:
        value = _shared[key] = make()
    return value
