"""glTF materials as Phong ones, with their pictures."""

from dataclasses import dataclass

import numpy as np

from es_lighting.errors import InputError
from es_lighting.formats.gltf import schema
from es_lighting.formats.gltf.file import GltfFile
from es_lighting.formats.gltf.schema import TextureUse
from es_lighting.formats.models import phong
from es_lighting.formats.models.primitive import Appearance
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.picture import Picture
from es_lighting.scene.types import Material

_REPEAT = 10497
_PICTURE_EXTENSIONS = ("EXT_texture_webp", "EXT_texture_avif", "MSFT_texture_dds")
_TEXTURED_GLOSSINESS = 0.6  # the map keeps it in alpha, which pictures here do not have


@dataclass(frozen=True)
class GltfMaterial:
    appearance: Appearance
    uv_set: int = 0
    repeats: bool = True


class GltfMaterials:
    """Reads a material, and its pictures, when it is first used."""

    def __init__(self, file: GltfFile) -> None:
        self._file, self._document, self._reading = file, file.document, file.reading
        self._converted: dict[int, GltfMaterial] = {-1: GltfMaterial(Appearance())}
        self._pictures: dict[int, Picture | None] = {}

    def get(self, index: int | None) -> GltfMaterial:
        if index is None or index < 0:
            index = -1
        if index not in self._converted:
            source = self._file.item(self._document.materials, index, "material")
            self._converted[index] = self._convert(source)
        return self._converted[index]

    def _convert(self, source: schema.Material) -> GltfMaterial:
        if source.alpha_mode != "OPAQUE" or source.extensions.glass.transmission_factor > 0:
            self._reading.left_out.add("transparency")
        material, uses = self._lit_part(source)
        material.double_sided = source.double_sided
        if source.normal_texture and source.normal_texture.scale != 0:
            uses["normal_map"] = source.normal_texture
        if any(source.emissive_factor):
            uses["emission_map"] = source.emissive_texture

        appearance = Appearance(material)
        used: list[TextureUse] = []
        for slot, use in uses.items():
            if use is None or (picture := self._picture(use)) is None:
                continue
            if used and _uv_set(use) != _uv_set(used[0]):
                self._reading.left_out.add("maps on a second set of texture coordinates")
                continue
            appearance.maps[slot] = picture
            used.append(use)
        appearance.share_uv_transform([_uv_transform(use) for use in used], self._reading)
        if source.emissive_texture is None or "emission_map" in appearance.maps:
            strength = source.extensions.glow.emissive_strength
            material.emission = phong.color(np.array(source.emissive_factor) * strength)
        return GltfMaterial(
            appearance, _uv_set(used[0]) if used else 0, all(map(self._repeats, used))
        )

    def _lit_part(self, source: schema.Material) -> tuple[Material, dict[str, TextureUse | None]]:
        if glossy := source.extensions.glossy:
            mapped = glossy.specular_glossiness_texture
            glossiness = glossy.glossiness_factor * (_TEXTURED_GLOSSINESS if mapped else 1)
            specular = np.array(glossy.specular_factor)
            diffuse = np.array(glossy.diffuse_factor[:3])
            material = phong.from_reflectance(diffuse, specular, 1 - glossiness)
            return material, {"diffuse_map": glossy.diffuse_texture, "specular_map": mapped}

        pbr = source.pbr_metallic_roughness
        metallic, roughness = pbr.metallic_factor, pbr.roughness_factor
        if source.extensions.unlit is not None:  # lit all the same: lighting is what is on show
            metallic, roughness = 0, 1
        elif (use := pbr.metallic_roughness_texture) is not None:
            picture = self._picture(use)
            pixels = None if picture is None else self._reading.sample(picture)
            _, green, blue = (0, 0.5, 0) if pixels is None else pixels.mean(axis=0)
            metallic, roughness = metallic * blue, roughness * green
        material = phong.from_metal_roughness(pbr.base_color_factor, metallic, roughness)
        return material, {"diffuse_map": pbr.base_color_texture}

    def _picture(self, use: TextureUse) -> Picture | None:
        if use.index < 0:
            return None
        texture = self._file.item(self._document.textures, use.index, "texture")
        others = [texture.extensions.get(name) for name in _PICTURE_EXTENSIONS]
        sources = [choice.source for choice in (texture, *others) if choice]
        index = next((source for source in sources if source is not None), None)
        if index is None:
            self._reading.left_out.add(
                "compressed textures" if texture.extensions else "textures without a picture"
            )
            return None
        if index not in self._pictures:
            self._pictures[index] = self._image(index)
        return self._pictures[index]

    def _image(self, index: int) -> Picture | None:
        image = self._file.item(self._document.images, index, "image")
        if image.uri and not image.uri.startswith("data:"):
            return self._reading.texture(image.uri)
        try:
            if image.buffer_view is None:
                data = self._file.embedded(image.uri or "")
            else:
                data = bytes(self._file.view(image.buffer_view))
        except InputError:
            self._reading.warn(f"drawn without image {index}, whose data is missing or damaged.")
            return None
        name = f"{self._reading.path.name}, image {index}"
        return self._reading.usable(Picture(name, data, turn_upright=False))

    def _repeats(self, use: TextureUse) -> bool:
        index = self._document.textures[use.index].sampler
        if index is None or index >= len(self._document.samplers):
            return True
        sampler = self._document.samplers[index]
        return sampler.wrap_s == sampler.wrap_t == _REPEAT


def _uv_set(use: TextureUse) -> int:
    override = use.extensions.transform.tex_coord
    return use.tex_coord if override is None else override


def _uv_transform(use: TextureUse) -> Doubles:
    """For coordinates that have v = 0 at the bottom, where glTF's have it at the top."""
    transform = use.extensions.transform
    cos, sin = np.cos(transform.rotation), np.sin(transform.rotation)
    (x, y), (u, v) = transform.scale, transform.offset
    flip = np.array([[1, 0, 0], [0, -1, 1], [0, 0, 1]])
    matrix: Doubles = flip @ [[x * cos, y * sin, u], [-x * sin, y * cos, v], [0, 0, 1]] @ flip
    return matrix[:2]
