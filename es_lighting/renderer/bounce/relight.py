"""Computes the indirect irradiance at every probe, reusing form factors that are already known."""

from collections.abc import Sequence

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.bounce.colors import MaterialSampler
from es_lighting.renderer.bounce.geometry.vectors import chunks, dot, length, sum_by
from es_lighting.renderer.bounce.transfer.rays import as_columns
from es_lighting.renderer.bounce.transfer.solve import Transfer
from es_lighting.renderer.world.lights import COLORS, DIRECTION, POSITION, LightSet, incident_light

_CLOSE = 16  # a light whose squared distance is under this many of an element's areas
_MAX_IRRADIANCE = 60_000.0  # fits a 16-bit float
_MAX_PRODUCT_SIZE = 2**16  # numbers in one matrix product, few enough for BLAS to start no threads


class Relighting:
    def __init__(self, transfer: Transfer) -> None:
        self._transfer = transfer
        self._points = as_columns(transfer.elements.centres)
        self._albedo, self._emission = np.zeros((2, len(transfer.elements.areas), 3))
        self._materials: list[MaterialSampler | None] = []
        self._by_pose: dict[bytes, tuple[Array, Array]] = {}
        self._surfaces = np.argsort(transfer.elements.surface, kind="stable")

    def set_materials(self, materials: Sequence[MaterialSampler]) -> None:
        """Samples each element's albedo and emission. There is one material for each surface."""
        elements, before = self._transfer.elements, self._materials or [None] * len(materials)
        ends = np.cumsum(np.bincount(elements.surface, minlength=len(materials)))
        for material, previous, rows in zip(
            materials, before, np.split(self._surfaces, ends), strict=False
        ):
            if material is not previous and len(rows):
                self._albedo[rows], self._emission[rows] = material.albedo_and_emission(
                    elements.points[rows]
                )
        self._materials = list(materials)
        self._patch_albedo, self._patch_emission = map(
            self._by_patch, (self._albedo, self._emission)
        )
        self._by_pose = {pose: (d, self._reflected(d)) for pose, (d, _) in self._by_pose.items()}

    def indirect_irradiance(self, lights: LightSet, origin: Array, bounces: int) -> Array:
        """Returns RGB for each probe. A light is traced again only if it has moved."""
        first_bounce, cached, self._by_pose = self._patch_emission.copy(), self._by_pose, {}
        for at, light in enumerate(lights.lights):
            vectors = lights.vectors[at]
            pose = (
                vectors[: COLORS.start].tobytes() + f"{light.type}{light.shadows}{origin}".encode()
            )
            if pose not in cached:
                direct = self._direct_irradiance(lights, at, self._transfer.origin - origin)
                cached[pose] = direct, self._reflected(direct)
            self._by_pose[pose] = cached[pose]
            first_bounce += cached[pose][1] * vectors[COLORS][1]
        radiosity = first_bounce
        for _ in range(bounces - 1):
            irradiance = _gather(radiosity, self._transfer.between_patches)
            radiosity = first_bounce + self._patch_albedo * irradiance
        return np.minimum(_gather(radiosity, self._transfer.to_probes), _MAX_IRRADIANCE)

    def _direct_irradiance(self, lights: LightSet, at: int, origin: Array) -> Array:
        """Returns the irradiance that a white light gives each element."""
        elements, light = self._transfer.elements, lights.lights[at]
        direction, attenuation, distance = incident_light(lights, at, elements.centres + origin)
        n_dot_l = np.maximum(dot(direction, elements.normals), 0)
        position = lights.vectors[at, POSITION] - origin
        # Taken at its middle, an element beside the light would flare as the light passed by.
        if len(close := np.flatnonzero(distance**2 < _CLOSE * elements.areas)):
            solid_angles = _solid_angles(elements.corners[close] - position)
            n_dot_l[close] = solid_angles * distance[close] ** 2 / elements.areas[close]
        direct: Array = attenuation * n_dot_l
        if light.shadows and len(lit := np.flatnonzero(direct)):
            occluders, points = self._transfer.occluders, self._points.take(lit, 1)
            if light.type == "directional":
                direct[lit] *= ~occluders.occluded_along(-lights.vectors[at, DIRECTION], points)
            else:
                direct[lit] *= ~occluders.occluded_from_point(position, points)
        return direct

    def _reflected(self, direct: Array) -> Array:
        """Returns the radiosity of each patch under this direct irradiance."""
        return self._by_patch(self._albedo * direct[:, None])

    def _by_patch(self, values: Array) -> Array:
        patches = self._transfer.patches
        return sum_by(patches.of_element, values * patches.shares[:, None], len(patches.radii))


def _gather(radiosity: Array, factors: Array) -> Array:
    """Multiplies radiosity by form factors. It works in chunks, because a large product starts BLAS
    threads that go on spinning beside a software driver's.
    """
    rows = np.minimum(radiosity, 1e30).T.astype(np.float32, order="C")
    irradiance = np.zeros((3, factors.shape[1]), np.float32)
    for chunk in chunks(len(factors), _MAX_PRODUCT_SIZE // factors.shape[1]):
        irradiance += rows[:, chunk] @ factors[chunk]
    return irradiance.T


def _solid_angles(corners: Array) -> Array:
    """Returns the solid angle of each triangle's front face, seen from the origin."""
    a, b, c = corners.swapaxes(0, 1)
    la, lb, lc = length(corners).T
    denominator = la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb
    angles: Array = 2 * np.arctan2(np.maximum(-dot(a, np.cross(b, c)), 0), denominator)
    return np.where(dot(a, np.cross(b, c)) < 0, angles, 0)
