"""Blending the layers of a multi-property into one texture times one colour at each corner."""

from dataclasses import dataclass, replace

import numpy as np

from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.pixels import pixels_of, resize_to_largest
from es_lighting.formats.pictures import read_alpha
from es_lighting.meshes.arrays import Array
from es_lighting.scene import srgb
from es_lighting.scene.picture import Bitmap, Picture


@dataclass(frozen=True, eq=False)
class Layer:
    colors: Array  # (triangles, 3, 4)
    picture: Picture | None = None
    uvs: Array | None = None  # (triangles, 3, 2), with a picture


def flatten(stack: list[tuple[Layer, str]], context: LoadContext, *, is_on_material: bool) -> Layer:
    """From the bottom up. A material takes no part, until the others' result is laid over it."""
    layer = stack[is_on_material][0]
    for over, method in stack[is_on_material + 1 :]:
        layer = _blend(layer, over, method, context)
    return _blend(stack[0][0], layer, "mix", context) if is_on_material else layer


def _blend(under: Layer, over: Layer, method: str, context: LoadContext) -> Layer:
    """`method` is "multiply", or "mix", which covers `under` by the alpha of `over`."""
    textured = over if over.picture else under
    multiplies = method == "multiply"
    if multiplies and not (under.picture and over.picture):
        return replace(textured, colors=under.colors * over.colors)
    if not textured.picture:
        return Layer(_mix(under.colors, over.colors))
    alpha = read_alpha(over.picture) if over.picture else None
    if (
        not multiplies
        and (over.colors[..., 3] == 1).all()
        and (alpha is None or alpha.min() == 255)
    ):
        return over

    bottom, top = resize_to_largest(*(_pixels(each, textured, context) for each in (under, over)))
    below, above = (np.divide(each, 255, dtype=np.float32) for each in (bottom, top))
    rgba = np.rint(255 * (below * above if multiplies else _mix(below, above))).astype(np.uint8)
    picture = replace(textured.picture, source=Bitmap(rgba))
    return Layer(np.ones_like(over.colors), picture, textured.uvs)


def _mix(under: Array, over: Array) -> Array:
    """In linear light, as the specification asks."""
    alpha = over[..., 3:]
    light = srgb.decoded(under[..., :3]) * (1 - alpha) + srgb.decoded(over[..., :3]) * alpha
    return np.concatenate([srgb.encoded(light), alpha + under[..., 3:] * (1 - alpha)], axis=-1)


def _pixels(layer: Layer, textured: Layer, context: LoadContext) -> Array:
    """The layer as a picture that is laid out like that of `textured`."""
    pixels = pixels_of(layer.picture) if layer.picture else np.full((1, 1, 4), 255)
    lines_up = layer.uvs is None or np.array_equal(layer.uvs, np.asarray(textured.uvs))
    if not lines_up or np.ptp(layer.colors, axis=(0, 1)).any():
        context.note_fallback("layers that do not line up with a texture show their average colour")
    if not lines_up:
        pixels = pixels.mean(axis=(0, 1), keepdims=True)
    return np.asarray(np.rint(pixels * layer.colors.mean(axis=(0, 1))), np.uint8)
