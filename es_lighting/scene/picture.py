"""A texture's source, not yet decoded, with its sampler and UV transform."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from es_lighting.scene.values import Filter, Wrap

# Within a mipmap, and between mipmaps, if any are used.
MinFilter = tuple[Literal["nearest", "linear"], Literal["nearest", "linear"] | None]


@dataclass(frozen=True, eq=False, repr=False)
class Bitmap:
    """A picture that exists only in memory. Never changed once made."""

    rgba: NDArray[np.uint8]  # (height, width, 4), top row first

    __array_ufunc__ = None  # so that an array compares as unequal, and not pixel by pixel

    def __repr__(self) -> str:
        return f"Bitmap({self.rgba.shape[1]}×{self.rgba.shape[0]})"

    def __deepcopy__(self, _: object) -> Self:
        return self


@dataclass(frozen=True)
class TextureInfo:
    wrap: tuple[Wrap, Wrap] = ("repeat", "repeat")  # along u and v
    filter: Filter = "smooth"
    min_filter: MinFilter | None = None  # where a model does not leave that to `filter`
    uv_set: int = 0  # 0 for a mesh's uvs, 1 for its uvs2
    transform: tuple[float, ...] | None = None  # two rows of three, applied to (u, v, 1)
    strength: float = 1.0  # of an occlusion map


@dataclass(frozen=True)
class Picture:
    """A picture file, the bytes of one embedded in a model, or a bitmap. `name` is for messages."""

    name: str
    source: Path | bytes | Bitmap = field(repr=False)
    # Texture coordinates in a model point at the rows as stored, whatever the EXIF tag says.
    apply_exif_orientation: bool = True
    info: TextureInfo = TextureInfo()


def picture_from(source: str | Bitmap, info: TextureInfo = TextureInfo()) -> Picture:
    """From a key's value, once its file has been found."""
    return Picture(str(source), Path(source) if isinstance(source, str) else source, True, info)
