"""Small draws whose results come straight back to the CPU, for picking and explaining."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from es_lighting.gles.objects import Owned
from es_lighting.gles.pixel_probe import PixelProbe
from es_lighting.gles.textures import Size
from es_lighting.meshes.mesh import Floats
from es_lighting.renderer.frame import BufferData, Draw, FeedbackPass, Pass
from es_lighting.renderer.play.player import PreparedDraw, capture
from es_lighting.renderer.play.resources import Resources


class Readback(Owned):
    """Its draws inherit the uniforms of a frame's colour pass."""

    def __init__(self, owner: Owned, resources: Resources) -> None:
        super().__init__(owner)
        self._resources = resources
        self._output = BufferData(np.empty(0), 4)

    def pixels(
        self,
        slots: Sequence[Sequence[Draw]],
        within: Pass,
        size: Size,
        pixel: tuple[int, int],
        *,
        floats: bool = False,
    ) -> NDArray[Any]:
        """The pixel, from the top left, as each list of draws alone would leave it.

        With `floats`, the shaders write floatBitsToUint() of what they have to say.
        """
        probe, (x, y) = self._floats if floats else self._colors, (pixel[0], size[1] - 1 - pixel[1])
        prepared = [[self._prepared(draw, within) for draw in draws] for draws in slots]
        with closing(probe.slots(size, x, y, len(slots))) as passes:
            for into, draws in zip(passes, prepared, strict=True):
                for each in draws:
                    each.use(into, within.uniforms)
                    each.vertex_array.draw(each.draw.instances)
        values = probe.read(x, y)[: len(slots)]
        self._resources.free_unused()
        return np.ascontiguousarray(values).view(np.float32) if floats else values

    def outputs(self, draw: Draw, within: Pass, vertices: int, floats: int) -> Floats:
        """(instances, vertices, floats): what a vertex shader gives for the first so many."""
        if (size := 4 * draw.instances * vertices * floats) > self._output.capacity:
            self._output = BufferData(np.empty(0), size)
        if within.block:
            self._resources.attach_block(within.block)
        inheriting = replace(draw, uniforms={**within.uniforms, **draw.uniforms})
        capture([FeedbackPass(inheriting, vertices, self._output)], self._resources)
        data = self._resources.upload(self._output).buffer.read(size)
        self._resources.free_unused()
        return np.frombuffer(data, np.float32).reshape(draw.instances, vertices, floats)

    def _prepared(self, draw: Draw, within: Pass) -> PreparedDraw:
        if within.block:
            self._resources.attach_block(within.block)
        (prepared := PreparedDraw(draw, self._resources)).sync()
        return prepared

    @cached_property
    def _colors(self) -> PixelProbe:
        return PixelProbe(self, integers=False)

    @cached_property
    def _floats(self) -> PixelProbe:
        return PixelProbe(self, integers=True)
