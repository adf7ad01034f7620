"""Samples a material's albedo and emission on the CPU, by the same rules as the shaders."""

from pathlib import Path

import numpy as np

from es_lighting.files import stamp
from es_lighting.formats.pictures import read_picture
from es_lighting.meshes.arrays import Array
from es_lighting.renderer.batching.batches import Batch
from es_lighting.renderer.bounce.geometry.proxy import COLOR, POSITION, UVS, UVS2
from es_lighting.renderer.frame import shared
from es_lighting.scene.materials import colors_of
from es_lighting.scene.picture import Picture
from es_lighting.scene.srgb import decoded
from es_lighting.scene.types import RenderSettings
from es_lighting.scene.values import triple

_THUMBNAIL_SIDE = 128  # of the copy of each map: an element covers many texels
# Barycentric sample points. They follow the golden ratio, so as not to alias with a texture.
_SAMPLES = np.array(
    [
        (1 - r, r * t, r * (1 - t))
        for k in range(7)
        for r, t in [((k / 7 + 1 / 14) ** 0.5, (k * 0.618 + 0.4) % 1)]
    ]
)


class MaterialSampler:
    def __init__(self, batch: Batch, settings: RenderSettings) -> None:
        self._material, self._origin = batch.material, batch.key.drawable.origin
        self._maps = batch.variant.maps.pictures if batch.variant else {}
        self._is_ggx = settings.specular_model == "ggx"
        self._srgb = settings.color_space == "srgb"
        self._has_uvs2 = batch.part.mesh.uvs2 is not None
        self._colors = colors_of(batch.material, self._maps)
        self._kept_alive: dict[object, Array] = {}
        self.is_emissive = any(self._colors.emission) and not batch.material.unlit

    def albedo_and_emission(self, corners: Array) -> tuple[Array, Array]:
        """Returns the means over each triangle, given the vertex attributes at its corners."""
        is_uniform = not (self._maps or self._material.checker)
        samples = np.full((1, 3), 1 / 3) if is_uniform else _SAMPLES
        points = np.einsum("sc,tcv->stv", samples, corners)
        albedo = self._base_color(points)[..., :3] * self._colors.diffuse
        if self._is_ggx:
            metal_map = self._sample_map("metallic_roughness_map", points)[..., 2:3]
            albedo *= 1 - self._material.metallic * metal_map
        emission = self._sample_map("emission_map", points)[..., :3] * self._colors.emission
        return albedo.mean(axis=0), emission.mean(axis=0) * self.is_emissive

    def alpha_test(self, points: Array) -> Array:
        """Returns whether each point passes the material's alpha cutoff."""
        alpha: Array = self._base_color(points)[..., 3] * self._material.opacity
        return alpha >= self._material.alpha_cutoff

    def _base_color(self, points: Array) -> Array:
        base: Array = self._sample_map("diffuse_map", points) * points[..., COLOR]
        if checker := self._material.checker:
            cells = np.floor((points[..., POSITION] + self._origin) / checker.cell + 0.0001)
            is_odd = cells.sum(axis=-1, keepdims=True) % 2 == 1
            base[..., :3] *= np.where(is_odd, triple(checker.odd), triple(checker.even))
        return base

    def _sample_map(self, key: str, points: Array) -> Array:
        if (picture := self._maps.get(key)) is None:
            return np.ones((*points.shape[:-1], 4))
        srgb = self._srgb and key != "metallic_roughness_map"
        info, pixels = picture.info, self._thumbnail(picture, srgb)
        uvs = points[..., UVS2 if info.uv_set and self._has_uvs2 else UVS]
        if info.transform:
            matrix = np.reshape(info.transform, (2, 3))
            uvs = np.einsum("ij,...j->...i", matrix[:, :2], uvs) + matrix[:, 2]
        column, row = (
            (_wrapped(uvs[..., axis], info.wrap[axis]) * side).astype(np.intp).clip(0, side - 1)
            for axis, side in enumerate(pixels.shape[1::-1])
        )
        result: Array = pixels[row, column]
        return result

    def _thumbnail(self, picture: Picture, srgb: bool) -> Array:
        saved = isinstance(picture.source, Path) and stamp(picture.source)
        key = picture, srgb, saved, _THUMBNAIL_SIDE
        self._kept_alive[key] = pixels = shared(key, lambda: _downsampled(picture, srgb))
        return pixels


def _downsampled(picture: Picture, srgb: bool) -> Array:
    pixels: Array = read_picture(picture, largest_side=2**15)
    row_step, column_step = (side // (4 * _THUMBNAIL_SIDE) + 1 for side in pixels.shape[:2])
    pixels = pixels[::row_step, ::column_step] / 255
    if srgb:
        pixels[..., :3] = decoded(pixels[..., :3])
    for axis in range(2):
        starts = np.arange(0, pixels.shape[axis], -(-pixels.shape[axis] // _THUMBNAIL_SIDE))
        counts = np.diff(starts, append=pixels.shape[axis]).reshape((-1, 1, 1)[: 3 - axis])
        pixels = np.add.reduceat(pixels, starts, axis) / counts
    return pixels


def _wrapped(values: Array, wrap: str) -> Array:
    if wrap == "clamp":
        return values.clip(0, 1)
    return values % 1 if wrap == "repeat" else 1 - np.abs(values % 2 - 1)
