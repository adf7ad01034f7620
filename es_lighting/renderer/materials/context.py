"""What a material's draws depend on, besides the material."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from es_lighting.gles.programs import Program
from es_lighting.renderer.frame import DepthMaps, Pass, ProgramText
from es_lighting.renderer.glsl import Switches
from es_lighting.renderer.world.lights import LightSet
from es_lighting.renderer.world.view import View
from es_lighting.scene.types import Light, RenderSettings

Link = Callable[[ProgramText], Program]


class VariantKey(NamedTuple):
    """What all of a scene's techniques are made for. A change to it makes new ones."""

    render: RenderSettings
    lights: Switches
    one_object: bool  # whose matrices are then the pass's uniforms, which costs a vertex least
    rotated: bool  # whether any object is rotated or stretched, or has been
    normal_maps: bool
    bounced_alone: bool
    largest_texture: int
    link: Link | None  # only a linker knows for certain which inputs a user's shader takes


@dataclass(frozen=True, eq=False)
class ShadowMaps:
    maps: DepthMaps | None = None
    passes: tuple[Pass, ...] = ()
    uniforms: dict[str, Any] = field(default_factory=dict)
    max_terminator_offset: float = 0.0


class FrameContext(NamedTuple):
    """What is the same for every draw of one frame."""

    view: View
    lights: LightSet
    shadows: ShadowMaps
    scene_lights: list[Light]  # in the scene's order
    seconds: float
    uniforms: dict[str, Any]  # those of the pass, which its draws inherit
