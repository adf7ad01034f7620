"""What `cost` finds. Every field is a JSON key."""

from dataclasses import dataclass

from es_lighting.gles.textures import Size
from es_lighting.scene.values import Shading


@dataclass(frozen=True)
class Totals:
    draws: int
    vertices: int
    fragments: int  # those that are shaded and later covered, too


@dataclass(frozen=True)
class Work(Totals):
    # How many times a light is worked out. None with stand-alone shaders, which do not say.
    vertex_lights: int | None
    fragment_lights: int | None
    shadow_maps: Totals  # on top, in a frame in which a light or an object has moved


@dataclass(frozen=True)
class Cost:
    size: Size
    shadings: dict[Shading, Work]
