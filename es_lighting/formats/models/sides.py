"""Which sides of a primitive to draw, where its format does not say."""

from dataclasses import replace

from msgspec.structs import replace as copy_with

from es_lighting.formats.models.primitive import Primitive
from es_lighting.meshes.sides import is_closed


def with_visible_sides(primitive: Primitive) -> Primitive:
    """Both, unless it is closed: culling would hide a sheet from behind, or put holes in a scan."""
    if primitive.sides_are_stated or is_closed(primitive.positions, primitive.triangles):
        return primitive
    appearances = (
        replace(appearance, material=copy_with(appearance.material, double_sided=True))
        for appearance in primitive.appearances
    )
    return replace(primitive, appearances=tuple(appearances))
