"""Files that a model names outside its own folder, and whether they may be used.

A downloaded model can name any file on the machine. Drawing it is harmless, but what is made to be
shared must not carry that file away.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from es_lighting.errors import InputError
from es_lighting.formats.paths import fold_name


class OutsideFileError(InputError):
    """A reader that can do without the file catches this. The user is told in either case."""


@dataclass(frozen=True)
class OutsideRule:
    allowed: bool
    notices: set[str] = field(default_factory=set)  # those already given under it


current_rule: ContextVar[OutsideRule | None] = ContextVar("current_rule", default=None)


@contextmanager
def outside_files(allowed: bool) -> Iterator[None]:
    """Unless `allowed`, models loaded in this block, by this thread, do without outside files."""
    outer = current_rule.get()
    token = current_rule.set(outer if outer and outer.allowed == allowed else OutsideRule(allowed))
    try:
        yield
    finally:
        current_rule.reset(token)


def is_sharing() -> bool:
    """Whether what is being built will leave this machine, as all in `outside_files` may."""
    return current_rule.get() is not None


def is_outside(path: Path, folder: Path) -> bool:
    """Whether, with links resolved, it is neither under `folder` nor in `textures` beside that."""
    real, home = resolved(path), resolved(folder)
    beside = (home.parent, resolved(folder.parent))  # these differ if `folder` is itself a link
    return not any(
        place == home or (fold_name(place.name) == "textures" and place.parent in beside)
        for place in real.parents
    )


def resolved(path: Path) -> Path:
    return Path(os.path.realpath(path))  # Path's own raises for a loop of links
