"""The scene file's TOML, to and from typed data."""

import re
import tomllib
from typing import Any
from unicodedata import normalize

from es_lighting.errors import InputError
from es_lighting.scene.checks import check_counts, check_format
from es_lighting.scene.tables import as_table, convert, fold_keys, quote
from es_lighting.scene.types import FORMAT, Light, Material, Object, Scene, Table

# In a quoted file name: \t and \n would parse, as a tab and a line end.
_WINDOWS_PATH = re.compile(r'"[^"\n]*\\[^"\n]*\.(?:[A-Za-z][A-Za-z0-9]{1,3})"')
_FILE_KEY = re.compile(r"(?i)\b(?:model|environment|\w+_map|per-vertex|per-fragment)\s*=.*")
_LIST_OVER_LINES = re.compile(r"= \[\n((?: +[^\s{\[].*,\n)+)\]")


def parse_scene(text: str) -> Scene:
    if not text.strip():
        raise InputError("the file is empty. Save it again, or start from `es-lighting scenes`.")
    try:
        tables = tomllib.loads(_FILE_KEY.sub(_with_forward_slashes, text) if "\\" in text else text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_message(str(error), text)) from None
    except (RecursionError, ValueError):
        raise InputError("a value is too long or too deeply nested. Simplify it.") from None
    return scene_from_tables(tables)


def scene_from_tables(raw: dict[str, Any]) -> Scene:
    """Types are checked here; the rules between keys are left to `checks`."""
    # First, because a newer format may well have keys that this one lacks.
    check_format(next((value for key, value in raw.items() if key.lower() == "format"), FORMAT))
    tables = fold_keys(raw, Scene, "")
    for key in ("lights", "objects"):
        if not isinstance(tables.get(key, []), list):
            raise InputError(f"{key}: expected a list. Start each one with [[{key}]].")
    for key in ("materials", "model_materials"):
        if not isinstance(tables.setdefault(key, {}), dict):
            raise InputError(f"{key}: expected named tables. Start each with [{key}.NAME].")
    materials = tables["materials"]
    check_counts(len(tables.get("lights", ())), len(tables.get("objects", ())))
    for key, kind in (("lights", Light), ("objects", Object)):
        if key in tables:
            tables[key] = [convert(t, kind, f"{key}[{at}]") for at, t in enumerate(tables[key])]
    tables["materials"] = {
        name: convert(table, Material, f"materials.{name}") for name, table in materials.items()
    }
    tables["model_materials"] = {
        name: as_model_material(table, f"model_materials.{name}")
        for name, table in tables["model_materials"].items()
    }
    # An accent may be saved as part of its letter or after it, and the two look the same.
    spellings = {normalize("NFC", name): name for name in materials}
    for obj in tables.get("objects", ()):
        if isinstance(obj.material, str) and obj.material not in materials:
            obj.material = spellings.get(normalize("NFC", obj.material), obj.material)
    return convert(tables, Scene, "")


def as_model_material(raw: object, place: str) -> dict[str, Any]:
    """Just the keys that a table gives, typed as a material's."""
    material = convert(raw, Material, place)
    return {key: getattr(material, key) for key in fold_keys(raw, Material, place)}


def format_scene(scene: Scene) -> str:
    import tomli_w

    tables: dict[str, Any] = {
        "format": FORMAT,
        "title": scene.title,
        "description": scene.description,
        "time": scene.time,
        "render": _compact(scene.render),
        "camera": _compact(scene.camera),
        "lights": [_compact(light) for light in scene.lights],
        "materials": {name: _compact(material) for name, material in scene.materials.items()},
        "model_materials": {name: _changes(keys) for name, keys in scene.model_materials.items()},
        "objects": [_compact(obj) for obj in scene.objects],
    }
    # No lights key would mean the default light.
    text = tomli_w.dumps({key: value for key, value in tables.items() if value or key == "lights"})
    return _LIST_OVER_LINES.sub(_on_one_line, text)


def _compact(table: Table) -> dict[str, Any]:
    keys = as_table(table)
    for key in table._triples:
        if key in keys and len(set(keys[key])) == 1:
            keys[key] = keys[key][0]
    return keys


def _changes(keys: dict[str, Any]) -> dict[str, Any]:
    """A key at its default stays, since the model's own value may be another."""
    return keys | _compact(Material(**keys))


def _on_one_line(match: re.Match[str]) -> str:
    items = " ".join(line.lstrip(" ") for line in match[1].rstrip("\n").split("\n"))
    return f"= [{items.removesuffix(',')}]"


def _with_forward_slashes(assignment: re.Match[str]) -> str:
    """Take backslashes in a file name as Windows means them, unless they spell a \\u escape."""
    separator = r"\\\\|\\(?!u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})"
    return _WINDOWS_PATH.sub(lambda name: re.sub(separator, "/", name[0]), assignment[0])


def _syntax_message(parser_message: str, text: str) -> str:
    found = re.fullmatch(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", parser_message)
    if found is None:
        return f"not valid TOML: {parser_message}."
    lines = text.rstrip("\n").split("\n")
    number = min(int(found[2] or len(lines)), len(lines))
    line = lines[number - 1].strip()
    cure = "Mend that line"
    if re.search("[“”‘’]", line):  # noqa: RUF001
        cure = "Use straight quotes"
    elif re.search(r"[^\S \t]", lines[number - 1]):
        cure = "It has a no-break or wide space, as copied text may. Retype its spaces"
    elif re.search(r"=\s*[#A-Za-z]", line):
        cure = "Put text in quotes, and write true and false in lower case"
    elif re.search(r"=\s*(\(|[-\d.]+\s*,)", line):
        cure = "Put a list in square brackets, as in [1, 2, 3], and write 0.5 with a point"
    elif re.search(r"(?<!\d)\.\d", line):
        cure = "Write numbers with a digit before the point"
    return f"line {number}: not valid TOML ({found[1].lower()}): {quote(line)}. {cure}."
