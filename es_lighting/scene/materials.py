"""A material with every default filled in, whether it came from a scene or from a model."""

from dataclasses import dataclass
from pathlib import Path

from es_lighting.scene.picture import Picture
from es_lighting.scene.types import MAPS, Material
from es_lighting.scene.values import Vec3, triple


@dataclass(frozen=True)
class Colors:
    ambient: Vec3
    diffuse: Vec3
    specular: Vec3
    emission: Vec3
    reflectivity: Vec3


def maps_of(material: Material) -> dict[str, Picture]:
    files = {key: getattr(material, key) for key in MAPS}
    return {key: Picture(file, Path(file)) for key, file in files.items() if file is not None}


def colors_of(material: Material, maps: dict[str, Picture]) -> Colors:
    def given(color: float | Vec3 | str | None, its_map: str, without_map: float) -> Vec3:
        return triple((1.0 if its_map in maps else without_map) if color is None else color)

    return Colors(
        ambient=triple(material.diffuse if material.ambient is None else material.ambient),
        diffuse=triple(material.diffuse),
        specular=given(material.specular, "specular_map", 0.5),
        emission=given(material.emission, "emission_map", 0.0),
        reflectivity=given(material.reflectivity, "reflection_map", 0.0),
    )
