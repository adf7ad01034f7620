"""Plain tables to typed ones: msgspec checks the types, and its errors are put in plain words."""

import difflib
import json
import re
from collections.abc import Iterable
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

import msgspec

from es_lighting.errors import InputError
from es_lighting.scene.array_mesh import Mesh
from es_lighting.scene.picture import Bitmap
from es_lighting.scene.types import Material, Node, Object, Rotation, Table
from es_lighting.scene.values import Unset, plain

S = TypeVar("S", bound=msgspec.Struct)
T = TypeVar("T", bound=Table)

_LONGEST_QUOTE = 60
_MAX_OFFERED = 100


def convert(raw: object, kind: type[S], place: str) -> S:
    """A table as a file gives it, in any letter case, as a `kind`."""
    written = fold_keys(raw, kind, place)
    table, in_memory = dict(written), {}
    for key, value in written.items():
        if type(value) is tuple:  # the commonest case, and one that needs nothing
            continue
        if key in getattr(kind, "_triples", ()):
            table[key] = plain(value, spread=True)
        elif isinstance(value, Mesh | Bitmap):
            if key in getattr(kind, "_files", ()) and isinstance(value, Mesh) == (key == "model"):
                in_memory[key] = table.pop(key)
        elif isinstance(value, str) and value.lower() in _choices(kind, key):
            table[key] = value.lower()
        elif isinstance(value, dict) and (inner := _inner_table(kind, key)):
            table[key] = convert(value, inner, join(place, key))
        elif isinstance(value, dict) and key == "nodes":
            table[key] = {n: convert(each, Node, f"{place}.nodes.{n}") for n, each in value.items()}
        elif isinstance(value, dict) and key == "shaders":
            table[key] = {str(stage).lower(): files for stage, files in value.items()}
    try:
        result = msgspec.convert(table, kind)
    except msgspec.ValidationError as error:
        raise InputError(_explain(str(error), written, kind, place)) from None
    for key, value in in_memory.items():
        msgspec.structs.force_setattr(result, key, value)
    return result


def recheck(item: object, kind: type[T], place: str) -> T:
    """A private copy of something built or changed in Python, through the same checks."""
    if not isinstance(item, kind):
        raise InputError(f"{place}: expected es_lighting.{kind.__name__}, not {quote(item)}.")
    return convert(as_table(item), kind, place)


def as_table(item: Table) -> dict[str, Any]:
    """The keys that were set: those that differ from their defaults, as far as can be told."""
    defaults = _defaults(type(item))
    table: dict[str, Any] = {}
    for key, value in msgspec.structs.asdict(item).items():
        if isinstance(value, Table):  # one of the wrong kind stays, for the checks to name
            fits = isinstance(value, _inner_table(type(item), key) or ())
            table[key] = as_table(value) if fits else value
        elif isinstance(value, dict):
            if value or defaults[key] != {}:
                table[key] = {
                    name: as_table(entry) if isinstance(entry, Node) else plain(entry)
                    for name, entry in value.items()
                }
        elif isinstance(value, Unset):
            if value != defaults[key]:  # another key's default, assigned to this one
                table[key] = float(value)
        elif value != defaults[key] or isinstance(defaults[key], Unset):
            table[key] = value
    return table


def fold_keys(raw: object, kind: type[msgspec.Struct], place: str) -> dict[str, Any]:
    """The table with its keys in lower case, each of them one that `kind` has."""
    if not isinstance(raw, dict):
        raise InputError(f"{place}: expected a table of keys, not {quote(raw)}.")
    known = _annotations(kind)
    table = {}
    for written, value in raw.items():
        key = str(written).lower()
        if key not in known:
            raise InputError(_at(place, f"unknown key {quote(written)}. {suggest(key, known)}"))
        if key in table:
            raise InputError(_at(place, f'"{key}" is given twice, in two letter cases. Keep one.'))
        table[key] = value
    return table


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of `choices`, or else lists them."""
    names = list(choices)
    by_lower = {name.lower(): name for name in names}
    if nearest := difflib.get_close_matches(word.lower(), by_lower, n=1):
        return f"Did you mean {quote(by_lower[nearest[0]])}?"
    if not names:
        return "There are none to choose from."
    return f"Choose from: {', '.join(names[:24])}{', ...' if len(names) > 24 else ''}."


def offer(word: str, choices: Iterable[str]) -> str:
    """Like `suggest`, but for names that no manual lists: they are all given."""
    names = list(dict.fromkeys(choices))
    if not names:
        return suggest(word, names)
    listed = ", ".join(json.dumps(name, ensure_ascii=False) for name in names[:_MAX_OFFERED])
    if len(names) > _MAX_OFFERED:
        listed += f" and {len(names) - _MAX_OFFERED:,} more"
    guess = suggest(word, names)
    return f"{guess if guess.endswith('?') else ''} Choose from: {listed}.".lstrip()


def quote(value: object) -> str:
    """A value as the file would show it, cut short if long."""
    if isinstance(value, list | tuple):
        text = f"[{', '.join(quote(item) for item in value[:8])}]"
    elif isinstance(value, str | bool):
        text = msgspec.json.encode(
            value.encode(errors="replace").decode() if isinstance(value, str) else value
        ).decode()
    elif isinstance(value, dict):
        text = "a table"
    elif isinstance(value, Table):
        text = f"es_lighting.{type(value).__name__}"
    else:
        text = f"{value:g}" if isinstance(value, float) else repr(value)
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."


def join(place: str, key: str) -> str:
    return f"{place}.{key}" if place else key


def _at(place: str, message: str) -> str:
    return f"{place}: {message}" if place else message


def _explain(
    msgspec_message: str, table: dict[str, Any], kind: type[msgspec.Struct], place: str
) -> str:
    if missing := re.match(r"Object missing required field `(\w+)`", msgspec_message):
        expected = _describe(_annotations(kind)[missing[1]])
        return _at(place, f'"{missing[1]}" is missing. Give {expected}.')
    found = re.search(r"`\$\.(\w+)", msgspec_message)
    if found is None:
        return _at(place, msgspec_message)
    key, value = found[1], table[found[1]]
    annotation = _annotations(kind)[key]
    if get_origin(annotation) is dict and isinstance(value, dict):
        _, each = get_args(annotation)
        for name, entry in value.items():
            if not _fits(entry, each):
                return f"{join(place, key)}.{name}: expected {_describe(each)}, not {quote(entry)}."
    if key == "parent" and isinstance(value, Object):
        return (
            f"{join(place, key)}: expected the parent's name, not the Object itself. Give the "
            "parent a name, and write child.parent = parent.name."
        )
    message = f"{join(place, key)}: expected {_describe(annotation)}"
    if key in getattr(kind, "_files", ()):
        message += f" or, from Python, {'a Mesh' if key == 'model' else 'an image or array'}"
    if isinstance(value, dict):
        return f"{message}."
    message += f", not {value if isinstance(value, float) else quote(value)}."  # 4.0 is not 4
    if isinstance(value, str) and difflib.get_close_matches(value.lower(), _choices(kind, key)):
        message += f" {suggest(value, _choices(kind, key))}"
    return message


def _fits(value: object, annotation: Any) -> bool:
    try:
        msgspec.convert(value, annotation)
    except msgspec.ValidationError:
        return False
    return True


def _describe(annotation: Any) -> str:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return str(arguments[-1].description)
    if origin is Literal:
        return "one of " + ", ".join(map(quote, arguments))
    if origin is dict:
        return f"a table in which each value is {_describe(arguments[1])}"
    if arguments:
        return " or ".join(_describe(each) for each in arguments if each is not type(None))
    if annotation is Rotation:
        return "a table { axis, degrees }, { euler } or { quaternion }; from Python, a Rotation"
    if annotation is Material:
        return "a table of a material's keys"
    if issubclass(annotation, Table):
        return f"a table {{ {', '.join(annotation.__struct_fields__)} }}"
    return {bool: "true or false", int: "a whole number", str: "text in quotes"}[annotation]


@cache
def _annotations(kind: type[msgspec.Struct]) -> dict[str, Any]:
    return {field.name: field.type for field in msgspec.structs.fields(kind)}


@cache
def _defaults(kind: type[Table]) -> dict[str, Any]:
    return {
        field.name: field.default if field.default_factory is msgspec.NODEFAULT else {}
        for field in msgspec.structs.fields(kind)
    }


@cache
def _choices(kind: type[msgspec.Struct], key: str) -> tuple[str, ...]:
    annotation = _annotations(kind)[key]
    options = (annotation, *get_args(annotation))
    return tuple(word for each in options if get_origin(each) is Literal for word in get_args(each))


@cache
def _inner_table(kind: type[msgspec.Struct], key: str) -> type[Table] | None:
    annotation = _annotations(kind)[key]
    for option in get_args(annotation) if get_origin(annotation) is UnionType else [annotation]:
        if isinstance(option, type) and issubclass(option, Table):
            return option
    return None
