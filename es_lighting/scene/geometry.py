"""What an object's `shape` or `model` and `detail` stand for."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from es_lighting.meshes.mesh import Doubles
from es_lighting.meshes.refine import split
from es_lighting.meshes.reorder import for_vertex_cache
from es_lighting.meshes.shapes import DEFAULT_DETAIL, EXTENT, Shape, make_shape, shape_triangles
from es_lighting.scene.model import Model, Part
from es_lighting.scene.types import Material, Object


class Geometry(NamedTuple):
    """Equal for objects that share their triangles. Measuring it builds none of them."""

    source: Shape | Model
    detail: int

    @property
    def origin(self) -> Doubles:
        """Where the meshes' (0, 0, 0) is, in the object's own coordinates."""
        return self.source.origin if isinstance(self.source, Model) else np.zeros(3)

    @property
    def triangles(self) -> int:
        if isinstance(self.source, Model):
            return sum(len(part.mesh.triangles) for part in self.source.parts) * self.detail**2
        return shape_triangles(self.source, self.detail)

    def extent(self) -> tuple[Doubles, Doubles, float]:
        """The centre and half size of its bounding box, and its bounding sphere's radius."""
        if not isinstance(self.source, Model):
            half, radius = EXTENT[self.source]
            return np.zeros(3), np.array(half), radius
        meshes = [part.mesh for part in self.source.parts]
        boxes = np.array([mesh.box for mesh in meshes])
        low, high = boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)
        centre, size = (low + high) / 2, (high - low) / 2
        offsets = np.linalg.norm(boxes.mean(axis=1) - centre, axis=1)
        by_spheres = (offsets + [mesh.radius for mesh in meshes]).max()
        return centre + self.origin, size, float(min(by_spheres, np.linalg.norm(size)))

    def parts(self) -> tuple[Part, ...]:
        if isinstance(self.source, Model):
            return tuple(
                replace(part, mesh=split(for_vertex_cache(part.mesh), self.detail))
                for part in self.source.parts
            )
        return (Part(make_shape(self.source, self.detail), Material(), {}),)


def detail_of(obj: Object) -> int:
    return obj.detail or (DEFAULT_DETAIL[obj.shape] if obj.shape else 1)
