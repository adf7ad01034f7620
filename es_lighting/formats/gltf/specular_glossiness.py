"""Specular-glossiness materials, converted to the nearest metallic-roughness ones."""

from dataclasses import replace

import numpy as np

from es_lighting.formats.gltf.schema import SpecularGlossiness
from es_lighting.formats.gltf.textures import Textures
from es_lighting.formats.models.phong import DIELECTRIC, color, fraction
from es_lighting.formats.models.pixels import mean_alpha, pixels_of, resize_to_largest
from es_lighting.formats.models.primitive import Maps
from es_lighting.meshes.arrays import CHUNK_ROWS, Array
from es_lighting.scene.picture import Bitmap, Picture
from es_lighting.scene.srgb import LUMINANCE, decoded, encoded
from es_lighting.scene.types import Material

_LUMINANCE = np.array(LUMINANCE, np.float32)
_LINEAR = decoded(np.arange(256) / 255).astype(np.float32)
_WHITE = np.full((1, 1, 4), 255, np.uint8)


def from_specular_glossiness(
    source: SpecularGlossiness, textures: Textures
) -> tuple[Material, Maps]:
    diffuse_map = textures.get(source.diffuse_texture)
    spec_gloss_map = textures.get(source.specular_glossiness_texture)
    diffuse, specular = (
        np.clip(factor[:3], 0, 1).astype(np.float32)
        for factor in (source.diffuse_factor, source.specular_factor)
    )
    glossiness = fraction(source.glossiness_factor)
    if source.specular_glossiness_texture and not spec_gloss_map:  # the factors alone make a mirror
        specular, glossiness = specular * DIELECTRIC, glossiness / 2
    if diffuse_map and spec_gloss_map and diffuse_map.info != spec_gloss_map.info:
        # Their pixels do not line up.
        specular *= textures.mean(spec_gloss_map, srgb=True)
        glossiness, spec_gloss_map = glossiness * mean_alpha(spec_gloss_map), None

    material = Material(opacity=fraction(source.diffuse_factor[3]), roughness=1 - glossiness)
    if not spec_gloss_map and specular.max() <= DIELECTRIC:
        material.diffuse, material.specular = color(diffuse), color(specular / DIELECTRIC)
        return material, {"diffuse_map": diffuse_map} if diffuse_map else {}
    if not (template := diffuse_map or spec_gloss_map):
        base, metallic = _to_metallic(diffuse[None], specular[None])
        material.diffuse, material.metallic = color(base[0]), float(metallic[0])
        return material, {}
    base, metal_roughness = _converted(diffuse_map, spec_gloss_map, diffuse, specular, glossiness)
    material.metallic = material.roughness = 1.0
    return material, {
        "diffuse_map": replace(template, source=Bitmap(base)),
        "metallic_roughness_map": replace(template, source=Bitmap(metal_roughness)),
    }


def _converted(
    diffuse_map: Picture | None,
    spec_gloss_map: Picture | None,
    diffuse: Array,
    specular: Array,
    glossiness: float,
) -> tuple[Array, Array]:
    """The base colour map and the metallic-roughness map."""
    pictures = resize_to_largest(
        *(pixels_of(each) if each else _WHITE for each in (diffuse_map, spec_gloss_map))
    )
    base, packed = (np.array(each, order="C") for each in pictures)
    base_rows, packed_rows = base.reshape(-1, 4), packed.reshape(-1, 4)
    for start in range(0, len(base_rows), CHUNK_ROWS):
        base_chunk, packed_chunk = (
            rows[start : start + CHUNK_ROWS] for rows in (base_rows, packed_rows)
        )
        rgb, metallic = _to_metallic(
            _LINEAR[base_chunk[:, :3]] * diffuse, _LINEAR[packed_chunk[:, :3]] * specular
        )
        base_chunk[:, :3] = encoded(rgb) * 255 + 0.5
        packed_chunk[:, 1] = 255.5 - packed_chunk[:, 3] * np.float32(glossiness)
        packed_chunk[:, 2] = metallic * 255 + 0.5
        packed_chunk[:, 0] = packed_chunk[:, 3] = 255
    return base, packed


def _to_metallic(diffuse: Array, specular: Array) -> tuple[Array, Array]:
    """The base colour C and metallic factor m that give the same diffuse albedo and F0.

    albedo = C·(1 − m)·0.96 and specular = 0.04·(1 − m) + C·m. So C = albedo/0.96 + specular −
    0.04·(1 − m), and putting that back leaves a quadratic in m, solved for the luminances.
    """
    strongest = np.maximum(np.maximum(specular[:, 0], specular[:, 1]), specular[:, 2])
    albedo = diffuse * ((1 - strongest) / (1 - DIELECTRIC))[:, None]
    excess = np.maximum(specular @ _LUMINANCE - DIELECTRIC, 0)
    b = albedo @ _LUMINANCE + excess - DIELECTRIC
    metallic = ((np.sqrt(b * b + 4 * DIELECTRIC * excess) - b) / (2 * DIELECTRIC)).clip(0, 1)
    metallic[excess < 1e-3] = 0  # black plastic and black metal would both fit
    base = albedo + np.maximum(specular - DIELECTRIC * (1 - metallic[:, None]), 0)
    return base.clip(0, 1), metallic
