"""Writes a scene's frame, and the program that draws it, to a folder."""

import json
import os
from importlib.resources import files
from pathlib import Path

from es_lighting.device.driver import DriverName
from es_lighting.errors import InputError, notice
from es_lighting.export.program.description import Description, describe
from es_lighting.files import write_beside_edits
from es_lighting.formats.models import outside
from es_lighting.formats.scenes.storage import SceneName, as_scene
from es_lighting.gles.textures import Size
from es_lighting.renderer.builder import check_shading
from es_lighting.renderer.materials.inputs import INPUTS
from es_lighting.renderer.renderer import DEFAULT_SIZE, Folder, checked_size, use_driver
from es_lighting.scene import limits
from es_lighting.scene.tables import quote
from es_lighting.scene.types import Scene
from es_lighting.scene.values import Shading

_LINE_LENGTH = 100


def export(
    scene: Scene | SceneName,
    folder: Folder,
    size: Size = DEFAULT_SIZE,
    *,
    shading: Shading | None = None,
    outside_files: bool = False,
    driver: DriverName = "auto",
    angle_dir: Folder | None = None,
) -> Path:
    """Write a program that draws the scene without es-lighting, and return its `draw.py`."""
    if not isinstance(folder, str | os.PathLike):
        raise InputError(f"folder: expected the name of a folder, not {quote(folder)}.")
    check_shading(shading)
    use_driver(driver, angle_dir)
    with outside.outside_files(outside_files):
        return write_program(as_scene(scene), Path(folder), checked_size(size), shading)


def write_program(scene: Scene, folder: Path, size: Size, shading: Shading | None) -> Path:
    if max(size) > limits.PICTURE_SIDE:
        raise InputError(
            f"size: {size[0]}x{size[1]} is past the limit of {limits.PICTURE_SIDE} pixels a side. "
            "Ask for less."
        )
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(f"{folder}: this is a file. Give a folder.")
    described = describe(scene, size, shading)
    texts = {
        "frame.json": _json(described.frame) + "\n",
        "README.md": _readme(described),
        # Last, so that a folder that has it has everything.
        "draw.py": _template("draw.py").removeprefix("# mypy: ignore-errors\n"),
    }
    contents = described.files | {name: text.encode() for name, text in texts.items()}
    write_beside_edits({folder / name: data for name, data in contents.items()})
    for text in described.frozen:
        notice(text)
    return folder / "draw.py"


def _template(name: str) -> str:
    return (files(__package__) / "templates" / name).read_text("utf-8")


def _readme(described: Description) -> str:
    """Only our own words go into it, and none of the scene's."""
    frozen = "".join(f"- {text}\n" for text in described.frozen)
    inputs = "".join(
        f"| `{name}` | {each.meaning} |\n"
        for name, each in INPUTS.items()
        if name in described.words
    )
    return _template("README.md").replace("{frozen}\n", frozen).replace("{inputs}\n", inputs)


def _json(value: object, indent: str = "") -> str:
    """Indented, but with short tables and lists of numbers each on one line."""
    line, inner = json.dumps(value, allow_nan=False), indent + "  "
    if len(inner + line) <= _LINE_LENGTH:
        return line
    if isinstance(value, dict):
        rows = (f"{inner}{json.dumps(key)}: {_json(each, inner)}" for key, each in value.items())
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    if isinstance(value, list) and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _json(each, inner) for each in value) + f"\n{indent}]"
    return line
