"""The materials of an OBJ file."""

import math
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from msgspec.structs import replace as copy_with

from es_lighting.errors import InputError
from es_lighting.formats.models import phong
from es_lighting.formats.models.bump_maps import (
    GLOSS_MAPS_IGNORED,
    HEIGHT_MAPS_IGNORED,
    is_normal_map,
)
from es_lighting.formats.models.context import LoadContext, quoted
from es_lighting.formats.models.numbers import number
from es_lighting.formats.models.opacity import apply_opacity, ignore_alpha
from es_lighting.formats.models.outside import OutsideFileError
from es_lighting.formats.models.primitive import Appearance
from es_lighting.formats.obj.map_lines import MapLine, read_map_line
from es_lighting.formats.text import decode_text, spellings
from es_lighting.scene import limits
from es_lighting.scene.picture import Picture
from es_lighting.scene.types import Material
from es_lighting.scene.values import Vec3

_BLACK, _WHITE = (0.0, 0.0, 0.0), (1.0, 1.0, 1.0)
_BUMPS = ("map_bump", "bump")
_MAP_KEYWORDS = {
    "diffuse_map": ("map_kd",),
    "specular_map": ("map_ks",),
    "emission_map": ("map_ke", "map_emissive"),
    "normal_map": ("norm", "map_norm", "map_normal", "map_kn", *_BUMPS),
}
_UNUSED_MAPS = {
    "disp": HEIGHT_MAPS_IGNORED,
    "map_disp": HEIGHT_MAPS_IGNORED,
    "map_ns": GLOSS_MAPS_IGNORED,
    "map_pr": GLOSS_MAPS_IGNORED,
    "map_pm": GLOSS_MAPS_IGNORED,
}


@dataclass
class _Entry:
    """One `newmtl`: the rest of each line, by its keyword in lower case."""

    name: str
    path: Path
    lines: dict[str, str] = field(default_factory=dict)


def read_appearances(
    libraries: list[str], names: list[str], context: LoadContext
) -> tuple[Appearance, ...]:
    """An appearance for each name. Whatever is missing gets a warning and the default."""
    entries: dict[str, _Entry] = {}
    complete = True
    for library in dict.fromkeys(libraries) or _unnamed_library(names, context):
        paths = _find_libraries(library, context)
        were_read = [_read_library(path, entries, context) for path in paths]
        complete &= bool(paths) and all(were_read)
    any_case = {name.casefold(): entry for name, entry in entries.items()}

    appearances = []
    for name in names:
        matches = (entries.get(s) or any_case.get(s.casefold()) for s in spellings(name))
        entry = next(filter(None, matches), None)
        if names == [""] and len(entries) == 1:  # scanners write one material and no `usemtl`
            [entry] = entries.values()
        if entry is None and complete and name.lower() not in ("", "(null)", "none", "default"):
            context.warn(f"no MTL file defines the material {quoted(name)}, so it is drawn white.")
        appearances.append(_appearance(entry, context) if entry else Appearance(name=name))
    if all(appearance.material.opacity == 0 for appearance in appearances):
        # Some exporters have d and Tr the wrong way round.
        context.note_fallback(
            "its materials are all invisible by their d or Tr, so are drawn solid"
        )
        return tuple(appearance.with_keys(opacity=1.0) for appearance in appearances)
    return tuple(appearances)


def _unnamed_library(names: list[str], context: LoadContext) -> list[str]:
    namesake = f"{context.path.stem}.mtl"
    return [namesake] if any(names) and context.find(namesake, search=False) else []


def _find_libraries(line: str, context: LoadContext) -> list[Path]:
    """The line is one name, perhaps with spaces, or several."""
    if whole := context.find(line):
        return [whole]
    paths = []
    for name in re.findall(r'(?i)[^\s"#].*?\.mtl\b', line[:4096]) or [line]:
        path = context.find(name)
        # People rename an OBJ and its MTL together, and the line inside stays as it was.
        if path is None and (path := context.find(f"{context.path.stem}.mtl", search=False)):
            context.warn(f"the material file {quoted(name)} is missing; using {path.name}.")
        if path is None:
            context.warn(f"the material file {quoted(name)} is missing. Put it beside the model.")
        else:
            paths.append(path)
    return paths


def _read_library(path: Path, entries: dict[str, _Entry], context: LoadContext) -> bool:
    try:
        text = decode_text(context.read(path, limit=limits.SCENE_FILE_BYTES), path)
    except OutsideFileError:
        return False
    except InputError as error:
        context.warn(f"drawn without the materials in {error}")
        return False
    entry = _Entry("", path)
    for line in re.sub(r"(?m)^[ \t]*#.*|\\[ \t]*\n", " ", text).split("\n"):
        keyword, rest = [*line.split(maxsplit=1), "", ""][:2]
        if keyword.lower() == "newmtl":
            name = " ".join(rest.split())
            entry = entries[name] = _Entry(name, path)
        elif rest:
            entry.lines[keyword.lower()] = rest.strip()
    return True


def _appearance(entry: _Entry, context: LoadContext) -> Appearance:
    appearance = Appearance(_material(entry, context), name=entry.name)
    material, maps = appearance.material, appearance.maps
    for slot, keywords in _MAP_KEYWORDS.items():
        for keyword in filter(entry.lines.__contains__, keywords):
            picture, line = _map(entry, keyword, context)
            if picture and keyword in _BUMPS and not is_normal_map(picture, context):
                context.note_fallback(HEIGHT_MAPS_IGNORED)
            elif picture:
                maps[slot] = picture
                if slot == "normal_map":
                    material.normal_strength = line.strength
                break
    _apply_opacity(appearance, entry, context)
    for keyword in _UNUSED_MAPS.keys() & entry.lines.keys():
        context.note_fallback(_UNUSED_MAPS[keyword])

    # Where a map gives the colour, many exporters write black for the colour itself.
    if "specular_map" in maps and material.specular == _BLACK and not _is_matte(entry, context):
        material.specular = _WHITE
    if "emission_map" in maps and material.emission == _BLACK:
        material.emission = _WHITE
    elif "emission_map" not in maps and entry.lines.keys() & _MAP_KEYWORDS["emission_map"]:
        material.emission = _BLACK  # without its map, all of it would glow
    if "pr" in entry.lines:
        physical = copy_with(
            material,
            diffuse=material.diffuse if "ns" in entry.lines else material.ambient or _WHITE,
            ambient=None,
            specular=None,
            tint_specular=False,
            metallic=phong.fraction(_value(entry, "pm", 0, context)),
            roughness=phong.fraction(_value(entry, "pr", 1, context)),
        )
        appearance.ggx = physical, maps
    return appearance


def _map(entry: _Entry, keyword: str, context: LoadContext) -> tuple[Picture | None, MapLine]:
    line = read_map_line(entry.lines.get(keyword, ""))
    picture = context.texture(line.name, entry.path.parent) if line.name else None
    return picture and replace(picture, info=line.info), line


def _apply_opacity(appearance: Appearance, entry: _Entry, context: LoadContext) -> None:
    picture, line = _map(entry, "map_d", context)
    opacity = phong.fraction(_value(entry, "d", 1 - _value(entry, "tr", 0, context), context))
    if opacity == 0 and "map_d" in entry.lines:  # a placeholder, like a black Kd beside map_Kd
        opacity = 1.0
    appearance.material.opacity = opacity
    colors = appearance.maps.get("diffuse_map")
    if picture and colors and picture.info.transform != colors.info.transform:
        context.note_fallback("map_d is laid out like map_Kd")
    # Where the opacity is given as a number, map_Kd's alpha is something else, such as gloss.
    if "map_d" in entry.lines or not entry.lines.keys() & {"d", "tr"}:
        apply_opacity(appearance, picture, line.channel)
    elif opacity < 1:
        ignore_alpha(appearance)


def _is_matte(entry: _Entry, context: LoadContext) -> bool:
    # `Ns 0` means fully rough. Taken as an exponent, it would whiten the whole lit side.
    return _value(entry, "ns", 1, context) <= 0 or _value(entry, "illum", 2, context) < 2


def _material(entry: _Entry, context: LoadContext) -> Material:
    def color(keyword: str) -> Vec3 | None:
        values = _numbers(entry, keyword, context)
        if keyword != "ke" and max(values, default=0) > 10:  # counted to 255
            values = [value / 255 for value in values]
        return phong.color(values[:3] if len(values) >= 3 else values[:1] * 3) if values else None

    def value(keyword: str, default: float) -> float:
        return _value(entry, keyword, default, context)

    diffuse = color("kd") or _WHITE
    if diffuse == _BLACK and "map_kd" in entry.lines:  # a placeholder
        diffuse = _WHITE
    if "pr" in entry.lines and "ns" not in entry.lines:
        material = phong.from_metal_roughness(diffuse, value("pm", 0), value("pr", 1))
    else:
        # Exporters fill in black or white where their own materials have no ambient colour.
        ambient = None if (written := color("ka")) in (_BLACK, _WHITE) else written
        material = Material(diffuse=diffuse, ambient=ambient, specular=color("ks") or _BLACK)
        if _is_matte(entry, context):
            material.specular = _BLACK
        else:
            material.shininess = min(value("ns", material.shininess), limits.MAGNITUDE)
    material.emission = color("ke") or _BLACK
    return material


def _value(entry: _Entry, keyword: str, default: float, context: LoadContext) -> float:
    return next(iter(_numbers(entry, keyword, context)), default)


def _numbers(entry: _Entry, keyword: str, context: LoadContext) -> list[float]:
    line = entry.lines.get(keyword, "")
    words = [word for word in line.partition("#")[0].split() if word not in ("xyz", "-halo")]
    values = [value for value in map(number, words) if value is not None and math.isfinite(value)]
    if len(values) == len(words):
        return values
    place = f"{entry.path.name}: material {quoted(entry.name)}"
    context.warn(f"{place}: ignored {quoted(f'{keyword} {line}')}, where numbers were expected.")
    return []
