"""KEY=VALUE settings: a dotted path into the scene, as in `lights.0.reach=50`."""

import copy
import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from unicodedata import normalize

from msgspec.structs import asdict

from es_lighting.errors import InputError
from es_lighting.formats.scenes.document import as_model_material, scene_from_tables
from es_lighting.formats.scenes.model_materials import model_parts
from es_lighting.scene.checks import check_material
from es_lighting.scene.lights import attenuation_of
from es_lighting.scene.materials import colors_of, maps_of, part_material, plain_material
from es_lighting.scene.model import ModelError
from es_lighting.scene.tables import T, as_table, convert, fold_keys, offer, quote
from es_lighting.scene.types import Checker, Light, Material, Node, Object, Rotation, Scene, Table
from es_lighting.scene.values import Unplaced

_SETTING = re.compile(r"""(\w+\."[^"]*"[^=]*|\w+\.'[^']*'[^=]*|[^=]*)=(.*)""", re.DOTALL)
_INDEX = re.compile(r"\[(\d+)\]")  # lights[0], as messages spell it
_KINDS: dict[str, type[Table]] = {"lights": Light, "objects": Object}
_MATERIAL_KEYS = frozenset(Material.__struct_fields__)
_NODE_KEYS = frozenset(Node.__struct_fields__)


def with_settings(scene: Scene, settings: Iterable[str], folder: Path = Path()) -> Scene:
    """A scene that has the settings and shares all else with `scene`, which stays as it is.

    The names of its model files start from `folder`.
    """
    for setting in settings:
        found = _SETTING.fullmatch(setting)
        if found is None or not (path := found[1].strip()):
            raise InputError(f"{quote(setting)}: expected KEY=VALUE, as in lights.0.reach=50.")
        table, dot, rest = path.partition(".")
        try:
            if dot and table.lower() in ("materials", "model_materials"):
                scene = _with_material(scene, table.lower(), rest, found[2].strip(), folder)
            else:
                scene = _with_value(scene, _path_keys(path), found[2].strip())
        except ModelError:  # which names its own file
            raise
        except InputError as error:
            raise InputError(f"{setting}: {error}") from None
    return scene


def _path_keys(path: str) -> list[str]:
    return _INDEX.sub(r".\1", path).split(".")


def _with_material(scene: Scene, table: str, path: str, text: str, folder: Path) -> Scene:
    """One of the scene's materials or, failing that, one of its models' own."""
    changed = copy.copy(scene)
    named = scene.materials if table == "materials" else {}
    name, keys = _name_and_keys(path, named)
    if name in named and keys:
        material = _with_field(named[name], keys, text, f"materials.{name}")
        changed.materials = named | {name: material}
        return changed
    parts = model_parts(scene, folder)
    name, keys = _name_and_keys(path, parts)
    place = f"{table}.{name}"
    if table == "materials" and not keys and (name in named or name not in parts):
        changed.materials = named | {name: convert(_parse(text), Material, place)}
        return changed
    if name not in parts:
        raise InputError(f"there is no material {quote(name)}. {offer(name, [*named, *parts])}")
    entry = scene.model_materials.get(name, {})
    if keys:
        material, _ = part_material(parts[name], scene.render, entry)
        key = keys[0].lower()
        entry = entry | {
            key: getattr(_with_field(plain_material(material), keys, text, place), key)
        }
    else:
        entry = as_model_material(_parse(text), place)
    changed.model_materials = scene.model_materials | {name: entry}
    return changed


def _name_and_keys(path: str, names: Iterable[str]) -> tuple[str, list[str]]:
    """Where a material's name ends, though it may hold dots, as Blender's "Material.001" does."""
    spellings = {normalize("NFC", name): name for name in names}
    if quoted := re.fullmatch(r"""(["'])(.*)\1(?:\.(.*))?""", path):
        candidates = [(quoted[2], _path_keys(quoted[3]) if quoted[3] else [])]
    else:
        dots = [at for at, letter in enumerate(path) if letter == "."]
        candidates = [
            (path, []),
            *((path[:at], _path_keys(path[at + 1 :])) for at in reversed(dots)),
        ]
    # A name that a material's key follows is the likeliest, and then the longest.
    candidates.sort(key=lambda each: not each[1] or each[1][0].lower() not in _MATERIAL_KEYS)
    for name, keys in candidates:
        if (spelling := normalize("NFC", name)) in spellings:
            return spellings[spelling], keys
    return next((each for each in candidates if each[1]), candidates[0])


def _with_value(scene: Scene, path: list[str], text: str) -> Scene:
    (key,) = fold_keys({path[0]: None}, Scene, "")
    value: Any = getattr(scene, key)
    if len(path) == 1:
        parsed = text if isinstance(value, str) and not text.startswith('"') else _parse(text)
        value = getattr(scene_from_tables({key: parsed}), key)
    elif isinstance(value, Table):
        value = _with_field(value, path[1:], text, key)
    elif key in _KINDS:
        value = copy.copy(value)
        at = _index(path[1], value, key)
        if len(path) == 2:
            value[at] = convert(_parse(text), _KINDS[key], f"{key}[{at}]")
        else:
            value[at] = _with_field(value[at], path[2:], text, f"{key}[{at}]")
    else:
        raise InputError(f"{key} has no keys of its own. Write {key}=VALUE.")
    changed = copy.copy(scene)
    setattr(changed, key, value)
    return changed


def _with_field(table: T, path: list[str], text: str, place: str) -> T:
    kind = type(table)
    (key,) = fold_keys({path[0]: None}, kind, place)
    value = None if (key, text.lower()) == ("shaders", "none") else _parse(text)
    if key in ("name", "parent") and not isinstance(value, str):
        value = text
    if key in table._files or key == "material":
        value = value if isinstance(value, str) else text
        if key != "material" and value and Path(value).exists():  # from the shell's folder
            value = str(Path(value).absolute())
    if parts := path[1:]:
        parts = _node_and_keys(parts, value) if key == "nodes" else parts
        value = _with_nested(_effective_value(table, key, place), parts, value, key)
    fields = as_table(table) | {key: value}
    changed = copy.copy(table)
    setattr(changed, key, getattr(convert(fields, kind, place), key))
    return changed


def _node_and_keys(path: list[str], value: object) -> list[str]:
    """A node's name may hold dots too, as in "Arm.001". It ends at the first of a node's keys."""
    last = len(path) if isinstance(value, dict) else max(len(path) - 1, 1)
    end = next((at for at in range(1, len(path)) if path[at].lower() in _NODE_KEYS), last)
    return [".".join(path[:end]).strip("\"'"), *path[end:]]


def _effective_value(table: Table, key: str, place: str) -> Any:
    """A key's value with its defaults resolved, so that one part of it can be changed."""
    value = getattr(table, key)
    if isinstance(table, Light) and key == "attenuation":
        return attenuation_of(table)
    if isinstance(table, Material) and key in table._triples:
        material = check_material(table, place.partition(".")[2])
        return getattr(colors_of(material, maps_of(material)), key)
    if key == "nodes":
        return as_table(table).get(key, {})
    if key in ("rotation", "checker"):
        return asdict(value or (Rotation() if key == "rotation" else Checker()))
    return None if isinstance(value, Unplaced) else value


def _with_nested(container: Any, path: list[str], value: Any, name: str) -> Any:
    if not path:
        return value
    if isinstance(container, tuple):
        items = list(container)
        at = _index(path[0], items, name)
        items[at] = _with_nested(items[at], path[1:], value, name)
        return items
    if container is None and path[0].isdecimal():
        raise InputError(f"{name} is not set, so one part cannot change. Give it whole: X,Y,Z.")
    entries = dict(container) if isinstance(container, dict) else {}
    key = path[0] if name in ("uniforms", "inputs", "nodes") else path[0].lower()
    if name == "rotation":  # its three forms replace one another
        form = ("axis", "degrees") if key in ("axis", "degrees") else (key,)
        entries = {each: entries[each] for each in form if each in entries}
    entries[key] = _with_nested(entries.get(key), path[1:], value, key)
    return entries


def _index(word: str, items: list[Any], name: str) -> int:
    if not (word.isdecimal() and int(word) < len(items)):
        cure = f"Give a number from 0 to {len(items) - 1}." if items else "It is empty."
        raise InputError(f"{name} has no item {quote(word)}. {cure}")
    return int(word)


def _parse(text: str) -> Any:
    """A TOML value; quotes around a word and brackets around a list may be left out."""
    boolean = text.lower() if text.lower() in ("true", "false") else text
    for candidate in (boolean, f"[{text}]" if "," in text else ""):
        try:
            return tomllib.loads(f"value = {candidate}")["value"]
        except (tomllib.TOMLDecodeError, RecursionError):
            continue
    try:  # ".5" and "5." are not TOML
        numbers = [float(word) for word in text.strip("[]()").split(",")]
        return numbers if "," in text else numbers[0]
    except ValueError:
        return text
