"""Which sides of a primitive to draw, where its format does not say."""

from dataclasses import replace

import numpy as np
from msgspec.structs import replace as copy_with

from es_lighting.formats.models.primitive import Appearance, Primitive
from es_lighting.meshes.sides import is_closed
from es_lighting.meshes.winding import find_winding


def with_visible_sides(primitive: Primitive) -> Primitive:
    """Facing out. What is not closed shows both sides: culling would hide a sheet from behind."""
    if primitive.sides_are_stated:
        return primitive
    triangles = primitive.triangles
    winding = find_winding(primitive.positions, triangles, primitive.normals)
    if winding.reversed.any():
        triangles = np.where(winding.reversed[:, None], triangles[:, ::-1], triangles)
        primitive = replace(primitive, triangles=triangles)
    if is_closed(primitive.positions, triangles) and not winding.has_cavity:
        return primitive
    own = primitive.appearances
    both = tuple(map(_double_sided, own))
    if not winding.twinned.any():
        return replace(primitive, appearances=both)
    # Faces that lie back to back already have both sides, and drawn twice they would fight.
    chosen = 0 if primitive.appearance_of_triangle is None else primitive.appearance_of_triangle
    chosen = chosen + len(own) * ~winding.twinned
    return replace(primitive, appearances=own + both, appearance_of_triangle=chosen)


def _double_sided(appearance: Appearance) -> Appearance:
    return appearance.changed(lambda material, maps: (copy_with(material, double_sided=True), maps))
