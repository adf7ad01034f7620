"""What a map shows, not yet read."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Picture:
    """A picture file, or the bytes of one embedded in a model. `name` is for messages."""

    name: str
    source: Path | bytes = field(repr=False)
    # Texture coordinates in a model point at the rows as stored, whatever a camera's tag says.
    turn_upright: bool = True
