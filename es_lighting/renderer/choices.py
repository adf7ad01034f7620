"""The ways in which one object can be shaded."""

from typing import NamedTuple

from es_lighting.scene.values import Stage, Vec3

SPLITS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)


class Choice(NamedTuple):
    stage: Stage
    parts: int = 1  # that each edge is split into

    def __str__(self) -> str:
        return self.stage + f", split {self.parts}×{self.parts}" * (self.parts > 1)

    @property
    def kind(self) -> str:
        return self.stage + ", split finer" * (self.parts > 1)


CHOICES = (Choice("per-fragment"), *(Choice("per-vertex", parts) for parts in SPLITS))
PER_FRAGMENT, PER_VERTEX = 0, 1  # their places in CHOICES

TINTS: dict[str, Vec3] = {
    "per-vertex": (0.2, 0.85, 0.45),
    "per-vertex, split finer": (0.25, 0.6, 1.0),
    "per-fragment": (1.0, 0.3, 0.55),
}
