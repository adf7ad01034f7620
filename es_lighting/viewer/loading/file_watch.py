"""Noticing when files are saved."""

from collections.abc import Iterable
from pathlib import Path

from es_lighting.files import Stamp, stamp

POLL_SECONDS = 0.1


class FileWatch:
    """Polls, which also sees saves by renaming and files on network shares."""

    def __init__(self) -> None:
        self._known: dict[Path, Stamp] = {}
        self._seen: dict[Path, Stamp] = {}
        self._next_poll = 0.0

    @property
    def files(self) -> set[Path]:
        return set(self._known)

    def watch(self, files: Iterable[Path]) -> None:
        """Files already watched keep their stamps, so that a save during a load is not missed."""
        self._known = {f: self._known[f] if f in self._known else stamp(f) for f in files}

    def changed(self, now: float) -> set[Path]:
        """Files that were saved, once they have stood still between two polls."""
        if now < self._next_poll:
            return set()
        self._next_poll = now + 0.8 * POLL_SECONDS
        before, self._seen = self._seen, {file: stamp(file) for file in self._known}
        if before != self._seen:
            return set()
        changed = {file for file, now_stamp in self._seen.items() if now_stamp != self._known[file]}
        self._known = dict(self._seen)
        return changed
