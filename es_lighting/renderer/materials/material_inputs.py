"""The values of the inputs that come from a material on a mesh."""

from copy import copy
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from es_lighting.formats.pictures import read_picture
from es_lighting.formats.radiance import is_radiance
from es_lighting.formats.scenes.references import finder, rename_files_in
from es_lighting.meshes.mesh import Doubles, Mesh
from es_lighting.renderer.frame import TextureData
from es_lighting.renderer.materials.context import VariantKey
from es_lighting.renderer.materials.inputs import INPUTS
from es_lighting.renderer.materials.map_set import MapSet
from es_lighting.renderer.materials.maps import Map, map_of
from es_lighting.renderer.world.lights import LightSet
from es_lighting.scene.materials import (
    MIN_ROUGHNESS,
    FresnelMaterial,
    alpha_of,
    colors_of,
    roughness_of,
)
from es_lighting.scene.picture import Bitmap, Picture, TextureInfo, picture_from
from es_lighting.scene.types import MAPS, Checker, Material
from es_lighting.scene.values import SpecularModel, Vec3, triple

if TYPE_CHECKING:
    from es_lighting.renderer.environment.textures import EnvironmentMap

_LINEAR_MAPS = {
    "sLinearDiffuseMap": "diffuse_map",
    "sDiffuseSpecularMap": "diffuse_map",
    "sLinearEmissionMap": "emission_map",
}
_WITHOUT_MAP = {"sNormalMap": (0.5, 0.5, 1.0), "sEmissionMap": (0.0, 0.0, 0.0)}
# The channel of the metallic-roughness map that each shows, and its factor.
_ONE_CHANNEL = {
    "material.roughnessMap": (1, "uRoughness"),
    "material.metallicMap": (2, "uMetallic"),
}
_NO_CHECKER = Checker(odd=(1.0, 1.0, 1.0))


class MaterialInputs:
    """Every input has a value, a neutral one if need be. Pictures are read when first needed."""

    def __init__(
        self,
        material: Material,
        pictures: dict[str, Picture],
        mesh: Mesh,
        mesh_origin: Doubles,
        key: VariantKey,
        model: SpecularModel,
    ) -> None:
        self.material, self.pictures, self.mesh, self.model = material, pictures, mesh, model
        self.mesh_origin, self._key = mesh_origin, key
        self.colors = colors_of(material, pictures, model)
        self._textures: dict[str, TextureData] = {}

    @property
    def reflects(self) -> bool:
        material = self.material
        asks = material.reflectivity is not None or "reflection_map" in self.pictures
        return asks and self._key.render.environment is not None and not material.unlit

    @cached_property
    def maps(self) -> MapSet:
        """Those that the built-in shaders sample."""
        maps = self.unread_maps()
        maps.read(self._key.largest_texture)
        return maps

    def unread_maps(self) -> MapSet:
        used = dict.fromkeys(MAPS, not self.material.unlit) | {
            "diffuse_map": True,
            "specular_map": self.model != "none",
            "metallic_roughness_map": self.model == "ggx",
            "reflection_map": self.reflects,
        }
        pictures = {k: self.pictures[k] for k in MAPS if k in self.pictures and used[k]}
        needs_alpha = alpha_of(self.material) != "opaque"
        return MapSet(pictures, self.mesh, srgb=self._is_srgb, needs_alpha=needs_alpha)

    @cached_property
    def environment_map(self) -> "EnvironmentMap":
        from es_lighting.renderer.environment.textures import environment_map_of

        specular = self._key.render.specular_model == "ggx"
        return environment_map_of(self._environment(), srgb=self._is_srgb, specular=specular)

    def uniform(self, name: str) -> Any:
        material, colors = self.material, self.colors
        checker = material.checker or _NO_CHECKER
        match name:
            case "uAmbient" | "material.ambient":
                return colors.ambient
            case "uDiffuse" | "material.diffuse" | "uUnlitColor" | "uMetalColor":
                return colors.diffuse
            case "uSpecular" | "material.specular":
                return colors.specular
            case "uEmission" | "material.emission":
                return colors.emission
            case "uSceneAmbient":
                return np.multiply(triple(self._key.render.ambient), colors.ambient)
            case "uAmbientAndEmission":
                return self.uniform("uSceneAmbient") + colors.emission
            case "uShininess" | "material.shininess":
                return material.shininess
            case "uRoughness":
                return roughness_of(material)
            case "uMeanRoughness":
                its_map = self.maps.textures.get("metallic_roughness_map")
                return roughness_of(material) * (its_map.statistics().mean_green if its_map else 1)
            case "uMetallic":
                return material.metallic
            case "material.ao":
                return 1.0
            case "render.blinn":
                return self._key.render.specular_model != "phong"
            case "render.gamma":
                return self._is_srgb
            case "render.inverse_normals":
                return False
            case "uDiffuseAlbedo":
                is_even = self.model == "ggx" and "metallic_roughness_map" not in self.pictures
                return np.multiply(colors.diffuse, 1 - material.metallic * is_even)
            case "uF90Scale":
                if isinstance(material, FresnelMaterial):
                    return material.f90 / np.maximum(colors.specular, 1e-12)
                return 1.0, 1.0, 1.0
            case "uReflectivity":
                return colors.reflectivity
            case "uOpacity":
                return material.opacity
            case "uAlphaCutoff":
                return material.alpha_cutoff
            case "uNormalStrength":
                return self.maps.normal_rotation().T * material.normal_strength
            case "uOcclusionStrength":
                occlusion = self.pictures.get("occlusion_map")
                return occlusion.info.strength if occlusion else 1.0
            case "uMapTransform":
                return self.maps.transform_matrices()
            case "uCheckerGrid":
                return (*np.mod(self.mesh_origin / checker.cell, 2).tolist(), 1 / checker.cell)
            case "uCheckerOdd":
                return triple(checker.odd)
            case "uCheckerEven":
                return triple(checker.even)
            case "uExposure":
                return self._key.render.exposure
            case "uEnvironmentLight":
                return triple(self._key.render.environment_light)
            case "uEnvironmentLevels":
                return float(self.environment_map.last_level)
            case "uR":
                low, high = self.mesh.box
                return float((high - low).max() / 2)
        raise KeyError(name)

    def light_products(self, lights: LightSet) -> Doubles:
        """Zeros if there is no light."""
        own = self.colors.ambient, self.colors.diffuse, self.colors.specular
        products: Doubles = lights.colors[:1].sum(axis=0) * own
        return products

    def texture(self, name: str) -> TextureData:
        if name not in self._textures:
            self._textures[name] = self._new_texture(name)
        return self._textures[name]

    def _new_texture(self, name: str) -> TextureData:
        if name == "sEnvironment":
            return self._reflection()
        if name == "sEnvironmentLight":
            return self.environment_map
        if name == "sDfgTable":
            from es_lighting.renderer.environment.textures import dfg_table

            return dfg_table(MIN_ROUGHNESS)
        if name in _LINEAR_MAPS:
            return self.maps.textures.get(_LINEAR_MAPS[name]) or self._one_pixel((1.0, 1.0, 1.0))
        if name in _ONE_CHANNEL:
            return self._one_channel(*_ONE_CHANNEL[name])
        if picture := self.pictures.get(map_key_of(name)):
            return map_of(picture, self._key.largest_texture)
        if name.startswith("material."):
            return self._one_pixel(self.uniform(name))
        return self._one_pixel(_WITHOUT_MAP.get(name, (1.0, 1.0, 1.0)))

    @property
    def _is_srgb(self) -> bool:
        return self._key.render.color_space == "srgb"

    def _one_pixel(self, color: Vec3) -> Map:
        levels = np.clip([[[*color, 1]]], 0, 1) * 255
        return map_of(Picture("one pixel", Bitmap(levels.round().astype(np.uint8))), 1)

    def _one_channel(self, channel: int, factor: str) -> Map:
        value, largest = self.uniform(factor), self._key.largest_texture
        if (picture := self.pictures.get("metallic_roughness_map")) is None:
            return self._one_pixel((value, value, value))
        rgba = read_picture(picture, largest_side=largest)[::-1]
        rgba[..., :3] = (rgba[..., channel, None] * np.float32(value)).round()
        return map_of(replace(picture, source=Bitmap(rgba)), largest)

    def _environment(self) -> Picture | None:
        if self._key.render.environment is None:
            return None
        found = copy(self._key.render)
        rename_files_in(found, "render", finder(Path.cwd()))
        assert found.environment is not None
        return picture_from(found.environment, TextureInfo(("repeat", "clamp")))

    def _reflection(self) -> TextureData:
        if (picture := self._environment()) is None:
            return self._one_pixel((0.0, 0.0, 0.0))
        if not is_radiance(picture):
            return map_of(picture, self._key.largest_texture, srgb=self._is_srgb)
        from es_lighting.renderer.environment.textures import hdr_reflection_of

        return hdr_reflection_of(picture)


def map_key_of(sampler: str) -> str:
    """The scene key of the map that a sampler shows."""
    return "reflection_map" if sampler == "sReflectionMap" else INPUTS[sampler].keys[-1]
