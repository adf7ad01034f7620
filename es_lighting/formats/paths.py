"""Finding a file from its name as someone typed it, often on another machine."""

import os
import re
import unicodedata
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from urllib.parse import unquote

from es_lighting.formats.text import spellings

_LONGEST_NAME = 1024
_MAX_ENTRIES = 20_000  # listed in one folder, and again in one search below it
_MAX_SEARCH_DEPTH = 2
_TEXTURE_FOLDER = re.compile(r"(?i)(tex(ture)?|map|image|img|material|sourceimage)s?")
_ABSOLUTE_PATH = re.compile(r"/|~/|[A-Za-z]:|[A-Za-z]+://")


def find_file(name: str, folder: Path, *, search: bool = False) -> Path | None:
    """The file that `name` means, seen from `folder`, as an absolute path.

    Backslashes, letter case and %20 are forgiven. A path from another machine is looked for
    beside `folder`'s own files and in the folders there; with `search`, so is any other name.
    """
    if not name or len(name) > _LONGEST_NAME or "\0" in name:
        return None
    folder = normalised(folder)
    typed = name.strip().strip('"').replace("\\", "/")
    names = dict.fromkeys([*spellings(typed), unquote(typed)])
    for candidate in names:
        if found := _as_typed(candidate, folder):
            return found
    if search or _ABSOLUTE_PATH.match(typed):
        return _nearby([path_components(candidate) for candidate in names], folder)
    return None


def in_sibling_folders(name: str, folder: Path) -> Path | None:
    """Model sites put `textures/` beside `source/`, which may hold a folder of its own."""
    parents = normalised(folder).parents[: 2 if fold_name(folder.parent.name) == "source" else 1]
    for entry in (entry for parent in parents for entry in _entries(parent)):
        is_likely = _TEXTURE_FOLDER.fullmatch(entry.name) and Path(entry.path) != folder
        if is_likely and (found := find_file(name, Path(entry.path), search=True)):
            return found
    return None


def normalised(path: Path) -> Path:
    """Absolute and without "..", but with links kept, so that neighbours are the link's own."""
    plain = Path(os.path.normpath(path.absolute()))
    if ".." not in path.parts:
        return plain
    # ".." after a linked folder leads to the parent of the link's target.
    real = os.path.realpath(path)
    return plain if os.path.realpath(plain) == real else Path(real)


def _as_typed(name: str, folder: Path) -> Path | None:
    name = re.sub("(?i)^file:(//(localhost)?)?(?=/)", "", name)
    if name.startswith("//") or "://" in name:  # a share or a URL: loading stays off the network
        return None
    path = Path(os.path.expanduser(name))  # noqa: PTH111 (Path's own raises for an unknown user)
    if path.is_absolute():
        return _follow(path.parts[1:], Path(path.anchor))
    return _follow(path.parts, folder)


def _follow(components: Sequence[str], place: Path) -> Path | None:
    for component in components:
        if not _exists(place / component):
            component = min(
                (e.name for e in _entries(place) if fold_name(e.name) == fold_name(component)),
                default="",
            )
            if not component or not _exists(place / component):
                return None
        place /= component
    return normalised(place) if place.is_file() else None


def _nearby(names: list[list[str]], folder: Path) -> Path | None:
    """The longest end of the path that exists here, else the nearest file of that name."""
    for components in names:
        for length in range(min(len(components), 8), 0, -1):
            if found := _follow(components[-length:], folder):
                return found
    wanted = {fold_name(components[-1]) for components in names if components}
    for entry in islice(_walk(folder), _MAX_ENTRIES):
        if fold_name(entry.name) in wanted and _exists(path := Path(entry.path)) and path.is_file():
            return path
    return None


def _walk(folder: Path) -> Iterator[os.DirEntry[str]]:
    waiting = deque([(folder, 0)])
    while waiting:
        place, depth = waiting.popleft()
        for entry in sorted(_entries(place), key=lambda entry: entry.name):
            yield entry
            hidden = entry.name.startswith(".")
            if depth < _MAX_SEARCH_DEPTH and not hidden and entry.is_dir(follow_symlinks=False):
                waiting.append((Path(entry.path), depth + 1))


def path_components(name: str) -> list[str]:
    return [component for component in re.split("[/:]", name) if component not in ("", ".", "..")]


def _entries(folder: Path) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(folder) as entries:
            return list(islice(entries, _MAX_ENTRIES))
    except (OSError, ValueError):
        return []


def _exists(path: Path) -> bool:
    return os.path.exists(path)  # noqa: PTH110 (Path's own raises for a name that is too long)


def fold_name(name: str) -> str:
    # macOS stores an accented letter as two characters.
    return unicodedata.normalize("NFC", name).casefold()
