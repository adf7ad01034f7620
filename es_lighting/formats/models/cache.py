"""The models loaded last, kept while their files stay as they were."""

import threading
from dataclasses import dataclass
from pathlib import Path

from es_lighting.files import Stamp, stamp
from es_lighting.meshes.mesh import VERTEX_DATA
from es_lighting.scene.model import Model
from es_lighting.scene.picture import Bitmap

# The file, the smoothing angle, and whether outside files were allowed: None if it names none.
Key = tuple[Path, float | None, bool | None]

# By size, not by count: a scene of many small models must fit whole, or each would load twice.
_MAX_BYTES = 256 * 2**20
_OVERHEAD_BYTES = 16 * 2**10


@dataclass(frozen=True)
class Entry:
    model: Model
    outside_notice: str | None
    stamps: dict[Path, Stamp]
    size: int


class ModelCache:
    def __init__(self) -> None:
        self.lock = threading.RLock()
        self._entries: dict[Key, Entry] = {}  # the least recently used first
        self._size = 0

    def get(self, key: Key) -> Entry | None:
        entry = self._entries.pop(key, None)
        if entry is None:
            return None
        if any(stamp(path) != then for path, then in entry.stamps.items()):
            self._size -= entry.size
            return None
        self._entries[key] = entry
        return entry

    def put(
        self, key: Key, model: Model, outside_notice: str | None, stamps: dict[Path, Stamp]
    ) -> None:
        entry = self._entries[key] = Entry(model, outside_notice, stamps, _size_of(model))
        self._size += entry.size
        # The newest stays whatever its size, and does not push out its scene's smaller models.
        while self._size - entry.size > _MAX_BYTES:
            self._size -= self._entries.pop(next(iter(self._entries))).size


def _size_of(model: Model) -> int:
    meshes = [part.mesh for part in model.parts]
    arrays = [getattr(mesh, name) for mesh in meshes for name in (*VERTEX_DATA, "triangles")]
    maps = [each for part in model.parts for each in (part.maps, part.ggx[1] if part.ggx else {})]
    sources = {picture.source for each in maps for picture in each.values()}
    arrays += [source.rgba for source in sources if isinstance(source, Bitmap)]
    return (
        _OVERHEAD_BYTES
        + sum(array.nbytes for array in arrays if array is not None)
        + sum(len(source) for source in sources if isinstance(source, bytes))
    )
