"""Materials as FBX and Collada describe them: Phong terms, each a colour or a texture."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from msgspec.structs import replace as copy_with

from es_lighting.formats.models import phong
from es_lighting.formats.models.bump_maps import HEIGHT_MAPS_IGNORED, is_normal_map
from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.opacity import apply_opacity
from es_lighting.formats.models.primitive import UV_SETS, Appearance
from es_lighting.scene import limits
from es_lighting.scene.picture import Picture
from es_lighting.scene.types import Material
from es_lighting.scene.values import Vec3

_COLORED_BY_MAP = {"diffuse_map": "diffuse", "emission_map": "emission"}


class Texture(NamedTuple):
    picture: Picture | None  # None if it is missing
    uv_name: str  # the mesh says which of its sets this is


@dataclass(eq=False)
class SlottedMaterial:
    """It becomes an `Appearance` once a mesh has said where its texture coordinates are."""

    name: str
    material: Material
    textures: dict[str, Texture]  # by the names in types.MAPS, or "bump" or "opacity"
    ggx: Material | None = None

    def __post_init__(self) -> None:
        self._appearances: dict[tuple[int | None, ...], Appearance] = {}

    @property
    def uv_names(self) -> list[str]:
        return [each.uv_name for each in self.textures.values() if each.picture]

    def appearance(self, uv_sets: Mapping[str, int], context: LoadContext) -> Appearance:
        """`uv_sets` gives 0 or 1 for a texture's `uv_name`. Other textures are left out."""
        key = tuple(map(uv_sets.get, self.uv_names))
        if key not in self._appearances:
            self._appearances[key] = self._appearance(uv_sets, context)
        return self._appearances[key]

    def _appearance(self, uv_sets: Mapping[str, int], context: LoadContext) -> Appearance:
        maps = {
            slot: replace(picture, info=replace(picture.info, uv_set=uv_sets[name]))
            for slot, (picture, name) in self.textures.items()
            if picture and name in uv_sets
        }
        opacity_map, bump = maps.pop("opacity", None), maps.pop("bump", None)
        if bump and is_normal_map(bump, context):
            maps.setdefault("normal_map", bump)
        elif bump:
            context.note_fallback(HEIGHT_MAPS_IGNORED)
        # In these formats, a map replaces the colour.
        changes: dict[str, object] = {v: 1.0 for k, v in _COLORED_BY_MAP.items() if k in maps}
        if "emission_map" in self.textures.keys() - maps.keys():
            changes["emission"] = 0.0  # without its map, all of it would glow
        appearance = Appearance(copy_with(self.material, **changes), maps, self.name)
        apply_opacity(appearance, opacity_map)
        if self.ggx:
            appearance.ggx = copy_with(self.ggx, alpha=appearance.material.alpha, **changes), maps
        return appearance


def choose_uv_sets(
    names: Iterable[str], set_named: Mapping[str, int], context: LoadContext
) -> tuple[list[int], dict[str, int]]:
    """Which of a mesh's sets to keep, and each name's place among those. An unknown name is 0."""
    wanted = {name: set_named.get(name, 0) for name in names}
    kept = list(dict.fromkeys(wanted.values())) or [0]
    if len(kept) > len(UV_SETS):
        context.skipped.add("maps on a third set of texture coordinates")
    kept = sorted(kept[: len(UV_SETS)])
    return kept, {name: kept.index(at) for name, at in wanted.items() if at in kept}


def phong_material(
    diffuse: Vec3, specular: Vec3, shininess: float, emission: Vec3, opacity: float
) -> Material:
    def clamped(rgb: Vec3) -> Vec3:
        return phong.color([phong.fraction(channel) for channel in rgb])

    is_shiny = shininess >= 1  # an exponent under 1 stands for a matte surface
    return Material(
        diffuse=clamped(diffuse),
        specular=clamped(specular if is_shiny else (0, 0, 0)),
        shininess=min(shininess, limits.MAGNITUDE) if is_shiny else 32,
        emission=clamped(emission),
        # Exporters disagree on whether 0 is clear or solid, and nobody saves an invisible thing.
        opacity=phong.fraction(opacity) or 1.0,
    )
