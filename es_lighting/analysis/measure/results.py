"""What a comparison finds. Every field is a public attribute and a JSON key of the same name."""

import json
import math
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, Literal

from es_lighting.analysis.measure.difference import GOOD_DB, Difference
from es_lighting.gles.capabilities import Device
from es_lighting.gles.textures import Size
from es_lighting.scene.values import Stage

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Faster = Literal["left", "right", "tie"]
SideName = Literal["left", "right"]
SweepKind = Literal["light", "view", "detail"]


@dataclass(frozen=True)
class DeviceInfo:
    renderer: str
    version: str
    software: bool

    @classmethod
    def of(cls, device: Device) -> "DeviceInfo":
        return cls(device.renderer, device.version, device.software)


@dataclass(frozen=True)
class AutoChoice:
    """The objects to which auto shading gave the same shading and tessellation."""

    shading: Stage | Literal["mixed"]
    split: int  # the tessellation: how many segments each edge was cut into
    objects: tuple[int, ...]
    parts: tuple[str, ...]  # of models, by their materials' names
    # For an object, on average. Any others are summed as SH lights.
    fragment_lights: float
    vertex_lights: float


@dataclass(frozen=True)
class SideResult:
    label: str
    settings: tuple[str, ...]  # KEY=VALUE
    frame_ms: float
    frame_spread_ms: float
    triangles: int
    work: int  # shader instructions in a frame, estimated from counts
    choices: tuple[AutoChoice, ...]  # none without auto shading


@dataclass(frozen=True)
class LightStep(Difference):
    value: float
    settings: tuple[str, ...]  # KEY=VALUE, which put the light there


@dataclass(frozen=True)
class LightSweep:
    kind: Literal["light"]
    light: int
    parameter: str
    worst: LightStep
    steps: tuple[LightStep, ...]


@dataclass(frozen=True)
class ViewStep(Difference):
    azimuth: int  # degrees round from the scene's own view
    elevation: int
    pixels: int  # the diameter of the scene's bounding sphere on screen
    spread_db: float  # PSNR with the error spread over the pixels that a full view covers
    settings: tuple[str, ...]  # KEY=VALUE, which put the camera there


@dataclass(frozen=True)
class ViewSweep:
    kind: Literal["view"]
    worst: ViewStep
    enough_pixels: int | None  # at this size and below, every view's `spread_db` is good enough
    steps: tuple[ViewStep, ...]


@dataclass(frozen=True)
class DetailStep(Difference):
    detail: dict[str, int]  # by shape, or by a model's file name
    triangles: int
    left_ms: float
    right_ms: float
    original_ms: float  # of the right side, at the scene's own detail
    faster: Faster  # of left_ms and original_ms


@dataclass(frozen=True)
class DetailSweep:
    kind: Literal["detail"]
    enough: DetailStep | None
    steps: tuple[DetailStep, ...]


@dataclass(frozen=True)
class MotionStep(Difference):
    clip: str | None  # of a model opened by itself; None where the scene says what plays
    time: float
    settings: tuple[str, ...]  # KEY=VALUE, which give that moment


@dataclass(frozen=True)
class MotionSweep:
    kind: Literal["motion"]
    worst: MotionStep
    steps: tuple[MotionStep, ...]


# These look for the worst case, which the advice then follows.
WorstCaseSweep = LightSweep | ViewSweep | MotionSweep
WorstCaseStep = LightStep | ViewStep | MotionStep
Sweep = WorstCaseSweep | DetailSweep


@dataclass(frozen=True)
class Comparison(Difference):
    """Two ways of drawing one scene: how far apart their pictures are, and what each costs."""

    flip: float | None
    faster: Faster
    verdict: str
    inconclusive: str | None  # why the error says nothing about the two sides
    title: str
    size: Size
    device: DeviceInfo
    left: SideResult
    right: SideResult
    sweep: Sweep | None  # the last of `sweeps`
    sweeps: tuple[Sweep, ...] = ()
    threshold_db: float = GOOD_DB
    advice: SideName = "right"
    reason: str = ""  # for the advice; the verdict ends with it
    motion: MotionSweep | None = None  # None where nothing is animated


def all_sweeps(result: Comparison) -> tuple[Sweep, ...]:
    """Those that were asked for, after the motion."""
    return (result.motion, *result.sweeps) if result.motion else result.sweeps


def as_json(result: "DataclassInstance") -> str:
    """JSON has no infinity, so identical pictures' PSNR is null."""

    def table(fields: list[tuple[str, Any]]) -> dict[str, Any]:
        return {key: None if value == math.inf else value for key, value in fields}

    return json.dumps(asdict(result, dict_factory=table), indent=2, allow_nan=False)
