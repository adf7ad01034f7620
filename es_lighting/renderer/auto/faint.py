"""Faint lights, as one sum for each object. It is what addFaint() in listed.glsl reads."""

import numpy as np

from es_lighting.meshes.arrays import Array
from es_lighting.renderer.world.lights import COLORS, LightSet, arriving


class FaintSums:
    def __init__(self, centres: Array, colors: Array, lights: int) -> None:
        """`colors` are each material's ambient and diffuse."""
        self._centres, self._colors = centres, colors
        self._harmonics = np.zeros((len(centres), 4, lights), np.float32)

    def follow(self, lights: LightSet, moved: list[int]) -> None:
        """max(N·L, 0) is nearest to N·L / 2 + 1 / 4."""
        for at in moved:
            way, strength, _ = arriving(lights, at, self._centres)
            self._harmonics[:, :3, at] = 0.5 * way * strength[:, None]
            self._harmonics[:, 3, at] = 0.25 * strength

    def of(self, lights: LightSet, is_faint: Array) -> Array:
        """(items, 15): red, green and blue, then ambient."""
        chosen = self._harmonics * is_faint[:, None]
        ambient, diffuse, _ = lights.vectors[:, COLORS].swapaxes(0, 1).astype(np.float32)
        # Not by BLAS, whose threads would then spin beside a software driver's.
        matte = np.einsum("nhl,cl->nch", chosen, diffuse.T.copy()) * self._colors[:, 1, :, None]
        flat = 4 * np.einsum("nl,cl->nc", chosen[:, 3], ambient.T.copy()) * self._colors[:, 0]
        return np.hstack([matte.reshape(-1, 12), flat])
