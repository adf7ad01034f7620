"""The context of one model's load: file access, the files touched, and notices for the user."""

import re
from dataclasses import replace
from pathlib import Path

from es_lighting.errors import InputError, notice
from es_lighting.files import Stamp, stamp
from es_lighting.formats.models.outside import OutsideFileError, is_outside, resolved
from es_lighting.formats.paths import find_file, in_sibling_folders, normalised
from es_lighting.formats.pictures import is_intact_png, sample_picture
from es_lighting.formats.text import read_bytes
from es_lighting.meshes.mesh import Doubles
from es_lighting.progress import Progress
from es_lighting.scene import limits
from es_lighting.scene.picture import Picture, TextureInfo

_PARSE_FRACTION = 0.6
_MAX_WARNINGS = 10
_MAX_FAILED_SEARCHES = 50
# What stands for a tile's number in a name, in Blender, Maya, Mari, Houdini and others.
_UDIM_TOKEN = re.compile(r"(?i)(<|%3C)(udim|uvtile|u|tile)(>|%3E)|%\(udim\)d|\$\{?udim|_mapid_")
_FIRST_UDIM_TILE = re.compile(r"(?<=[._])1001(?=\.\w+$)")
_UDIM_CURE = "Bake the tiles into one picture."


class LoadProgress(Progress):
    def read(self, fraction: float) -> None:
        self.reach(_PARSE_FRACTION * fraction)

    def assembled(self, fraction: float) -> None:
        self.reach(_PARSE_FRACTION + (1 - _PARSE_FRACTION) * fraction)


class LoadContext:
    """Every file that a model names is opened by `read` or `texture`, which `_admit` it first."""

    def __init__(
        self, path: Path, smooth_angle: float | None = None, *, allow_outside: bool = True
    ) -> None:
        self.path = path
        self.smooth_angle = smooth_angle  # None where the scene does not set it
        self.folder = normalised(path).parent
        self.progress = LoadProgress(f"Loading {path.name}")
        self.stamps: dict[Path, Stamp] = {}
        self.skipped: set[str] = set()  # what the file has that is not drawn, such as "lines"
        self._allow_outside = allow_outside
        self._outside: dict[str, None] = {}
        self._fallbacks: set[str] = set()
        self._warnings: dict[str, None] = {}
        self._found: dict[tuple[str, Path], Path | None] = {}
        self._failed_searches = 0
        self._samples: dict[Picture, Doubles | None] = {}
        self._usable: dict[Picture, Picture | None] = {}

    def read(self, path: Path, *, limit: int | None = None) -> bytes:
        self.watch(path)
        if path != self.path:
            self._admit(path)
        return read_bytes(path, limit=limit or limits.MODEL_FILE_BYTES)

    def _admit(self, path: Path) -> None:
        if is_outside(path, self.folder):
            shown = _printable(str(resolved(path)))
            self._outside[shown] = None
            if not self._allow_outside:
                raise OutsideFileError(
                    f"{self.path}: it needs {shown}, which is outside its folder. Put that file "
                    "beside the model, or add --outside-files if you mean to share it."
                )

    @property
    def outside_notice(self) -> str | None:
        """It names every one, however many other warnings there are."""
        if not self._outside:
            return None
        files, them = ("a file", "it") if len(self._outside) == 1 else ("files", "them")
        listed = f"{files} outside the model's folder: {', '.join(self._outside)}"
        if self._allow_outside:
            return f"{self.path}: using {listed}"
        return f"{self.path}: left out {listed}. Add --outside-files if you mean to share {them}."

    def watch(self, path: Path) -> None:
        """Call before reading, so that a save during the load still counts as a change."""
        self.stamps.setdefault(normalised(path), stamp(path))

    def find(self, name: str, folder: Path | None = None, *, search: bool = True) -> Path | None:
        """A file that the model names. Where it should have been is watched too."""
        folder = folder or self.folder
        if (name, folder) not in self._found:
            search = search and self._failed_searches < _MAX_FAILED_SEARCHES
            found = self._found[name, folder] = find_file(name, folder, search=search)
            self._failed_searches += found is None
            if found:
                self.watch(found)
            elif "\0" not in name:
                typed = name.replace("\\", "/")
                self.watch(folder / typed.rpartition("/")[2])
                if ":" not in typed and not typed.startswith("//"):
                    self.watch(folder / typed)
        return self._found[name, folder]

    def texture(self, name: str, folder: Path | None = None) -> Picture | None:
        """The picture file of that name; or, with a warning, None if it is missing or broken."""
        if (path := self._find_texture(name, folder)) is None:
            if _UDIM_TOKEN.search(name):
                self.warn(f"drawn without {quoted(name)}, a set of UDIM tiles. {_UDIM_CURE}")
            else:
                self.warn(f"the texture {quoted(name)} is missing. Put it beside the model.")
            return None
        if _FIRST_UDIM_TILE.search(path.name) and any(
            self.find(_FIRST_UDIM_TILE.sub(tile, path.name), path.parent, search=False)
            for tile in ("1002", "1011")
        ):
            self.warn(f"{quoted(name)} is drawn in place of all its UDIM tiles. {_UDIM_CURE}")
        try:
            return self.usable(self._picture_at(path))
        except OutsideFileError:
            return None
        except InputError as error:
            self.warn(f"drawn without the texture {error}")
            return None

    def _find_texture(self, name: str, folder: Path | None) -> Path | None:
        path = self.find(name, folder) or self.find(name)
        may_search = path is None and self._failed_searches < _MAX_FAILED_SEARCHES
        if may_search and (path := in_sibling_folders(name, self.folder)):
            self._failed_searches -= 1
            self._found[name, folder or self.folder] = path
            self.watch(path)
        return path

    def _picture_at(self, path: Path) -> Picture:
        self._admit(path)
        return Picture(str(path), path, apply_exif_orientation=False)

    def usable(self, picture: Picture) -> Picture | None:
        if picture not in self._usable:
            is_intact = is_intact_png(picture) or self.sample(picture) is not None
            self._usable[picture] = picture if is_intact else None
        return self._usable[picture]

    def sample(self, picture: Picture) -> Doubles | None:
        picture = replace(picture, info=TextureInfo())
        if picture not in self._samples:
            try:
                self._samples[picture] = sample_picture(picture)
            except InputError as error:
                self._samples[picture] = None
                self.warn(f"drawn without the texture {error}")
        return self._samples[picture]

    def check_triangle_count(self, count: int) -> None:
        if count > limits.TRIANGLES:
            raise self.error(
                f"it has at least {count:,} triangles, over the limit of {limits.TRIANGLES:,}",
                "Simplify the model.",
            )

    def error(self, cause: str, cure: str = "Export or download it again.") -> InputError:
        return InputError(f"{self.path}: {cause}. {cure}")

    def warn(self, message: str) -> None:
        self._warnings[message] = None

    def note_fallback(self, clause: str) -> None:
        """Record what is shown in place of an unsupported feature. These make one notice."""
        self._fallbacks.add(clause)

    def emit_notices(self) -> None:
        """Held back until the load has worked, so that a broken file gets only its one error."""
        for message in list(self._warnings)[:_MAX_WARNINGS]:
            notice(f"{self.path}: {message}")
        if len(self._warnings) > _MAX_WARNINGS:
            notice(f"{self.path}: and {len(self._warnings) - _MAX_WARNINGS:,} more warnings.")
        clauses = sorted(self._fallbacks)
        if self.skipped:
            clauses.append(f"you see its triangles, without its {', '.join(sorted(self.skipped))}")
        if clauses:
            notice(f"{self.path}: {'; '.join(clauses)}.")


def quoted(text: str) -> str:
    """Text from a file, short and safe to print."""
    shown = _printable(text[:200])
    return f'"{shown}..."' if len(text) > 200 else f'"{shown}"'


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in text)
