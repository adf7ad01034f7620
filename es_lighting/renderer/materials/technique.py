"""What turns a material into draws, and what it has to go on."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from es_lighting.gles.passes import DrawState
from es_lighting.gles.programs import Program
from es_lighting.renderer.frame import DepthMaps, Draw, Pass, ProgramText
from es_lighting.renderer.frequencies import Frequency
from es_lighting.renderer.glsl import Switches, program_text
from es_lighting.renderer.world.instances import Instances
from es_lighting.renderer.world.lights import LightSet
from es_lighting.renderer.world.view import View
from es_lighting.scene.types import Light, RenderSettings
from es_lighting.scene.values import Alpha

# Both sides of a triangle cast, so that a plane does.
CASTING = DrawState(cull=None, depth_offset=1.0)
_SIDES: tuple[tuple[Literal["front", "back"], float], ...] = (("front", -1.0), ("back", 1.0))


class VariantKey(NamedTuple):
    """What all of a scene's techniques are made for. A change to it makes new ones."""

    render: RenderSettings
    lights: Switches
    one_object: bool  # whose matrices are then uniforms, which costs a vertex least
    turned: bool  # whether any object may be turned or stretched
    normal_maps: bool
    bounced_alone: bool
    largest_texture: int
    say: Callable[[str], None]


@dataclass(frozen=True, eq=False)
class ShadowMaps:
    maps: DepthMaps | None = None
    passes: tuple[Pass, ...] = ()
    uniforms: dict[str, object] = field(default_factory=dict)
    most_bulge: float = 0.0


class FrameContext(NamedTuple):
    """What is the same for every draw of one frame."""

    view: View
    lights: LightSet
    shadows: ShadowMaps
    scene_lights: list[Light]  # in the scene's order
    seconds: float


class Technique(ABC):
    """How one material is drawn on one mesh."""

    state: DrawState
    alpha: Alpha = "opaque"
    is_users = False  # whether its shaders may do anything at all

    @abstractmethod
    def draws(
        self, way: Frequency, instances: Instances, setting: FrameContext
    ) -> tuple[Draw, ...]: ...

    @property
    def inputs(self) -> set[str]:
        """Those that a user's shaders take from the renderer, by our names."""
        return set()

    def check(  # noqa: B027 - the package's own shaders need none
        self, link: Callable[[ProgramText], Program], settings: RenderSettings, lights: list[Light]
    ) -> None:
        """Refuse shaders that need what nothing supplies."""

    def tangent_uv_set(self, way: Frequency) -> int | None:
        """The texture coordinates that its tangents follow; None if it needs none."""
        return None

    def caster(self, instances: Instances) -> Draw | None:
        """What it draws into a shadow map."""
        program = program_text("passes/flat.vert", "passes/shadow.frag", {"NORMAL_MAP": False})
        return Draw(program, instances.vertices(program), instances.count, CASTING)


def each_side(draw: Draw) -> tuple[Draw, Draw]:
    """Its back faces, and its front faces."""
    back, front = (
        replace(draw, state=draw.state._replace(cull=cull), uniforms={**draw.uniforms, "uSide": s})
        for cull, s in _SIDES
    )
    return back, front
