"""A material's maps: their textures, and where on the mesh each is looked up."""

from dataclasses import dataclass, field

import numpy as np

from es_lighting.meshes.mesh import Doubles, Mesh
from es_lighting.renderer.glsl import Switches
from es_lighting.renderer.materials.maps import Map, diffuse_and_specular, map_of
from es_lighting.scene.picture import Picture
from es_lighting.scene.types import MAPS

_PACKED = ("diffuse_map", "specular_map")
_SRGB_PICTURES = ("diffuse_map", "emission_map")


@dataclass(eq=False)
class MapSet:
    pictures: dict[str, Picture]  # by scene key
    mesh: Mesh
    srgb: bool
    needs_alpha: bool
    textures: dict[str, Map] = field(default_factory=dict)
    specular_in_alpha: bool = False
    packing: object = None  # held, so that other materials with the same two maps share them

    def read(self, largest: int) -> None:
        if pair := self._packable():
            self.packing = packing = diffuse_and_specular(*pair, largest, srgb=self.srgb)
            self.textures["diffuse_map"] = packing.diffuse
            self.specular_in_alpha = packing.specular is None
        for key, picture in self.pictures.items():
            if key not in self.textures and not (self.specular_in_alpha and key == "specular_map"):
                self.textures[key] = map_of(picture, largest, srgb=self._is_srgb(key))

    def unpacked(self) -> list[tuple[Picture, bool]]:
        """The pictures that `read` will take as they are, and whether each is sRGB."""
        packed = _PACKED if self._packable() else ()
        return [(each, self._is_srgb(k)) for k, each in self.pictures.items() if k not in packed]

    def _is_srgb(self, key: str) -> bool:
        return self.srgb and key in _SRGB_PICTURES

    def _packable(self) -> tuple[Picture, Picture] | None:
        diffuse, specular = map(self.pictures.get, _PACKED)
        if diffuse and specular and diffuse.info == specular.info and not self.needs_alpha:
            return diffuse, specular
        return None

    def brightness(self, key: str) -> float:
        if key == "specular_map" and self.specular_in_alpha:
            return self.textures["diffuse_map"].statistics().alpha_brightness
        return self.textures[key].statistics().brightness if key in self.textures else 1.0

    def uv_set(self, key: str) -> int:
        return 0 if self.mesh.uvs2 is None else self.pictures[key].info.uv_set

    def switches(self, used: set[str]) -> Switches:
        """For a program that samples those of the maps that are `used`."""
        switches: dict[str, bool | int | str] = {key.upper(): False for key in MAPS}
        switches |= {"FIRST_UVS": False, "SECOND_UVS": False, "MAP_TRANSFORMS": 0}
        transforms = self._transforms()
        for key in used.intersection(self.textures):
            name, uv = (("FIRST_UVS", "vTexCoor"), ("SECOND_UVS", "vTexCoor2"))[self.uv_set(key)]
            if transform := self.pictures[key].info.transform:
                uv = f"transformed({transforms.index(transform)}, {uv})"
                switches["MAP_TRANSFORMS"] = len(transforms)
            switches |= {key.upper(): True, name: True, key.upper().replace("_MAP", "_UV"): uv}
        return switches

    def transform_matrices(self) -> Doubles:
        """By columns. With no transforms, the identity."""
        return np.reshape(self._transforms() or [(1.0, 0, 0, 0, 1, 0)], (-1, 2, 3)).swapaxes(1, 2)

    def normal_rotation(self) -> Doubles:
        """From the normal map's x and y to the mesh's tangents, unless those were made for it."""
        normal_map = self.pictures.get("normal_map")
        transform = normal_map.info.transform if normal_map else None
        if transform is None or self.mesh.tangents is not None:
            return np.eye(2)
        back = np.linalg.pinv(np.reshape(transform, (2, 3))[:, :2])
        result: Doubles = back / (np.linalg.norm(back, axis=0) + 1e-30)
        return result

    def _transforms(self) -> list[tuple[float, ...]]:
        given = (picture.info.transform for picture in self.pictures.values())
        return list(dict.fromkeys(filter(None, given)))
