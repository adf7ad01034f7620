"""What is known of each batch, and how its items stand in the picture."""

import numpy as np

from es_lighting.formats.models.phong import DIELECTRIC
from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.auto.error import Subjects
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
from es_lighting.renderer.world.view import View
from es_lighting.scene.materials import SMOOTHEST
from es_lighting.scene.placement import transform
from es_lighting.scene.types import Material

Facts = dict[str, Doubles]  # by name, with a row for each batch or item

# Split meshes are made before they are needed, so that a drag never waits for one.
_MOST_SPLIT_TRIANGLES = 30_000
_MOST_SPLIT_MESHES = 1000
_NO_LOOK = {"strengths": np.zeros(3), "colors": np.zeros((2, 3))} | dict.fromkeys(
    ("shininess", "head_on", "tilt", "uneven", "sky"), 0.0
)


def prepare(
    batches: Batches, open_batches: set[Batch], bounces: bool
) -> tuple[Facts, dict[Batch, list[Choice]]]:
    """The facts, and every way in which each open batch may come to be drawn."""
    # Bounced light brings a finer mesh of its own, and leaves no attributes for lists of lights.
    most_splits = 1 if bounces else max(_MOST_SPLIT_MESHES // len(open_batches), 1)
    ways: dict[Batch, list[Choice]] = {}
    facts = []
    for batch in batches.all:
        usable = _ways_of(batch, bounces) if batch in open_batches else []
        splits = _splits_of(batch)[:most_splits]
        if batch in open_batches:
            ways[batch] = [CHOICES[0], *(Choice(way, parts) for way in usable for parts in splits)]
        allowed = {"ways": [way in usable for way in VERTEX_FREQUENCIES], "splits": len(splits)}
        facts.append(_facts_of(batch) | allowed)
    return {name: np.array([each[name] for each in facts]) for name in facts[0]}, ways


def _ways_of(batch: Batch, bounces: bool) -> list[Frequency]:
    if batch.variant is None or batch.technique.is_users:  # nothing is known of a user's shaders
        return []
    on, ways = batch.variant.switches["per-fragment"], list[Frequency]()
    # Vertices cannot show a shadow's edge, nor what a glossy or bumpy surface makes of a sky.
    if not (on["SHADOWS"] or (on["ENVIRONMENT_LIGHT"] and (on["GGX"] or on["NORMAL_MAP"]))):
        ways.append("listed" if on["LONG_LOOPS"] and not bounces else "per-vertex")
    if int(on["LIGHTS"]) > max(int(on["SHADOWS"]), 1) and not bounces:
        ways.append("mixed")
    return ways


def _splits_of(batch: Batch) -> list[int]:
    triangles = len(batch.part.mesh.triangles)
    return [
        1,
        *(
            parts
            for parts in TESSELLATION_LEVELS[1:]
            if triangles * parts**2 <= _MOST_SPLIT_TRIANGLES
        ),
    ]


def _facts_of(batch: Batch) -> dict[str, object]:
    mesh, variant = batch.part.mesh, batch.variant
    switches = variant.switches["per-fragment"] if variant else {}
    low, high = mesh.box
    return {
        "centre": (low + high) / 2,
        "half_size": (high - low) / 2,
        "radius": mesh.radius,
        **vars(mesh.statistics),
        "triangles": len(mesh.triangles),
        "vertices": len(mesh.positions) * (1 + batch.material.double_sided),
        "count": len(batch.rows),
        "maps": len(variant.maps.pictures) if variant else 0,
        **{name: bool(switches.get(name.upper())) for name in ("blinn", "ggx", "srgb")},
        **(_look_of(variant, batch.material) if variant else _NO_LOOK),
    }


def _look_of(variant: Variant, material: Material) -> dict[str, object]:
    """How strongly a change in A, D and S shows in the picture, and what vertices cannot know."""
    maps, on, uniforms = variant.maps, variant.switches["per-fragment"], variant.uniforms["listed"]
    base, shine = maps.brightness("diffuse_map"), maps.brightness("specular_map")
    ambient, diffuse, specular = map(root_mean_square, variant.colors)
    shininess, head_on = material.shininess, 1.0
    if on["GGX"]:  # as Blinn's highlight of the same width and peak
        a2 = max(uniforms["uRoughness"], SMOOTHEST) ** 4
        shininess, specular = max(2 / a2 - 2, 1), specular / (4 * a2)
        head_on = DIELECTRIC + material.metallic * base * diffuse
    bumps = maps.textures.get("normal_map")
    sky = variant.textures.get("sEnvironmentLight")
    from_sky = np.max(uniforms.get("uEnvironmentDiffuse", 0)) * getattr(sky, "brightness", 0)
    return {
        "strengths": (base * ambient, base * diffuse, shine * specular * bool(on["SPECULAR"])),
        "colors": variant.colors[:2] * [[1], [1 - DIELECTRIC * bool(on["GGX"])]],
        "shininess": shininess,
        "head_on": head_on,
        "tilt": bumps.tilt * abs(material.normal_strength) if bumps else 0.0,
        "uneven": bool(on["METALLIC_ROUGHNESS_MAP"]),
        "sky": base * from_sky,
    }


def subjects_of(batches: Batches, rows: Rows, facts: Facts, view: View) -> tuple[Subjects, Doubles]:
    """The items as the error estimate sees them, and the area of each."""
    linear = batches.placements.linear[rows]
    scale = np.linalg.norm(linear, axis=1)
    # A plane's scale across its own face means nothing.
    largest = np.where(facts["half_size"] > 0, scale, 0).max(axis=1)
    smallest = np.where(facts["half_size"] > 0, scale, np.inf).min(axis=1)
    centre = batches.placements.translation[rows] + transform(linear, facts["centre"]) - view.origin
    eye = view.eye - view.origin
    to_eye = eye - centre
    ambient, diffuse, specular = facts["strengths"].T[:, :, None]
    subjects = Subjects(
        centre=centre,
        axes=np.swapaxes(linear / scale[:, None, :], 1, 2),
        half_size=facts["half_size"] * scale,
        to_eye=to_eye / (np.linalg.norm(to_eye, axis=1, keepdims=True) + 1e-30),
        radius=(facts["radius"] * largest)[:, None] + 1e-30,
        edge=(facts["edge"] * largest)[:, None],
        # Stretching crowds the turning of the normal into fewer triangles.
        turn=(facts["turn"] * np.sqrt(largest / smallest))[:, None],
        eye_distance=np.empty((len(rows), 1)),
        ambient=ambient,
        diffuse=diffuse,
        specular=specular,
        shininess=facts["shininess"][:, None],
        head_on=facts["head_on"][:, None],
        tilt=facts["tilt"][:, None],
        uneven=facts["uneven"][:, None],
        blinn=bool(facts["blinn"].any() or facts["ggx"].any()),
        ggx=bool(facts["ggx"].any()),
        srgb=bool(facts["srgb"].any()),
    )
    subjects.eye_distance[:] = subjects.distances(eye[None])
    return subjects, facts["area"] * largest * (largest + smallest) / 2


def pixels_of(subjects: Subjects, area: Doubles, view: View) -> tuple[Doubles, Doubles]:
    """About how many pixels each item covers, and how many of them nothing in front hides."""
    screen = view.size[0] * view.size[1]
    distance = subjects.eye_distance[:, 0] + subjects.radius[:, 0] / 2
    # On average, a convex body shows a quarter of its area.
    pixels = np.minimum(area / 4 * (view.focal / distance) ** 2, screen)
    return pixels, pixels * np.exp((pixels - np.cumsum(pixels)) / screen)
