"""Whether a surface has an inside."""

import numpy as np

from es_lighting.meshes.arrays import CHUNK_ROWS, Array, normalized_columns, row_hashes


def is_watertight(positions: Array, triangles: Array) -> bool:
    """Whether every edge is run along as often in one direction as in the other.

    Each edge gets a hash that changes sign with its direction, so that they cancel
    on a closed surface. This needs no sorting.
    """
    p = row_hashes(*normalized_columns(positions))
    q = row_hashes(p)
    total = 0
    for start in range(0, len(triangles), CHUNK_ROWS):
        corners = triangles[start : start + CHUNK_ROWS].T.astype(np.intp, order="C")
        (pa, pb, pc), (qa, qb, qc) = p.take(corners), q.take(corners)
        total += int((pa * (qb - qc) + pb * (qc - qa) + pc * (qa - qb)).sum())
    return total % 2**64 == 0
