"""assimp's materials."""

from dataclasses import replace
from typing import Any

from es_lighting.formats.assimp.embedded import Embedded, key_of
from es_lighting.formats.models import phong
from es_lighting.formats.models.bump_maps import (
    GLOSS_MAPS_IGNORED,
    HEIGHT_MAPS_IGNORED,
    is_normal_map,
)
from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.opacity import apply_opacity
from es_lighting.formats.models.primitive import Appearance
from es_lighting.scene import limits
from es_lighting.scene.picture import Picture, TextureInfo
from es_lighting.scene.types import Material
from es_lighting.scene.values import Wrap

# By aiTextureType.
_HEIGHT, _OPACITY = 5, 8
_MAPS = {
    "diffuse_map": (1, 12),
    "specular_map": (2,),
    "emission_map": (4, 14),
    "normal_map": (6, 13, _HEIGHT),
}
_UNUSED = {
    7: GLOSS_MAPS_IGNORED,
    9: HEIGHT_MAPS_IGNORED,
    15: GLOSS_MAPS_IGNORED,
    16: GLOSS_MAPS_IGNORED,
}
_WRAPS: dict[object, Wrap] = {1: "clamp", 2: "mirror", 3: "clamp"}
_COLORED_BY_MAP = {"diffuse_map": "diffuse", "emission_map": "emission"}


def appearance_of(source: dict[str, Any], embedded: Embedded, context: LoadContext) -> Appearance:
    name = str(source.get("NAME", ""))
    appearance = (
        Appearance() if name == "DefaultMaterial" else Appearance(_material(source), name=name)
    )
    files = source.get("TEXTURES") or {}
    s, t = (_WRAPS.get(source.get(f"MAPPINGMODE_{axis}_BASE"), "repeat") for axis in "UV")

    def picture_of(kind: int) -> Picture | None:
        if not (file := next(iter(files.get(kind, ())), "")):
            return None
        if read := embedded.get(key_of(file)):
            found = context.usable(Picture(f"{context.path.name}, {key_of(file)}", read(), False))
        else:
            found = context.texture(file)
        return found and replace(found, info=TextureInfo((s, t)))

    for key, kinds in _MAPS.items():
        for kind in kinds:
            picture = None if key in appearance.maps else picture_of(kind)
            if picture and kind == _HEIGHT and not is_normal_map(picture, context):
                context.note_fallback(HEIGHT_MAPS_IGNORED)
            elif picture:
                appearance.maps[key] = picture
                if key in _COLORED_BY_MAP:  # in these formats, a map replaces the colour
                    setattr(appearance.material, _COLORED_BY_MAP[key], 1.0)
    if "emission_map" not in appearance.maps and files.keys() & _MAPS["emission_map"]:
        appearance.material.emission = 0.0  # without its map, all of it would glow
    for kind in _UNUSED.keys() & files.keys():
        context.note_fallback(_UNUSED[kind])
    apply_opacity(appearance, picture_of(_OPACITY))
    return appearance


def _material(source: dict[str, Any]) -> Material:
    def number(key: str, default: float) -> float:
        return float(value) if isinstance(value := source.get(key), int | float) else default

    def color(key: str, default: float, times: float = 1.0) -> tuple[float, float, float]:
        value = source.get(f"COLOR_{key}")
        given = value[:3] if isinstance(value, list) and len(value) >= 3 else [default] * 3
        return phong.color([phong.fraction(channel * times) for channel in given])

    shininess = number("SHININESS", 32)
    return Material(
        diffuse=color("DIFFUSE", 1),
        # An exponent under 1 stands for a matte surface.
        specular=color("SPECULAR", 0.2, number("SHININESS_STRENGTH", 1) * (shininess >= 1)),
        shininess=min(shininess, limits.MAGNITUDE) if shininess >= 1 else 32,
        emission=color("EMISSIVE", 0),
        # Exporters disagree on whether 0 is clear or solid, and nobody saves an invisible thing.
        opacity=phong.fraction(number("OPACITY", 1)) or 1.0,
        double_sided=bool(number("TWOSIDED", 0)),
    )
