"""What is drawn over the lit scene: lamps, wireframe, tints, and the mask of what was covered."""

from functools import cached_property

import numpy as np

from es_lighting.gles.buffers import VertexArray
from es_lighting.gles.objects import Owned
from es_lighting.gles.passes import RenderPass, State
from es_lighting.gles.programs import Program
from es_lighting.meshes.shapes import make_shape
from es_lighting.renderer.choices import TINTS
from es_lighting.renderer.meshes import GpuMesh, Instances, instance_records
from es_lighting.renderer.plan import Draw
from es_lighting.renderer.resources import Resources
from es_lighting.renderer.view import View, columns
from es_lighting.scene.lights import has_position, hue_of
from es_lighting.scene.types import Light

_LAMP_SIZE = 0.011  # radius over the picture's height, at the distance of the camera's target
_RIM = 1.25
_WIRE = (0.2, 0.5, 0.6, 0.7)
_TINT_STRENGTH = 0.45


class Extras(Owned):
    """Makes nothing until it is needed."""

    def __init__(self, owner: Owned, resources: Resources) -> None:
        super().__init__(owner)
        self._resources = resources

    def lamps(self, into: RenderPass, lights: list[Light], view: View) -> None:
        distance = float(np.linalg.norm(view.eye - view.camera.target))
        radius = _LAMP_SIZE * distance * min(view.size) / view.focal
        # The inside of a larger, dark ball rims each lamp, which a lit wall would otherwise hide.
        for size, shade, inside in ((_RIM * radius, 0.2, True), (radius, 1.0, False)):
            into.use(self._flat, State(clockwise=inside))
            model = np.diag([size, size, size, 1.0])
            for light in filter(has_position, lights):
                model[:3, 3] = np.array(light.position) - view.anchor
                color = (*(shade * channel for channel in hue_of(light)), 1.0)
                self._flat.set({"uViewProjection": columns(view.matrix @ model), "uColor": color})
                self._bulb.draw(self._flat)

    def wireframe(self, into: RenderPass, draws: list[Draw], view: View) -> None:
        into.use(self._flat, State(blend=True))
        self._flat.set(view.uniforms | {"uColor": _WIRE})
        for draw in draws:
            draw.instances.draw(self._flat, lines=True)

    def tints(self, into: RenderPass, draws: list[Draw], view: View) -> None:
        for draw in draws:
            into.use(self._flat, draw.batch.state._replace(blend=True))
            color = tuple(_TINT_STRENGTH * channel for channel in (*TINTS[draw.choice.kind], 1.0))
            self._flat.set(view.uniforms | {"uColor": color})
            draw.instances.draw(self._flat)

    def clear_background_alpha(self, into: RenderPass) -> None:
        program, screen = self._screen
        into.use(program, State(write="a"))
        program.set({"uColor": (0.0, 0.0, 0.0, 0.0)})
        screen.draw()

    @cached_property
    def _flat(self) -> Program:
        return self._resources.program(self, "flat.vert", "flat.frag")

    @cached_property
    def _screen(self) -> tuple[Program, VertexArray]:
        return self._resources.program(self, "screen.vert", "flat.frag"), VertexArray(self, {})

    @cached_property
    def _bulb(self) -> Instances:
        bulb = Instances(self, GpuMesh(self, make_shape("sphere", 8)), 1)
        bulb.assign(instance_records(np.eye(3)[None], np.zeros((1, 3))))
        return bulb
