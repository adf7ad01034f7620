"""The light at a mesh's vertices, and how far its interpolation is from the light between them."""

from collections.abc import Iterator

import numpy as np

from es_lighting.export.baking.probe import Lit, SurfaceProbe
from es_lighting.export.baking.surfaces import Surfaces
from es_lighting.meshes.arrays import Array
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.scene import limits

_CHUNK = 2**15  # points that are lit at once
# A triangle has a sample for every so many pixels, so that a small spot on a large floor is found.
_PIXELS_PER_SAMPLE = 32
_SAMPLE_COUNTS = 4 ** np.arange(1, 8)
_SMALLEST = 1e-4  # pixels; a hard edge needs triangles far smaller than one, to fall between two
_FORESHORTENING = 0.5  # on average over the directions that a surface is seen from
# Under tone mapping or in plain colour, the right vertex colour depends on the texel too. A coarse
# mipmap keeps the splitting from chasing a texture's grain; an atlas needs a fine one.
_MIPMAP_SIDES = (8, 64, limits.PICTURE_SIDE)


def _sample_weights() -> Array:
    """Barycentric. The centre and the edges' middles, then Roberts's R2 sequence, folded."""
    square = (0.5 + np.arange(_SAMPLE_COUNTS[-1] - 4)[:, None] * [0.7548776662, 0.5698402910]) % 1
    folded = np.where(square.sum(axis=1, keepdims=True) > 1, 1 - square, square)
    points = np.vstack([[(1 / 3, 1 / 3), (0.45, 0.45), (0.1, 0.45), (0.45, 0.1)], folded])
    return np.column_stack([points, 1 - points.sum(axis=1)])


class VertexLight:
    """Follows the mesh as it is split."""

    def __init__(
        self, renderer: SceneRenderer, surfaces: Surfaces, pixels: int, *, highlights: bool
    ) -> None:
        """`pixels` is how many of the picture's show an object."""
        self._mesh, self._view, self._pixels = surfaces.mesh, renderer.builder.view, pixels
        self._probes = [
            SurfaceProbe(renderer, each.visible, highlights=highlights) for each in surfaces.all
        ]
        self._owners, self._weights = surfaces.owners[:, 0], _sample_weights()
        self._area = sum(_areas(corners).sum() for corners in self._corners(self._mesh.triangles))
        self._surface_of = np.empty(0, np.int32)
        self._lit = np.empty((0, 6), np.float32)
        has_maps = any(each.base_color_picture for each in surfaces.all)
        self._mipmaps = list(_MIPMAP_SIDES if has_maps else _MIPMAP_SIDES[:1])

    def sharpen(self) -> bool:
        """Suits the colours to a finer mipmap of the diffuse maps. False if there is none."""
        if len(self._mipmaps) == 1:
            return False
        self._mipmaps, self._lit = self._mipmaps[1:], self._lit[:0]
        self._mesh.forget_errors()
        return True

    @property
    def at_vertices(self) -> Lit:
        mesh, known = self._mesh, len(self._lit)
        if known < len(mesh.positions):
            self._surface_of = np.zeros(len(mesh.positions), np.int32)
            self._surface_of[mesh.triangles] = self._owners[mesh.sources, None]
            self._lit = np.pad(self._lit, ((0, len(mesh.positions) - known), (0, 0)))
            for surface, rows in _groups(self._surface_of[known:]):
                for chunk in _chunks(known + rows, _CHUNK):
                    lit = self._light(surface, mesh.positions[chunk], mesh.values[chunk])
                    self._lit[chunk] = np.hstack(lit)
        return Lit(self._lit[:, :3], self._lit[:, 3:])

    def errors(self, triangles: Array) -> Array:
        """Each one's part in a picture's mean squared error, with colours from 0 to 1."""
        colors, errors = np.minimum(self.at_vertices.colors, 1), np.zeros(len(triangles))
        pixels = np.concatenate([self._most_pixels(each) for each in self._corners(triangles)])
        levels = np.searchsorted(_SAMPLE_COUNTS[:-1], pixels / _PIXELS_PER_SAMPLE / 2)
        kinds = self._surface_of[triangles[:, 0]] * len(_SAMPLE_COUNTS) + levels
        measured = np.flatnonzero(pixels > _SMALLEST)
        for kind, rows in _groups(kinds[measured]):
            surface, level = divmod(kind, len(_SAMPLE_COUNTS))
            weights = self._weights[: _SAMPLE_COUNTS[level]]
            for chunk in _chunks(measured[rows], _CHUNK // len(weights)):
                errors[chunk] = self._sampled(surface, triangles[chunk], colors, weights)
        return errors

    def _light(self, surface: int, positions: Array, values: Array) -> Lit:
        return self._probes[surface].light(positions, values, self._mipmaps[0])

    def _sampled(self, surface: int, triangles: Array, colors: Array, weights: Array) -> Array:
        def at_samples(rows: Array) -> Array:
            corners = rows[triangles.T].reshape(3, -1)
            blended: Array = np.einsum("sc,cv->sv", weights.astype(rows.dtype), corners)
            return blended.reshape(-1, rows.shape[1])

        positions = at_samples(self._mesh.positions)
        exact = self._light(surface, positions, at_samples(self._mesh.values))
        misses = Lit(at_samples(colors), exact.texels).displayed - exact.displayed
        offsets = positions - self._view.viewpoint
        density = self._density(np.einsum("ij,ij->i", offsets, offsets))
        squares = np.einsum("ij,ij->i", misses, misses) / 3 * density
        means = squares.reshape(len(weights), -1).mean(axis=0)
        return np.asarray(means * _areas(self._mesh.positions[triangles]) / self._pixels)

    def _density(self, squared_distances: Array) -> Array:
        """The pixels that a unit of area counts for.

        Those that it would cover if the camera turned to it and nothing stood between, and its
        share of a second picture that shows every surface alike, however far off.
        """
        view = self._view
        near = view.focal**2 / np.maximum(squared_distances, view.camera.near**2)
        everywhere = self._pixels / (self._area or 1)
        return np.asarray(near * _FORESHORTENING + everywhere)

    def _most_pixels(self, corners: Array) -> Array:
        centres = corners.mean(axis=1)
        radii = np.linalg.norm(corners - centres[:, None], axis=2).max(axis=1)
        distances = np.linalg.norm(centres - self._view.viewpoint, axis=1)
        nearest = np.maximum(distances - radii, radii / 2)
        return np.asarray(_areas(corners) * self._density(nearest**2))

    def _corners(self, triangles: Array) -> Iterator[Array]:
        return (self._mesh.positions[chunk] for chunk in _chunks(triangles, _CHUNK))


def _areas(corners: Array) -> Array:
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    return np.asarray(np.linalg.norm(normals, axis=1) / 2)


def _chunks(rows: Array, size: int) -> Iterator[Array]:
    return (rows[start : start + size] for start in range(0, len(rows), size))


def _groups(keys: Array) -> Iterator[tuple[int, Array]]:
    """Each key, with the rows that have it."""
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return zip(distinct.tolist(), np.split(order, starts[1:]), strict=False)
