"""Revision numbers: whatever changes takes a new one, and a cache compares those that it used."""

from itertools import count

next_revision = count(1).__next__


class Seen:
    """The revisions that a cached result was made from."""

    def __init__(self) -> None:
        self._revisions: tuple[int, ...] = ()

    def changed(self, *revisions: int) -> bool:
        """Whether any is new since the last call."""
        before, self._revisions = self._revisions, revisions
        return revisions != before
