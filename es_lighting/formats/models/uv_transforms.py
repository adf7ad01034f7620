"""Fitting a material's maps to the texture coordinates that its mesh has."""

from dataclasses import replace
from functools import partial

import numpy as np
from msgspec.structs import replace as copy_with

from es_lighting.formats.models.context import LoadContext
from es_lighting.formats.models.primitive import UV_SETS, Maps, Primitive
from es_lighting.meshes.arrays import Array
from es_lighting.scene.picture import Picture
from es_lighting.scene.types import Material

_LARGEST_FACTOR = 1e6


def as_transform(matrix: Array) -> tuple[float, ...] | None:
    """The top two rows of a matrix, as a `TextureInfo` holds them."""
    rows = np.nan_to_num(matrix[:2]).clip(-_LARGEST_FACTOR, _LARGEST_FACTOR)
    return None if np.abs(rows - np.eye(2, 3)).max() < 1e-9 else tuple(rows.ravel().tolist())


def transformed(uvs: Array, picture: Picture) -> Array:
    """Where a mesh's texture coordinates lie in the picture."""
    matrix = _matrix(picture)
    return np.asarray(uvs @ matrix[:2, :2].T + matrix[:2, 2])


def with_usable_maps(piece: Primitive, context: LoadContext) -> Primitive:
    """Drop maps whose UV set is missing, and bake the UV transform into the mesh's UVs.

    A baked transform costs the shaders nothing. A map with another one keeps the remainder.
    """
    appearance = piece.appearances[0]
    for uv_set, name in enumerate(UV_SETS):
        pictures = [each for each in appearance.pictures if each.info.uv_set == uv_set]
        if not pictures:
            continue
        if (uvs := getattr(piece, name)) is None:
            context.note_fallback("meshes without texture coordinates show their plain colours")
            appearance = appearance.changed(partial(_without_set, uv_set))
            continue
        # Tangents are made from the coordinates, so those must be the normal map's.
        normal_map = appearance.maps.get("normal_map")
        reference = normal_map if normal_map in pictures else pictures[0]
        if reference.info.transform and abs(np.linalg.det(matrix := _matrix(reference))) > 1e-12:
            piece = piece.with_data({name: transformed(uvs, reference)})
            appearance = appearance.changed(
                partial(_compose_transforms, np.linalg.inv(matrix), uv_set)
            )
    return replace(piece, appearances=(appearance,))


def _without_set(uv_set: int, material: Material, maps: Maps) -> tuple[Material, Maps]:
    kept = {slot: each for slot, each in maps.items() if each.info.uv_set != uv_set}
    if "emission_map" in maps.keys() - kept.keys():  # without its map, all of it would glow
        material = copy_with(material, emission=(0.0, 0.0, 0.0))
    return material, kept


def _compose_transforms(
    first: Array, uv_set: int, material: Material, maps: Maps
) -> tuple[Material, Maps]:
    return material, maps | {
        slot: replace(each, info=replace(each.info, transform=transform))
        for slot, each in maps.items()
        if each.info.uv_set == uv_set
        for transform in [as_transform(_matrix(each) @ first)]
    }


def _matrix(picture: Picture) -> Array:
    return np.reshape([*(picture.info.transform or (1, 0, 0, 0, 1, 0)), 0, 0, 1.0], (3, 3))
