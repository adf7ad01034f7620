"""Approximations of the KHR_materials extensions that the shaders do not implement."""

import numpy as np
from msgspec.structs import asdict

from es_lighting.formats.gltf.schema import MaterialExtensions, TextureReference
from es_lighting.formats.gltf.textures import Textures
from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.opacity import ignore_alpha, with_alpha
from es_lighting.formats.models.phong import DIELECTRIC, color, fraction
from es_lighting.formats.models.pixels import mean_alpha, pixels_of, resize_to_largest
from es_lighting.formats.models.primitive import Appearance, Maps
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.materials import FresnelMaterial
from es_lighting.scene.types import Material
from es_lighting.scene.values import triple

_SHEEN_ALBEDO = 0.35  # about how much of its colour a sheen reflects, over all directions
_MAX_TRANSPARENCY = 0.75  # above this, glass would vanish along with its highlights
_MIN_DIVISOR = 0.02
_MIN_SPECULAR = 2**-10


def approximate_extensions(
    source: MaterialExtensions,
    material: Material,
    maps: Maps,
    textures: Textures,
    context: LoadContext,
) -> Material:
    """Changes the maps, and returns the changed material."""
    approximator = _Approximator(source, material, maps, textures)
    for apply, clause in (
        (approximator.specular, "specular maps count by their average"),
        (approximator.sheen, "sheen is shown as a matte colour"),
        (approximator.clearcoat, "clear coat is shown as a glossier surface"),
        (approximator.transmission, "glass is see-through but bends no light"),
    ):
        if apply():
            context.note_fallback(clause)
    if (f90 := approximator.f90) is None or np.allclose(triple(material.specular or 0), f90):
        return material
    # The shaders reach F90 by scaling `specular`, so none of that may be 0.
    material.specular = color(np.maximum(triple(material.specular or 0), _MIN_SPECULAR * f90))
    return FresnelMaterial(**asdict(material), f90=f90)


class _Approximator:
    """Each method changes the material, and says whether the result is only an approximation."""

    def __init__(
        self, source: MaterialExtensions, material: Material, maps: Maps, textures: Textures
    ) -> None:
        self._source, self._material, self._maps, self._textures = source, material, maps, textures
        _, self._mean_roughness, self._mean_metallic = textures.mean(
            maps.get("metallic_roughness_map")
        )
        self._metallic = material.metallic * self._mean_metallic
        self.f90: float | None = None

    def specular(self) -> bool:
        extension, index = self._source.specular, max(self._source.ior.ior, 0)
        scale = (1 - 2 / (index + 1)) ** 2 / DIELECTRIC
        if extension is None and abs(scale - 1) < 1e-6:
            return False
        tint, strength = np.full(3, scale), 1.0
        if extension:
            tint *= self._mean_color(extension.specular_color_texture)
            tint *= extension.specular_color_factor
            strength_map = self._textures.get(extension.specular_texture)
            strength = fraction(extension.specular_factor)
            strength *= mean_alpha(strength_map) if strength_map else 1
        tint = np.nan_to_num(tint).clip(0, 1 / DIELECTRIC) * strength
        material, metallic = self._material, self._metallic
        material.specular = color(tint + (1 - tint) * metallic)
        self.f90 = strength + (1 - strength) * metallic
        # What is reflected is lost to the diffuse term. The shaders take off plastic's share.
        left = min((1 - DIELECTRIC * tint.max()) / (1 - DIELECTRIC), 1)
        material.diffuse = color(
            np.multiply(triple(material.diffuse), left + (1 - left) * metallic)
        )
        return bool(extension and (extension.specular_texture or extension.specular_color_texture))

    def sheen(self) -> bool:
        if (extension := self._source.sheen) is None or not any(extension.sheen_color_factor):
            return False
        sheen = np.clip(extension.sheen_color_factor, 0, 1) * _SHEEN_ALBEDO
        sheen *= self._mean_color(extension.sheen_color_texture)
        base = np.multiply(triple(self._material.diffuse), 1 - sheen.max())
        self._material.diffuse = color(base + sheen / np.maximum(self._map_color(), _MIN_DIVISOR))
        return True

    def clearcoat(self) -> bool:
        if (extension := self._source.clearcoat) is None or extension.clearcoat_factor <= 0:
            return False
        coverage = fraction(extension.clearcoat_factor) * self._mean(extension.clearcoat_texture)[0]
        coat_roughness = extension.clearcoat_roughness_factor
        coat_roughness *= self._mean(extension.clearcoat_roughness_texture)[1]
        # One specular lobe stands in for two, so its roughness is midway between theirs.
        factor = self._material.roughness or 0
        gap = max(factor - fraction(coat_roughness) / max(self._mean_roughness, _MIN_DIVISOR), 0)
        self._material.roughness = fraction(factor - gap * coverage / 2)
        return True

    def transmission(self) -> bool:
        extension, material = self._source.transmission, self._material
        if extension.transmission_factor <= 0:
            return False
        if (volume := self._source.volume) and volume.thickness_factor > 0:
            depth = min(volume.thickness_factor / max(volume.attenuation_distance, 1e-9), 1)
            tint = np.clip(volume.attenuation_color, 0, 1) ** depth
            material.diffuse = color(tint * triple(material.diffuse))
        # Dark, coloured or frosted glass hides more of what is behind it.
        lightness = fraction((self._map_color() * triple(material.diffuse)).mean())
        smoothness = 1 - (material.roughness or 0) * self._mean_roughness / 2
        transparency = _MAX_TRANSPARENCY * fraction(extension.transmission_factor)
        transparency *= lightness**0.5 * smoothness
        if self._bake_transmission_into_alpha(transparency):
            material.alpha = "blend"
            return True
        transparency *= self._mean(extension.transmission_texture)[0] * (1 - self._metallic)
        if transparency > 0:
            if not material.alpha:  # the file says that its map's alpha means nothing
                ignore_alpha(Appearance(material, self._maps))
            material.alpha = "blend"
            material.opacity = fraction(material.opacity * (1 - transparency))
        return True

    def _bake_transmission_into_alpha(self, transparency: float) -> bool:
        """Write it into the diffuse map's alpha. False if there are no maps that line up."""
        material, diffuse_map = self._material, self._maps.get("diffuse_map")
        transmission = self._textures.get(self._source.transmission.transmission_texture)
        metallic_map = (
            self._maps.get("metallic_roughness_map") if self._metallic > _MIN_DIVISOR else None
        )
        given = [each for each in (diffuse_map, transmission, metallic_map) if each]
        if not (transmission or metallic_map) or any(each.info != given[0].info for each in given):
            return False
        full = np.full((1, 1), 255, np.uint8)
        opacity, transmitted, metallic = (
            channel / np.float32(255)
            for channel in resize_to_largest(
                pixels_of(diffuse_map)[..., 3] if diffuse_map and material.alpha else full,
                pixels_of(transmission)[..., 0] if transmission else full,
                pixels_of(metallic_map)[..., 2] if metallic_map else full,
            )
        )
        metallic *= material.metallic if metallic_map else self._metallic
        alpha = 255.5 * opacity * (1 - transparency * transmitted * (1 - metallic))
        self._maps["diffuse_map"] = with_alpha(diffuse_map, alpha.astype(np.uint8), given[0])
        return True

    def _mean(self, reference: TextureReference | None) -> Doubles:
        return self._textures.mean(self._textures.get(reference))

    def _mean_color(self, reference: TextureReference | None) -> Doubles:
        return self._textures.mean(self._textures.get(reference), srgb=True)

    def _map_color(self) -> Doubles:
        return self._textures.mean(self._maps.get("diffuse_map"), srgb=True)
