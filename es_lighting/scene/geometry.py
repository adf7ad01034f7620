"""What an object's `shape` or `model` and `detail` stand for."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from es_lighting.meshes.mesh import Doubles
from es_lighting.meshes.refine import split
from es_lighting.meshes.reorder import for_vertex_cache
from es_lighting.meshes.shapes import DEFAULT_DETAIL, EXTENT, Shape, make_shape, shape_triangles
from es_lighting.scene.model import Model, ModelMesh, Part
from es_lighting.scene.types import Material, Object


class Geometry(NamedTuple):
    """An object's. It is equal for objects that share their triangles, and builds none of them."""

    source: Shape | Model | None  # None for a group
    detail: int

    @property
    def stored_triangles(self) -> int:
        if isinstance(self.source, Model):
            return sum(len(part.mesh.triangles) for part in self.source.parts) * self.detail**2
        return shape_triangles(self.source, self.detail) if self.source else 0

    @property
    def triangles(self) -> int:
        """With every instance of a model's meshes."""
        if not isinstance(self.source, Model):
            return self.stored_triangles
        return self.detail**2 * sum(
            len(mesh.nodes) * len(part.mesh.triangles)
            for mesh in self.source.meshes
            for part in mesh.parts
        )


class Drawable(NamedTuple):
    """What one instance shows: a shape, or one of a model's meshes."""

    source: Shape | ModelMesh
    detail: int

    @property
    def origin(self) -> Doubles:
        """Where the meshes' (0, 0, 0) is, in the coordinates that their file gave."""
        return self.source.origin if isinstance(self.source, ModelMesh) else np.zeros(3)

    @property
    def extent(self) -> tuple[Doubles, Doubles, float]:
        """The centre and half size of its bounding box, and its bounding sphere's radius."""
        if isinstance(self.source, ModelMesh):
            return self.source.extent
        half, radius = EXTENT[self.source]
        return np.zeros(3), np.array(half), radius

    def parts(self) -> tuple[Part, ...]:
        if isinstance(self.source, ModelMesh):
            return tuple(
                replace(part, mesh=split(for_vertex_cache(part.mesh), self.detail))
                for part in self.source.parts
            )
        return (Part(make_shape(self.source, self.detail), Material(), {}),)


def detail_of(obj: Object) -> int:
    return obj.detail or (DEFAULT_DETAIL[obj.shape] if obj.shape else 1)
