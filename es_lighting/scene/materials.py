"""A material with every default filled in, whether it came from a scene or from a model."""

import copy
from dataclasses import dataclass, replace
from typing import Any

from es_lighting.scene.model import Part
from es_lighting.scene.picture import Picture, TextureInfo, picture_from
from es_lighting.scene.types import MAPS, Material, RenderSettings
from es_lighting.scene.values import Alpha, SpecularModel, Vec3, triple

MIN_ROUGHNESS = 0.0525  # of roughness; a point light's highlight on a true mirror has no size


@dataclass(frozen=True)
class Colors:
    ambient: Vec3
    diffuse: Vec3
    specular: Vec3
    emission: Vec3
    reflectivity: Vec3


class FresnelMaterial(Material, kw_only=True):
    """A model's own GGX material whose `specular` scales F0 alone. No scene file can give one."""

    f90: float = 1.0


def plain_material(material: Material) -> Material:
    return Material(**{key: getattr(material, key) for key in Material.__struct_fields__})


def maps_of(material: Material) -> dict[str, Picture]:
    info = TextureInfo((material.wrap, material.wrap), material.filter)
    files = {key: getattr(material, key) for key in MAPS}
    return {key: picture_from(file, info) for key, file in files.items() if file is not None}


def part_material(
    part: Part, settings: RenderSettings, changes: dict[str, Any] | None
) -> tuple[Material, dict[str, Picture]]:
    """A model part's material and maps, with a scene's `model_materials` entry for it applied."""
    is_ggx = settings.specular_model == "ggx"
    material, maps = part.ggx if is_ggx and part.ggx else (part.material, part.maps)
    if not (is_ggx or any(triple(settings.environment_light))):
        maps = {key: each for key, each in maps.items() if key != "occlusion_map"}
    if changes:
        material = plain_material(material) if "specular" in changes else copy.copy(material)
        for key, value in changes.items():
            setattr(material, key, value)
        if changes.get("opacity", 1) < 1 and "alpha" not in changes and material.alpha == "opaque":
            material.alpha = "blend"
        maps = {key: _resampled(each, changes) for key, each in maps.items()} | maps_of(material)
    return material, maps


def _resampled(picture: Picture, changes: dict[str, Any]) -> Picture:
    own = picture.info
    wrap = (changes["wrap"], changes["wrap"]) if "wrap" in changes else own.wrap
    own = replace(own, filter=changes["filter"], min_filter=None) if "filter" in changes else own
    return replace(picture, info=replace(own, wrap=wrap))


def colors_of(
    material: Material, maps: dict[str, Picture], model: SpecularModel = "phong"
) -> Colors:
    def given(color: float | Vec3 | str | None, its_map: str, without_map: float) -> Vec3:
        return triple((1.0 if its_map in maps else without_map) if color is None else color)

    return Colors(
        ambient=triple(material.diffuse if material.ambient is None else material.ambient),
        diffuse=triple(material.diffuse),
        specular=given(material.specular, "specular_map", 1.0 if model == "ggx" else 0.5),
        emission=given(material.emission, "emission_map", 0.0),
        reflectivity=given(material.reflectivity, "reflection_map", 0.0),
    )


def roughness_of(material: Material) -> float:
    if material.roughness is None:  # that which gives a highlight of about the same width
        return float((2 / (material.shininess + 2)) ** 0.25)
    return material.roughness


def alpha_of(material: Material) -> Alpha:
    return material.alpha or ("blend" if material.opacity < 1 else "opaque")
