"""What is drawn over the lit scene: lamps, wireframe, shading overlay and coverage mask."""

from collections.abc import Iterator
from functools import cached_property

from es_lighting.gles.passes import DrawState
from es_lighting.meshes.shapes import make_shape
from es_lighting.renderer.batching.render_list import VisibleBatch
from es_lighting.renderer.frame import Draw, ProgramText, Vertices
from es_lighting.renderer.frequencies import OVERLAY_COLORS
from es_lighting.renderer.glsl import program_text
from es_lighting.renderer.world.instances import MeshBuffers
from es_lighting.renderer.world.view import View
from es_lighting.scene.lights import has_position, hue_of
from es_lighting.scene.types import Light

_LAMP_SIZE = 0.011  # radius over the picture's height, at the distance of the camera's target
_RIM = 1.25
_WIRE = (0.2, 0.5, 0.6, 0.7)


class Gizmos:
    """Makes nothing until it is needed."""

    def __init__(self) -> None:
        self._lamps: dict[tuple[object, ...], Draw] = {}

    def lamps(self, lights: list[Light], view: View) -> list[Draw]:
        radius = _LAMP_SIZE * view.height_at_target
        origin, before, self._lamps = view.origin.tolist(), self._lamps, {}
        # The inside of a larger, dark ball rims each lamp, which a lit wall would otherwise hide.
        for size, shade, inside in ((_RIM * radius, 0.2, True), (radius, 1.0, False)):
            for light in filter(has_position, lights):
                ball = (*(a - b for a, b in zip(light.position or (), origin, strict=True)), size)
                color = (*(shade * channel for channel in hue_of(light)), 1.0)
                self._lamps[ball, color] = before.get((ball, color)) or Draw(
                    *self._bulb, 1, DrawState(clockwise=inside), {"uLamp": ball, "uColor": color}
                )
        return list(self._lamps.values())

    def wireframe(self, visible: list[VisibleBatch]) -> Iterator[Draw]:
        for each in visible:
            lines, count = each.instances.vertices(self._flat, lines=True), each.instances.count
            yield Draw(self._flat, lines, count, DrawState(blend=True), {"uColor": _WIRE})

    def shading_overlay(self, visible: list[VisibleBatch]) -> Iterator[Draw]:
        program = program_text("passes/flat.vert", "passes/stripes.frag")
        for batch, choice, _, instances, _ in visible:
            state = batch.technique.state._replace(blend=True, depth_write=False)
            color = {"uColor": OVERLAY_COLORS[choice.kind]}
            yield Draw(program, instances.vertices(program), instances.count, state, color)

    @cached_property
    def uncovered(self) -> Draw:
        """Clears alpha wherever nothing has been drawn."""
        program = program_text("passes/screen.vert", "passes/flat.frag")
        return Draw(
            program,
            Vertices({}, None),
            1,
            DrawState(depth_write=False, write="a"),
            {"uColor": (0, 0, 0, 0)},
        )

    @cached_property
    def _flat(self) -> ProgramText:
        return program_text("passes/flat.vert", "passes/flat.frag")

    @cached_property
    def _bulb(self) -> tuple[ProgramText, Vertices]:
        ball = MeshBuffers(make_shape("sphere", 8))
        vertices = Vertices({"aPosition": ball.attribute("aPosition")}, ball.triangles)
        return program_text("passes/lamp.vert", "passes/flat.frag"), vertices
