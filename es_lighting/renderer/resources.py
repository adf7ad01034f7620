"""What the painters of one context share: programs, meshes and textures, freed when unclaimed."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from es_lighting.device.context import Context, headless_context
from es_lighting.errors import notice
from es_lighting.files import stamp
from es_lighting.formats.pictures import read_picture
from es_lighting.gles.objects import Owned
from es_lighting.gles.programs import Program
from es_lighting.renderer.glsl import Switches, assemble
from es_lighting.renderer.maps import Map
from es_lighting.scene.picture import Picture

T = TypeVar("T")

# Unclaimed programs are kept up to this many, so that switching a setting back compiles nothing.
_SPARE_PROGRAMS = 48


class Resources(Owned):
    def __init__(self, context: Context) -> None:
        super().__init__(None)
        self.context = context
        self.shared = Cache(self, context, spares=0)
        self._programs = Cache(self, context, spares=_SPARE_PROGRAMS)
        self._said: set[str] = set()

    def program(
        self, user: Owned, vertex: str, fragment: str, switches: Switches | None = None
    ) -> Program:
        """A pair of the package's own shaders."""
        chosen = switches or {}
        return self._programs.claim(
            user,
            (vertex, fragment, *chosen.items()),
            lambda owner: Program(owner, assemble(vertex, chosen), assemble(fragment, chosen)),
        )

    def texture(
        self,
        user: Owned,
        picture: Picture,
        passenger: Picture | None = None,
        *,
        srgb: bool = False,
        tiles: bool = True,
    ) -> Map:
        def upload(owner: Owned) -> Map:
            read = partial(read_picture, largest_side=self.context.device.max_texture_size)
            carried = read(passenger) if passenger else None
            return Map(owner, read(picture), carried, srgb=srgb, tiles=tiles)

        sources = [each.source for each in (picture, passenger) if each]
        versions = [stamp(source) for source in sources if isinstance(source, Path)]
        return self.shared.claim(user, (picture, passenger, *versions, srgb, tiles), upload)

    def say_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            notice(message)

    def close(self) -> None:
        if not self.closed:
            with self.context.current():
                super().close()


class Cache(Owned):
    """Things by key. Each lives as long as some user that claimed it."""

    def __init__(self, owner: Owned, context: Context, spares: int) -> None:
        super().__init__(owner)
        self._context = context
        self._spares = spares
        self._entries: dict[Hashable, tuple[Owned, Any]] = {}
        self._claims: Counter[Hashable] = Counter()
        self._unclaimed: dict[Hashable, None] = {}  # oldest first

    def claim(self, user: Owned, key: Hashable, make: Callable[[Owned], T]) -> T:
        if key not in self._entries:
            owner = Owned(self)
            try:
                made = make(owner)
                self._context.check()
            except BaseException:
                owner.close()
                raise
            self._entries[key] = owner, made
        self._claims[key] += 1
        self._unclaimed.pop(key, None)
        _Claim(user, lambda: self._release(key))
        value: T = self._entries[key][1]
        return value

    def _release(self, key: Hashable) -> None:
        self._claims[key] -= 1
        if self._claims[key] == 0:
            del self._claims[key]
            self._unclaimed[key] = None
        if len(self._unclaimed) > self._spares:
            oldest = next(iter(self._unclaimed))
            del self._unclaimed[oldest]
            self._entries.pop(oldest)[0].close()


class _Claim(Owned):
    def __init__(self, user: Owned, release: Callable[[], None]) -> None:
        super().__init__(user)
        self._release = release

    def _free(self) -> None:
        self._release()


@contextmanager
def headless_resources() -> Iterator[Resources]:
    """Resources in a new context with no window, which is current inside the block."""
    context = headless_context()
    try:
        with context.current(), Resources(context) as resources:
            yield resources
    finally:
        context.close()
