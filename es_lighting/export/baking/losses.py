"""Notices of what vertex colours cannot hold."""

from collections.abc import Iterable, Iterator

import numpy as np

from es_lighting.analysis.measure.difference import TOLERANCE
from es_lighting.errors import notice
from es_lighting.export.baking.probe import Lit
from es_lighting.export.baking.surfaces import Surfaces
from es_lighting.formats.pictures import sample_picture
from es_lighting.renderer.batching.batches import Batch
from es_lighting.renderer.builder import FrameBuilder
from es_lighting.scene.srgb import encoded
from es_lighting.scene.tables import quote
from es_lighting.scene.types import RenderSettings
from es_lighting.scene.values import triple

_MOST_NAMES = 3
_METALLIC = 0.25  # on average


def tell_of_losses(builder: FrameBuilder, *, highlights: bool) -> None:
    """For a builder that has built the scene as it is."""
    losses: dict[str, list[Batch]] = {}
    for batch in builder.batches.all:
        for loss in _losses_of(batch, highlights):
            losses.setdefault(loss, []).append(batch)
    for loss, batches in losses.items():
        notice(f"{_names(batches)}: {loss}.")
    pose = builder.batches.pose
    if pose.duration:
        notice(f"Motion is not baked: the model keeps its pose at {pose.time:g} s.")
    if any(light.follow_camera and any(triple(light.color)) for light in builder.scene_lights):
        notice("A light that follows the camera is baked where it is now, and will not move.")


def tell_of_clipping(surfaces: Surfaces, lit: Lit) -> None:
    """`lit` may be from before the last splits."""
    mesh, over = surfaces.mesh, np.flatnonzero(lit.colors.max(axis=1) > 1)
    bright, is_clipped = Lit(lit.colors[over], lit.texels[over]), np.zeros(len(mesh.values), bool)
    lost = encoded(bright.colors * bright.texels) - bright.displayed
    is_clipped[over] = lost.max(axis=1) > TOLERANCE / 255
    sources = mesh.sources[is_clipped[mesh.triangles].any(axis=1)]
    if len(numbers := np.unique(surfaces.owners[sources, 0])):
        notice(
            f"{_names(surfaces.all[at].visible.batch for at in numbers)}: light above 1 is cut "
            "off, since a vertex colour can only darken a texture. Dim the light, or brighten the "
            "texture."
        )


def tell_of_curves(surfaces: Surfaces, settings: RenderSettings) -> None:
    """For a bake that fell short."""
    textured = [each.visible.batch for each in surfaces.all if each.base_color_picture]
    is_plain = settings.color_space == "plain"
    if textured and (is_plain or settings.tone_mapping != "none"):
        setting = 'color_space = "plain"' if is_plain else "tone mapping"
        notice(
            f"{_names(textured)}: {setting} changes a texture's contrast with the light, which a "
            "vertex colour cannot do."
        )


def _losses_of(batch: Batch, highlights: bool) -> Iterator[str]:
    if batch.technique.user:
        yield "a material's own shaders cannot be baked, so the built-in lighting stands in"
    if batch.variant is None:
        return
    inputs, maps = batch.variant.inputs, batch.variant.maps.pictures
    if "normal_map" in maps:
        yield "vertex colours cannot hold a normal map, so it is left out"
    if inputs.reflects:
        yield "vertex colours cannot hold a reflection, so it is left out"
    if "emission_map" in maps:
        yield "an emission map is kept only as finely as the vertices lie"
    if inputs.model == "ggx" and not highlights:
        metallic, its_map = batch.material.metallic, maps.get("metallic_roughness_map")
        if metallic * (sample_picture(its_map)[:, 2].mean() if its_map else 1) > _METALLIC:
            yield "metal shows only highlights and reflections, so it is dark without --highlights"


def _names(batches: Iterable[Batch]) -> str:
    names = list(dict.fromkeys(each.key.material or each.part.name for each in batches))
    listed = ", ".join(quote(name) if name else "the default" for name in names[:_MOST_NAMES])
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return f"{'materials' if names[1:] else 'material'} {listed}{more}"
