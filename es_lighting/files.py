"""Where the package's own data lives, and how files are written and told apart."""

import os
from pathlib import Path

from es_lighting.errors import InputError

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the data inside the package; a checkout keeps it beside.
_DATA = _PACKAGE if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent
ASSETS = _DATA / "assets"
SHADERS = _DATA / "shaders_es300"

Stamp = tuple[int, int, int] | None


def stamp(path: Path) -> Stamp:
    """A value that changes whenever the file is saved, in place or by renaming; None if absent."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def check_writable(path: Path) -> None:
    """Refuse an output path now, rather than after the work that would fill it."""
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Give a file name.")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}. Make it, or write elsewhere.")
    probe = _scratch_beside(path)
    try:
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise _unwritable(path, error) from error


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from error


def write_atomically(path: Path, data: bytes) -> None:
    """Write the whole file or leave the old one untouched."""
    check_writable(path)
    try:
        if path.exists() and not path.is_file():  # a pipe or device must not be replaced
            path.write_bytes(data)
            return
        target = path.resolve()  # through a link, not over it
        scratch = _scratch_beside(target)
        try:
            with scratch.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                scratch.chmod(target.stat().st_mode)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from error


def write_beside_edits(files: dict[Path, bytes]) -> None:
    """Files that are meant to be edited: none is written if one would replace something else."""
    for path, data in files.items():
        if path.is_file() and path.read_bytes() != data:
            raise InputError(f"{path}: another file has this name. Move it, or use another folder.")
    for path, data in files.items():
        make_folder(path.parent)
        write_atomically(path, data)


def unused_path(stem: str, suffix: str) -> Path:
    """The first of stem-1.suffix, stem-2.suffix... that the current folder does not have."""
    number = 1
    while (path := Path(f"{stem}-{number}{suffix}")).exists():
        number += 1
    return path


def _scratch_beside(path: Path) -> Path:
    return path.with_name(f".es-lighting-{os.urandom(4).hex()}.tmp")


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot write here ({error.strerror}). Choose another place.")
