"""The context of one model's load: file access, the files touched, and notices for the user."""

from dataclasses import replace
from pathlib import Path

from es_lighting.errors import InputError, notice
from es_lighting.files import Stamp, stamp
from es_lighting.formats.paths import find_file, in_sibling_folders, normalised
from es_lighting.formats.pictures import sample_picture
from es_lighting.formats.text import read_bytes
from es_lighting.meshes.mesh import Doubles
from es_lighting.progress import Progress
from es_lighting.scene import limits
from es_lighting.scene.picture import Picture, TextureInfo

_PARSE_FRACTION = 0.6
_MAX_WARNINGS = 10
_MAX_FAILED_SEARCHES = 50


class LoadProgress(Progress):
    def read(self, fraction: float) -> None:
        self.reach(_PARSE_FRACTION * fraction)

    def assembled(self, fraction: float) -> None:
        self.reach(_PARSE_FRACTION + (1 - _PARSE_FRACTION) * fraction)


class LoadContext:
    def __init__(self, path: Path, smooth_angle: float | None = None) -> None:
        self.path = path
        self.smooth_angle = smooth_angle  # None where the scene does not set it
        self.folder = normalised(path).parent
        self.progress = LoadProgress(f"Loading {path.name}")
        self.stamps: dict[Path, Stamp] = {}
        self.skipped: set[str] = set()  # what the file has that is not drawn, such as "lines"
        self._fallbacks: set[str] = set()
        self._warnings: dict[str, None] = {}
        self._found: dict[tuple[str, Path], Path | None] = {}
        self._failed_searches = 0
        self._samples: dict[Picture, Doubles | None] = {}

    def read(self, path: Path, *, limit: int | None = None) -> bytes:
        self.watch(path)
        return read_bytes(path, limit=limit or limits.MODEL_FILE_BYTES)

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
            self.warn(f"the texture {quoted(name)} is missing. Put it beside the model.")
            return None
        try:
            return self.usable(self._picture_at(path))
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
        return Picture(str(path), path, apply_exif_orientation=False)

    def usable(self, picture: Picture) -> Picture | None:
        return None if self.sample(picture) is None else picture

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
    shown = "".join(letter if letter.isprintable() else "?" for letter in text[:200])
    return f'"{shown}..."' if len(text) > 200 else f'"{shown}"'
