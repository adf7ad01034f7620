"""Many rays against many triangles.

The rays of one call are parallel or meet in one point. Seen along them, each ray is a point, and
needs testing only against the triangles whose boxes hold that point.
"""

from collections.abc import Iterator

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.bounce.geometry.vectors import chunks

_OVERLAP = 1e-5  # triangles overlap by this share, so that no ray slips between two
_PAIRS_PER_CHUNK = 2**15
_FINE_BINS = 2048
# Testing a triangle against every ray is a matrix product, which beats sorting for a few.
_FEW = 40
_WIDE = 0.7  # so it does for one that spans this many radians


def as_columns(points: Array) -> Array:
    """Points in the form that this module takes: rows of x, y, z and 1."""
    return np.vstack([points.T, np.ones(len(points))]).astype(np.float32, order="C")


class Occluders:
    """Triangles, which stop rays from either side."""

    def __init__(self, corners: Array) -> None:
        grown = corners + _OVERLAP * (corners - corners.mean(axis=1, keepdims=True))
        self._corners = np.ascontiguousarray(grown.transpose(2, 1, 0))  # axis, corner, triangle
        sides = self._corners.take([1, 2, 0], 1) - self._corners
        self._sides, self._moments = sides, _cross(self._corners, sides)
        normals = _cross(sides[:, 0], sides[:, 1])
        self._planes = np.vstack([normals, -(normals * self._corners[:, 0]).sum(axis=0)])

    def occluded_from_point(self, apex: Array, points: Array) -> Array:
        """Whether a triangle lies between each point and the apex."""
        heights = apex @ self._planes[:3] + self._planes[3]
        offsets = self._corners - apex[:, None, None]
        side_planes = _cross(offsets, self._sides)
        tests = np.empty((4, 4, len(heights)))  # all four are positive in a triangle's shadow
        tests[:3, :3] = side_planes.swapaxes(0, 1)
        tests[:3, 3] = -np.einsum("i,ict->ct", apex, side_planes)
        tests[3] = self._planes
        tests *= -np.sign(heights)
        rows = np.flatnonzero(heights)
        if len(rows) <= _FEW:
            return _hits_any(tests[..., rows], points)

        # `take` keeps the last axis the fastest; indexing would not, and sums would crawl.
        offsets = offsets.astype(np.float32).take(rows, -1)
        directions = offsets / np.sqrt((offsets * offsets).sum(axis=0) + 1e-37)
        chords = np.square(directions.take([1, 2, 0], 1) - directions).sum(axis=0).max(axis=0)
        wide = chords > _WIDE**2
        occluded = _hits_any(tests[..., rows[wide]], points)
        undecided = np.flatnonzero(~occluded)
        if len(undecided) and not wide.all():
            points = points.take(undecided, 1)
            rays = points[:3] - apex[:, None].astype(np.float32)
            rays /= np.sqrt((rays * rays).sum(axis=0) + 1e-37)
            # Look along the rays' mean. The far half of the sphere projects onto the near.
            basis = _perpendicular_axes(rays.sum(axis=1)).astype(np.float32)
            projected_corners = np.einsum("ai,ict->act", basis, directions.compress(~wide, -1))
            arc_margin = chords[~wide] / 5
            boxes = (
                projected_corners.min(axis=1) - arc_margin - 1e-6,
                projected_corners.max(axis=1) + arc_margin + 1e-6,
            )
            projected = np.einsum("ai,ip->ap", basis, rays)
            low, high = boxes[0].min(axis=1, keepdims=True), boxes[1].max(axis=1, keepdims=True)
            if len(near := np.flatnonzero(((projected >= low) & (projected <= high)).all(axis=0))):
                small = tests.take(rows[~wide], -1)
                for found, _ in _hit_pairs(
                    small, boxes, points.take(near, 1), projected.take(near, 1)
                ):
                    occluded[undecided[near[found]]] = True
        return occluded

    def occluded_along(self, direction: Array, points: Array) -> Array:
        """Whether a ray from each point that has this direction meets a triangle."""
        tests, rows, slopes = self._prisms(direction)
        tests = np.concatenate([tests, [-np.sign(slopes) * self._planes[:, rows]]])
        if len(rows) <= _FEW:
            return _hits_any(tests, points)
        occluded = np.zeros(points.shape[1], bool)
        boxes, projected = self._project(direction, rows, points)
        for found, _ in _hit_pairs(tests, boxes, points, projected):
            occluded[found] = True
        return occluded

    def first_hits(self, direction: Array, signs: Array, points: Array) -> tuple[Array, Array]:
        """Returns the triangle (or -1) hit along `signs * direction`, and if it faces the ray."""
        tests, rows, slopes = self._prisms(direction)
        distances = (-self._planes[:, rows] / slopes).astype(np.float32)
        nearest = np.full(points.shape[1], np.iinfo(np.int64).max)
        boxes, projected = self._project(direction, rows, points)
        for found, triangles in _hit_pairs(tests, boxes, points, projected):
            far = (distances.take(triangles, 1) * points.take(found, 1)).sum(axis=0) * signs[found]
            # A positive float sorts as its bits do. Of two faces in one place, a front wins.
            is_back = slopes[triangles] * signs[found] > 0
            far = (far * (1 + 1e-4 * is_back)).astype(np.float32)
            keys = far.view(np.int32).astype(np.int64) << 32 | rows[triangles] << 1 | is_back
            np.minimum.at(nearest, found[far > 0], keys[far > 0])
        missed = nearest == np.iinfo(np.int64).max
        return np.where(missed, -1, (nearest & 0xFFFFFFFF) >> 1), nearest & 1 == 0

    def _prisms(self, direction: Array) -> tuple[Array, Array, Array]:
        """For each triangle not edge on, three tests that a point in line with it passes."""
        slopes = direction @ self._planes[:3]
        tests = np.empty((3, 4, len(slopes)))
        tests[:, :3] = _cross(direction[:, None, None], self._sides).swapaxes(0, 1)
        tests[:, 3] = np.einsum("i,ict->ct", direction, self._moments)
        tests *= np.sign(slopes)
        rows = np.flatnonzero(np.abs(slopes) > 1e-9 * np.abs(self._planes[:3]).sum(axis=0))
        return tests.take(rows, -1), rows, slopes[rows]

    def _project(
        self, direction: Array, rows: Array, points: Array
    ) -> tuple[tuple[Array, Array], Array]:
        basis = _perpendicular_axes(direction)
        projected_corners = np.einsum("ai,ict->act", basis, self._corners).take(rows, -1)
        boxes = projected_corners.min(axis=1), projected_corners.max(axis=1)
        return boxes, np.einsum("ai,ip->ap", basis, points[:3])


def _hits_any(tests: Array, points: Array) -> Array:
    """Whether each point passes all four tests of some triangle."""
    found = np.zeros(points.shape[1], bool)
    for some in chunks(tests.shape[2], _FEW):
        matrix = tests[..., some].transpose(0, 2, 1).reshape(-1, 4).astype(np.float32)
        # Small products stay in the cache, and on one thread.
        for chunk in chunks(len(found), 2**16 // len(matrix)):
            values = (matrix @ points[:, chunk]).reshape(4, len(matrix) // 4, -1)
            found[chunk] |= values.min(axis=0).max(axis=0) > 0
    return found


def _hit_pairs(
    tests: Array, boxes: tuple[Array, Array], points: Array, projected: Array
) -> Iterator[tuple[Array, Array]]:
    """Yields each point with each triangle whose tests it passes. `projected` is in 2D."""
    side = int(1.5 * np.sqrt(projected.shape[1])) + 1
    (x, left, right), (y, bottom, top) = (
        _cells(projected[axis], boxes[0][axis], boxes[1][axis], side) for axis in range(2)
    )
    cells = y * side + x
    order = np.argsort(cells.astype(np.min_scalar_type(side * side)), kind="stable")
    starts = np.append(0, np.cumsum(np.bincount(cells, minlength=side * side)))
    # In each row of cells, a box holds one run of the sorted points.
    heights = np.where(right >= left, np.maximum(top - bottom + 1, 0), 0)
    owners = np.repeat(np.arange(len(heights)), heights)
    rows = (np.arange(len(owners)) + (bottom - np.cumsum(heights) + heights)[owners]) * side
    firsts = starts[rows + left[owners]]
    counts = starts[rows + right[owners] + 1] - firsts
    ends = np.cumsum(counts)
    firsts -= ends - counts
    tests = tests.astype(np.float32)
    xs, ys, zs = points[:3].take(order, 1)
    done = 0
    while done < len(ends):
        before = ends[done] - counts[done]
        chunk = slice(done, max(int(np.searchsorted(ends, before + _PAIRS_PER_CHUNK)), done + 1))
        done = chunk.stop
        triangles = np.repeat(owners[chunk], counts[chunk])
        found = np.repeat(firsts[chunk], counts[chunk]) + np.arange(before, ends[done - 1])
        for a, b, c, d in tests[::-1]:
            value = a.take(triangles) * xs.take(found) + b.take(triangles) * ys.take(found)
            passed = np.flatnonzero(value + c.take(triangles) * zs.take(found) > -d.take(triangles))
            found, triangles = found.take(passed), triangles.take(passed)
        yield order[found], triangles


def _cells(values: Array, lows: Array, highs: Array, side: int) -> tuple[Array, Array, Array]:
    """Along one axis, with about as many of the values in each cell, however they cluster."""
    least, limit = values.min(), values.max()
    scale = (_FINE_BINS - 1) / max(float(limit - least), 1e-30)
    bins, low, high = (
        ((np.clip(each, least, limit) - least) * scale).astype(np.intp)
        for each in (values, lows, highs)
    )
    table = (np.cumsum(np.bincount(bins, minlength=_FINE_BINS)) * side - 1) // len(values)
    return table[bins], table[low], np.where((highs < least) | (lows > limit), -1, table[high])


def _perpendicular_axes(direction: Array) -> Array:
    """Two unit vectors at right angles to it and to each other."""
    direction = direction.astype(np.float64) if direction.any() else np.ones(3)
    first = _cross(direction, np.eye(3)[np.abs(direction).argmin()])
    axes = np.array([first, _cross(direction, first)])
    result: Array = axes / np.sqrt((axes * axes).sum(axis=1, keepdims=True))
    return result


def _cross(a: Array, b: Array) -> Array:
    """Of vectors along the first axis."""
    return np.array(
        [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
    )
