"""Finds the triangles of a blended material that are in fact solid.

Exporters often mark a whole material as blended for a window or a few stray texels. Blended
triangles write no depth, so the far side of such a model would show through the near side.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from es_lighting.errors import InputError
from es_lighting.formats.models.grouping import is_blended
from es_lighting.formats.models.primitive import Primitive
from es_lighting.formats.models.uv_transforms import transformed
from es_lighting.formats.pictures import read_alpha
from es_lighting.meshes.arrays import Array
from es_lighting.scene.picture import Picture
from es_lighting.scene.values import Alpha, Wrap

_SOLID = 0.98  # of alpha; painted and compressed maps fall a few levels short of 1
_MAX_STRAY_SHARE = 0.02  # of the texels under a triangle
_MAX_TABLE_SIDE = 512


class SolidTriangles:
    """Reads each picture's alpha once."""

    def __init__(self) -> None:
        self._tables: dict[object, Array | None] = {}

    def split(self, piece: Primitive) -> Iterator[Primitive]:
        """Its solid triangles, masked if their map has stray texels, and then the others."""
        [appearance] = piece.appearances
        if not is_blended(appearance) or appearance.material.opacity < 1:
            yield piece
            return
        shares = self._clear_shares(piece, appearance.maps.get("diffuse_map"))
        is_solid = shares <= _MAX_STRAY_SHARE
        if piece.colors is not None and piece.colors.shape[1] == 4:
            is_solid &= (piece.colors[:, 3] >= _SOLID)[piece.triangles].all(axis=1)
        alpha: Alpha = "mask" if shares[is_solid].any() else "opaque"
        solid = appearance.with_keys(alpha=alpha, alpha_cutoff=0.5)
        for chosen, own in ((is_solid, solid), (~is_solid, appearance)):
            if chosen.any():
                part = replace(piece, triangles=piece.triangles[chosen], appearances=(own,))
                yield part.without_unused_vertices()

    def _clear_shares(self, piece: Primitive, picture: Picture | None) -> Array:
        """How much of the box about each triangle's texture coordinates is not solid."""
        if picture and picture.source not in self._tables:
            self._tables[picture.source] = _summed_area_table(picture)
        if not picture or (table := self._tables[picture.source]) is None:
            return np.zeros(len(piece.triangles))
        uvs = piece.uvs2 if picture.info.uv_set else piece.uvs
        assert uvs is not None
        corners = transformed(uvs, picture)[piece.triangles]
        (left, right), (low, high) = (
            _span(corners[..., axis], picture.info.wrap[axis], table.shape[1 - axis] - 1)
            for axis in range(2)
        )
        clear = table[high, right] - table[high, left] - table[low, right] + table[low, left]
        shares: Array = clear / ((right - left) * (high - low))
        return shares


def _summed_area_table(picture: Picture) -> Array | None:
    """Counts the blocks of texels that are not all solid, from the bottom left."""
    try:
        if (alpha := read_alpha(picture)) is None:
            return None
    except InputError:  # drawing it says why
        return None
    blocks = alpha[::-1]
    for axis, size in enumerate(alpha.shape):
        starts = np.linspace(0, size, min(size, _MAX_TABLE_SIDE), endpoint=False).astype(np.intp)
        blocks = np.minimum.reduceat(blocks, starts, axis)
    return np.pad((blocks < 255 * _SOLID).cumsum(axis=0).cumsum(axis=1), (1, 0))


def _span(values: Array, wrap: Wrap, size: int) -> tuple[Array, Array]:
    """The first block that each triangle samples along one axis, and one past its last."""
    low, high = values.min(axis=1), values.max(axis=1)
    if wrap == "repeat":
        low, high = low % 1, high - np.floor(low)
    if wrap != "clamp":
        wraps = ~((low >= 0) & (high <= 1))
        low, high = np.where(wraps, 0, low), np.where(wraps, 1, high)
    first = np.floor(low * size - 0.5).clip(0, size - 1).astype(np.intp)  # filtering reaches out
    return first, np.ceil(high * size + 0.5).clip(first + 1, size).astype(np.intp)
