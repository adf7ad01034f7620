"""Sums each object's dim lights into first-order spherical harmonics (SH) for the shader."""

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.world.lights import COLORS, LightSet, incident_light


class SHLights:
    def __init__(self, centres: Array, colors: Array, lights: int) -> None:
        """`colors` are each material's ambient and diffuse."""
        self._centres, self._colors = centres, colors
        self._harmonics = np.zeros((len(centres), 4, lights), np.float32)

    def update(self, lights: LightSet, moved: list[int]) -> None:
        """Projects the moved lights. To first order, max(N·L, 0) is N·L / 2 + 1 / 4."""
        for at in moved:
            direction, attenuation, _ = incident_light(lights, at, self._centres)
            self._harmonics[:, :3, at] = 0.5 * direction * attenuation[:, None]
            self._harmonics[:, 3, at] = 0.25 * attenuation

    def coefficients(self, lights: LightSet, is_sh: Array) -> Array:
        """Returns (items, 15): four coefficients each for red, green and blue, then ambient RGB."""
        chosen = self._harmonics * is_sh[:, None]
        ambient, diffuse, _ = lights.vectors[:, COLORS].swapaxes(0, 1).astype(np.float32)
        # Not by BLAS, whose threads would then spin beside a software driver's.
        diffuse_sh = (
            np.einsum("nhl,cl->nch", chosen, diffuse.T.copy()) * self._colors[:, 1, :, None]
        )
        ambient_sum = (
            4 * np.einsum("nl,cl->nc", chosen[:, 3], ambient.T.copy()) * self._colors[:, 0]
        )
        return np.hstack([diffuse_sh.reshape(-1, 12), ambient_sum])
