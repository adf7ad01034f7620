"""The scene as a bounded number of triangles, whatever its size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import Mesh
from es_lighting.renderer.bounce.geometry.simplify import Simplified, simplify
from es_lighting.renderer.bounce.geometry.vectors import (
    cells_of,
    labels_of,
    least_by,
    length,
    sum_by,
    unit,
    vector_areas,
)

TRIANGLES = 5000  # shared out by size, beyond the least that each item gets
_LEAST_TRIANGLES = 16
# The largest items get a finer mesh each. The rest are the crowd, and get six probes each.
MOST_TAILORED, _MOST_TAILORED_TRIANGLES = 200, 2_500_000
MOST_IN_CROWD = 1000  # past this, neighbours are merged
# A point of a mesh, as far as its colour depends on it.
POSITION, UVS, UVS2, COLOR = slice(0, 3), slice(3, 5), slice(5, 7), slice(7, 11)

_simplified: WeakKeyDictionary[Mesh, dict[int, Simplified]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Surface:
    """Copies of one mesh in one material. Each copy is an item."""

    mesh: Mesh
    outline: Mesh  # the same surface, in fewer triangles where that is known
    linear: Array  # (items, 3, 3)
    translation: Array  # (items, 3)
    two_sided: bool
    solid: bool  # whether it stops light, and sends it on
    kind: int  # surfaces of different kinds never share a patch
    # For a masked one: whether it is there, at points with the columns above.
    is_there: Callable[[Array], Array] | None = None


class Items:
    """One row an item, measured from the middle of them all."""

    def __init__(self, surfaces: Sequence[Surface]) -> None:
        self.surfaces = surfaces
        counts = [len(each.linear) for each in surfaces]
        self.surface = np.repeat(np.arange(len(surfaces)), counts)
        self.linear = np.concatenate([each.linear for each in surfaces])
        translation = np.concatenate([each.translation for each in surfaces])
        boxes = np.array([each.outline.box for each in surfaces])[self.surface]
        self.half = (boxes[:, 1] - boxes[:, 0]) / 2  # in the mesh's own coordinates
        centre = translation + np.einsum("nij,nj->ni", self.linear, boxes.mean(axis=1))
        self.origin = np.median(centre, axis=0)
        self.centre, self.translation = centre - self.origin, translation - self.origin
        x, y, z = (np.linalg.norm(self.linear, axis=1) * self.half).T
        self.size = 2 * np.sqrt(x * y + y * z + z * x)  # the root of about its area

        triangles = np.array([len(each.mesh.triangles) for each in surfaces])[self.surface]
        largest = np.argsort(-self.size, kind="stable")[:MOST_TAILORED]
        affordable = np.cumsum(triangles[largest]) <= _MOST_TAILORED_TRIANGLES
        affordable |= triangles[largest] <= _MOST_TAILORED_TRIANGLES // MOST_TAILORED
        affordable[0] = True
        self.tailored = np.sort(largest[affordable])
        # Those whose triangles are traced, and for each item the one that stands for it.
        self.leader = np.arange(len(self.size))
        self._merge(np.setdiff1d(self.leader, self.tailored))
        self.traced = np.unique(self.leader)

    def _merge(self, crowd: Array) -> None:
        """One of each few neighbours grows to the area of them all, as far as it has room."""
        if len(crowd) <= MOST_IN_CROWD:
            return
        centres, sizes = self.centre[crowd], self.size[crowd]
        kinds = np.array([2 * each.kind + each.solid for each in self.surfaces])
        width = float(np.ptp(centres, axis=0).max()) / MOST_IN_CROWD or 1.0
        while True:
            group = labels_of(*cells_of(centres, width), kinds[self.surface[crowd]])
            if (count := group.max() + 1) <= MOST_IN_CROWD:
                break
            width *= max((count / MOST_IN_CROWD) ** (1 / 3), 1.1)
        middles = sum_by(group, centres, count) / np.bincount(group)[:, None]
        leaders = crowd[least_by(group, length(centres - middles[group]))]
        self.leader[crowd] = leaders[group]
        wanted = np.minimum(np.sqrt(np.bincount(group, sizes**2)), 1.5 * width)
        growth = np.maximum(wanted / np.maximum(self.size[leaders], 1e-9 * width), 1.0)
        self.linear[leaders] *= growth[:, None, None]
        self.size[leaders] *= growth
        offsets = self.translation[leaders] - self.centre[leaders]
        self.translation[leaders] = self.centre[leaders] + offsets * growth[:, None]


@dataclass(frozen=True, eq=False)
class StandIn:
    """Triangles in the world, counter-clockwise from their front."""

    corners: Array  # (triangles, 3, 3)
    points: Array  # (triangles, 3, 11): the same corners on their mesh
    item: Array
    errors: dict[int, Array]  # by surface: see Simplified


def stand_in_for(items: Items) -> StandIn:
    corners, points, owners = [np.empty((0, 3, 3))], [np.empty((0, 3, 11))], [np.empty(0, np.intp)]
    errors: dict[int, Array] = {}
    shares = _shares(items)
    for number in np.unique(items.surface[items.traced]).tolist():
        surface = items.surfaces[number]
        if not surface.solid:
            continue
        rows, mesh = items.traced[items.surface[items.traced] == number], surface.outline
        known = _simplified.setdefault(mesh, {})
        most = int(shares[number])
        if most not in known:
            known[most] = simplify(mesh, most)
        simple = known[most]
        if mesh is surface.mesh:
            errors[number] = simple.error
        placed = np.einsum("nij,tcj->ntci", items.linear[rows], mesh.positions[simple.triangles])
        placed += items.translation[rows, None, None]
        own = np.repeat(_points(mesh, simple.sources)[None], len(rows), axis=0)
        mirrored = np.linalg.det(items.linear[rows]) < 0
        placed[mirrored], own[mirrored] = placed[mirrored, :, ::-1], own[mirrored, :, ::-1]
        corners.append(placed.reshape(-1, 3, 3))
        points.append(own.reshape(-1, 3, 11))
        owners.append(np.repeat(rows, len(simple.triangles)))
    every = np.concatenate(corners)
    has_area = unit(vector_areas(every)).any(axis=1)
    return StandIn(
        every[has_area], np.concatenate(points)[has_area], np.concatenate(owners)[has_area], errors
    )


def _shares(items: Items) -> Array:
    """The triangles for each item of each surface. What the simple ones leave, the others get."""
    count, surface = len(items.surfaces), items.surface[items.traced]
    copies = np.bincount(surface, minlength=count)
    sizes = np.bincount(surface, items.size[items.traced], count) / np.maximum(copies, 1)
    needs = np.array([len(each.outline.triangles) * each.solid for each in items.surfaces])
    shares = np.full(count, _LEAST_TRIANGLES)
    if sizes.any():
        for per_size in TRIANGLES / (copies @ sizes) * 2.0 ** np.arange(-1, 40, 0.25):
            more = np.minimum(np.minimum(per_size * sizes, TRIANGLES), needs)
            if copies @ more > TRIANGLES:
                break
            shares = np.maximum(more, _LEAST_TRIANGLES).astype(np.intp)
    # In steps, so that a small change to the scene finds its meshes already simplified.
    stepped = (2 ** (np.floor(2 * np.log2(shares)) / 2)).astype(np.intp)
    return np.where(shares >= needs, shares, stepped)


def _points(mesh: Mesh, triangles: Array) -> Array:
    points = np.zeros((*triangles.shape, 11))
    points[..., POSITION], points[..., COLOR] = mesh.positions[triangles], 1.0
    if mesh.uvs is not None:
        points[..., UVS] = mesh.uvs[triangles]
    if mesh.uvs2 is not None:
        points[..., UVS2] = mesh.uvs2[triangles]
    if mesh.colors is not None:
        points[..., COLOR][..., : mesh.colors.shape[1]] = mesh.colors[triangles]
    return points
