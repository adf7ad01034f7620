"""The files that a scene names: finding them, and naming them again from another folder."""

import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from es_lighting.errors import InputError
from es_lighting.files import ASSETS
from es_lighting.formats.paths import find_file
from es_lighting.scene.array_mesh import Mesh
from es_lighting.scene.picture import Bitmap
from es_lighting.scene.tables import quote, suggest
from es_lighting.scene.types import Material, Scene, Table

# A saved scene names the package's own files this way, to survive upgrades and moves.
BUILT_IN = "builtin:"
Rename = Callable[[str, str], str]
Store = Callable[[Mesh | Bitmap], str]


class MissingFileError(InputError):
    def __init__(self, message: str, path: Path) -> None:
        super().__init__(message)
        self.path = path


def rename_files(scene: Scene, rename: Rename, store: Store | None = None) -> None:
    """Replace each file name with `rename(name, place)`, and what is in memory with `store(it)`."""
    tables: list[tuple[str, Table]] = [("render", scene.render)]
    tables += [(f"materials.{name}", each) for name, each in scene.materials.items()]
    tables += [(f"objects[{at}]", each) for at, each in enumerate(scene.objects) if each.model]
    for place, table in tables:
        rename_files_in(table, place, rename, store)
    rename_changed_files(scene.model_materials, rename, store)


def rename_changed_files(
    model_materials: dict[str, dict[str, Any]], rename: Rename, store: Store | None = None
) -> None:
    for name, keys in model_materials.items():
        material = Material(**keys)
        rename_files_in(material, f"model_materials.{name}", rename, store)
        keys.update({key: getattr(material, key) for key in keys})


def rename_files_in(table: Table, place: str, rename: Rename, store: Store | None = None) -> None:
    for key in table._files:
        if isinstance(source := getattr(table, key), str):
            setattr(table, key, rename(source, f"{place}.{key}"))
        elif store and source is not None:
            setattr(table, key, store(source))
    if isinstance(shaders := getattr(table, "shaders", None), dict):
        for stage, pair in shaders.items():
            shaders[stage] = tuple(rename(name, f"{place}.shaders.{stage}") for name in pair)


def finder(folder: Path) -> Rename:
    """A renamer that turns names, as typed from `folder`, into absolute paths."""

    @cache
    def look(name: str) -> Path | None:
        if name.startswith(BUILT_IN):
            return find_file(name.removeprefix(BUILT_IN), ASSETS)
        return find_file(name, folder)

    def find(name: str, place: str) -> str:
        if (found := look(name)) is None:
            message = f"{place}: there is no file {quote(name)}{_cure(name, folder)}"
            raise MissingFileError(message, folder / name.replace("\\", "/"))
        return str(found)

    return find


def _cure(name: str, folder: Path) -> str:
    if name.startswith(BUILT_IN):
        files = [*ASSETS.glob("textures/*"), *ASSETS.glob("models/*")]
        return ". " + suggest(name, sorted(name_from(ASSETS, str(file)) for file in files))
    # In a built-in scene, only a setting typed in the shell can name a missing file.
    start = Path.cwd() if folder.is_relative_to(ASSETS) else folder
    return f" from {start}. Mend the name, or put the file there."


def name_from(folder: Path, file: str) -> str:
    """How a scene file in `folder` should name `file`, an absolute path."""
    path = Path(file)
    if path.is_relative_to(ASSETS):
        return BUILT_IN + path.relative_to(ASSETS).as_posix()
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another Windows drive
        return path.as_posix()
