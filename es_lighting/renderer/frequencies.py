"""Shading frequencies: how often, and so in which stage, an object is lit."""

from typing import Literal, NamedTuple

from es_lighting.scene.values import Stage, Vec3

# `auto` has two more, in which each object has its own lists of lights: "light-list" is per vertex,
# and "mixed" has some lights in each stage.
Frequency = Stage | Literal["light-list", "mixed"]
VERTEX_FREQUENCIES: tuple[Frequency, ...] = ("per-vertex", "light-list", "mixed")
TESSELLATION_LEVELS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)


class Choice(NamedTuple):
    frequency: Frequency
    tessellation: int = 1  # how many parts each edge is split into

    def __str__(self) -> str:
        level = self.tessellation
        return f"{self.stage}, split {level}×{level}" if level > 1 else self.stage

    @property
    def stage(self) -> Stage | Literal["mixed"]:
        return "per-vertex" if self.frequency == "light-list" else self.frequency

    @property
    def kind(self) -> str:
        return self.stage + ", split finer" * (self.tessellation > 1 and self.frequency != "mixed")


CHOICES = (
    Choice("per-fragment"),
    *(Choice(each, level) for each in VERTEX_FREQUENCIES for level in TESSELLATION_LEVELS),
)
PER_FRAGMENT, PER_VERTEX = 0, 1  # their places in CHOICES

OVERLAY_COLORS: dict[str, Vec3] = {
    "per-vertex": (0.2, 0.85, 0.45),
    "per-vertex, split finer": (0.25, 0.6, 1.0),
    "mixed": (1.0, 0.8, 0.2),
    "per-fragment": (1.0, 0.3, 0.55),
}
