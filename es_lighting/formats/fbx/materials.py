"""FBX's materials and textures."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
from msgspec.structs import replace as copy_with

from es_lighting.formats.fbx import schema
from es_lighting.formats.models import phong
from es_lighting.formats.models.bump_maps import GLOSS_MAPS_IGNORED, HEIGHT_MAPS_IGNORED
from es_lighting.formats.models.context import LoadContext, quoted
from es_lighting.formats.models.texture_slots import SlottedMaterial, Texture, phong_material
from es_lighting.formats.models.uv_transforms import as_transform
from es_lighting.formats.paths import fold_name
from es_lighting.scene.picture import Picture, TextureInfo
from es_lighting.scene.values import Vec3, Wrap

# Each slot takes the first of these that has a texture.
_SLOTS = {
    "diffuse_map": ("base_color", "diffuse_color"),
    "normal_map": ("normal_map",),
    "bump": ("bump",),
    "specular_map": ("specular_color", "specular_factor"),
    "emission_map": ("emission_color", "emission_factor"),
    "opacity": ("opacity", "transparency_color", "transparency_factor"),
    "occlusion_map": ("ambient_occlusion",),
}
_GLOSS = {"specular_exponent", "reflection_factor", "metalness", "roughness", "glossiness"}
_HEIGHT = {"displacement", "displacement_map"}
_OTHERS = {"ambient_color": "ambient maps", "reflection_color": "reflection maps"}


class Materials:
    def __init__(self, scene: schema.Scene, context: LoadContext) -> None:
        self._scene, self._context = scene, context
        # Exporters embed a picture once, and not always with the texture that uses it.
        self._embedded = {_base_name(_decoded(each.name)): each.content for each in scene.embedded}
        self.get = cache(self._material)
        self._texture = cache(self._read_texture)

    def _material(self, index: int) -> SlottedMaterial:
        source, context = self._scene.materials[index], self._context

        def color(name: str, default: float, factor: str = "") -> Vec3:
            rgb = np.multiply(source.values.get(name, (default,) * 3), number(factor, 1))
            return phong.color(rgb)

        def number(name: str, default: float) -> float:
            return sum(source.values[name]) / 3 if name in source.values else default

        clearness = number("transparency_color", 0) * number("transparency_factor", 1)
        material = phong_material(
            color("diffuse_color", 1, "diffuse_factor"),
            color("specular_color", 0.2, "specular_factor"),
            0 if source.is_lambert else number("specular_exponent", 32),
            color("emission_color", 0, "emission_factor"),
            number("opacity", 1 - clearness),
        )
        ggx = None
        if source.is_pbr:
            name = "base_color" if "base_color" in source.values else "diffuse_color"
            base = phong.color(np.minimum(color(name, 1, "base_factor"), 1))
            metallic = phong.fraction(number("metalness", 0))
            roughness = phong.fraction(number("roughness", 0.5))
            ggx = copy_with(
                material, diffuse=base, specular=None, metallic=metallic, roughness=roughness
            )
            material = phong.from_metal_roughness(base, metallic, roughness)
            material.ambient, material.emission, material.opacity = None, ggx.emission, ggx.opacity

        textures = {}
        for slot, names in _SLOTS.items():
            if used := [source.textures[name] for name in names if name in source.textures]:
                textures[slot] = self._texture(used[0])
        for unused, clause in ((_GLOSS, GLOSS_MAPS_IGNORED), (_HEIGHT, HEIGHT_MAPS_IGNORED)):
            if source.textures.keys() & unused:
                context.note_fallback(clause)
        diffuse = source.textures.get("diffuse_color")
        context.skipped.update(
            v for k, v in _OTHERS.items() if source.textures.get(k, diffuse) != diffuse
        )
        return SlottedMaterial(source.name, material, textures, ggx)

    def _read_texture(self, index: int) -> Texture:
        context, layers = self._context, self._scene.textures[index].layers
        if len(layers) > 1:
            context.note_fallback("a layered texture shows only its first layer")
        source = self._scene.textures[layers[0] if layers else index]
        name = _decoded(source.name)
        if content := source.content or self._embedded.get(_base_name(name)):
            shown = f"{context.path.name}, {quoted(_base_name(name))}"
            picture = context.usable(Picture(shown, content, False))
        elif name:
            picture = context.texture(name)
        else:
            context.skipped.add("textures that have no picture")
            picture = None
        info = _info(source, is_from_blender=self._scene.is_from_blender)
        return Texture(picture and replace(picture, info=info), source.uv_name)


def _info(source: schema.Texture, *, is_from_blender: bool) -> TextureInfo:
    """Coordinates are scaled and turned, each about its own pivot, and then moved."""
    scale, offset, scaling_pivot, rotation_pivot = np.array(
        [source.scaling, source.translation, source.scaling_pivot, source.rotation_pivot]
    )[:, :2]
    angle = np.radians(source.rotation[2])
    if is_from_blender:  # it writes the inverse of both, and the angle in radians
        scale, angle = 1 / np.where(scale, scale, 1), -source.rotation[2]
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    offset += turn @ (scaling_pivot * (1 - scale) - rotation_pivot) + rotation_pivot
    matrix = np.column_stack([turn * scale, offset])
    wraps: list[Wrap] = ["clamp" if each else "repeat" for each in source.clamps]
    return TextureInfo(
        (wraps[0], wraps[1]), transform=as_transform(matrix[::-1] if source.swaps else matrix)
    )


def _decoded(name: bytes) -> str:
    """A binary file has no stated encoding. The search for a file tries other code pages."""
    try:
        return name.decode()
    except UnicodeDecodeError:
        return name.decode("cp1252", errors="replace")


def _base_name(name: str) -> str:
    return fold_name(re.split(r"[\\/]", name)[-1])
