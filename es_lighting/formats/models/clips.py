"""A reader's clips, checked. A channel that cannot be played is left out, with a notice."""

from dataclasses import replace

import numpy as np

from es_lighting.formats.models.context import LoadContext, quoted
from es_lighting.formats.models.node_tree import unique_names
from es_lighting.formats.models.primitive import Asset
from es_lighting.scene import limits
from es_lighting.scene.animation import Channel, Clip

_WIDTHS = {"translation": 3, "rotation": 4, "scale": 3}


def checked_clips(asset: Asset, context: LoadContext) -> list[Clip]:
    """Even an empty one stays, so that the others keep their numbers."""
    clips = []
    names = unique_names([clip.name for clip in asset.clips], "clip")
    for name, clip in zip(names, asset.clips, strict=True):
        channels = []
        for channel in clip.channels:
            if fault := _fault_of(channel, len(asset.nodes.names)):
                context.warn(f"a part of the clip {quoted(name)} is not played: {fault}.")
            elif channel.path == "rotation":
                channels.append(_with_unit_quaternions(channel, name, context))
            else:
                channels.append(channel)
        clips.append(Clip(name, tuple(channels)))
    return clips


def _fault_of(channel: Channel, node_count: int) -> str | None:
    times, values = channel.times, channel.values
    if not 0 <= channel.node < node_count:
        return f"it moves node {channel.node}, and there are only {node_count:,}"
    if not len(times):
        return "it has no keys"
    per_key = (3,) if channel.interpolation == "cubic" else ()
    if values.shape != (len(times), *per_key, _WIDTHS.get(channel.path, values.shape[-1])):
        return "its values do not match its times"
    if not all(np.abs(each).max(initial=0) <= limits.MAGNITUDE for each in (times, values)):
        return "it has a number that is NaN or infinite"
    if (times[1:] < times[:-1]).any():
        return "its times run backwards"
    return "it ends before time 0" if times[-1] < 0 else None


def _with_unit_quaternions(channel: Channel, clip: str, context: LoadContext) -> Channel:
    values = np.array(channel.values, np.float64)
    keys = values[:, 1] if channel.interpolation == "cubic" else values
    if (is_zero := ~keys.any(axis=1)).any():
        context.warn(f"the clip {quoted(clip)} has a zero quaternion, taken as no rotation.")
        keys[is_zero, 3] = 1
    if channel.interpolation != "cubic":  # a spline is normalised after it is sampled
        keys /= np.linalg.norm(keys, axis=1, keepdims=True)
    return replace(channel, values=values)
