"""The GL objects of one context, each alive for as long as the data that it was made from."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

from es_lighting.device.context import Context, headless_context
from es_lighting.errors import notice
from es_lighting.gles.buffers import (
    Attribute,
    Buffer,
    IndexBuffer,
    UniformBuffer,
    VertexArray,
    fits_16_bits,
)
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
from es_lighting.renderer.play.store import Reuse, Store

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
        self._store = Store(self, context.check)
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

        return self._store.get(text, make)

    def upload(self, data: BufferData, kind: type[Buffer] = Buffer) -> Upload:
        if found := self._store.find(data):
            return cast(Upload, found)
        reuse = Reuse[Upload]((kind.__name__, data.array.nbytes), lambda upload: upload.sync(data))
        return self._store.get(
            data, lambda owner: Upload(owner, data, kind), None if data.capacity else reuse
        )

    def attach_block(self, data: BufferData) -> None:
        upload = self.upload(data, UniformBuffer)
        upload.sync(data)
        assert isinstance(upload.buffer, UniformBuffer)
        upload.buffer.attach()

    def vertex_array(self, vertices: Vertices, program: Program) -> VertexArray:
        owner, arrays = self._store.get(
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
        return self._store.get(upload, lambda owner: Feedback(owner, upload.buffer))

    def texture(self, data: AnyTexture) -> Texture:
        if isinstance(data, DataTexture):
            return self._store.get(data, lambda owner: DataUpload(owner, data)).sync(data)
        if isinstance(data, DepthMaps):
            return self._depth(data)[0]
        if found := self._store.find(data):
            return cast(Texture, found)
        levels = data.levels()
        layout = levels[0].shape, levels[0].dtype, len(levels), data.sampling, data.srgb
        made: Texture = self._store.get(
            data,
            lambda owner: texture_of(owner, levels, data.sampling, srgb=data.srgb),
            Reuse[Any](layout, lambda texture: texture.fill(levels))
            if levels[0].ndim == 3
            else None,
        )
        return made

    def layer(self, maps: DepthMaps, number: int) -> Framebuffer:
        return self._depth(maps)[1][number]

    def free_unused(self) -> None:
        self._store.sweep()

    def notify_once(self, message: str) -> None:
        if message not in self._notified:
            self._notified.add(message)
            notice(message)

    def close(self) -> None:
        if not self.closed:
            with self.context.current():
                super().close()
            self._store.clear()

    def _indices(self, data: BufferData | None) -> IndexBuffer | None:
        if data is None:
            return None
        if found := self._store.find(data):
            return cast(IndexBuffer, found)
        indices = data.array
        reuse = Reuse[IndexBuffer](
            (indices.shape, fits_16_bits(indices)), lambda buffer: buffer.write(indices)
        )
        return self._store.get(data, lambda owner: IndexBuffer(owner, indices), reuse)

    def _depth(self, maps: DepthMaps) -> tuple[DepthLayers, list[Framebuffer]]:
        def make(owner: Owned) -> tuple[DepthLayers, list[Framebuffer]]:
            texture = DepthLayers(owner, maps.side, maps.layers)
            return texture, [Framebuffer(owner, depth=(texture, at)) for at in range(maps.layers)]

        return self._store.get(maps, make)


@contextmanager
def headless_resources() -> Iterator[Resources]:
    """Resources in a new context with no window, which is current inside the block."""
    context = headless_context()
    try:
        with context.current(), Resources(context) as resources:
            yield resources
    finally:
        context.close()
