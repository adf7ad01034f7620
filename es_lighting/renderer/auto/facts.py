"""What is known of each batch, and how its items stand in the picture."""

import numpy as np

from es_lighting.meshes.mesh import Doubles
from es_lighting.renderer.auto.error import Subjects
from es_lighting.renderer.choices import CHOICES, SPLITS, Choice
from es_lighting.renderer.materials.standard import StandardTechnique
from es_lighting.renderer.world.batches import Batch, Batches, Rows
from es_lighting.renderer.world.view import View
from es_lighting.scene.placement import transform

Facts = dict[str, Doubles]  # by name, with a row for each batch or item

# Split meshes are made before they are needed, so that a drag never waits for one.
_MOST_SPLIT_TRIANGLES = 30_000
_MOST_SPLIT_MESHES = 1000


def prepare(batches: Batches, open_batches: set[Batch]) -> tuple[Facts, dict[Batch, list[Choice]]]:
    """The facts, and every way in which each open batch may come to be drawn."""
    most_splits = max(_MOST_SPLIT_MESHES // len(open_batches), 1)
    splits = {batch: _splits_of(batch)[:most_splits] for batch in open_batches}
    facts = [_facts_of(batch, len(splits.get(batch, ()))) for batch in batches.all]
    ways = {batch: list(CHOICES[: 1 + len(each)]) for batch, each in splits.items()}
    return {name: np.array([each[name] for each in facts]) for name in facts[0]}, ways


def _splits_of(batch: Batch) -> list[int]:
    switches = batch.variant.switches["per-fragment"] if batch.variant else None
    # Vertices cannot show a shadow's edge or a normal map, and nothing is known of own shaders.
    if switches is None or switches["SHADOWS"] or switches["NORMAL_MAP"] or switches["GGX"]:
        return []
    triangles = len(batch.part.mesh.triangles)
    return [1, *(parts for parts in SPLITS[1:] if triangles * parts**2 <= _MOST_SPLIT_TRIANGLES)]


def _facts_of(batch: Batch, splits: int) -> dict[str, object]:
    mesh, technique, variant = batch.part.mesh, batch.technique, batch.variant
    strengths = technique.strengths() if isinstance(technique, StandardTechnique) else (0, 0, 0)
    switches = variant.switches["per-fragment"] if variant else {}
    low, high = mesh.box
    return {
        "centre": (low + high) / 2,
        "half_size": (high - low) / 2,
        "radius": mesh.radius,
        **vars(mesh.grain),
        "triangles": len(mesh.triangles),
        "vertices": len(mesh.positions) * (1 + batch.material.double_sided),
        "count": len(batch.rows),
        "maps": len(variant.maps.pictures) if variant else 0,
        "splits": splits,
        "strengths": strengths,
        "shininess": batch.material.shininess,
        "blinn": bool(switches.get("BLINN")),
        "srgb": bool(switches.get("SRGB")),
    }


def subjects_of(batches: Batches, rows: Rows, facts: Facts, view: View) -> tuple[Subjects, Doubles]:
    """The items as the error estimate sees them, and the area of each."""
    linear = batches.placements.linear[rows]
    scale = np.linalg.norm(linear, axis=1)
    # A plane's scale across its own face means nothing.
    largest = np.where(facts["half_size"] > 0, scale, 0).max(axis=1)
    smallest = np.where(facts["half_size"] > 0, scale, np.inf).min(axis=1)
    centre = batches.placements.translation[rows] + transform(linear, facts["centre"]) - view.anchor
    eye = view.eye - view.anchor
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
        blinn=bool(facts["blinn"].any()),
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
