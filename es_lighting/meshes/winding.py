"""Which way each triangle should face, in a file that may be wound any way."""

from typing import NamedTuple

import numpy as np

from es_lighting.meshes.arrays import ROWS_AT_ONCE, Array, comparable_columns, first_equal_rows

_FOLDED = -0.9999  # the cosine between two faces that lie back to back
_MOST_AT_AN_EDGE = 8  # faces that are compared with each other
_OPPOSED = -0.5  # the cosine between a face and normals that plainly belong to its other side
_NOISE = 1e-3  # of an area


class Winding(NamedTuple):
    reversed: Array  # for each triangle, whether to turn it over
    twinned: Array  # whether another lies back to back with it
    has_cavity: bool  # whether closed shells faced both in and out, as a hollow thing's do


def find_winding(positions: Array, triangles: Array, normals: Array | None) -> Winding:
    """Neighbours are made to agree. Then each shell faces as its normals say, or else outwards."""
    xyz = comparable_columns(positions)
    corners = first_equal_rows(*xyz).take(triangles)
    areas = _area_vectors(xyz, corners)
    sizes = np.sqrt(np.einsum("ij,ij->j", areas, areas))
    facing = areas / np.maximum(sizes, 1e-38)
    edges = _Edges(corners, facing)
    said = np.zeros(len(corners)) if normals is None else _agreement(facing, normals, triangles)
    turned = np.zeros(len(corners), bool)
    has_cavity = False
    # An open surface has both sides drawn, so unless something disagrees, its winding is idle.
    is_told = bool((said > 0).all())
    if edges.clash.any() or (said < 0).any() or not (is_told or edges.at_rim.any()):
        shell, turned = _shells(len(corners), edges.one, edges.other, edges.clash)
        signs = np.where(turned, -1, 1) * ~edges.twinned
        votes = np.bincount(shell, said * sizes * signs)
        volumes = _volumes(xyz.take(corners[:, 0], axis=1), areas * signs, shell, edges.at_rim)
        as_most_are = np.bincount(shell, sizes * signs)
        verdicts = np.where(votes != 0, votes, np.where(volumes != 0, volumes, as_most_are))
        turned = (turned ^ (verdicts < 0)[shell]) & ~edges.twinned
        untold = (volumes * as_most_are)[votes == 0]
        has_cavity = bool((untold > 0).any() and (untold < 0).any())
        opposed = (np.where(turned, -said, said) < _OPPOSED) & ~edges.twinned
        if sizes[opposed].sum() > _NOISE * sizes.sum():  # and not just a scan's slivers
            turned ^= opposed
    if edges.twinned.any() and (said[edges.twinned] < 0).all():
        turned |= edges.twinned
    return Winding(turned, edges.twinned, has_cavity)


class _Edges:
    """How faces meet. `one` and `other` are those that share an edge with no third."""

    one: Array
    other: Array
    clash: Array  # whether they run along that edge the same way

    def __init__(self, corners: Array, facing: Array) -> None:
        starts, ends = corners.ravel(), corners[:, [1, 2, 0]].ravel()
        rising = starts < ends
        first = first_equal_rows(np.minimum(starts, ends), np.maximum(starts, ends))
        is_whole = (corners != corners[:, [1, 2, 0]]).all(axis=1)
        self.twinned = np.zeros(len(corners), bool)
        self._pair_up(first, rising, is_whole)
        one, other = self._crowded_pairs()
        one, other = np.append(self._one, one), np.append(self._other, other)
        folded = _cosines(facing, one // 3, other // 3) < _FOLDED
        folded &= rising[one] != rising[other]
        if folded.any():
            self.twinned[one[folded] // 3] = self.twinned[other[folded] // 3] = True
            self._pair_up(first, rising, is_whole & ~self.twinned)
        clashing = np.flatnonzero(self.clash)
        # A face that is merely there twice is no neighbour to agree with.
        copies = clashing[_cosines(facing, self.one[clashing], self.other[clashing]) > -_FOLDED]
        self.one, self.other, self.clash = (
            np.delete(each, copies) for each in (self.one, self.other, self.clash)
        )

    def _pair_up(self, first: Array, rising: Array, counted: Array) -> None:
        halves = np.arange(len(first), dtype=np.int32)
        if not counted.all():
            halves = halves[counted.repeat(3)]
            first = halves[first_equal_rows(first[halves])] if len(halves) else halves
        sharing = np.bincount(first, minlength=1).astype(np.int32).take(first)
        paired = (sharing == 2) & (first != halves)
        self._one, self._other = first[paired], halves[paired]
        self._crowd = first[sharing > 2], halves[sharing > 2]
        self.one, self.other = self._one // 3, self._other // 3
        self.clash = rising[self._one] == rising[self._other]
        self.at_rim = np.zeros(len(counted), bool)
        self.at_rim[halves[sharing == 1] // 3] = True

    def _crowded_pairs(self) -> tuple[Array, Array]:
        order = np.argsort(self._crowd[0], kind="stable")
        edges, halves = (each[order] for each in self._crowd)
        pairs = [
            (halves[:-step][same], halves[step:][same])
            for step in range(1, _MOST_AT_AN_EDGE)
            for same in [edges[:-step] == edges[step:]]
        ]
        one, other = map(np.concatenate, zip(*pairs, strict=True))
        return one, other


def _area_vectors(xyz: Array, corners: Array) -> Array:
    """(3, triangles), each twice the area long."""
    areas = np.empty((3, len(corners)), np.float32)
    for start in range(0, len(corners), ROWS_AT_ONCE):
        span = slice(start, start + ROWS_AT_ONCE)
        a, b, c = (xyz.take(column, axis=1) for column in corners[span].T)
        areas[:, span] = np.cross(b - a, c - a, axis=0)
    return areas


def _cosines(facing: Array, one: Array, other: Array) -> Array:
    return np.asarray(sum(axis.take(one) * axis.take(other) for axis in facing))


def _agreement(facing: Array, normals: Array, triangles: Array) -> Array:
    """The mean cosine between each face and its corners' normals."""
    columns = zip(facing, np.ascontiguousarray(normals.T), strict=True)
    return np.asarray(sum(axis * given.take(triangles.T).mean(axis=0) for axis, given in columns))


def _shells(count: int, one: Array, other: Array, clash: Array) -> tuple[Array, Array]:
    """For each face, the first of its shell, and whether it is wound unlike that one."""
    link = np.arange(count, dtype=np.int32) * 2  # twice the parent, plus 1 if unlike it
    while len(one):
        np.minimum.at(link, np.maximum(one, other), np.minimum(one, other) * 2 + clash)
        while ((jumped := link.take(link >> 1) ^ (link & 1)) != link).any():
            link = jumped
        one, other = link.take(one), link.take(other)
        apart = one >> 1 != other >> 1
        clash = (clash ^ ((one ^ other) & 1 == 1))[apart]
        one, other = one[apart] >> 1, other[apart] >> 1
    return link >> 1, link & 1 == 1


def _volumes(points: Array, areas: Array, shell: Array, at_rim: Array) -> Array:
    """Of each shell, in proportion; zero unless it is closed."""
    sizes = np.bincount(shell, np.abs(areas).sum(axis=0))
    gaps = sum(np.abs(np.bincount(shell, axis)) for axis in areas)
    volumes = np.bincount(shell, ((points - points[:, shell]) * areas).sum(axis=0))
    return np.where((np.bincount(shell, at_rim) == 0) & (gaps < _NOISE * sizes), volumes, 0)
