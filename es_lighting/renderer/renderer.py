"""Drawing for a caller: to a picture, to distances, or into the caller's own framebuffer."""

import math
import operator
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Self

from es_lighting.device.context import current_context, headless_context
from es_lighting.device.driver import DriverName, choose_driver
from es_lighting.errors import Error, InputError
from es_lighting.gles.borrowing import borrowed_state
from es_lighting.gles.buffers import VertexArray
from es_lighting.gles.framebuffers import Canvas
from es_lighting.gles.passes import DrawState
from es_lighting.gles.textures import Size
from es_lighting.meshes.mesh import Floats
from es_lighting.renderer.builder import Options
from es_lighting.renderer.depth import DepthReader
from es_lighting.renderer.frame import ProgramText
from es_lighting.renderer.glsl import program_text
from es_lighting.renderer.play.resources import Resources
from es_lighting.renderer.scene_renderer import SceneRenderer, check_size
from es_lighting.scene.tables import quote
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading

if TYPE_CHECKING:
    from PIL.Image import Image

    from es_lighting.renderer.picking import Hit

DEFAULT_SIZE = (1280, 720)
Folder = str | os.PathLike[str]


class Renderer:
    """All of the public `Renderer` but its labelled panes, which `api.drawing` adds."""

    def __init__(
        self,
        size: Size = DEFAULT_SIZE,
        *,
        driver: DriverName = "auto",
        angle_dir: Folder | None = None,
        context: Literal["own", "current"] = "own",
    ) -> None:
        self._size = checked_size(size)
        if context not in ("own", "current"):
            raise InputError(f'context: expected "own" or "current", not {quote(context)}.')
        use_driver(driver, angle_dir)
        self._borrowed = context == "current"
        self._context = current_context() if self._borrowed else headless_context()
        self._resources = Resources(self._context)
        self._scene_renderer = SceneRenderer(self._resources)
        self._scene: Scene | None = None
        self._copier: tuple[ProgramText, VertexArray] | None = None
        self._depth: DepthReader | None = None
        self._once = False  # whether only one picture will be asked for
        self._started = time.monotonic()
        try:
            check_size(self._size, self._context.device.max_target_size)
        except InputError:
            self.close()
            raise

    def render(self, scene: Scene, *, shading: Shading | None = None) -> "Image":
        """An RGB picture of the scene as it now stands."""
        return self._picture(scene, self._size, Options(shading))

    def depth(self, scene: Scene) -> Floats:
        """(height, width), top row first: the distance along the view, or inf for background."""
        with self._working():
            self._depth = self._depth or DepthReader(self._resources, self._size)
            self._paint(scene, self._size, Options(coverage=True), self._depth.canvas)
            return self._depth.distances(self._scene_renderer.builder.view.camera)

    def pick(self, scene: Scene, x: float, y: float) -> "Hit | None":
        """What shows at a pixel of the picture, from the top left. None for the background."""
        from es_lighting.renderer.picking import pick

        for name, value in (("x", x), ("y", y)):
            if not isinstance(value, Real) or not math.isfinite(value):
                raise InputError(f"{name}: expected a number of pixels, not {quote(value)}.")
        with self._working():
            self._follow(scene)
            # As it was last drawn, or the next frame would have to be built afresh.
            size, options = self._scene_renderer.last_drawn or (self._size, Options())
            size = size if self._borrowed else self._size
            self._scene_renderer.prepare(scene, size, replace(options, hold_aspect=None))
            return pick(self._scene_renderer, scene, x, y)

    def draw(
        self, scene: Scene, *, size: Size | None = None, shading: Shading | None = None
    ) -> None:
        """Fill the caller's bound framebuffer: its viewport, or `size` from its corner.

        The caller's GL state is kept.
        """
        self._check_open()
        if not self._borrowed:
            raise InputError(
                'draw() needs Renderer(context="current"). For a picture, use render().'
            )
        with self._context.current(), borrowed_state() as target:
            x, y, width, height = target.viewport if size is None else (0, 0, *size)
            if not (width and height):  # a minimised window
                return
            canvas = self._paint(scene, checked_size((width, height)), Options(shading))
            program, screen = self._copier = self._copier or (
                program_text("passes/screen.vert", "passes/copy.frag"),
                VertexArray(self._scene_renderer, {}),
            )
            into = target.begin_pass((x, y, width, height))
            into.use(
                self._resources.program(program), DrawState(depth_test=False), [canvas.texture]
            )
            screen.draw()

    def close(self) -> None:
        try:
            self._resources.close()
        finally:
            self._context.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def _working(self) -> Iterator[None]:
        self._check_open()
        with self._context.current(), borrowed_state() if self._borrowed else nullcontext():
            yield
            self._context.check()

    def _picture(self, scene: Scene, size: Size, options: Options) -> "Image":
        with self._working():
            options = replace(options, single_frame=True) if self._once else options
            return picture_of(self._paint(scene, size, options))

    def _paint(
        self, scene: Scene, size: Size, options: Options, into: Canvas | None = None
    ) -> Canvas:
        self._follow(scene)
        if self._borrowed:  # pictures are repeatable; only a live loop has a running clock
            options = replace(options, seconds=time.monotonic() - self._started)
        return self._scene_renderer.draw(scene, size, options, into)

    def _follow(self, scene: Scene) -> None:
        if scene is not self._scene:  # its files may have changed since they were last read
            self._scene = scene
            self._scene_renderer.invalidate()

    def _check_open(self) -> None:
        if self._resources.closed:
            raise Error("This Renderer is closed. Make a new one.")


def picture_of(canvas: Canvas) -> "Image":
    from PIL import Image

    picture = Image.new("RGB", canvas.size, None)  # not filled first, as Image.frombytes would
    picture.frombytes(canvas.read_in_place().data, "raw", "RGBX", 0, -1)
    return picture


def use_driver(driver: DriverName, angle_dir: Folder | None) -> None:
    choose_driver(driver, None if angle_dir is None else Path(angle_dir))


def checked_size(size: Size) -> Size:
    try:
        width, height = map(operator.index, size)
    except (TypeError, ValueError):
        width = height = 0
    if min(width, height) < 1:
        raise InputError(
            f"size: expected a width and height, as in (1280, 720), not {quote(size)}."
        )
    return width, height
