"""Animation clips, which are sampled by the rules of glTF 2.0."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.hierarchy import Indices

Path = Literal["translation", "rotation", "scale", "weights"]
Interpolation = Literal["step", "linear", "cubic"]


@dataclass(frozen=True, eq=False)
class Channel:
    """One property of one node over time."""

    node: int
    path: Path
    times: Doubles  # (keys,), in seconds, never decreasing
    # (keys, width). For "cubic", (keys, 3, width): the in-tangent, the value and the out-tangent.
    values: Doubles
    interpolation: Interpolation = "linear"


@dataclass(frozen=True, eq=False)
class Clip:
    name: str
    channels: tuple[Channel, ...]

    @cached_property
    def duration(self) -> float:
        return max((float(channel.times[-1]) for channel in self.channels), default=0.0)

    def sample(self, seconds: Doubles) -> Iterator[tuple[Path, Indices, Doubles]]:
        """Yields a property, its nodes, and their values as (times, nodes, width). It loops."""
        seconds = seconds % self.duration if self.duration else np.zeros_like(seconds)
        for first, nodes, values in self._stacks:
            yield first.path, nodes, _interpolate(first, values, seconds)

    @cached_property
    def _stacks(self) -> list[tuple[Channel, Indices, Doubles]]:
        """Channels with the same keys are sampled together, and exporters mostly write them so."""
        alike: dict[object, list[Channel]] = {}
        for each in self.channels:
            key = each.path, each.interpolation, each.values.shape, each.times.tobytes()
            alike.setdefault(key, []).append(each)
        return [
            (group[0], np.array([c.node for c in group]), np.stack([c.values for c in group], -2))
            for group in alike.values()
        ]


def _interpolate(channel: Channel, values: Doubles, seconds: Doubles) -> Doubles:
    times = channel.times
    before = (np.searchsorted(times, seconds, "right") - 1).clip(0)
    if channel.interpolation == "step":
        return values.take(before, axis=0)
    after = np.minimum(before + 1, len(times) - 1)
    span = (times[after] - times[before])[:, None, None]
    t = ((seconds - times[before])[:, None, None] / np.where(span > 0, span, np.inf)).clip(0, 1)
    if channel.interpolation == "cubic":
        start, end = values[before], values[after]
        return _hermite(start[:, 1], span * start[:, 2], end[:, 1], span * end[:, 0], t)
    if channel.path == "rotation":
        return _slerp(values[before], values[after], t)
    result: Doubles = values[before] + t * (values[after] - values[before])
    return result


def _hermite(p0: Doubles, m0: Doubles, p1: Doubles, m1: Doubles, t: Doubles) -> Doubles:
    s = 1 - t
    result: Doubles = s * s * ((1 + 2 * t) * p0 + t * m0) + t * t * ((1 + 2 * s) * p1 - s * m1)
    return result


def _slerp(a: Doubles, b: Doubles, t: Doubles) -> Doubles:
    """By the shorter arc. The result has any length."""
    cosine = np.einsum("...i,...i->...", a, b)[..., None]
    angle = np.maximum(np.arccos(np.minimum(np.abs(cosine), 1)), 1e-6)
    result: Doubles = (
        np.sin((1 - t) * angle) * a + np.copysign(np.sin(t * angle), cosine) * b
    ) / angle
    return result
