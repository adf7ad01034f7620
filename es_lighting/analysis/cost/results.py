"""What `cost` finds. Every field is a JSON key."""

from dataclasses import dataclass

from es_lighting.gles.textures import Size
from es_lighting.scene.values import Shading


@dataclass(frozen=True)
class Totals:
    draws: int
    vertices: int
    fragments: int  # including overdraw


@dataclass(frozen=True)
class Deforming:
    """The transform feedback that skins and morphs meshes."""

    draws: int
    vertices: int


@dataclass(frozen=True)
class Work(Totals):
    # How many times a light is evaluated. None with stand-alone shaders, which do not say.
    vertex_lights: int | None
    fragment_lights: int | None
    shadow_maps: Totals  # extra work, in a frame in which a light or an object has moved
    deforming: Deforming  # extra work, in a frame in which a pose has changed


@dataclass(frozen=True)
class Instructions:
    # The driver's own counts, for the largest shader of each kind, with each loop once.
    vertex_instructions: int
    binning_instructions: int
    fragment_instructions: int
    deform_instructions: int
    threads: int  # the lowest occupancy of any shader of the picture
    spills: int  # of all the shaders
    # Estimates, with loops counted in full.
    frame_instructions: int
    frame_fragment_instructions: int  # the part that grows with the picture
    frame_deform_instructions: int  # the part that deforms meshes
    best_case_ms: float | None  # at the GPU's peak rate, if that is known


@dataclass(frozen=True)
class InstructionsAtRate(Instructions):
    may_reach: bool | None  # the frame rate that was asked about; None without a best case


@dataclass(frozen=True)
class Cost:
    size: Size
    shadings: dict[Shading, Work]
    gpus: dict[str, dict[Shading, Instructions]]
    drivers: dict[str, str]  # each GPU's, as in "Mesa 25.0.7"
    break_even: dict[str, Size | None]  # the size at which both shadings run as many instructions
