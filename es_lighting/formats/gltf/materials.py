"""glTF materials: as they are for GGX, and the nearest for Phong."""

from dataclasses import dataclass, replace

from msgspec.structs import replace as copy_with

from es_lighting.formats.gltf import schema
from es_lighting.formats.gltf.file import GltfFile
from es_lighting.formats.gltf.material_extensions import approximate_extensions
from es_lighting.formats.gltf.specular_glossiness import from_specular_glossiness
from es_lighting.formats.gltf.textures import Textures
from es_lighting.formats.models.phong import color, fraction, from_metal_roughness
from es_lighting.formats.models.primitive import Appearance, Maps
from es_lighting.scene import limits
from es_lighting.scene.picture import Picture
from es_lighting.scene.types import Material
from es_lighting.scene.values import Alpha, triple

_ALPHAS: dict[str, Alpha] = {"MASK": "mask", "BLEND": "blend"}


@dataclass(frozen=True)
class GltfMaterial:
    appearance: Appearance
    uv_sets: tuple[int, ...] = (0,)  # the TEXCOORD_n that become `uvs`, and perhaps `uvs2`
    uses_alpha: bool = False  # by its alphaMode, whether or not it is blended as glass


class GltfMaterials:
    """Reads a material when it is first used."""

    def __init__(self, file: GltfFile) -> None:
        self._file, self._textures = file, Textures(file)
        default = Appearance(ggx=(Material(metallic=1.0, roughness=1.0), {}))
        self._converted = {-1: GltfMaterial(default)}

    def get(self, index: int | None) -> GltfMaterial:
        if index is None or index < 0:
            index = -1
        if index not in self._converted:
            source = self._file.item(self._file.document.materials, index, "material")
            self._converted[index] = self._convert(source)
        return self._converted[index]

    def _convert(self, source: schema.Material) -> GltfMaterial:
        textures, context = self._textures, self._file.context
        unlit = source.extensions.unlit is not None
        if source.extensions.specular_glossiness and not unlit:
            material, maps = from_specular_glossiness(
                source.extensions.specular_glossiness, textures
            )
            context.note_fallback("specular-glossiness is shown as the nearest metal and roughness")
        else:
            material, maps = self._metal_roughness(source.pbr_metallic_roughness)
        material.double_sided = source.double_sided
        if alpha := _ALPHAS.get(source.alpha_mode.upper()):
            material.alpha = alpha
            # A cutoff above 1 discards every fragment.
            material.opacity *= alpha == "blend" or source.alpha_cutoff <= 1
            material.alpha_cutoff = fraction(source.alpha_cutoff)
        else:
            material.opacity = 1.0
        if unlit:
            material.unlit = True
            maps.pop("metallic_roughness_map", None)
        else:
            self._add_normal_occlusion_emission(source, material, maps)
            material = approximate_extensions(source.extensions, material, maps, textures, context)

        maps, uv_sets = self._with_two_uv_sets(maps)
        name = " ".join(str(source.name or "").split())
        phong = self._for_phong(material, maps)
        return GltfMaterial(Appearance(*phong, name, (material, maps)), uv_sets, bool(alpha))

    def _metal_roughness(self, pbr: schema.MetalRoughness) -> tuple[Material, Maps]:
        material = Material(
            diffuse=color(pbr.base_color_factor[:3]),
            opacity=fraction(pbr.base_color_factor[3]),
            metallic=fraction(pbr.metallic_factor),
            roughness=fraction(pbr.roughness_factor),
        )
        maps = self._maps(
            diffuse_map=pbr.base_color_texture,
            metallic_roughness_map=pbr.metallic_roughness_texture,
        )
        if pbr.metallic_roughness_texture and "metallic_roughness_map" not in maps:
            # The factors are usually 1, which without their map would be dull metal.
            material.metallic, material.roughness = 0.0, fraction(pbr.roughness_factor / 2)
        return material, maps

    def _add_normal_occlusion_emission(
        self, source: schema.Material, material: Material, maps: Maps
    ) -> None:
        if (reference := source.normal_texture) and reference.scale != 0:
            maps |= self._maps(normal_map=reference)
            material.normal_strength = (
                reference.scale if abs(reference.scale) < limits.MAGNITUDE else 1.0
            )
        if (reference := source.occlusion_texture) and reference.strength > 0:
            maps |= self._maps(occlusion_map=reference)
        if any(source.emissive_factor):
            maps |= self._maps(emission_map=source.emissive_texture)
        is_emissive = source.emissive_texture is None or "emission_map" in maps
        strength = source.extensions.emissive_strength.emissive_strength if is_emissive else 0
        material.emission = color([factor * strength for factor in source.emissive_factor])

    def _maps(self, **references: schema.TextureReference | None) -> Maps:
        return {
            slot: picture
            for slot, reference in references.items()
            if (picture := self._textures.get(reference))
        }

    def _with_two_uv_sets(self, maps: Maps) -> tuple[Maps, tuple[int, ...]]:
        sets = tuple(dict.fromkeys(picture.info.uv_set for picture in maps.values())) or (0,)
        if len(sets) > 2:
            self._file.context.note_fallback(
                "maps on a third set of texture coordinates use the first"
            )

        def renumbered(picture: Picture) -> Picture:
            is_second = sets.index(picture.info.uv_set) == 1
            return replace(picture, info=replace(picture.info, uv_set=int(is_second)))

        return {slot: renumbered(picture) for slot, picture in maps.items()}, sets[:2]

    def _for_phong(self, material: Material, maps: Maps) -> tuple[Material, Maps]:
        if material.unlit:
            return material, maps
        maps = dict(maps)
        _, mean_roughness, mean_metallic = self._textures.mean(
            maps.pop("metallic_roughness_map", None)
        )
        phong = from_metal_roughness(
            triple(material.diffuse),
            material.metallic * mean_metallic,
            (material.roughness or 0) * mean_roughness,
            triple(1.0 if material.specular is None else material.specular),
        )
        keys = ("ambient", "diffuse", "specular", "shininess", "tint_specular")
        return copy_with(material, **{key: getattr(phong, key) for key in keys}), maps
