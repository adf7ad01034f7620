"""Judges a model's light from points on its surface, as a light meter would. Nothing is drawn."""

import math

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import Doubles
from es_lighting.scene.framing import axes_of
from es_lighting.scene.hierarchy import Indices
from es_lighting.scene.lights import attenuation_of
from es_lighting.scene.materials import alpha_of
from es_lighting.scene.model import Part
from es_lighting.scene.srgb import decoded
from es_lighting.scene.surface import Surface
from es_lighting.scene.types import Camera, Light
from es_lighting.scene.values import triple

_VIEW_CELLS = 24  # along each side of the picture
_ASPECT = 4 / 3
_CUBE_CELLS = 3  # along each side of a cube's face
_ENCLOSED = 0.8  # of all directions; a room may lack one wall


def albedos(surface: Surface, *, srgb: bool) -> Doubles:
    """The largest channel of each point's diffuse colour, where its map is bright."""

    def albedo(part: Part) -> float:
        material = part.ggx[0] if srgb and part.ggx else part.material
        peak = float(decoded(np.array(part.map_peak))) if srgb else part.map_peak
        return max(triple(material.diffuse)) * peak

    values: Doubles = surface.tints * surface.per_point(list(map(albedo, surface.parts)))
    return values


def seen_by(camera: Camera, surface: Surface) -> Surface:
    """The nearest point in each cell of a coarse picture, with its normal towards the camera."""
    axes = np.array(axes_of(camera))
    offsets = surface.positions - np.array(camera.position)
    local = offsets @ axes.T
    depths = np.maximum(local[:, 2:], 1e-30)
    if camera.ortho_height is None:
        half_heights = depths * math.tan(math.radians(camera.fov) / 2)
    else:
        half_heights, offsets = np.full_like(depths, camera.ortho_height / 2), axes[2]
    places = local[:, :2] / (half_heights * (_ASPECT, 1))
    faces_away = (surface.normals * offsets).sum(axis=1) > 0
    has_back = surface.per_point([part.material.double_sided for part in surface.parts]) > 0
    in_view = (local[:, 2] > 0) & (np.abs(places) < 1).all(axis=1)
    rows = np.flatnonzero(in_view & (has_back | ~faces_away))
    rows = rows[_nearest_in_cells(_cells(places[rows], _VIEW_CELLS), depths[rows, 0])]
    seen = surface.select(rows)
    return seen._replace(normals=np.where(faces_away[rows, None], -seen.normals, seen.normals))


def walls_around(point: Doubles, surface: Surface) -> Doubles | None:
    """The nearest opaque point in each direction; None if too many directions are open."""
    is_wall = [alpha_of(p.material) == "opaque" and not _glows(p) for p in surface.parts]
    positions = surface.positions[surface.per_point(is_wall) > 0]
    offsets = positions - point
    axes = np.abs(offsets).argmax(axis=1)
    turned = np.take_along_axis(offsets, (axes[:, None] + np.arange(3)) % 3, axis=1)
    depths = np.maximum(np.abs(turned[:, 0]), 1e-30)
    faces = 2 * axes + (turned[:, 0] < 0)
    cells = faces * _CUBE_CELLS**2 + _cells(turned[:, 1:] / depths[:, None], _CUBE_CELLS)
    nearest = _nearest_in_cells(cells, depths)
    return positions[nearest] if len(nearest) >= _ENCLOSED * 6 * _CUBE_CELLS**2 else None


def irradiance(lights: list[Light], surface: Surface) -> Doubles:
    """Roughly, from lights in the world: a spot's edge is hard, and nothing casts shadows."""
    total = np.zeros(len(surface.positions))
    for light in lights:
        ahead = np.array(light.direction or (0, 0, -1))
        ahead = ahead / np.linalg.norm(ahead)
        if light.type == "directional":
            total += level_of(light) * (surface.normals @ -ahead).clip(0)
            continue
        offsets = surface.positions - np.array(light.position)
        distances = np.maximum(np.linalg.norm(offsets, axis=1), 1e-12)
        shares = (-(surface.normals * offsets).sum(axis=1) / distances).clip(0)
        shares /= np.polyval(attenuation_of(light)[::-1], distances)
        if light.range is not None:
            shares *= (1 - (distances / light.range) ** 4).clip(0)
        if light.type == "spot" and light.outer_angle is not None:
            middle = math.radians(light.outer_angle + (light.inner_angle or light.outer_angle)) / 2
            shares *= offsets @ ahead > distances * math.cos(middle)
        total += level_of(light) * shares
    return total


def level_of(light: Light) -> float:
    return float(np.multiply(triple(light.color), triple(light.diffuse)).max())


def _glows(part: Part) -> bool:
    """As a lamp's shade does, which is no room. A map may make just a few spots glow."""
    return any(triple(part.material.emission or 0.0)) and "emission_map" not in part.maps


def _cells(places: Doubles, side: int) -> Array:
    """Numbers the cells of a square from -1 to 1."""
    numbers: Array = ((places + 1) / 2 * side).astype(np.intp).clip(0, side - 1) @ (1, side)
    return numbers


def _nearest_in_cells(cells: Array, depths: Doubles) -> Indices:
    order = np.argsort(depths)
    return order[np.unique(cells[order], return_index=True)[1]]
