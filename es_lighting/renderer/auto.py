"""shading = "auto": for each object, the cheapest choice that stays close to per-fragment."""

from itertools import groupby

import numpy as np

from es_lighting.renderer.auto_error import Subjects, error_terms
from es_lighting.renderer.batches import Batch, Batches, Rows
from es_lighting.renderer.choices import PER_FRAGMENT, PER_VERTEX, SPLITS
from es_lighting.renderer.lighting import LightSet
from es_lighting.renderer.look import STAGES
from es_lighting.renderer.surfaces import GeneralSurface
from es_lighting.renderer.view import View
from es_lighting.scene.mesh import Doubles
from es_lighting.scene.placement import transform

# The estimated error that an object may have, as a share of full brightness. 40 dB is 0.01.
_TOLERANCE = 0.01
# Costs, in units of one light at one pixel. A triangle is dear on any GPU that bins into tiles.
_TRIANGLE_COST = 40.0
_VERTEX_LIGHT_COST = 2.0
_DRAW_COST = 5000.0
# New vertices round differently and flip the odd pixel of an outline, which a speck cannot afford.
_FEWEST_PIXELS_TO_SPLIT = 20_000
# Split meshes are made before they are needed, so that a drag never waits for one.
_MOST_SPLIT_TRIANGLES = 30_000
_MOST_SPLIT_MESHES = 1000

_PARTS = np.array(SPLITS, np.float64)
_SHRINKING = np.array([_PARTS**-4, _PARTS**-3, _PARTS**-1])  # of each of the error's terms


class AutoShading:
    """`aim` whenever the camera or an object has moved, `choose` whenever a light has."""

    def __init__(self, batches: Batches, open_batches: set[Batch]) -> None:
        self._batches, self.open_batches = batches, open_batches
        most_splits = max(_MOST_SPLIT_MESHES // len(open_batches), 1)
        facts = [_prepare(batch, most_splits * (batch in open_batches)) for batch in batches.all]
        self._facts = {name: np.array([each[name] for each in facts]) for name in facts[0]}

    def aim(self, items: Rows, view: View, lights: LightSet) -> None:
        """`items` are nearest first."""
        batches = self._batches
        facts = {name: each[batches.item_batches[items]] for name, each in self._facts.items()}
        subjects, area = _subjects(batches, batches.item_rows[items], facts, view)
        pixels = _pixels(subjects, area, view)
        saved = (pixels * len(lights.lights) - _DRAW_COST / facts["count"])[:, None]
        triangles, vertices = facts["triangles"][:, None], facts["vertices"][:, None]
        added = _TRIANGLE_COST * triangles * (_PARTS**2 - 1)
        added += (
            _VERTEX_LIGHT_COST * len(lights.lights) * (vertices + triangles / 2 * (_PARTS**2 - 1))
        )
        pays = (added < saved) & (np.arange(len(SPLITS)) < facts["splits"][:, None])
        pays[:, 1:] &= pixels.sum() >= _FEWEST_PIXELS_TO_SPLIT

        # The others are drawn per fragment wherever the lights go, and need no more thought.
        self._count, self._hopeful = len(items), np.flatnonzero(pays[:, 0])
        self._pays = pays[self._hopeful]
        self._subjects = subjects.only(self._hopeful)
        self._terms = np.zeros((3, len(self._hopeful), len(lights.lights)))
        self._seen = np.full_like(lights.vectors, np.nan)

    def choose(self, lights: LightSet) -> Rows:
        """A place in CHOICES for each item."""
        choices = np.full(self._count, PER_FRAGMENT)
        if not len(self._hopeful):
            return choices
        moved = np.flatnonzero((lights.vectors != self._seen).any(axis=(1, 2))).tolist()
        self._seen = lights.vectors
        for _, same_type in groupby(moved, lambda at: lights.lights[at].type):
            which = list(same_type)
            self._terms[:, :, which] = error_terms(self._subjects, lights, which)
        good = self._pays & (self._terms.sum(axis=2).T @ _SHRINKING <= _TOLERANCE**2)
        choices[self._hopeful] = np.where(
            good.any(axis=1), PER_VERTEX + good.argmax(axis=1), PER_FRAGMENT
        )
        return choices


def _prepare(batch: Batch, most_splits: int) -> dict[str, object]:
    """Makes ready every way in which the batch may come to be drawn, and returns its facts."""
    mesh, surface = batch.part.mesh, batch.surface
    splits: list[int] = []
    strengths = (0.0, 0.0, 0.0)
    switches = surface.look.switches["per-fragment"] if surface.look else {}
    # Vertices cannot show a shadow's edge or a normal map, and nothing is known of own shaders.
    if (
        most_splits
        and isinstance(surface, GeneralSurface)
        and not (switches["SHADOWS"] or "NORMAL_MAP" in switches)
    ):
        strengths = surface.strengths()
        finer = [s for s in SPLITS[1:] if len(mesh.triangles) * s**2 <= _MOST_SPLIT_TRIANGLES]
        splits = [1, *finer][:most_splits]
        for stage in STAGES:
            for parts in splits if stage == "per-vertex" else [1]:
                batch.instances(stage, parts).prepare(surface.program(stage))
    low, high = mesh.box
    return {
        "centre": (low + high) / 2,
        "half_size": (high - low) / 2,
        "radius": mesh.radius,
        **vars(mesh.grain),
        "triangles": len(mesh.triangles),
        "vertices": len(mesh.positions) * (1 + batch.material.double_sided),
        "count": len(batch.rows),
        "splits": len(splits),
        "strengths": strengths,
        "shininess": batch.material.shininess,
        "blinn": bool(switches.get("BLINN")),
    }


def _subjects(
    batches: Batches, rows: Rows, facts: dict[str, Doubles], view: View
) -> tuple[Subjects, Doubles]:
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
    )
    subjects.eye_distance[:] = subjects.distances(eye[None])
    return subjects, facts["area"] * largest * (largest + smallest) / 2


def _pixels(subjects: Subjects, area: Doubles, view: View) -> Doubles:
    """About how many pixels of each item show, once those in front have hidden their share."""
    screen = view.size[0] * view.size[1]
    distance = subjects.eye_distance[:, 0] + subjects.radius[:, 0] / 2
    # On average, a convex body shows a quarter of its area.
    pixels = np.minimum(area / 4 * (view.focal / distance) ** 2, screen)
    result: Doubles = pixels * np.exp((pixels - np.cumsum(pixels)) / screen)
    return result
