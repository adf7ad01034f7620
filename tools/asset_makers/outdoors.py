"""Equirectangular pictures: a sunset over a tiled court, and an imaginary planet."""

from pathlib import Path

import numpy as np
from numpy.random import Generator, default_rng

from asset_makers.painting import (
    Array,
    directions,
    halved,
    mix,
    noise,
    ramp,
    rgb,
    save,
    smoothstep,
    sphere_grid,
)

_SUN = (-2.25, 0.2)  # longitude and latitude in radians: behind the usual camera, to its left


def _solid_noise(random: Generator, points: Array, frequency: float, octaves: int) -> Array:
    """Waves through space, so that a sphere cut from them has no seam and no pinched pole."""
    total = np.zeros(points.shape[:-1])
    for octave in range(octaves):
        waves = random.normal(size=(3, 14)) * frequency * 2**octave
        phases = (points @ waves + random.uniform(0, 2 * np.pi, 14)).astype(np.float32)
        total += np.sin(phases).sum(axis=-1) * 0.56**octave
    return total / total.std()


def make_sunset(folder: Path) -> None:
    random = default_rng(4)
    longitude, latitude = sphere_grid(2048)  # twice the size, to be averaged down
    direction = directions(longitude, latitude)
    from_sun = np.arccos(np.clip(direction @ directions(*np.array(_SUN)), -1, 1))
    sunward = {0: "#ffb257", 0.2: "#ffc98a", 0.5: "#a9b4d4", 1.0: "#4677c2", 1.57: "#2b55a3"}
    away = {0: "#f0a58c", 0.16: "#c5a3bd", 0.5: "#6b8fcf", 1.0: "#3a68b6", 1.57: "#2b55a3"}
    sky = mix(ramp(latitude, away), ramp(latitude, sunward), smoothstep(2.2, 0.3, from_sun))

    overhead = direction * (1, 0, 1) / (np.abs(direction[..., 1:2]) + 0.22)
    cloud = _solid_noise(random, overhead * (1, 1, 1.8), 1.2, 6)
    lining = mix(
        ramp(cloud, {0.4: "#f3c9c0", 2.2: "#ffe9d2"}), "#fff0cf", smoothstep(1, 0, from_sun)
    )
    sky = mix(sky, lining, 0.85 * smoothstep(0.4, 1.9, cloud) * smoothstep(0.08, 0.3, latitude))
    sky += (
        rgb("#ffd9a0")
        * (0.6 * np.exp(-from_sun / 0.16) + smoothstep(0.06, 0.045, from_sun))[..., None]
    )

    for height, peaks, color in ((0.1, 7, "#7d6791"), (0.045, 11, "#40395e")):
        ridge = height * (1 + 0.35 * noise(random, longitude[:1], peaks, smooth=1.6))
        sky = mix(sky, color, smoothstep(0.002, -0.002, latitude - ridge))

    on_ground = direction[..., ::2] / np.maximum(-direction[..., 1:2], 1e-3)
    tiles = ramp(np.floor(on_ground * 1.6).sum(axis=-1) % 2, {0: "#2c2733", 1: "#b39a86"})
    ground = mix(tiles, "#54465a", smoothstep(-0.3, -0.03, latitude))
    whole = mix(sky, ground, smoothstep(0.002, -0.002, latitude))
    save(halved(whole), folder / "sunset.png")


def make_globe(folder: Path) -> None:
    random = default_rng(12)
    longitude, latitude = sphere_grid(1024)
    direction = directions(longitude, latitude)
    height = _solid_noise(random, direction, 2.0, 6) + 0.1
    land = smoothstep(-0.02, 0.02, height)
    sea = ramp(height, {-1.2: "#0a2347", -0.25: "#0f3f6b", 0: "#1f7f92"})
    soil = ramp(
        height, {0: "#dcc990", 0.15: "#7fa050", 0.7: "#4d7a3c", 1.3: "#a08a58", 2.3: "#eee6d8"}
    )
    save(mix(sea, soil, land), folder / "globe.png", palette=True)
    save(1 - land, folder / "globe-seas.png")
