"""Triangles with their vertex data."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Indices = NDArray[np.uint32]

MORPH_DATA = ("morph_positions", "morph_normals", "morph_tangents")
DEFORM_DATA = ("joints", "weights", *MORPH_DATA)
VERTEX_DATA = (
    "positions",
    "normals",
    "uvs",
    "colors",
    "uvs2",
    "tangents",
    "node_ids",
    *DEFORM_DATA,
)
_MAX_SAMPLED = 20_000


@dataclass(frozen=True)
class MeshStatistics:
    """How coarse a mesh is, on average over its area."""

    area: float
    edge: float  # the length of a triangle's longest edge
    normal_angle: float  # radians between the normals at the ends of an edge, at most
    terminator_offset: float  # how far the smooth surface stands off a flat triangle


@dataclass(frozen=True, eq=False)
class Mesh:
    """Counter-clockwise triangles. Never changed once made, so it can be shared and cached."""

    positions: Floats  # (vertices, 3)
    normals: Floats  # (vertices, 3), unit length
    triangles: Indices  # (triangles, 3)
    uvs: Floats | None = None  # (vertices, 2); v = 0 at a picture's bottom
    colors: Floats | None = None  # (vertices, 3), or 4 with alpha; 0 to 1
    uvs2: Floats | None = None  # a second set, which some of a model's maps use
    tangents: Floats | None = None  # (vertices, 4): along +u, and -1 where +v is not N × that
    node_ids: Floats | None = None  # (vertices, 1), in a mesh that was merged from several nodes
    joints: Floats | None = None  # (vertices, 4 or 8), by their places in a skin
    weights: Floats | None = None  # of those joints; each row adds up to 1
    # (vertices, 3 × targets): what each morph target adds.
    morph_positions: Floats | None = None
    morph_normals: Floats | None = None
    morph_tangents: Floats | None = None
    # Whether its normals are its faces', and so must be made again whenever it is deformed.
    is_flat_shaded: bool = False

    def __post_init__(self) -> None:
        # The last guard before GL, where a stray index reads whatever memory follows.
        if self.triangles.max() >= len(self.positions):
            raise ValueError("a triangle names a vertex that the mesh does not have")

    def with_triangles(self, triangles: Indices, change: Callable[[Floats], Floats]) -> "Mesh":
        """With other triangles, and each array of vertex data put through `change`."""
        arrays = {name: getattr(self, name) for name in VERTEX_DATA}
        changed = {name: change(rows) for name, rows in arrays.items() if rows is not None}
        return Mesh(triangles=triangles, is_flat_shaded=self.is_flat_shaded, **changed)

    def with_vertices(self, chosen: NDArray[Any], triangles: Indices) -> "Mesh":
        """The chosen vertices only, in that order, and triangles that count in that order."""
        return self.with_triangles(triangles, lambda rows: rows[chosen])

    def triangle_nodes(self) -> NDArray[np.intp]:
        assert self.node_ids is not None
        return np.array(self.node_ids[self.triangles[:, 0], 0].round(), np.intp)

    @property
    def morph_targets(self) -> int:
        morphs = self.morph_positions, self.morph_normals, self.morph_tangents
        return max((rows.shape[1] // 3 for rows in morphs if rows is not None), default=0)

    @cached_property
    def box(self) -> tuple[Doubles, Doubles]:
        """The lowest and highest corner."""
        # Column by column: numpy reduces a long, narrow array several times faster that way.
        columns = self.positions.T
        return (
            np.array([column.min() for column in columns], np.float64),
            np.array([column.max() for column in columns], np.float64),
        )

    @cached_property
    def radius(self) -> float:
        """How far the farthest vertex is from the middle of the box."""
        offsets = self.positions - ((self.box[0] + self.box[1]) / 2).astype(np.float32)
        return float(np.sqrt(np.einsum("ij,ij->i", offsets, offsets).max()))

    @cached_property
    def statistics(self) -> MeshStatistics:
        stride = len(self.triangles) // _MAX_SAMPLED + 1
        sample = self.triangles[::stride]
        edges, normal_changes = (
            values[sample[:, [1, 2, 0]]].astype(np.float64) - values[sample]
            for values in (self.positions, self.normals)
        )
        areas = np.linalg.norm(np.cross(edges[:, 0], edges[:, 1]), axis=1) / 2
        lengths, turns = np.linalg.norm(edges, axis=2), np.linalg.norm(normal_changes, axis=2)
        weights = areas if areas.any() else None

        def typical(values: Doubles) -> float:
            # Errors grow with the square of these, and are summed as squares.
            return float(np.average(values.max(axis=1) ** 4, weights=weights) ** 0.25)

        terminator_offset = np.average((lengths * turns).max(axis=1), weights=weights) / 8
        return MeshStatistics(
            float(areas.sum()) * stride, typical(lengths), typical(turns), float(terminator_offset)
        )
