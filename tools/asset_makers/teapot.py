"""A porcelain teapot with a cobalt pattern and gilt trim. It stands on y = 0, spout towards +X."""

from pathlib import Path

import numpy as np

from asset_makers.modelling import curve, lathe, save_obj, torus, tube
from asset_makers.painting import Array, grid, mix, rgb, save, smoothstep

_IVORY, _COBALT, _PALE_BLUE, _GILT = "#f3eee2", "#1b3a8f", "#7f9fd6", "#d9a63f"
_MATERIALS = {
    "porcelain": "Kd 1 1 1; Ks 0.8 0.8 0.8; Ns 90; map_Kd teapot-pattern.png",
    "cobalt": "Kd 1 1 1; Ks 0.8 0.8 0.8; Ns 90; map_Kd teapot-cobalt.png",
    "gilt": "Kd 1 1 1; Ks 1 0.78 0.35; Ns 24; map_Kd teapot-gilt.png",
}
# (radius, height)
_BODY = [(0.5, 0.08), (0.8, 0.24), (0.98, 0.52), (1, 0.82), (0.87, 1.1), (0.66, 1.29), (0.46, 1.38)]
_FOOT = [(0.56, 0), (0.55, 0.04), (0.5, 0.1)]
_LID = [(0.45, 1.41), (0.39, 1.5), (0.23, 1.58), (0, 1.61)]
_KNOB = [(0.1, 1.59), (0.045, 1.66), (0.11, 1.74), (0.1, 1.82), (0, 1.88)]
# (x, y, radius)
_SPOUT = [
    (0.76, 0.5, 0.27),
    (1.13, 0.6, 0.2),
    (1.33, 0.87, 0.135),
    (1.44, 1.17, 0.095),
    (1.64, 1.38, 0.075),
]
_HANDLE = [
    (-0.78, 1.08, 0.09),
    (-1.1, 1.3, 0.07),
    (-1.45, 1.28, 0.07),
    (-1.61, 0.98, 0.07),
    (-1.45, 0.64, 0.062),
    (-1.13, 0.45, 0.058),
    (-0.84, 0.38, 0.08),
]


def make(folder: Path) -> None:
    spout = curve(_SPOUT, 5)
    tip, ahead = spout[-1], (spout[-1] - spout[-2]) * (1, 1, 0)
    # Out, over the edge and back down the bore, each ring facing the way the spout does.
    rings = [(-0.6, 0.082), (0, 0.09), (0.3, 0.075), (0.1, 0.055), (-1.5, 0.0)]
    lip = lathe([(radius, along * np.linalg.norm(ahead)) for along, radius in rings], 16)
    x, y, _ = ahead / np.linalg.norm(ahead)
    tilt = np.array([[y, -x, 0], [x, y, 0], [0, 0, 1]])
    lip.points, lip.normals = lip.points @ tilt + tip * (1, 1, 0), lip.normals @ tilt
    parts = {
        "porcelain": [lathe(curve(_BODY, 3), 40)],
        "cobalt": [lathe(curve(_LID, 3), 32), tube(spout, 16), tube(curve(_HANDLE, 4), 10)],
        "gilt": [
            lathe([(0, 0), _FOOT[0]], 32),
            lathe(_FOOT, 32),
            torus(0.46, 1.395, 0.035, 32),
            lathe(curve(_KNOB, 3), 16),
            lip,
        ],
    }
    save_obj(folder / "teapot.obj", parts, _MATERIALS)
    save(_pattern(), folder / "teapot-pattern.png", palette=True)
    # As pictures, plain colours match the pattern's in either color_space; as Kd, in only one.
    for name, color in (("cobalt", _COBALT), ("gilt", _GILT)):
        save(np.tile(rgb(color), (4, 4, 1)), folder / f"teapot-{name}.png")


def _pattern() -> Array:
    """Flowers on a winding stem, between scalloped borders. The picture wraps round the body."""
    u, down = grid(1536, 512)
    x, y = (u * 6 + 0.5) % 1 - 0.5, (0.52 - down) * 1.75  # in repeats, square on the belly

    def inside(distance: Array) -> Array:
        return smoothstep(0.004, -0.004, distance)

    color = np.broadcast_to(rgb(_IVORY), (*u.shape, 3))
    color = mix(color, _COBALT, inside(np.abs(y - 0.17 * np.sin(2 * np.pi * x)) - 0.008))
    for side in (1, -1):
        for at_x, at_y, angle in ((0.27, 0.17, 0.6), (0.33, 0.15, -1.7), (0.43, 0.07, 0.7)):
            dx, dy = (side * x - at_x + 0.3) % 1 - 0.3, side * y - at_y
            along = dx * np.cos(angle) + dy * np.sin(angle)
            across = np.abs(dy * np.cos(angle) - dx * np.sin(angle))
            leaf = across - 0.045 * (1 - (along / 0.1 - 1) ** 2)
            color = mix(mix(color, _COBALT, inside(leaf)), _PALE_BLUE, inside(leaf + 0.024))

    radius, angle = np.hypot(x, y), np.arctan2(y, x)
    for size, phase in ((0.25, 0), (0.15, np.pi / 2)):
        petal = np.abs(np.cos(4 * angle + phase))
        edge = radius - size * (0.62 + 0.38 * petal**0.7)
        color = mix(color, _COBALT, inside(edge))
        wash = mix(rgb(_IVORY), _PALE_BLUE, smoothstep(size, 0.45 * size, radius))
        color = mix(color, wash, inside(edge + 0.016) * smoothstep(0.08, 0.2, petal))
    color = mix(mix(color, _COBALT, inside(radius - 0.06)), _GILT, inside(radius - 0.045))

    scallop = np.abs(y) - 0.5 + 0.07 * np.abs(np.sin(4 * np.pi * x))
    color = mix(color, _GILT, inside(-scallop - 0.018))
    color = mix(color, _COBALT, inside(-scallop))
    dots = np.hypot((x * 4 % 1 - 0.5) / 4, np.abs(y) - 0.53) - 0.022
    return mix(mix(color, _IVORY, inside(dots)), _GILT, inside(np.abs(np.abs(y) - 0.65) - 0.008))
