"""What a map shows, not yet read, and how it is laid on a surface."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from es_lighting.scene.values import Filter, Wrap


@dataclass(frozen=True, eq=False)
class Bitmap:
    """A picture that exists only in memory. Never changed once made."""

    rgba: NDArray[np.uint8]  # (height, width, 4), top row first


@dataclass(frozen=True)
class Mapping:
    wrap: tuple[Wrap, Wrap] = ("repeat", "repeat")  # along u and v
    filter: Filter = "smooth"
    uv_set: int = 0  # 0 for a mesh's uvs, 1 for its uvs2
    transform: tuple[float, ...] | None = None  # two rows of three, applied to (u, v, 1)
    strength: float = 1.0  # of an occlusion map


@dataclass(frozen=True)
class Picture:
    """A picture file, the bytes of one embedded in a model, or a bitmap. `name` is for messages."""

    name: str
    source: Path | bytes | Bitmap = field(repr=False)
    # Texture coordinates in a model point at the rows as stored, whatever a camera's tag says.
    turn_upright: bool = True
    mapping: Mapping = Mapping()
