"""Ownership. Every GL object is made with an owner, and closing the owner frees it."""

from typing import Self


class Owned:
    """Belongs to its owner, and owns whatever is made with it as the owner."""

    def __init__(self, owner: "Owned | None") -> None:
        self._owner = owner
        self._owned: dict[Owned, None] = {}  # a set that keeps its order
        self.closed = False
        if owner is not None:
            owner._owned[self] = None

    def close(self) -> None:
        """Free what this owns, newest first, then this. The context must be current."""
        if self.closed:
            return
        self.closed = True
        for child in reversed(list(self._owned)):
            child.close()
        self._free()
        if self._owner is not None:
            del self._owner._owned[self]

    def _free(self) -> None:
        """Delete the GL object, if this is one."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
