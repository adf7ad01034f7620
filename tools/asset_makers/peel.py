"""The dimples of orange peel, as a normal map for a sphere."""

from pathlib import Path

from numpy.random import default_rng

from asset_makers.painting import grid, noise, normals_of, save, smoothstep


def make(folder: Path) -> None:
    bumps = noise(default_rng(6), grid(512, 256)[0], 90, 45, smooth=6)
    save(
        normals_of(0.12 * bumps - 0.3 * smoothstep(0.6, 2, -bumps)),
        folder / "peel-normal.png",
        palette=True,
    )
