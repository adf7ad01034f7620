"""Which sides to draw of a surface whose format does not say."""

from dataclasses import replace

import msgspec
import numpy as np

from es_lighting.formats.models.arrays import ROWS_AT_ONCE, comparable_columns, row_hashes
from es_lighting.formats.models.surface import Surface


def with_visible_sides(surface: Surface) -> Surface:
    """Both, unless it is closed: culling would hide a sheet from behind, or put holes in a scan."""
    if surface.sides_are_stated or _is_closed(surface):
        return surface
    looks = (
        replace(look, material=msgspec.structs.replace(look.material, double_sided=True))
        for look in surface.looks
    )
    return replace(surface, looks=tuple(looks))


def _is_closed(surface: Surface) -> bool:
    """Whether every edge is run along as often in one direction as in the other.

    Each edge gets a scrambled number that changes sign with its direction, so that they cancel
    on a closed surface. This needs no sorting.
    """
    p = row_hashes(*comparable_columns(surface.positions))
    q = row_hashes(p)
    total = 0
    for start in range(0, len(surface.triangles), ROWS_AT_ONCE):
        corners = surface.triangles[start : start + ROWS_AT_ONCE].T.astype(np.intp, order="C")
        (pa, pb, pc), (qa, qb, qc) = p.take(corners), q.take(corners)
        total += int((pa * (qb - qc) + pb * (qc - qa) + pc * (qa - qb)).sum())
    return total % 2**64 == 0
