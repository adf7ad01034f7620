"""Many rays against many triangles.

The rays of one call are parallel or meet in one point. Seen along them, each ray is a point, and
needs testing only against the triangles whose boxes hold that point.
"""

from collections.abc import Iterator

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.bounce.geometry.vectors import spans

_GROWTH = 1e-5  # triangles overlap by this share, so that no ray slips between two
_PAIRS_AT_ONCE = 2**15
_FINE_BINS = 2048
# Testing a triangle against every ray is a matrix product, which beats sorting for a few.
_FEW = 40
_WIDE = 0.7  # so it does for one that spans this many radians


def as_columns(points: Array) -> Array:
    """Points in the form that this module takes: rows of x, y, z and 1."""
    return np.vstack([points.T, np.ones(len(points))]).astype(np.float32, order="C")


class Obstacles:
    """Triangles, which stop rays from either side."""

    def __init__(self, corners: Array) -> None:
        grown = corners + _GROWTH * (corners - corners.mean(axis=1, keepdims=True))
        self._corners = np.ascontiguousarray(grown.transpose(2, 1, 0))  # axis, corner, triangle
        sides = self._corners.take([1, 2, 0], 1) - self._corners
        self._sides, self._moments = sides, _cross(self._corners, sides)
        normals = _cross(sides[:, 0], sides[:, 1])
        self._planes = np.vstack([normals, -(normals * self._corners[:, 0]).sum(axis=0)])

    def hidden_from_point(self, apex: Array, points: Array) -> Array:
        """Whether a triangle lies between each point and the apex."""
        heights = apex @ self._planes[:3] + self._planes[3]
        offsets = self._corners - apex[:, None, None]
        walls = _cross(offsets, self._sides)
        tests = np.empty((4, 4, len(heights)))  # all four are positive in a triangle's shadow
        tests[:3, :3] = walls.swapaxes(0, 1)
        tests[:3, 3] = -np.einsum("i,ict->ct", apex, walls)
        tests[3] = self._planes
        tests *= -np.sign(heights)
        rows = np.flatnonzero(heights)
        if len(rows) <= _FEW:
            return _in_any(tests[..., rows], points)

        # `take` keeps the last axis the fastest; indexing would not, and sums would crawl.
        offsets = offsets.astype(np.float32).take(rows, -1)
        ways = offsets / np.sqrt((offsets * offsets).sum(axis=0) + 1e-37)
        chords = np.square(ways.take([1, 2, 0], 1) - ways).sum(axis=0).max(axis=0)
        wide = chords > _WIDE**2
        hidden = _in_any(tests[..., rows[wide]], points)
        open_ = np.flatnonzero(~hidden)
        if len(open_) and not wide.all():
            points = points.take(open_, 1)
            rays = points[:3] - apex[:, None].astype(np.float32)
            rays /= np.sqrt((rays * rays).sum(axis=0) + 1e-37)
            # Look along the rays' mean. The far half of the sphere of ways lies over the near.
            across = _axes_across(rays.sum(axis=1)).astype(np.float32)
            flat = np.einsum("ai,ict->act", across, ways.compress(~wide, -1))
            bulge = chords[~wide] / 5
            boxes = flat.min(axis=1) - bulge - 1e-6, flat.max(axis=1) + bulge + 1e-6
            seen = np.einsum("ai,ip->ap", across, rays)
            low, high = boxes[0].min(axis=1, keepdims=True), boxes[1].max(axis=1, keepdims=True)
            if len(near := np.flatnonzero(((seen >= low) & (seen <= high)).all(axis=0))):
                small = tests.take(rows[~wide], -1)
                for found, _ in _inside(small, boxes, points.take(near, 1), seen.take(near, 1)):
                    hidden[open_[near[found]]] = True
        return hidden

    def hidden_along(self, way: Array, points: Array) -> Array:
        """Whether a ray from each point that goes this way meets a triangle."""
        tests, rows, slopes = self._prisms(way)
        tests = np.concatenate([tests, [-np.sign(slopes) * self._planes[:, rows]]])
        if len(rows) <= _FEW:
            return _in_any(tests, points)
        hidden = np.zeros(points.shape[1], bool)
        boxes, seen = self._flattened(way, rows, points)
        for found, _ in _inside(tests, boxes, points, seen):
            hidden[found] = True
        return hidden

    def first_hits(self, way: Array, signs: Array, points: Array) -> tuple[Array, Array]:
        """For rays that go `signs` times this way: the triangle or -1, and if it is its front."""
        tests, rows, slopes = self._prisms(way)
        distances = (-self._planes[:, rows] / slopes).astype(np.float32)
        nearest = np.full(points.shape[1], np.iinfo(np.int64).max)
        boxes, seen = self._flattened(way, rows, points)
        for found, triangles in _inside(tests, boxes, points, seen):
            far = (distances.take(triangles, 1) * points.take(found, 1)).sum(axis=0) * signs[found]
            # A positive float sorts as its bits do. Of two faces in one place, a front wins.
            is_back = slopes[triangles] * signs[found] > 0
            far = (far * (1 + 1e-4 * is_back)).astype(np.float32)
            keys = far.view(np.int32).astype(np.int64) << 32 | rows[triangles] << 1 | is_back
            np.minimum.at(nearest, found[far > 0], keys[far > 0])
        missed = nearest == np.iinfo(np.int64).max
        return np.where(missed, -1, (nearest & 0xFFFFFFFF) >> 1), nearest & 1 == 0

    def _prisms(self, way: Array) -> tuple[Array, Array, Array]:
        """For each triangle not edge on, three tests that a point in line with it passes."""
        slopes = way @ self._planes[:3]
        tests = np.empty((3, 4, len(slopes)))
        tests[:, :3] = _cross(way[:, None, None], self._sides).swapaxes(0, 1)
        tests[:, 3] = np.einsum("i,ict->ct", way, self._moments)
        tests *= np.sign(slopes)
        rows = np.flatnonzero(np.abs(slopes) > 1e-9 * np.abs(self._planes[:3]).sum(axis=0))
        return tests.take(rows, -1), rows, slopes[rows]

    def _flattened(
        self, way: Array, rows: Array, points: Array
    ) -> tuple[tuple[Array, Array], Array]:
        across = _axes_across(way)
        flat = np.einsum("ai,ict->act", across, self._corners).take(rows, -1)
        return (flat.min(axis=1), flat.max(axis=1)), np.einsum("ai,ip->ap", across, points[:3])


def _in_any(tests: Array, points: Array) -> Array:
    """Whether each point passes all four tests of some triangle."""
    found = np.zeros(points.shape[1], bool)
    for some in spans(tests.shape[2], _FEW):
        matrix = tests[..., some].transpose(0, 2, 1).reshape(-1, 4).astype(np.float32)
        # Small products stay in the cache, and on one thread.
        for span in spans(len(found), 2**16 // len(matrix)):
            values = (matrix @ points[:, span]).reshape(4, len(matrix) // 4, -1)
            found[span] |= values.min(axis=0).max(axis=0) > 0
    return found


def _inside(
    tests: Array, boxes: tuple[Array, Array], points: Array, seen: Array
) -> Iterator[tuple[Array, Array]]:
    """The pairs of a point and a triangle whose tests it passes. `seen` are the points in 2D."""
    side = int(1.5 * np.sqrt(seen.shape[1])) + 1
    (x, left, right), (y, bottom, top) = (
        _cells(seen[axis], boxes[0][axis], boxes[1][axis], side) for axis in range(2)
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
        span = slice(done, max(int(np.searchsorted(ends, before + _PAIRS_AT_ONCE)), done + 1))
        done = span.stop
        triangles = np.repeat(owners[span], counts[span])
        found = np.repeat(firsts[span], counts[span]) + np.arange(before, ends[done - 1])
        for a, b, c, d in tests[::-1]:
            value = a.take(triangles) * xs.take(found) + b.take(triangles) * ys.take(found)
            passed = np.flatnonzero(value + c.take(triangles) * zs.take(found) > -d.take(triangles))
            found, triangles = found.take(passed), triangles.take(passed)
        yield order[found], triangles


def _cells(values: Array, lows: Array, highs: Array, side: int) -> tuple[Array, Array, Array]:
    """Along one axis, with about as many of the values in each cell, however they crowd."""
    least, most = values.min(), values.max()
    scale = (_FINE_BINS - 1) / max(float(most - least), 1e-30)
    bins, low, high = (
        ((np.clip(each, least, most) - least) * scale).astype(np.intp)
        for each in (values, lows, highs)
    )
    table = (np.cumsum(np.bincount(bins, minlength=_FINE_BINS)) * side - 1) // len(values)
    return table[bins], table[low], np.where((highs < least) | (lows > most), -1, table[high])


def _axes_across(way: Array) -> Array:
    """Two unit vectors at right angles to it and to each other."""
    way = way.astype(np.float64) if way.any() else np.ones(3)
    first = _cross(way, np.eye(3)[np.abs(way).argmin()])
    axes = np.array([first, _cross(way, first)])
    result: Array = axes / np.sqrt((axes * axes).sum(axis=1, keepdims=True))
    return result


def _cross(a: Array, b: Array) -> Array:
    """Of vectors along the first axis."""
    return np.array(
        [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
    )
