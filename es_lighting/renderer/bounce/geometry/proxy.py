"""Builds the proxy mesh that rays are traced against. Its size is bounded for any scene."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.meshes.mesh import Mesh
from es_lighting.renderer.bounce.geometry.simplify import Simplified, simplify
from es_lighting.renderer.bounce.geometry.vectors import (
    argmin_by,
    cells_of,
    labels_of,
    length,
    normalize,
    sum_by,
    vector_areas,
)

TRIANGLE_BUDGET = 5000  # shared out by size, beyond the least that each item gets
_MIN_TRIANGLES = 16
# The largest items are tessellated. Each of the rest gets an ambient cube of six probes.
MAX_TESSELLATED, _MAX_TESSELLATED_TRIANGLES = 200, 2_500_000
MAX_AMBIENT_CUBES = 1000  # past this, neighbours are merged
# The columns of a point: the vertex attributes on which its colour depends.
POSITION, UVS, UVS2, COLOR = slice(0, 3), slice(3, 5), slice(5, 7), slice(7, 11)

_simplified: WeakKeyDictionary[Mesh, dict[int, Simplified]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Surface:
    """Copies of one mesh in one material. Each copy is an item."""

    mesh: Mesh
    coarse_mesh: Mesh  # the same surface, in fewer triangles where that is known
    linear: Array  # (items, 3, 3)
    translation: Array  # (items, 3)
    two_sided: bool
    opaque: bool  # whether it blocks and reflects light
    kind: int  # surfaces of different kinds never share a patch
    # For an alpha-masked surface, says which points pass. Points have the columns above.
    alpha_test: Callable[[Array], Array] | None = None


class Items:
    """Has a row for each instance of each surface. Positions are relative to `origin`."""

    def __init__(self, surfaces: Sequence[Surface]) -> None:
        self.surfaces = surfaces
        counts = [len(each.linear) for each in surfaces]
        self.surface = np.repeat(np.arange(len(surfaces)), counts)
        linear = np.concatenate([each.linear for each in surfaces])
        self.linear = _snapped(linear, np.linalg.norm(linear, axis=1, keepdims=True))
        translation = np.concatenate([each.translation for each in surfaces])
        boxes = np.array([each.coarse_mesh.box for each in surfaces])[self.surface]
        self.half = (boxes[:, 1] - boxes[:, 0]) / 2  # in the mesh's own coordinates
        x, y, z = (np.linalg.norm(self.linear, axis=1) * self.half).T
        self.size = 2 * np.sqrt(x * y + y * z + z * x)  # the root of about its area
        to_centre = np.einsum("nij,nj->ni", self.linear, boxes.mean(axis=1))
        self.origin = np.median(translation + to_centre, axis=0)
        self.translation = _snapped(translation - self.origin, self.size[:, None])
        self.centre = self.translation + to_centre

        triangles = np.array([len(each.mesh.triangles) for each in surfaces])[self.surface]
        largest = np.argsort(-self.size, kind="stable")[:MAX_TESSELLATED]
        affordable = np.cumsum(triangles[largest]) <= _MAX_TESSELLATED_TRIANGLES
        affordable |= triangles[largest] <= _MAX_TESSELLATED_TRIANGLES // MAX_TESSELLATED
        affordable[0] = True
        self.tessellated = np.sort(largest[affordable])
        # Those whose triangles are traced, and for each item the one that stands for it.
        self.representative = np.arange(len(self.size))
        self._merge(np.setdiff1d(self.representative, self.tessellated))
        self.traced = np.unique(self.representative)

    def _merge(self, cube_items: Array) -> None:
        """Clusters neighbours, and scales one of each cluster up towards the area of them all."""
        if len(cube_items) <= MAX_AMBIENT_CUBES:
            return
        centres, sizes = self.centre[cube_items], self.size[cube_items]
        kinds = np.array([2 * each.kind + each.opaque for each in self.surfaces])
        width = float(np.ptp(centres, axis=0).max()) / MAX_AMBIENT_CUBES or 1.0
        while True:
            group = labels_of(*cells_of(centres, width), kinds[self.surface[cube_items]])
            if (count := group.max() + 1) <= MAX_AMBIENT_CUBES:
                break
            width *= max((count / MAX_AMBIENT_CUBES) ** (1 / 3), 1.1)
        middles = sum_by(group, centres, count) / np.bincount(group)[:, None]
        representatives = cube_items[argmin_by(group, length(centres - middles[group]))]
        self.representative[cube_items] = representatives[group]
        wanted = np.minimum(np.sqrt(np.bincount(group, sizes**2)), 1.5 * width)
        growth = np.maximum(wanted / np.maximum(self.size[representatives], 1e-9 * width), 1.0)
        self.linear[representatives] *= growth[:, None, None]
        self.size[representatives] *= growth
        offsets = self.translation[representatives] - self.centre[representatives]
        self.translation[representatives] = self.centre[representatives] + offsets * growth[:, None]


@dataclass(frozen=True, eq=False)
class ProxyMesh:
    """Triangles in the world, counter-clockwise from their front."""

    corners: Array  # (triangles, 3, 3)
    points: Array  # (triangles, 3, 11): the same corners on their mesh
    item: Array
    errors: dict[int, Array]  # by surface: see Simplified


def build_proxy_mesh(items: Items) -> ProxyMesh:
    corners, points, owners = [np.empty((0, 3, 3))], [np.empty((0, 3, 11))], [np.empty(0, np.intp)]
    errors: dict[int, Array] = {}
    budgets = _triangle_budgets(items)
    for number in np.unique(items.surface[items.traced]).tolist():
        surface = items.surfaces[number]
        if not surface.opaque:
            continue
        rows, mesh = items.traced[items.surface[items.traced] == number], surface.coarse_mesh
        cached = _simplified.setdefault(mesh, {})
        limit = int(budgets[number])
        if limit not in cached:
            cached[limit] = simplify(mesh, limit)
        simple = cached[limit]
        if mesh is surface.mesh:
            errors[number] = simple.error
        placed = np.einsum("nij,tcj->ntci", items.linear[rows], mesh.positions[simple.triangles])
        placed += items.translation[rows, None, None]
        own = np.repeat(_vertex_attributes(mesh, simple.sources)[None], len(rows), axis=0)
        mirrored = np.linalg.det(items.linear[rows]) < 0
        placed[mirrored], own[mirrored] = placed[mirrored, :, ::-1], own[mirrored, :, ::-1]
        corners.append(placed.reshape(-1, 3, 3))
        points.append(own.reshape(-1, 3, 11))
        owners.append(np.repeat(rows, len(simple.triangles)))
    all_corners = np.concatenate(corners)
    has_area = normalize(vector_areas(all_corners)).any(axis=1)
    return ProxyMesh(
        all_corners[has_area],
        np.concatenate(points)[has_area],
        np.concatenate(owners)[has_area],
        errors,
    )


def _snapped(values: Array, sizes: Array) -> Array:
    """Drops rounding errors, which would settle the many ties between equal edges and distances."""
    steps = np.ldexp(1.0, np.frexp(1.3 * sizes)[1] - 32)  # 1.3, for sizes are often powers of two
    snapped: Array = np.round(values / steps) * steps + 0.0  # the sum turns -0 into 0
    return snapped


def _triangle_budgets(items: Items) -> Array:
    """Returns each surface's triangles per item. Simple meshes leave more for the others."""
    count, surface = len(items.surfaces), items.surface[items.traced]
    copies = np.bincount(surface, minlength=count)
    sizes = np.bincount(surface, items.size[items.traced], count) / np.maximum(copies, 1)
    needs = np.array([len(each.coarse_mesh.triangles) * each.opaque for each in items.surfaces])
    budgets = np.full(count, _MIN_TRIANGLES)
    if sizes.any():
        for per_size in TRIANGLE_BUDGET / (copies @ sizes) * 2.0 ** np.arange(-1, 40, 0.25):
            more = np.minimum(np.minimum(per_size * sizes, TRIANGLE_BUDGET), needs)
            if copies @ more > TRIANGLE_BUDGET:
                break
            budgets = np.maximum(more, _MIN_TRIANGLES).astype(np.intp)
    # In steps, so that a small change to the scene finds its meshes already simplified.
    stepped = (2 ** (np.floor(2 * np.log2(budgets)) / 2)).astype(np.intp)
    return np.where(budgets >= needs, budgets, stepped)


def _vertex_attributes(mesh: Mesh, triangles: Array) -> Array:
    points = np.zeros((*triangles.shape, 11))
    points[..., POSITION], points[..., COLOR] = mesh.positions[triangles], 1.0
    if mesh.uvs is not None:
        points[..., UVS] = mesh.uvs[triangles]
    if mesh.uvs2 is not None:
        points[..., UVS2] = mesh.uvs2[triangles]
    if mesh.colors is not None:
        points[..., COLOR][..., : mesh.colors.shape[1]] = mesh.colors[triangles]
    return points
