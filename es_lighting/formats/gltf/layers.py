"""Material extensions that have no shader here, folded into the keys that do."""

import numpy as np

from es_lighting.formats.gltf.schema import MaterialExtensions, TextureUse
from es_lighting.formats.gltf.textures import Textures
from es_lighting.formats.models.levels import at_one_size, mean_alpha, pixels_of
from es_lighting.formats.models.opacity import with_alpha
from es_lighting.formats.models.phong import DIELECTRIC, color, fraction
from es_lighting.formats.models.primitive import Maps
from es_lighting.formats.models.reading import Reading
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.types import Material
from es_lighting.scene.values import triple

_SHEEN_SHARE = 0.35  # of its colour, about what a sheen sends back over all directions
_CLEAREST = 0.75  # any clearer, and glass would vanish along with its highlights
_DARKEST = 0.02


def approximate_layers(
    source: MaterialExtensions, material: Material, maps: Maps, textures: Textures, reading: Reading
) -> None:
    layers = _Layers(source, material, maps, textures)
    for apply, clause in (
        (layers.specular, "specular colour and index of refraction only scale the highlights"),
        (layers.sheen, "sheen is shown as a matte colour"),
        (layers.coat, "clear coat is shown as a glossier surface"),
        (layers.glass, "glass is see-through but bends no light"),
    ):
        if apply():
            reading.instead(clause)


class _Layers:
    """Each method changes the material, and says whether there was anything to do."""

    def __init__(
        self, source: MaterialExtensions, material: Material, maps: Maps, textures: Textures
    ) -> None:
        self._source, self._material, self._maps, self._textures = source, material, maps, textures
        _, self._green, self._blue = textures.mean(maps.get("metallic_roughness_map"))
        self._metal = material.metallic * self._blue

    def specular(self) -> bool:
        layer, index = self._source.specular, max(self._source.refraction.ior, 0)
        scale = ((index - 1) / (index + 1)) ** 2 / DIELECTRIC
        if layer is None and abs(scale - 1) < 1e-6:
            return False
        tint = np.full(3, scale)
        if layer:
            tint *= layer.specular_color_factor * self._mean_color(layer.specular_color_texture)
            strength = self._textures.get(layer.specular_texture)
            tint = tint.clip(0, 1 / DIELECTRIC) * fraction(layer.specular_factor)
            tint *= mean_alpha(strength) if strength else 1
        self._material.specular = color(tint + (1 - tint) * self._metal)
        return not np.allclose(tint, 1)

    def sheen(self) -> bool:
        if (layer := self._source.sheen) is None or not any(layer.sheen_color_factor):
            return False
        sheen = np.clip(layer.sheen_color_factor, 0, 1) * _SHEEN_SHARE
        sheen *= self._mean_color(layer.sheen_color_texture)
        base = np.multiply(triple(self._material.diffuse), 1 - sheen.max())
        self._material.diffuse = color(base + sheen / np.maximum(self._map_color(), _DARKEST))
        return True

    def coat(self) -> bool:
        if (layer := self._source.coat) is None or layer.clearcoat_factor <= 0:
            return False
        share = fraction(layer.clearcoat_factor) * self._mean(layer.clearcoat_texture)[0]
        glossy = layer.clearcoat_roughness_factor * self._mean(layer.clearcoat_roughness_texture)[1]
        # One highlight stands for two, so it goes halfway.
        factor = self._material.roughness or 0
        gap = max(factor - fraction(glossy) / max(self._green, _DARKEST), 0)
        self._material.roughness = fraction(factor - gap * share / 2)
        return True

    def glass(self) -> bool:
        layer, material = self._source.glass, self._material
        if layer.transmission_factor <= 0:
            return False
        if (volume := self._source.volume) and volume.thickness_factor > 0:
            depth = min(volume.thickness_factor / max(volume.attenuation_distance, 1e-9), 1)
            tint = np.clip(volume.attenuation_color, 0, 1) ** depth
            material.diffuse = color(tint * triple(material.diffuse))
        # Dark, coloured or frosted glass hides more of what is behind it.
        lightness = fraction((self._map_color() * triple(material.diffuse)).mean())
        smoothness = 1 - (material.roughness or 0) * self._green / 2
        clear = _CLEAREST * fraction(layer.transmission_factor) * lightness**0.5 * smoothness
        if self._put_glass_in_alpha(clear):
            material.alpha = "blend"
        elif (clear := clear * self._mean(layer.transmission_texture)[0] * (1 - self._metal)) > 0:
            material.alpha, material.opacity = "blend", fraction(material.opacity * (1 - clear))
        return True

    def _put_glass_in_alpha(self, clear: float) -> bool:
        """Into the diffuse map's, if maps that line up with it say which parts are glass."""
        material, colors = self._material, self._maps.get("diffuse_map")
        glass = self._textures.get(self._source.glass.transmission_texture)
        metal = self._maps.get("metallic_roughness_map") if self._metal > _DARKEST else None
        given = [each for each in (colors, glass, metal) if each]
        if not (glass or metal) or any(each.info != given[0].info for each in given):
            return False
        full = np.full((1, 1), 255, np.uint8)
        own, through, metallic = (
            levels / np.float32(255)
            for levels in at_one_size(
                pixels_of(colors)[..., 3] if colors and material.alpha else full,
                pixels_of(glass)[..., 0] if glass else full,
                pixels_of(metal)[..., 2] if metal else full,
            )
        )
        metallic *= material.metallic if metal else self._metal
        alpha = (255.5 * own * (1 - clear * through * (1 - metallic))).astype(np.uint8)
        self._maps["diffuse_map"] = with_alpha(colors, alpha, given[0])
        return True

    def _mean(self, use: TextureUse | None) -> Doubles:
        return self._textures.mean(self._textures.get(use))

    def _mean_color(self, use: TextureUse | None) -> Doubles:
        return self._textures.mean(self._textures.get(use), srgb=True)

    def _map_color(self) -> Doubles:
        return self._textures.mean(self._maps.get("diffuse_map"), srgb=True)
