"""Draws a scene into a canvas. The window, pictures and measurements all come through here."""

from dataclasses import dataclass
from typing import get_args

import numpy as np

from es_lighting.errors import InputError
from es_lighting.gles.buffers import UniformBuffer
from es_lighting.gles.framebuffers import Canvas
from es_lighting.gles.objects import Owned
from es_lighting.gles.textures import Size
from es_lighting.renderer.batches import Batches
from es_lighting.renderer.book import BookSurface
from es_lighting.renderer.extras import Extras
from es_lighting.renderer.lighting import LightPacker, LightSet
from es_lighting.renderer.mirror import Mirror
from es_lighting.renderer.plan import Draw, Planner
from es_lighting.renderer.resources import Resources
from es_lighting.renderer.shadows import Shadows, shadow_layers
from es_lighting.renderer.surfaces import Frame
from es_lighting.renderer.view import View, make_view
from es_lighting.scene.framing import framed, has_default_light, place_default_light
from es_lighting.scene.tables import quote, suggest
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading, triple


@dataclass(frozen=True)
class Options:
    """How one picture is drawn, beyond what its scene says."""

    shading: Shading | None = None  # overrides the scene's and its objects' own
    hold_aspect: float | None = None  # widen until all that a picture of this shape shows is held
    seconds: float = 0.0  # uTime
    wireframe: bool = False
    tints: bool = False  # colour each object by how it was shaded
    normal_maps: bool = True
    coverage: bool = False  # alpha 0 where no object shows, and no lamps


class Painter(Owned):
    """Follows one scene from frame to frame, and redoes only what its changes call for.

    Its context must be current. After `draw`, `view` and `draws` describe the picture.
    """

    view: View
    draws: list[Draw]
    batches: Batches

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self._resources = resources
        self._extras = Extras(self, resources)
        self._packer = LightPacker()
        self.canvas: Canvas | None = None
        self._shadows: Shadows | None = None
        self._block: UniformBuffer | None = None
        self._lights: LightSet | None = None  # of the last picture
        self._view_inputs: tuple[object, ...] = ()
        self._anchor = np.zeros(3)
        self._books: list[BookSurface] = []
        self._holders: list[Owned] = []  # of batches; the last one holds the current ones
        self.forget()

    def forget(self) -> None:
        """Take the scene afresh in the next frame, reading whichever of its files have changed."""
        self._mirror = Mirror()
        self._style: tuple[object, ...] = ()

    def draw(self, scene: Scene, size: Size, options: Options = Options()) -> Canvas:
        try:
            return self._draw(scene, size, options)
        except BaseException:
            self.forget()  # or a change that was refused would pass for done
            raise

    @property
    def book_inputs(self) -> set[str]:
        """The uniforms that stand-alone shaders used in the last picture."""
        return {name for surface in self._books for name in surface.inputs}

    def _draw(self, scene: Scene, size: Size, options: Options) -> Canvas:
        check_shading(options.shading)
        self._follow(scene)
        settings = self._mirror.render
        view = self._look(scene, size, options.hold_aspect)
        lights = self._packer.pack(self._mirror.lights, view.camera, view.anchor)
        self._restyle(lights, options.normal_maps)
        is_news = self._planner.is_new or lights is not self._lights
        self.draws = self._planner.plan(view, lights, options.shading, settings.shading)
        for surface in self._books if is_news else ():
            surface.check_against(settings, self._mirror.lights)
        if self.batches.all and not self.draws:
            self._resources.say_once(
                "No object is in view. Check the camera's position, target, near and far."
            )
        self._drop_old_batches()
        frame = self._frame(view, lights, options.seconds)
        # Last, so that a frame which is refused leaves the picture before it.
        canvas = self._canvas_for(size, settings.samples)

        # Lines and tints need the surface a little behind them.
        offset = float(options.wireframe or options.tints)
        with canvas.render_pass(clear=triple(settings.background)) as into:
            for draw in self.draws:
                state = (
                    draw.batch.state._replace(depth_offset=offset) if offset else draw.batch.state
                )
                draw.batch.surface.draw(into, draw.choice.stage, state, draw.instances, frame)
            if options.coverage:
                self._extras.clear_background_alpha(into)
            elif settings.lamps:
                self._extras.lamps(into, self._mirror.lights, view)
            if options.tints:
                self._extras.tints(into, self.draws, view)
            if options.wireframe:
                self._extras.wireframe(into, self.draws, view)
        return canvas

    def _follow(self, scene: Scene) -> None:
        changes = self._mirror.update(scene)
        if changes.regroup:
            # The old batches stay until the new ones have claimed what the two share.
            while len(self._holders) > 1:  # left by a frame that failed
                self._holders.pop().close()
            self._holders.append(Owned(self))
            self.batches = Batches(self._holders[-1], self._resources, self._mirror.objects)
            self._style = ()
        elif changes.moved:
            self.batches.move(self._mirror.objects, changes.moved)

    def _drop_old_batches(self) -> None:
        while len(self._holders) > 1:
            self._holders.pop(0).close()

    def _look(self, scene: Scene, size: Size, hold_aspect: float | None) -> View:
        camera = self._mirror.camera
        is_framed = camera.position is None
        inputs = (camera, size, hold_aspect, self.batches.version if is_framed else None)
        if inputs != self._view_inputs:
            # A framed scene is as wide as it is tall, so a square holds all of it.
            aspect = 1.0 if is_framed else hold_aspect or 0.0
            camera = framed(camera, self.batches.bounds) if is_framed else camera
            self.view = make_view(camera, size, aspect, self._anchor)
            self._view_inputs, self._anchor = inputs, self.view.anchor
        if has_default_light(self._mirror.lights):
            place_default_light(scene.lights, self.view.camera)
            self._mirror.update_lights(scene.lights)
        return self.view

    def _restyle(self, lights: LightSet, normal_maps: bool) -> None:
        mirror = self._mirror
        style = (mirror.materials, mirror.render, lights.switches, normal_maps)
        if style != self._style:
            for batch in self.batches.all:
                batch.restyle(mirror, lights.switches, normal_maps)
            self._style, self._planner = style, Planner(self.batches)
            surfaces = [batch.surface for batch in self.batches.all]
            self._books = [surface for surface in surfaces if isinstance(surface, BookSurface)]

    def _frame(self, view: View, lights: LightSet, seconds: float) -> Frame:
        if lights.switches["LIGHT_BLOCK"]:
            self._block = self._block or UniformBuffer(self)
            if lights is not self._lights:
                self._block.write(lights.floats)
            self._block.attach()
        self._lights = lights
        first_light = next(iter(self._mirror.lights), None)
        if shadows := self._shadows_for(lights):
            shadows.update(lights, self.batches, view.anchor)
            uniforms, maps = view.uniforms | shadows.uniforms, (shadows.maps,)
            return Frame(view, lights, uniforms, maps, first_light, seconds, shadows.most_bulge)
        return Frame(view, lights, view.uniforms, (), first_light, seconds)

    def _shadows_for(self, lights: LightSet) -> Shadows | None:
        layers = shadow_layers(lights) if lights.switches["SHADOWS"] and self.batches.all else ()
        if self._shadows and self._shadows.layers != layers:
            self._shadows.close()
            self._shadows = None
        if layers and not self._shadows:
            self._shadows = Shadows(self, self._resources, layers)
        return self._shadows

    def _canvas_for(self, size: Size, samples: int) -> Canvas:
        context = self._resources.context
        if samples > (most := context.device.max_samples):
            self._resources.say_once(f"render.samples: this device has {most}, not {samples}.")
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


def check_shading(shading: object) -> None:
    if shading is not None and shading not in (known := get_args(Shading)):
        raise InputError(f"shading: there is no {quote(shading)}. {suggest(str(shading), known)}")


def check_size(size: Size, largest: int) -> None:
    if max(size) > largest:
        raise InputError(
            f"size: {size[0]}x{size[1]} is more than this device draws, {largest} pixels a side. "
            "Ask for less."
        )
