"""Collects what the error and cost estimates need to know of each batch and its items."""

from dataclasses import dataclass

import numpy as np

from es_lighting.formats.models.phong import DIELECTRIC
from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.auto.error import Candidates
from es_lighting.renderer.batching.batches import Batch, Batches, Rows
from es_lighting.renderer.frequencies import (
    CHOICES,
    TESSELLATION_LEVELS,
    VERTEX_FREQUENCIES,
    Choice,
    Frequency,
)
from es_lighting.renderer.materials.maps import root_mean_square
from es_lighting.renderer.materials.variant import Variant
from es_lighting.renderer.world.lights import MAX_UNROLLED_LIGHTS
from es_lighting.renderer.world.view import View
from es_lighting.scene.materials import MIN_ROUGHNESS
from es_lighting.scene.placement import transform
from es_lighting.scene.types import Material

# Tessellated meshes are made before they are needed, so that a drag never waits for one.
_MAX_TESSELLATED_TRIANGLES = 30_000
_MAX_TESSELLATED_MESHES = 1000
_NO_MATERIAL = {"strengths": np.zeros(3), "colors": np.zeros((2, 3))} | dict.fromkeys(
    ("shininess", "f0", "normal_map_angle", "has_roughness_map", "environment"), 0.0
)


@dataclass(frozen=True, eq=False)
class BatchProperties:
    """Each field has a row for each batch, or after `select` for each item."""

    # The mesh, in its own coordinates.
    centre: Array
    half_size: Array
    radius: Array
    area: Array
    edge: Array  # a typical triangle's longest edge
    normal_angle: Array  # radians between the normals at the ends of an edge
    triangles: Array
    vertices: Array
    instances: Array
    # The material. `Candidates` explains the fields that it shares.
    maps: Array  # how many it samples
    blinn: Array
    ggx: Array
    srgb: Array
    strengths: Array  # how strongly the ambient, diffuse and specular terms show
    colors: Array  # ambient and diffuse RGB
    shininess: Array
    f0: Array
    normal_map_angle: Array
    has_roughness_map: Array
    environment: Array  # the peak of the diffuse light from the environment
    # What may be chosen.
    frequencies: Array  # a mask over VERTEX_FREQUENCIES
    level_count: Array  # how many of TESSELLATION_LEVELS are allowed

    def select(self, rows: Rows) -> "BatchProperties":
        return BatchProperties(**{name: column[rows] for name, column in vars(self).items()})


def prepare(
    batches: Batches, open_batches: set[Batch], bounces: bool
) -> tuple[BatchProperties, dict[Batch, list[Choice]]]:
    """Returns the batches' properties, and every choice that each open batch may be drawn with."""
    # Bounced light brings its own tessellated mesh, and leaves no attributes for lists of lights.
    max_levels = 1 if bounces else max(_MAX_TESSELLATED_MESHES // len(open_batches), 1)
    choices: dict[Batch, list[Choice]] = {}
    properties = []
    for batch in batches.all:
        usable = _usable_frequencies(batch, bounces) if batch in open_batches else []
        levels = _tessellation_levels(batch)[:max_levels]
        if batch in open_batches:
            choices[batch] = [
                CHOICES[0],
                *(Choice(frequency, level) for frequency in usable for level in levels),
            ]
        allowed = {
            "frequencies": [frequency in usable for frequency in VERTEX_FREQUENCIES],
            "level_count": len(levels),
        }
        properties.append(_batch_properties(batch) | allowed)
    columns = {name: np.array([each[name] for each in properties]) for name in properties[0]}
    return BatchProperties(**columns), choices


def _usable_frequencies(batch: Batch, bounces: bool) -> list[Frequency]:
    if batch.variant is None or batch.technique.user:  # nothing is known of a user's shaders
        return []
    switches, frequencies = batch.variant.switches("per-fragment"), list[Frequency]()
    # Vertices cannot show a shadow's edge, nor what a glossy or bumpy surface makes of a sky.
    if not (
        switches["SHADOWS"]
        or (switches["ENVIRONMENT_LIGHT"] and (switches["GGX"] or switches["NORMAL_MAP"]))
    ):
        has_many = int(switches["LIGHTS"]) > MAX_UNROLLED_LIGHTS
        frequencies.append("light-list" if has_many and not bounces else "per-vertex")
    if int(switches["LIGHTS"]) > max(int(switches["SHADOWS"]), 1) and not bounces:
        frequencies.append("mixed")
    return frequencies


def _tessellation_levels(batch: Batch) -> list[int]:
    if batch.key.deformed:
        return [1]
    triangles = len(batch.part.mesh.triangles)
    return [
        1,
        *(
            level
            for level in TESSELLATION_LEVELS[1:]
            if triangles * level**2 <= _MAX_TESSELLATED_TRIANGLES
        ),
    ]


def _batch_properties(batch: Batch) -> dict[str, object]:
    mesh, variant = batch.part.mesh, batch.variant
    switches = variant.switches("per-fragment") if variant else {}
    low, high = mesh.box
    return {
        "centre": (low + high) / 2,
        "half_size": (high - low) / 2,
        "radius": mesh.radius,
        "area": mesh.statistics.area,
        "edge": mesh.statistics.edge,
        "normal_angle": mesh.statistics.normal_angle,
        "triangles": len(mesh.triangles),
        "vertices": len(mesh.positions) * (1 + batch.material.double_sided),
        "instances": len(batch.rows),
        "maps": len(variant.maps.pictures) if variant else 0,
        **{name: bool(switches.get(name.upper())) for name in ("ggx", "srgb")},
        "blinn": bool(switches.get("BLINN_PHONG")),
        **(_material_properties(variant, batch.material) if variant else _NO_MATERIAL),
    }


def _material_properties(variant: Variant, material: Material) -> dict[str, object]:
    """Returns how strongly each lighting term shows, and the detail that vertices cannot see."""
    maps, switches, inputs = variant.maps, variant.switches("per-fragment"), variant.inputs
    colors = np.array([inputs.colors.ambient, inputs.colors.diffuse, inputs.colors.specular])
    base, specular_map = maps.brightness("diffuse_map"), maps.brightness("specular_map")
    exposure = inputs.uniform("uExposure")
    ambient, diffuse, specular = map(root_mean_square, exposure * colors)
    shininess, f0 = material.shininess, 1.0
    if switches["GGX"]:  # as Blinn's highlight of the same width and peak
        a2 = max(inputs.uniform("uMeanRoughness"), MIN_ROUGHNESS) ** 4
        shininess, specular = max(2 / a2 - 2, 1), specular / (4 * a2)
        f0 = DIELECTRIC + material.metallic * base * diffuse
    normal_map = maps.textures.get("normal_map")
    environment = 0.0
    if switches["ENVIRONMENT_LIGHT"]:
        peak = np.max(colors[1] * inputs.uniform("uEnvironmentLight"))
        environment = peak * inputs.environment_map.brightness
    return {
        "strengths": (
            base * ambient,
            base * diffuse,
            specular_map * specular * (inputs.model != "none"),
        ),
        "colors": colors[:2] * [[1], [1 - DIELECTRIC * bool(switches["GGX"])]],
        "shininess": shininess,
        "f0": f0,
        "normal_map_angle": normal_map.statistics().normal_angle * abs(material.normal_strength)
        if normal_map
        else 0.0,
        "has_roughness_map": bool(switches["METALLIC_ROUGHNESS_MAP"]),
        "environment": base * environment * exposure,
    }


def candidates_of(
    batches: Batches, rows: Rows, properties: BatchProperties, view: View
) -> tuple[Candidates, Doubles]:
    """Returns the items as the error estimate needs them, and the surface area of each."""
    linear = batches.placements.linear[rows]
    scale = np.linalg.norm(linear, axis=1) + 1e-30
    # A plane's scale across its own face means nothing.
    largest = np.where(properties.half_size > 0, scale, 0).max(axis=1)
    smallest = np.where(properties.half_size > 0, scale, np.inf).min(axis=1)
    centre = (
        batches.placements.translation[rows] + transform(linear, properties.centre) - view.origin
    )
    eye = view.viewpoint - view.origin
    to_eye = eye - centre
    ambient, diffuse, specular = properties.strengths.T[:, :, None]
    candidates = Candidates(
        centre=centre,
        axes=np.swapaxes(linear / scale[:, None, :], 1, 2),
        half_size=properties.half_size * scale,
        to_eye=to_eye / (np.linalg.norm(to_eye, axis=1, keepdims=True) + 1e-30),
        radius=(properties.radius * largest)[:, None] + 1e-30,
        edge=(properties.edge * largest)[:, None],
        # Stretching concentrates the curvature into fewer triangles.
        normal_angle=(properties.normal_angle * np.sqrt(largest / smallest))[:, None],
        eye_distance=np.empty((len(rows), 1)),
        ambient=ambient,
        diffuse=diffuse,
        specular=specular,
        shininess=properties.shininess[:, None],
        f0=properties.f0[:, None],
        normal_map_angle=properties.normal_map_angle[:, None],
        has_roughness_map=properties.has_roughness_map[:, None],
        blinn=bool(properties.blinn.any() or properties.ggx.any()),
        ggx=bool(properties.ggx.any()),
        srgb=bool(properties.srgb.any()),
    )
    candidates.eye_distance[:] = candidates.distances(eye[None])
    return candidates, properties.area * largest * (largest + smallest) / 2


def screen_coverage(candidates: Candidates, area: Doubles, view: View) -> tuple[Doubles, Doubles]:
    """Estimates each item's pixels, before and after occlusion by the items in front of it."""
    screen = view.size[0] * view.size[1]
    distance = candidates.eye_distance[:, 0] + candidates.radius[:, 0] / 2
    # On average, a convex body shows a quarter of its area.
    pixels = np.minimum(area / 4 * (view.focal / distance) ** 2, screen)
    return pixels, pixels * np.exp((pixels - np.cumsum(pixels)) / screen)
