"""GL objects, each kept for as long as the data that it was made from."""

from collections.abc import Callable, Hashable
from typing import Any, Generic, NamedTuple, TypeVar
from weakref import ref

from es_lighting.gles.objects import Owned

T = TypeVar("T")
_SPARE_SWEEPS = 6  # a few frames, in which new data of the same layout may take an object over


class Reuse(NamedTuple, Generic[T]):
    """How to put data into an object whose own has died, as a video's pictures do."""

    layout: Hashable
    refill: Callable[[T], object]


class _Entry(NamedTuple):
    owner: Owned
    made: Any
    layout: Hashable | None


class Store:
    def __init__(self, owner: Owned, check: Callable[[], None]) -> None:
        self._owner, self._check = owner, check
        self._entries: dict[ref[Any], _Entry] = {}
        # Data can die at any time and on any thread, but GL objects only in their context.
        self._dead: list[ref[Any]] = []
        self._spare: dict[Hashable, list[tuple[int, _Entry]]] = {}  # with the sweep that found it
        self._sweeps = 0

    def find(self, data: object) -> Any:
        entry = self._entries.get(ref(data))
        return entry and entry.made

    def get(self, data: object, make: Callable[[Owned], T], reuse: Reuse[T] | None = None) -> T:
        """What is made must not refer to `data`, or neither would ever be freed."""
        if (entry := self._entries.get(ref(data))) is None:
            spare = self._spare.get(reuse.layout) if reuse else None
            entry = spare.pop()[1] if spare else None
            owner = entry.owner if entry else Owned(self._owner)
            try:
                if entry and reuse:
                    reuse.refill(entry.made)
                else:
                    entry = _Entry(owner, make(owner), reuse and reuse.layout)
                self._check()
            except BaseException:
                owner.close()
                raise
            self._entries[ref(data, self._dead.append)] = entry
        made: T = entry.made
        return made

    def sweep(self) -> None:
        """Frees the objects whose data has died, once it is clear that none takes them over."""
        self._sweeps += 1
        while self._dead:
            if (entry := self._entries.pop(self._dead.pop())).layout is None:
                entry.owner.close()
            else:
                self._spare.setdefault(entry.layout, []).append((self._sweeps, entry))
        for layout, spare in list(self._spare.items()):
            while spare and spare[0][0] + _SPARE_SWEEPS <= self._sweeps:
                spare.pop(0)[1].owner.close()
            if not spare:
                del self._spare[layout]

    def clear(self) -> None:
        """For when the owner has been closed."""
        self._entries.clear()
        self._spare.clear()
