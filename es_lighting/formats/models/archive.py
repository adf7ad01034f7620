"""A model in a zip, as sites pack them. Nothing is unpacked to disk, or sought outside it."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote

from es_lighting.errors import InputError
from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.signatures import READERS
from es_lighting.formats.paths import fold_name, path_components
from es_lighting.formats.text import refuse_placeholder, spellings
from es_lighting.scene import limits
from es_lighting.scene.picture import Picture

_MAX_NESTING = 3  # zips within zips
_MAX_LISTED = 12
_UTF8_NAME, _ENCRYPTED = 0x800, 0x1
_PICTURES = (".png", ".jpg", ".jpeg", ".webp")


@contextmanager
def unpacking(context: LoadContext) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile and its decoders raise many kinds
        raise context.error(f"the archive is cut short or damaged ({error})") from error


def opened(data: bytes, context: LoadContext, bytes_so_far: int = 0) -> zipfile.ZipFile:
    """Open the archive, after checking its declared sizes against the limits."""
    if data.count(b"PK\1\2") > limits.ARCHIVE_FILES:
        raise context.error(f"it has over {limits.ARCHIVE_FILES:,} files", "Unpack it first.")
    with unpacking(context):
        archive = zipfile.ZipFile(io.BytesIO(data))
    if (
        size := bytes_so_far + sum(each.file_size for each in archive.infolist())
    ) > limits.ARCHIVE_BYTES:
        raise context.error(
            f"it unpacks to {size // 2**20:,} MB, over the limit of "
            f"{limits.ARCHIVE_BYTES // 2**20:,} MB",
            "Unpack it first.",
        )
    for each in archive.infolist():
        if each.flag_bits & _ENCRYPTED:
            raise context.error("it has a password", "Unpack it first.")
        # zipfile enforces the declared size only for these two methods.
        if each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise context.error("it is packed by an unusual method", "Unpack it first.")
    return archive


class ArchiveContext(LoadContext):
    """Its paths run through the zip as if that were a folder."""

    def __init__(self, outer: LoadContext, data: bytes) -> None:
        super().__init__(outer.path, outer.smooth_angle)
        self.stamps, self.progress = outer.stamps, outer.progress
        self._members: dict[Path, tuple[zipfile.ZipFile, zipfile.ZipInfo]] = {}
        self._by_name: dict[str, list[Path]] = {}
        self._unpacked_bytes = 0
        self._add(outer.path, data, 1)
        self.path = self._main_model()
        self.folder = self.path.parent

    def read(self, path: Path, *, limit: int | None = None) -> bytes:
        archive, member = self._members[path]
        if member.file_size > (limit or limits.MODEL_FILE_BYTES):
            raise InputError(f"{path}: the file is over the limit for its kind. Use a smaller one.")
        with unpacking(self), archive.open(member) as stream:
            data = stream.read(member.file_size)
        refuse_placeholder(data, path)
        return data

    def find(self, name: str, folder: Path | None = None, *, search: bool = True) -> Path | None:
        """Of the files of that name, the one that shares most of its path, then the nearest."""
        home = (folder or self.folder).parts
        typed = name[:1024].strip().strip('"').replace("\\", "/")
        for components in filter(None, map(path_components, [*spellings(typed), unquote(typed)])):
            found = self._by_name.get(fold_name(components[-1]), [])
            ranked = (
                (
                    -_common_prefix_length(each.parts[::-1], components[::-1]),
                    -_common_prefix_length(each.parts, home),
                    len(each.parts),
                    each,
                )
                for each in found
                if search or _common_prefix_length(each.parts, home) == len(home) or ".." in typed
            )
            if best := min(ranked, default=None):
                return best[-1]
        return None

    def _find_texture(self, name: str, folder: Path | None) -> Path | None:
        """Sites convert pictures to PNG or JPEG, and leave the old name in the model."""
        stem = re.sub(r"\.\w+\s*$", "", name)
        names = [name, *(start + ending for start in (stem, name) for ending in _PICTURES)]
        return next(filter(None, (self.find(each, folder) for each in names)), None)

    def _picture_at(self, path: Path) -> Picture:
        return Picture(str(path), self.read(path), apply_exif_orientation=False)

    def _add(self, root: Path, data: bytes, depth: int) -> None:
        archive, added = opened(data, self, self._unpacked_bytes), []
        for member in archive.infolist():
            self._unpacked_bytes += member.file_size
            components = path_components(_name_of(member).replace("\\", "/"))
            if (
                components
                and not member.is_dir()
                and "__MACOSX" not in components
                and components[-1][0] != "."
            ):
                added.append(path := root.joinpath(*components))
                self._members[path] = archive, member
                self._by_name.setdefault(fold_name(path.name), []).append(path)
        if len(self._members) > limits.ARCHIVE_FILES:
            raise self.error(f"it has over {limits.ARCHIVE_FILES:,} files", "Unpack it first.")
        for path in added if depth < _MAX_NESTING else ():
            if path.suffix.lower() == ".zip":
                self._add(path, self.read(path), depth + 1)

    def _main_model(self) -> Path:
        """The only one; or the best format of one; or that which is named like the zip."""
        kinds = list(READERS)
        models = [path for path in self._members if path.suffix.lower() in kinds]
        models.sort(key=lambda path: (kinds.index(path.suffix.lower()), len(path.parts), path))
        if not models:
            raise self.error(f"it holds no {', '.join(kinds)} file", "Export the model as glTF.")
        stems = {fold_name(path.stem) for path in models}
        for stem in (*stems,) if len(stems) == 1 else (fold_name(self.path.stem), "scene"):
            named = [path for path in models if fold_name(path.stem) == stem]
            if named and [each.suffix for each in named].count(named[0].suffix) == 1:
                return named[0]
        listed = [str(path.relative_to(self.path)) for path in models[:_MAX_LISTED]]
        listed += ["..."] * (len(models) > _MAX_LISTED)
        raise self.error(
            f"it holds {len(models):,} models: {', '.join(listed)}", "Unpack it, and open one."
        )


def _name_of(member: zipfile.ZipInfo) -> str:
    """Bytes in an unknown code page stay as escapes, which `spellings` can match."""
    if member.flag_bits & _UTF8_NAME:
        return member.filename
    return member.filename.encode("cp437", "replace").decode(errors="surrogateescape")


def _common_prefix_length(one: tuple[str, ...], other: tuple[str, ...] | list[str]) -> int:
    """How many leading path components they share."""
    unlike = (fold_name(a) != fold_name(b) for a, b in zip(one, other, strict=False))
    return next((at for at, differs in enumerate(unlike) if differs), min(len(one), len(other)))
