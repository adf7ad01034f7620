"""A caged candle lantern. It stands on y = 0, and a light at y = 1.2 sits just over the flame."""

from pathlib import Path

import numpy as np

from asset_makers.modelling import curve, lathe, rotated_about_y, save_obj, torus, tube
from asset_makers.painting import grid, ramp, save

_BARS = 10
_MATERIALS = {
    "bronze": "Kd 0.36 0.15 0.035; Ks 1.5 0.8 0.3; Ns 14",
    "wax": "Kd 0.2 0.18 0.1; Ks 0 0 0; Ke 0.95 0.8 0.5; map_Ke lantern-glow.png",
    "flame": "Kd 0 0 0; Ks 0 0 0; Ke 2.4 2 1.3; map_Ke lantern-glow.png",
}
# (radius, height)
_BASE = [(0.52, 0), (0.5, 0.07), (0.4, 0.14), (0.42, 0.22), (0.3, 0.24), (0, 0.24)]
_ROOF = [(0.47, 1.8), (0.38, 1.93), (0.18, 2.05), (0.1, 2.15), (0.11, 2.21), (0, 2.26)]
_CANDLE = [(0.15, 0.24), (0.15, 0.4), (0.15, 0.6), (0.15, 0.76), (0.135, 0.8), (0, 0.78)]
_FLAME = [(0, 0.81), (0.05, 0.87), (0.052, 0.95), (0.025, 1.05), (0, 1.14)]
# (x, y, radius)
_BAR = [
    (0.38, 0.2, 0.017),
    (0.54, 0.55, 0.017),
    (0.58, 1.0, 0.017),
    (0.53, 1.45, 0.017),
    (0.42, 1.82, 0.017),
]


def make(folder: Path) -> None:
    bar = tube(curve(_BAR, 3), 6)
    angle = np.linspace(-0.5 * np.pi, 1.5 * np.pi, 21)
    ring = np.column_stack([0.2 * np.cos(angle), 2.41 + 0.2 * np.sin(angle), np.full(21, 0.022)])
    parts = {
        "bronze": [
            lathe([(0, 0), _BASE[0]], 24),
            lathe(curve(_BASE, 2), 24),
            lathe([(0, 1.85), _ROOF[0]], 24),
            lathe(curve(_ROOF, 2), 24),
            torus(0.46, 1.8, 0.03, 24),
            torus(0.54, 0.55, 0.018, 40),
            tube(ring, 6),
            *(rotated_about_y(bar, 360 * index / _BARS) for index in range(_BARS)),
        ],
        "wax": [lathe(_CANDLE, 14)],
        "flame": [lathe(curve(_FLAME, 2), 8)],
    }
    save_obj(folder / "lantern.obj", parts, _MATERIALS)
    glow = {0.0: "#ffc070", 0.25: "#fff0d0", 0.5: "#ffb860", 0.8: "#a85420", 1.0: "#70340f"}
    save(ramp(grid(4, 64)[1], glow), folder / "lantern-glow.png")
