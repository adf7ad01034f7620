"""The files that a scene names: finding them, and naming them again from another folder."""

import os
from collections.abc import Callable
from functools import cache
from pathlib import Path

from es_lighting.errors import InputError
from es_lighting.files import ASSETS
from es_lighting.scene.paths import find_file
from es_lighting.scene.tables import quote
from es_lighting.scene.types import Scene, Table

# A saved scene names the package's own files this way, to survive upgrades and moves.
_BUILT_IN = "builtin:"


class MissingFileError(InputError):
    def __init__(self, message: str, path: Path) -> None:
        super().__init__(message)
        self.path = path


def rename_files(scene: Scene, rename: Callable[[str, str], str]) -> None:
    """Replace each file name with `rename(name, place)`."""
    tables: list[tuple[str, Table]] = [("render", scene.render)]
    tables += [(f"materials.{name}", each) for name, each in scene.materials.items()]
    tables += [(f"objects[{at}]", each) for at, each in enumerate(scene.objects) if each.model]
    for place, table in tables:
        rename_files_in(table, place, rename)


def rename_files_in(table: Table, place: str, rename: Callable[[str, str], str]) -> None:
    for key in table._files:
        if (name := getattr(table, key)) is not None:
            setattr(table, key, rename(name, f"{place}.{key}"))
    if isinstance(shaders := getattr(table, "shaders", None), dict):
        for stage, pair in shaders.items():
            shaders[stage] = tuple(rename(name, f"{place}.shaders.{stage}") for name in pair)


def finder(folder: Path) -> Callable[[str, str], str]:
    """A renamer that turns names, as typed from `folder`, into absolute paths."""

    @cache
    def look(name: str) -> Path | None:
        if name.startswith(_BUILT_IN):
            return find_file(name.removeprefix(_BUILT_IN), ASSETS)
        return find_file(name, folder)

    def find(name: str, place: str) -> str:
        if (found := look(name)) is None:
            raise MissingFileError(
                f"{place}: there is no file {quote(name)} from {folder}. Mend the name, or put "
                "the file there.",
                folder / name.replace("\\", "/"),
            )
        return str(found)

    return find


def name_from(folder: Path, file: str) -> str:
    """How a scene file in `folder` should name `file`, an absolute path."""
    path = Path(file)
    if path.is_relative_to(ASSETS):
        return _BUILT_IN + path.relative_to(ASSETS).as_posix()
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another Windows drive
        return path.as_posix()
