"""Clips, from the keys that ufbx bakes out of an FBX animation stack."""

from collections.abc import Iterator

import numpy as np

from es_lighting.formats.fbx import schema
from es_lighting.formats.fbx.meshes import doubles
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.animation import Channel, Clip, Path

_PATHS: dict[Path, int] = {"translation": 3, "rotation": 4, "scale": 3}


def read_clips(scene: schema.Scene, morphed: dict[int, schema.Mesh]) -> list[Clip]:
    """Exporters write an empty stack into files with no animation, and that is no clip."""
    clips = (Clip(each.name, tuple(_channels(each, morphed))) for each in scene.clips)
    return [clip for clip in clips if clip.channels]


def shape_weights(channel: schema.BlendChannel, weights: Doubles) -> Doubles:
    """(weights, shapes). A channel runs from no shape through each of its shapes in turn."""
    stops = np.array([0, *(shape.full_weight for shape in channel.shapes)])
    if len(stops) == 2:  # it may overshoot
        return weights[:, None] / (stops[1] or 1.0)
    order = np.argsort(stops, kind="stable")
    columns = [np.interp(weights, stops[order], order == at) for at in range(1, len(stops))]
    return np.reshape(columns, (-1, len(weights))).T


def _channels(clip: schema.Clip, morphed: dict[int, schema.Mesh]) -> Iterator[Channel]:
    for node, *tracks in clip.nodes:
        for (path, width), data in zip(_PATHS.items(), tracks, strict=True):
            if len(keys := doubles(data, 1 + width)):
                times = _within(clip, keys[:, 0])
                values = [np.interp(times, keys[:, 0], column) for column in keys.T[1:]]
                yield Channel(node, path, times, np.stack(values, axis=1))
    for node, mesh in morphed.items():
        if not any(clip.percents.get(each.id) for each in mesh.channels):
            continue
        curves = [_weight_keys(clip, each) for each in mesh.channels]
        times = _within(clip, np.concatenate([each[0] for each in curves]))
        weights = [
            shape_weights(channel, np.interp(times, *curve))
            for channel, curve in zip(mesh.channels, curves, strict=True)
        ]
        yield Channel(node, "weights", times, np.hstack(weights))


def _weight_keys(clip: schema.Clip, channel: schema.BlendChannel) -> tuple[Doubles, Doubles]:
    """Times and weights, with a key wherever the channel passes one of its shapes."""
    if not (data := clip.percents.get(channel.id)):
        return np.zeros(1), np.array([channel.weight])
    times, weights = doubles(data, 4)[:, 0], doubles(data, 4)[:, 1] / 100
    stops = np.array([shape.full_weight for shape in channel.shapes])[:, None]
    fractions = (stops - weights[:-1]) / np.diff(weights)
    passes = (times[:-1] + fractions * np.diff(times))[(fractions > 0) & (fractions < 1)]
    return (all_times := np.union1d(times, passes)), np.interp(all_times, times, weights)


def _within(clip: schema.Clip, times: Doubles) -> Doubles:
    """Curves may run on past the ends of their stack, or stop short of them."""
    if not clip.duration > 0:
        return np.unique(times.clip(0))
    return np.unique(np.append(times, clip.duration).clip(0, clip.duration))
