"""From any reader's surfaces to a model: checked, placed, given normals, merged by material."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from msgspec.structs import replace as copy_with

from es_lighting.errors import InputError
from es_lighting.formats.models.arrays import Array
from es_lighting.formats.models.normals import with_normals
from es_lighting.formats.models.placing import choose_origin, placed
from es_lighting.formats.models.reading import Reading
from es_lighting.formats.models.sides import with_visible_sides
from es_lighting.formats.models.surface import Look, Surface, check_indices
from es_lighting.meshes.mesh import Floats, Mesh
from es_lighting.scene.model import Model, Part

_OPTIONAL_DATA = {"normals": "normals", "uvs": "texture coordinates", "colors": "vertex colours"}


def assemble(surfaces: list[Surface], smooth_angle: float, reading: Reading) -> Model:
    total = sum(surface.triangle_count for surface in surfaces)
    reading.check_triangle_count(total)
    if total == 0:
        raise _nothing_to_draw(reading)
    reading.progress.read(1)
    surfaces[:] = [_checked(surface, reading) for surface in surfaces if surface.triangle_count]
    origin = choose_origin(surfaces, reading)

    done = 0

    def report(count: int, fraction: float) -> None:
        reading.progress.assembled((done + count * fraction) / total)

    alike: dict[object, list[Surface]] = {}
    surfaces.reverse()
    while surfaces:  # emptied as it goes, to free the file's own arrays
        surface = with_visible_sides(placed(surfaces.pop(), origin))
        count = len(surface.triangles)
        report(count, 0)
        for piece in _pieces(with_normals(surface, smooth_angle, partial(report, count))):
            piece = _with_usable_maps(piece, reading)
            look = piece.looks[0]
            alike.setdefault((repr(look.material), *look.maps.items()), []).append(piece)
        done += count
    if not alike:
        raise reading.broken("none of its triangles has any area")
    return Model(tuple(map(_merged, alike.values())), origin, tuple(reading.stamps))


def _nothing_to_draw(reading: Reading) -> InputError:
    if not reading.left_out:
        return reading.broken("it has no triangles", "Check that the export included a mesh.")
    return reading.broken(
        f"it has nothing that can be drawn, only {', '.join(sorted(reading.left_out))}",
        "Export it as an uncompressed triangle mesh.",
    )


def _checked(surface: Surface, reading: Reading) -> Surface:
    check_indices(surface.triangles, len(surface.positions), reading)
    surface = surface.without_unused_vertices()
    for name, words in _OPTIONAL_DATA.items():
        rows = getattr(surface, name)
        if rows is None:
            continue
        rows = rows.astype(np.float32, copy=False)
        if not np.isfinite(rows).all():
            reading.warn(f"some {words} are NaN or infinite, and were replaced.")
            rows = np.where(np.isfinite(rows).all(axis=1, keepdims=True), rows, 0)
        surface = surface.with_data({name: rows.clip(0, 1) if name == "colors" else rows})
    is_loose = len(surface.positions) > 2 * len(surface.triangles)  # as STL always is
    return surface.with_shared_vertices() if is_loose else surface


def _pieces(surface: Surface) -> Iterator[Surface]:
    """The surface split by look. This follows the normals, so that a border makes no crease."""
    if len(surface.triangles) == 0:
        return
    if surface.look_of_triangle is None or len(surface.looks) == 1:
        yield surface
        return
    order = np.argsort(surface.look_of_triangle, kind="stable")
    ends = np.cumsum(np.bincount(surface.look_of_triangle, minlength=len(surface.looks)))
    for look, chosen in zip(surface.looks, np.split(order, ends[:-1]), strict=True):
        if len(chosen):
            piece = replace(surface, triangles=surface.triangles[chosen], looks=(look,))
            yield piece.without_unused_vertices()


def _with_usable_maps(piece: Surface, reading: Reading) -> Surface:
    look = piece.looks[0]
    if look.maps and piece.uvs is None:
        reading.left_out.add("textures on meshes without texture coordinates")
        material = look.material
        if "emission_map" in look.maps:  # without its map, all of it would glow
            material = copy_with(material, emission=(0.0, 0.0, 0.0))
        return replace(piece, looks=(Look(material),))
    return piece if piece.uvs is None else replace(piece, uvs=look.mapped(piece.uvs))


def _merged(pieces: list[Surface]) -> Part:
    sizes = [len(piece.positions) for piece in pieces]

    def joined(name: str, width: int, absent: float) -> Floats:
        arrays = [getattr(piece, name) for piece in pieces]
        filled = [
            np.full((size, width), absent, np.float32) if rows is None else rows
            for rows, size in zip(arrays, sizes, strict=True)
        ]
        return np.ascontiguousarray(_in_a_row(filled), np.float32)

    starts = np.cumsum([0, *sizes[:-1]], dtype=np.uint32)
    triangles = [
        np.add(piece.triangles, start, dtype=np.uint32, casting="unsafe", order="C")
        for piece, start in zip(pieces, starts, strict=True)
    ]
    mesh = Mesh(
        positions=joined("positions", 3, 0),
        normals=joined("normals", 3, 0),
        triangles=_in_a_row(triangles),
        uvs=joined("uvs", 2, 0) if any(p.uvs is not None for p in pieces) else None,
        colors=joined("colors", 3, 1) if any(p.colors is not None for p in pieces) else None,
    )
    look = pieces[0].looks[0]
    return Part(mesh, look.material, look.maps)


def _in_a_row(arrays: list[Array]) -> Array:
    # A lone view is copied all the same, or it would keep the whole file in memory.
    return arrays[0] if len(arrays) == 1 and arrays[0].flags.owndata else np.concatenate(arrays)
