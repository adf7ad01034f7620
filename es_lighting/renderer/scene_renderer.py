"""Draws a scene into a canvas. The window, pictures and measurements all come through here."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

from es_lighting.errors import InputError
from es_lighting.gles.framebuffers import Canvas
from es_lighting.gles.objects import Owned
from es_lighting.gles.textures import Size
from es_lighting.renderer.builder import FrameBuilder, Options
from es_lighting.renderer.frame import Frame, Pass
from es_lighting.renderer.play.player import Player
from es_lighting.renderer.play.resources import Resources
from es_lighting.scene.types import Scene

if TYPE_CHECKING:
    from es_lighting.renderer.play.readback import Readback


class SceneRenderer(Owned):
    """Builds each frame of one scene, and plays it. Its context must be current."""

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self._resources = resources
        self._player = Player(resources)
        largest_texture = resources.context.device.max_texture_size
        self.builder = FrameBuilder(largest_texture, resources.notify_once, resources.program)
        self.canvas: Canvas | None = None
        self.last_drawn: tuple[Size, Options] | None = None
        self.color_pass = Pass((), {})  # of the frame that was built last

    def draw(
        self, scene: Scene, size: Size, options: Options = Options(), into: Canvas | None = None
    ) -> Canvas:
        self.last_drawn = size, options
        with self._invalidating_on_error():
            return self.play(self.build(scene, size, options), into)

    def prepare(self, scene: Scene, size: Size, options: Options) -> None:
        """All that picking needs of a frame, without drawing it."""
        with self._invalidating_on_error():
            self._player.deform(self.build(scene, size, options))

    @cached_property
    def readback(self) -> "Readback":
        from es_lighting.renderer.play.readback import Readback

        return Readback(self, self._resources)

    def build(self, scene: Scene, size: Size, options: Options = Options()) -> Frame:
        """If this raises, the canvas keeps the last picture."""
        frame = self.builder.build(scene, size, options)
        self.color_pass = frame.passes[-1]
        return frame

    def play(self, frame: Frame, into: Canvas | None = None) -> Canvas:
        canvas = into or self._canvas_for(frame.size, frame.samples)
        self._player.play(frame, canvas)
        return canvas

    def prewarm_next(self, frame: Frame) -> bool:
        """A step towards playing the frame at once. Returns whether there was one left to take."""
        return self._player.prewarm_next(frame, self._canvas_for(frame.size, frame.samples))

    def invalidate(self) -> None:
        """Take the scene afresh in the next frame, reading whichever of its files have changed."""
        self.builder.invalidate()

    @contextmanager
    def _invalidating_on_error(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.invalidate()  # or a change that was refused would pass for done
            raise

    def _free(self) -> None:
        del self.builder, self._player, self.color_pass
        self._resources.free_unused()

    def _canvas_for(self, size: Size, samples: int) -> Canvas:
        context = self._resources.context
        if samples > (most := context.device.max_samples):
            self._resources.notify_once(f"render.samples: this device has {most}, not {samples}.")
            samples = most
        if self.canvas is None or (self.canvas.size, self.canvas.samples) != (size, samples):
            check_size(size, context.device.max_target_size)
            if self.canvas is not None:
                self.canvas.close()
                self.canvas = None
            canvas = Canvas(self, size, samples)
            context.check()
            self.canvas = canvas
        return self.canvas


def check_size(size: Size, largest: int) -> None:
    if max(size) > largest:
        raise InputError(
            f"size: {size[0]}x{size[1]} is more than this device draws, {largest} pixels a side. "
            "Ask for less."
        )
