"""Winding order and `double_sided`, for formats that do not specify them."""

from dataclasses import replace

import numpy as np

from es_lighting.formats.models.primitive import Primitive
from es_lighting.meshes.watertight import is_watertight
from es_lighting.meshes.winding import find_winding


def with_inferred_sidedness(primitive: Primitive) -> Primitive:
    """Wind faces outwards. An open mesh becomes double-sided, or culling would hide its back."""
    if primitive.has_explicit_sidedness:
        return primitive
    triangles = primitive.triangles
    winding = find_winding(primitive.positions, triangles, primitive.normals)
    if winding.reversed.any():
        triangles = np.where(winding.reversed[:, None], triangles[:, ::-1], triangles)
        primitive = replace(primitive, triangles=triangles)
    if is_watertight(primitive.positions, triangles) and not winding.has_cavity:
        return primitive
    single = primitive.appearances
    double = tuple(each.with_keys(double_sided=True) for each in single)
    if not winding.back_to_back.any():
        return replace(primitive, appearances=double)
    # Faces that lie back to back already have both sides, and would z-fight if double-sided.
    indices = 0 if primitive.appearance_of_triangle is None else primitive.appearance_of_triangle
    indices = indices + len(single) * ~winding.back_to_back
    return replace(primitive, appearances=single + double, appearance_of_triangle=indices)
