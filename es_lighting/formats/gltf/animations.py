"""A glTF file's animations."""

import re

import numpy as np

from es_lighting.errors import InputError
from es_lighting.formats.gltf.file import GltfFile, from_normalized
from es_lighting.formats.gltf.schema import Animation, ChannelTarget, name_of
from es_lighting.formats.models.context import quoted
from es_lighting.scene.animation import Channel, Clip, Interpolation, Path

_PATHS: dict[str, Path] = {
    "translation": "translation",
    "rotation": "rotation",
    "scale": "scale",
    "weights": "weights",
}
_INTERPOLATIONS: dict[str, Interpolation] = {"STEP": "step", "CUBICSPLINE": "cubic"}


def read_clips(file: GltfFile) -> list[Clip]:
    clips = []
    for index, animation in enumerate(file.document.animations):
        channels = []
        for channel in animation.channels:
            node, path = _target_of(channel.target)
            if node is None or path not in _PATHS:
                file.context.note_fallback("its clips move only nodes and morph targets")
                continue
            try:
                channels.append(_channel(file, animation, channel.sampler, node, _PATHS[path]))
            except InputError as error:  # the model is still worth showing
                cause = str(error).removeprefix(f"{file.context.path}: ").partition(". ")[0]
                clip = quoted(name_of(animation)) if name_of(animation) else index
                file.context.warn(f"a part of the clip {clip} is not played: {cause}.")
        clips.append(Clip(name_of(animation), tuple(channels)))
    return clips


def _target_of(target: ChannelTarget) -> tuple[int | None, str]:
    pointer = target.extensions.pointer
    if pointer and (found := re.fullmatch(r"/nodes/([0-9]{1,9})/(\w+)", pointer.pointer)):
        return int(found[1]), found[2]
    return target.node, target.path


def _channel(file: GltfFile, animation: Animation, index: int, node: int, path: Path) -> Channel:
    sampler = file.item(animation.samplers, index, "sampler")
    file.reserve(8 * file.count(sampler.input) + 32 * file.count(sampler.output))
    times = file.values(sampler.input, (1,))[:, 0].astype(np.float64)
    values = file.values(sampler.output, (1, 3, 4))
    if values.dtype.kind != "f" and path in ("rotation", "weights"):
        values = from_normalized(values)
    interpolation = _INTERPOLATIONS.get(sampler.interpolation, "linear")
    shape = (len(times), 3) if interpolation == "cubic" else (len(times),)
    if values.size and len(times) and len(values) % np.prod(shape) == 0:
        values = values.reshape(*shape, -1)
    return Channel(node, path, times, values.astype(np.float64), interpolation)
