"""Which way each triangle should face, in a file that may be wound any way."""

from typing import NamedTuple

import numpy as np

from es_lighting.meshes.arrays import CHUNK_ROWS, Array, first_equal_rows, normalized_columns

_BACK_TO_BACK = -0.9999  # the cosine between two faces that lie back to back
_MAX_FACES_PER_EDGE = 8  # faces that are compared with each other
_OPPOSED = -0.5  # the cosine between a face and normals that plainly belong to its other side
_NOISE = 1e-3  # of an area


class Winding(NamedTuple):
    reversed: Array  # for each triangle, whether to flip its winding
    back_to_back: Array  # whether another lies back to back with it
    has_cavity: bool  # whether closed shells faced both in and out, as in a hollow solid


def find_winding(positions: Array, triangles: Array, normals: Array | None) -> Winding:
    """Neighbours are made to agree. Then each shell faces as its normals say, or else outwards."""
    xyz = normalized_columns(positions)
    corners = first_equal_rows(*xyz).take(triangles)
    areas = _area_vectors(xyz, corners)
    sizes = np.sqrt(np.einsum("ij,ij->j", areas, areas))
    face_normals = areas / np.maximum(sizes, 1e-38)
    edges = _Edges(corners, face_normals)
    normal_agreement = (
        np.zeros(len(corners)) if normals is None else _agreement(face_normals, normals, triangles)
    )
    flipped = np.zeros(len(corners), bool)
    has_cavity = False
    # An open surface is drawn double-sided, so its winding matters only if something disagrees.
    normals_agree = bool((normal_agreement > 0).all())
    if (
        edges.inconsistent.any()
        or (normal_agreement < 0).any()
        or not (normals_agree or edges.on_boundary.any())
    ):
        shell, flipped = _shells(len(corners), edges.one, edges.other, edges.inconsistent)
        signs = np.where(flipped, -1, 1) * ~edges.back_to_back
        votes = np.bincount(shell, normal_agreement * sizes * signs)
        volumes = _volumes(xyz.take(corners[:, 0], axis=1), areas * signs, shell, edges.on_boundary)
        majority = np.bincount(shell, sizes * signs)
        orientation = np.where(votes != 0, votes, np.where(volumes != 0, volumes, majority))
        flipped = (flipped ^ (orientation < 0)[shell]) & ~edges.back_to_back
        without_normals = (volumes * majority)[votes == 0]
        has_cavity = bool((without_normals > 0).any() and (without_normals < 0).any())
        opposed = (
            np.where(flipped, -normal_agreement, normal_agreement) < _OPPOSED
        ) & ~edges.back_to_back
        if sizes[opposed].sum() > _NOISE * sizes.sum():  # and not just a scan's slivers
            flipped ^= opposed
    if edges.back_to_back.any() and (normal_agreement[edges.back_to_back] < 0).all():
        flipped |= edges.back_to_back
    return Winding(flipped, edges.back_to_back, has_cavity)


class _Edges:
    """Face adjacency. `one` and `other` are the two faces of each manifold edge."""

    one: Array
    other: Array
    inconsistent: Array  # whether they run along that edge the same way

    def __init__(self, corners: Array, face_normals: Array) -> None:
        starts, ends = corners.ravel(), corners[:, [1, 2, 0]].ravel()
        ascending = starts < ends
        first = first_equal_rows(np.minimum(starts, ends), np.maximum(starts, ends))
        is_proper = (corners != corners[:, [1, 2, 0]]).all(axis=1)
        self.back_to_back = np.zeros(len(corners), bool)
        self._pair_up(first, ascending, is_proper)
        one, other = self._non_manifold_pairs()
        one, other = np.append(self._one, one), np.append(self._other, other)
        folded = _cosines(face_normals, one // 3, other // 3) < _BACK_TO_BACK
        folded &= ascending[one] != ascending[other]
        if folded.any():
            self.back_to_back[one[folded] // 3] = self.back_to_back[other[folded] // 3] = True
            self._pair_up(first, ascending, is_proper & ~self.back_to_back)
        conflicts = np.flatnonzero(self.inconsistent)
        # A face that is merely there twice is no neighbour to agree with.
        copies = conflicts[
            _cosines(face_normals, self.one[conflicts], self.other[conflicts]) > -_BACK_TO_BACK
        ]
        self.one, self.other, self.inconsistent = (
            np.delete(each, copies) for each in (self.one, self.other, self.inconsistent)
        )

    def _pair_up(self, first: Array, ascending: Array, counted: Array) -> None:
        half_edges = np.arange(len(first), dtype=np.int32)
        if not counted.all():
            half_edges = half_edges[counted.repeat(3)]
            first = (
                half_edges[first_equal_rows(first[half_edges])] if len(half_edges) else half_edges
            )
        sharing = np.bincount(first, minlength=1).astype(np.int32).take(first)
        paired = (sharing == 2) & (first != half_edges)
        self._one, self._other = first[paired], half_edges[paired]
        self._non_manifold = first[sharing > 2], half_edges[sharing > 2]
        self.one, self.other = self._one // 3, self._other // 3
        self.inconsistent = ascending[self._one] == ascending[self._other]
        self.on_boundary = np.zeros(len(counted), bool)
        self.on_boundary[half_edges[sharing == 1] // 3] = True

    def _non_manifold_pairs(self) -> tuple[Array, Array]:
        order = np.argsort(self._non_manifold[0], kind="stable")
        edges, half_edges = (each[order] for each in self._non_manifold)
        pairs = [
            (half_edges[:-step][same], half_edges[step:][same])
            for step in range(1, _MAX_FACES_PER_EDGE)
            for same in [edges[:-step] == edges[step:]]
        ]
        one, other = map(np.concatenate, zip(*pairs, strict=True))
        return one, other


def _area_vectors(xyz: Array, corners: Array) -> Array:
    """(3, triangles), each twice the area long."""
    areas = np.empty((3, len(corners)), np.float32)
    for start in range(0, len(corners), CHUNK_ROWS):
        span = slice(start, start + CHUNK_ROWS)
        a, b, c = (xyz.take(column, axis=1) for column in corners[span].T)
        areas[:, span] = np.cross(b - a, c - a, axis=0)
    return areas


def _cosines(face_normals: Array, one: Array, other: Array) -> Array:
    return np.asarray(sum(axis.take(one) * axis.take(other) for axis in face_normals))


def _agreement(face_normals: Array, normals: Array, triangles: Array) -> Array:
    """The mean cosine between each face and its corners' normals."""
    columns = zip(face_normals, np.ascontiguousarray(normals.T), strict=True)
    return np.asarray(sum(axis * given.take(triangles.T).mean(axis=0) for axis, given in columns))


def _shells(count: int, one: Array, other: Array, inconsistent: Array) -> tuple[Array, Array]:
    """For each face, the first of its shell, and whether it is wound unlike that one."""
    link = np.arange(count, dtype=np.int32) * 2  # union-find: 2 × parent, + 1 if wound unlike it
    while len(one):
        np.minimum.at(link, np.maximum(one, other), np.minimum(one, other) * 2 + inconsistent)
        while ((jumped := link.take(link >> 1) ^ (link & 1)) != link).any():
            link = jumped
        one, other = link.take(one), link.take(other)
        apart = one >> 1 != other >> 1
        inconsistent = (inconsistent ^ ((one ^ other) & 1 == 1))[apart]
        one, other = one[apart] >> 1, other[apart] >> 1
    return link >> 1, link & 1 == 1


def _volumes(points: Array, areas: Array, shell: Array, on_boundary: Array) -> Array:
    """Each shell's signed volume, up to a constant factor; zero unless it is closed."""
    sizes = np.bincount(shell, np.abs(areas).sum(axis=0))
    gaps = sum(np.abs(np.bincount(shell, axis)) for axis in areas)
    volumes = np.bincount(shell, ((points - points[:, shell]) * areas).sum(axis=0))
    return np.where((np.bincount(shell, on_boundary) == 0) & (gaps < _NOISE * sizes), volumes, 0)
