"""The ways in which one object can be shaded."""

from typing import Literal, NamedTuple

from es_lighting.scene.values import Stage, Vec3

# `auto` has two more, in which each object has its own lists of lights: "listed" is per vertex,
# and "mixed" has some lights in each stage.
Way = Stage | Literal["listed", "mixed"]
SPLIT_WAYS: tuple[Way, ...] = ("per-vertex", "listed", "mixed")
SPLITS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)


class Choice(NamedTuple):
    way: Way
    parts: int = 1  # that each edge is split into

    def __str__(self) -> str:
        return self.stage + f", split {self.parts}×{self.parts}" * (self.parts > 1)

    @property
    def stage(self) -> Stage | Literal["mixed"]:
        return "per-vertex" if self.way == "listed" else self.way

    @property
    def kind(self) -> str:
        return self.stage + ", split finer" * (self.parts > 1 and self.way != "mixed")


CHOICES = (Choice("per-fragment"), *(Choice(way, parts) for way in SPLIT_WAYS for parts in SPLITS))
PER_FRAGMENT, PER_VERTEX = 0, 1  # their places in CHOICES

TINTS: dict[str, Vec3] = {
    "per-vertex": (0.2, 0.85, 0.45),
    "per-vertex, split finer": (0.25, 0.6, 1.0),
    "mixed": (1.0, 0.8, 0.2),
    "per-fragment": (1.0, 0.3, 0.55),
}
