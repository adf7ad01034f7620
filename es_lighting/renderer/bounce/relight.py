"""From the lights and colours to G at every probe. Nothing here depends on what sees what anew."""

from collections.abc import Sequence

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.bounce.colors import Colors
from es_lighting.renderer.bounce.geometry.vectors import dot, length, spans, sum_by
from es_lighting.renderer.bounce.transfer.rays import as_columns
from es_lighting.renderer.bounce.transfer.solve import Transfer
from es_lighting.renderer.world.lights import COLORS, DIRECTION, POSITION, LightSet, arriving

_CLOSE = 16  # a light whose squared distance is under this many of an element's areas
_BRIGHTEST = 60_000.0  # fits a 16-bit float
_PRODUCT = 2**16  # numbers in one matrix product, few enough for BLAS to start no threads


class Relighting:
    def __init__(self, transfer: Transfer) -> None:
        self._transfer = transfer
        self._points = as_columns(transfer.elements.centres)
        self._matte, self._glow = np.zeros((2, len(transfer.elements.areas), 3))
        self._painted: list[Colors | None] = []
        self._by_pose: dict[bytes, tuple[Array, Array]] = {}
        self._surfaces = np.argsort(transfer.elements.surface, kind="stable")

    def paint(self, colors: Sequence[Colors]) -> None:
        """One for each surface."""
        elements, before = self._transfer.elements, self._painted or [None] * len(colors)
        ends = np.cumsum(np.bincount(elements.surface, minlength=len(colors)))
        for now, then, rows in zip(colors, before, np.split(self._surfaces, ends), strict=False):
            if now is not then and len(rows):
                self._matte[rows], self._glow[rows] = now.over(elements.points[rows])
        self._painted = list(colors)
        self._patch_matte, self._patch_glow = map(self._by_patch, (self._matte, self._glow))
        self._by_pose = {pose: (d, self._sent(d)) for pose, (d, _) in self._by_pose.items()}

    def gathered(self, lights: LightSet, origin: Array, bounces: int) -> Array:
        """(probes, 3)."""
        first, known, self._by_pose = self._patch_glow.copy(), self._by_pose, {}
        for at, light in enumerate(lights.lights):
            vectors = lights.vectors[at]
            pose = (
                vectors[: COLORS.start].tobytes() + f"{light.type}{light.shadows}{origin}".encode()
            )
            if pose not in known:
                direct = self._direct(lights, at, self._transfer.origin - origin)
                known[pose] = direct, self._sent(direct)
            self._by_pose[pose] = known[pose]
            first += known[pose][1] * vectors[COLORS][1]
        leaving = first
        for _ in range(bounces - 1):
            seen = _carried(leaving, self._transfer.between_patches)
            leaving = first + self._patch_matte * seen
        return np.minimum(_carried(leaving, self._transfer.to_probes), _BRIGHTEST)

    def _direct(self, lights: LightSet, at: int, origin: Array) -> Array:
        """D at each element, for a white light."""
        elements, light = self._transfer.elements, lights.lights[at]
        way, strength, distance = arriving(lights, at, elements.centres + origin)
        facing = np.maximum(dot(way, elements.normals), 0)
        position = lights.vectors[at, POSITION] - origin
        # Taken at its middle, an element beside the light would flare as the light passed by.
        if len(close := np.flatnonzero(distance**2 < _CLOSE * elements.areas)):
            filled = _solid_angles(elements.corners[close] - position)
            facing[close] = filled * distance[close] ** 2 / elements.areas[close]
        direct: Array = strength * facing
        if light.shadows and len(lit := np.flatnonzero(direct)):
            obstacles, points = self._transfer.obstacles, self._points.take(lit, 1)
            if light.type == "directional":
                direct[lit] *= ~obstacles.hidden_along(-lights.vectors[at, DIRECTION], points)
            else:
                direct[lit] *= ~obstacles.hidden_from_point(position, points)
        return direct

    def _sent(self, direct: Array) -> Array:
        return self._by_patch(self._matte * direct[:, None])

    def _by_patch(self, values: Array) -> Array:
        patches = self._transfer.patches
        return sum_by(patches.of_element, values * patches.shares[:, None], len(patches.radii))


def _carried(leaving: Array, factors: Array) -> Array:
    """A piece at a time: BLAS's threads would go on spinning beside a software driver's."""
    rows = np.minimum(leaving, 1e30).T.astype(np.float32, order="C")
    seen = np.zeros((3, factors.shape[1]), np.float32)
    for span in spans(len(factors), _PRODUCT // factors.shape[1]):
        seen += rows[:, span] @ factors[span]
    return seen.T


def _solid_angles(corners: Array) -> Array:
    """That each triangle's front fills, seen from the origin."""
    a, b, c = corners.swapaxes(0, 1)
    la, lb, lc = length(corners).T
    across = la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb
    angles: Array = 2 * np.arctan2(np.maximum(-dot(a, np.cross(b, c)), 0), across)
    return np.where(dot(a, np.cross(b, c)) < 0, angles, 0)
