"""The GL objects of one context, each alive for as long as the data that it was made from."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar
from weakref import ref

from es_lighting.device.context import Context, headless_context
from es_lighting.errors import notice
from es_lighting.gles.buffers import Attribute, Buffer, IndexBuffer, UniformBuffer, VertexArray
from es_lighting.gles.feedback import Feedback
from es_lighting.gles.framebuffers import Framebuffer
from es_lighting.gles.objects import Owned
from es_lighting.gles.programs import Program
from es_lighting.gles.textures import DataLayers, DepthLayers, Texture, texture_of
from es_lighting.renderer.frame import (
    AnyTexture,
    BufferData,
    DataTexture,
    DepthMaps,
    ProgramText,
    Vertices,
)
from es_lighting.renderer.play.prewarming import Prewarmer

T = TypeVar("T")
_LARGE_BLOCK = 16 * 2**20


class Upload:
    """A buffer, and the array that it now holds."""

    def __init__(self, owner: Owned, data: BufferData, kind: type[Buffer]) -> None:
        self.buffer = kind(owner, None if data.capacity else data.array)
        self.buffer.reserve(data.capacity)
        self._array = None if data.capacity else data.array

    def sync(self, data: BufferData) -> None:
        if data.array is not self._array and data.array.size:
            self._array = data.array
            self.buffer.write(data.array)


class DataUpload:
    """A data texture, and the array that it now holds."""

    def __init__(self, owner: Owned, data: DataTexture) -> None:
        self.texture = DataLayers(owner, len(data.array))
        self._array: object = None

    def sync(self, data: DataTexture) -> Texture:
        if data.array is not self._array:
            self._array = data.array
            self.texture.write(data.array)
        return self.texture


class Resources(Owned):
    def __init__(self, context: Context) -> None:
        super().__init__(None)
        self.context = context
        self._made: dict[ref[Any], tuple[Owned, Any]] = {}
        # Data can die at any time and on any thread, but GL objects only in their context.
        self._dead: list[ref[Any]] = []
        self._notified: set[str] = set()
        self.prewarmer = Prewarmer(context.device)
        if context.device.software:
            # It takes megabytes for each frame's triangles. glibc hands those back to the system
            # and faults them in again, every frame, until it has once seen a block this large.
            bytes(_LARGE_BLOCK)

    def program(self, text: ProgramText) -> Program:
        def make(owner: Owned) -> Program:
            es31 = self.context.device.takes_desktop_glsl
            return Program(owner, text.vertex, text.fragment, text.captured, may_use_es31=es31)

        return self._get_or_create(text, make)

    def upload(self, data: BufferData, kind: type[Buffer] = Buffer) -> Upload:
        return self._get_or_create(data, lambda owner: Upload(owner, data, kind))

    def attach_block(self, data: BufferData) -> None:
        upload = self.upload(data, UniformBuffer)
        upload.sync(data)
        assert isinstance(upload.buffer, UniformBuffer)
        upload.buffer.attach()

    def vertex_array(self, vertices: Vertices, program: Program) -> VertexArray:
        owner, arrays = self._get_or_create(
            vertices, lambda owner: (owner, dict[object, VertexArray]())
        )
        if (key := tuple(program.attributes.items())) not in arrays:
            attributes = {
                program.attributes[name]: Attribute(self.upload(each.buffer).buffer, *each[1:])
                for name, each in vertices.attributes.items()
                if name in program.attributes
            }
            arrays[key] = VertexArray(owner, attributes, self._indices(vertices.indices))
        return arrays[key]

    def feedback(self, output: BufferData) -> Feedback:
        upload = self.upload(output)
        return self._get_or_create(upload, lambda owner: Feedback(owner, upload.buffer))

    def texture(self, data: AnyTexture) -> Texture:
        if isinstance(data, DataTexture):
            return self._get_or_create(data, lambda owner: DataUpload(owner, data)).sync(data)
        if isinstance(data, DepthMaps):
            return self._depth(data)[0]
        return self._get_or_create(
            data, lambda owner: texture_of(owner, data.levels(), data.sampling, srgb=data.srgb)
        )

    def layer(self, maps: DepthMaps, number: int) -> Framebuffer:
        return self._depth(maps)[1][number]

    def free_unused(self) -> None:
        while self._dead:
            self._made.pop(self._dead.pop())[0].close()

    def notify_once(self, message: str) -> None:
        if message not in self._notified:
            self._notified.add(message)
            notice(message)

    def close(self) -> None:
        if not self.closed:
            with self.context.current():
                super().close()
            self._made.clear()

    def _indices(self, data: BufferData | None) -> IndexBuffer | None:
        if data is None:
            return None
        return self._get_or_create(data, lambda owner: IndexBuffer(owner, data.array))

    def _depth(self, maps: DepthMaps) -> tuple[DepthLayers, list[Framebuffer]]:
        def make(owner: Owned) -> tuple[DepthLayers, list[Framebuffer]]:
            texture = DepthLayers(owner, maps.side, maps.layers)
            return texture, [Framebuffer(owner, depth=(texture, at)) for at in range(maps.layers)]

        return self._get_or_create(maps, make)

    def _get_or_create(self, data: object, make: Callable[[Owned], T]) -> T:
        """What is made must not refer to `data`, or neither would ever be freed."""
        if (entry := self._made.get(ref(data))) is None:
            owner = Owned(self)
            try:
                entry = owner, make(owner)
                self.context.check()
            except BaseException:
                owner.close()
                raise
            self._made[ref(data, self._dead.append)] = entry
        made: T = entry[1]
        return made


@contextmanager
def headless_resources() -> Iterator[Resources]:
    """Resources in a new context with no window, which is current inside the block."""
    context = headless_context()
    try:
        with context.current(), Resources(context) as resources:
            yield resources
    finally:
        context.close()
