"""Specular-glossiness materials, as the metal and roughness that look most like them."""

from dataclasses import replace

import numpy as np

from es_lighting.formats.gltf.schema import SpecularGlossiness
from es_lighting.formats.gltf.textures import Textures
from es_lighting.formats.models.levels import at_one_size, mean_alpha, pixels_of
from es_lighting.formats.models.phong import DIELECTRIC, color, fraction
from es_lighting.formats.models.primitive import Maps
from es_lighting.meshes.arrays import ROWS_AT_ONCE, Array
from es_lighting.scene.picture import Bitmap, Picture
from es_lighting.scene.srgb import decoded, encoded
from es_lighting.scene.types import Material

_LUMINANCE = np.array([0.2126, 0.7152, 0.0722], np.float32)
_LINEAR = decoded(np.arange(256) / 255).astype(np.float32)
_WHITE = np.full((1, 1, 4), 255, np.uint8)


def from_glossy(source: SpecularGlossiness, textures: Textures) -> tuple[Material, Maps]:
    colors = textures.get(source.diffuse_texture)
    shine = textures.get(source.specular_glossiness_texture)
    diffuse, specular = (
        np.clip(factor[:3], 0, 1).astype(np.float32)
        for factor in (source.diffuse_factor, source.specular_factor)
    )
    glossiness = fraction(source.glossiness_factor)
    if source.specular_glossiness_texture and not shine:  # its factors alone would be a mirror
        specular, glossiness = specular * DIELECTRIC, glossiness / 2
    if colors and shine and colors.info != shine.info:  # their pixels do not line up
        specular *= textures.mean(shine, srgb=True)
        glossiness, shine = glossiness * mean_alpha(shine), None

    material = Material(opacity=fraction(source.diffuse_factor[3]), roughness=1 - glossiness)
    if not shine and specular.max() <= DIELECTRIC:
        material.diffuse, material.specular = color(diffuse), color(specular / DIELECTRIC)
        return material, {"diffuse_map": colors} if colors else {}
    if not (origin := colors or shine):
        base, metallic = _as_metal(diffuse[None], specular[None])
        material.diffuse, material.metallic = color(base[0]), float(metallic[0])
        return material, {}
    base, metal_roughness = _converted(colors, shine, diffuse, specular, glossiness)
    material.metallic = material.roughness = 1.0
    return material, {
        "diffuse_map": replace(origin, source=Bitmap(base)),
        "metallic_roughness_map": replace(origin, source=Bitmap(metal_roughness)),
    }


def _converted(
    colors: Picture | None, shine: Picture | None, diffuse: Array, specular: Array, gloss: float
) -> tuple[Array, Array]:
    """The base colour map and the metallic-roughness map."""
    pictures = at_one_size(*(pixels_of(each) if each else _WHITE for each in (colors, shine)))
    base, packed = (np.array(each, order="C") for each in pictures)
    base_rows, packed_rows = base.reshape(-1, 4), packed.reshape(-1, 4)
    for start in range(0, len(base_rows), ROWS_AT_ONCE):
        one, other = (rows[start : start + ROWS_AT_ONCE] for rows in (base_rows, packed_rows))
        rgb, metallic = _as_metal(_LINEAR[one[:, :3]] * diffuse, _LINEAR[other[:, :3]] * specular)
        one[:, :3] = encoded(rgb) * 255 + 0.5
        other[:, 1] = 255.5 - other[:, 3] * np.float32(gloss)
        other[:, 2] = metallic * 255 + 0.5
        other[:, 0] = other[:, 3] = 255
    return base, packed


def _as_metal(diffuse: Array, specular: Array) -> tuple[Array, Array]:
    """Base colours C and metallic shares m that give the same matte and mirrored light.

    matte = C·(1 − m)·0.96 and specular = 0.04·(1 − m) + C·m. So C = matte/0.96 + specular −
    0.04·(1 − m), and putting that back leaves a quadratic in m, solved for the luminances.
    """
    strongest = np.maximum(np.maximum(specular[:, 0], specular[:, 1]), specular[:, 2])
    matte = diffuse * ((1 - strongest) / (1 - DIELECTRIC))[:, None]
    excess = np.maximum(specular @ _LUMINANCE - DIELECTRIC, 0)
    b = matte @ _LUMINANCE + excess - DIELECTRIC
    metallic = ((np.sqrt(b * b + 4 * DIELECTRIC * excess) - b) / (2 * DIELECTRIC)).clip(0, 1)
    metallic[excess < 1e-3] = 0  # black plastic and black metal would both fit
    base = matte + np.maximum(specular - DIELECTRIC * (1 - metallic[:, None]), 0)
    return base.clip(0, 1), metallic
