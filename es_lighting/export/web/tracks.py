"""A clip's channels, resampled so that the page need only interpolate them linearly."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.animation import Channel, Clip

TOLERANCE = 1e-4  # of a channel's range; for a rotation, of a unit quaternion
_MAX_HALVINGS = 8  # of the time between two keys
_PROBES = (0.25, 0.5)  # a cubic that is on the line at both of these is straight


class Track(NamedTuple):
    times: Doubles  # one comes twice where the value jumps
    values: Doubles  # (times, width). Neighbouring quaternions are in the same hemisphere.


def linear_track(channel: Channel) -> Track:
    """Keeps the channel's keys, and adds more only where it curves or jumps."""
    times, is_rotation = np.unique(channel.times.clip(0)), channel.path == "rotation"
    # A clip starts again at its last key, so give it one more.
    keys = np.append(channel.times, times[-1] + 1)
    longer = replace(channel, times=keys, values=channel.values[[*range(len(keys) - 1), -1]])
    clip = Clip("", (longer,))

    def sample(seconds: Doubles) -> Doubles:
        values = next(clip.sample(seconds))[2][:, 0]
        return _normalized(values) if is_rotation else values

    def nearest(values: Doubles, to: Doubles) -> Doubles:
        """A quaternion and its negative are the same rotation."""
        return values * _signs(values, to) if is_rotation else values

    for halvings in range(_MAX_HALVINGS + 1):
        values = sample(times)
        starts, ends = values[:-1], sample(np.nextafter(times[1:], 0))
        tolerance = TOLERANCE * (1 if is_rotation else np.ptp(values, axis=0).max()) + 1e-9
        is_curved = np.zeros(len(starts), bool)
        for along in _PROBES:
            line = starts + along * (nearest(ends, starts) - starts)
            exact = nearest(sample(times[:-1] + along * np.diff(times)), line)
            errors = np.abs((_normalized(line) if is_rotation else line) - exact)
            is_curved |= errors.max(axis=1) > tolerance
        if halvings == _MAX_HALVINGS or not is_curved.any():
            break
        times = np.union1d(times, (times[:-1] + times[1:])[is_curved] / 2)

    jumps = np.flatnonzero(np.abs(nearest(ends, values[1:]) - values[1:]).max(axis=1) > tolerance)
    times = np.insert(times, jumps + 1, times[jumps + 1])
    values = np.insert(values, jumps + 1, ends[jumps], axis=0)
    if is_rotation:
        values[1:] *= _signs(values[1:], values[:-1]).cumprod(axis=0)
    return Track(times, values)


def _normalized(rows: Doubles) -> Doubles:
    result: Doubles = rows / np.linalg.norm(rows, axis=1, keepdims=True).clip(1e-30)
    return result


def _signs(a: Doubles, b: Doubles) -> Doubles:
    return np.where((a * b).sum(axis=1, keepdims=True) < 0, -1.0, 1.0)
