"""What an object's `shape` or `model` and `detail` stand for."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from es_lighting.errors import InputError
from es_lighting.scene import limits
from es_lighting.scene.mesh import Doubles
from es_lighting.scene.models import Model, Part, load_model
from es_lighting.scene.refine import split
from es_lighting.scene.reorder import for_vertex_cache
from es_lighting.scene.shapes import DEFAULT_DETAIL, EXTENT, make_shape, shape_triangles
from es_lighting.scene.types import Material, Object
from es_lighting.scene.values import Shape


@dataclass(frozen=True)
class Geometry:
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
        """The centre and half size of the box about it, and a radius about that centre."""
        if not isinstance(self.source, Model):
            half, radius = EXTENT[self.source]
            return np.zeros(3), np.array(half), radius
        meshes = [part.mesh for part in self.source.parts]
        boxes = np.array([mesh.box for mesh in meshes])
        low, high = boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)
        centre, size = (low + high) / 2, (high - low) / 2
        offsets = np.linalg.norm(boxes.mean(axis=1) - centre, axis=1)
        by_balls = (offsets + [mesh.radius for mesh in meshes]).max()
        return centre + self.origin, size, float(min(by_balls, np.linalg.norm(size)))

    def parts(self) -> tuple[Part, ...]:
        if isinstance(self.source, Model):
            return tuple(
                replace(part, mesh=split(for_vertex_cache(part.mesh), self.detail))
                for part in self.source.parts
            )
        return (Part(make_shape(self.source, self.detail), Material(), {}),)


def detail_of(thing: Object) -> int:
    return thing.detail or (DEFAULT_DETAIL[thing.shape] if thing.shape else 1)


def geometries_of(objects: Iterable[Object]) -> list[Geometry]:
    """The geometry of each checked object, refused if together they pass the triangle limit."""
    known: dict[tuple[object, ...], Geometry] = {}
    distinct: set[Geometry] = set()
    triangles = 0
    geometries = []
    for index, thing in enumerate(objects):
        key = (thing.shape, thing.model, thing.detail, thing.smooth_angle)
        if key not in known:
            source = thing.shape or load_model(Path(str(thing.model)), thing.smooth_angle)
            known[key] = geometry = Geometry(source, detail_of(thing))
            triangles += 0 if geometry in distinct else geometry.triangles
            distinct.add(geometry)
            if triangles > limits.TRIANGLES:
                raise InputError(
                    f"objects[{index}].detail: this makes {triangles:,} distinct triangles, and "
                    f"the limit is {limits.TRIANGLES:,}. Lower the detail."
                )
        geometries.append(known[key])
    return geometries
