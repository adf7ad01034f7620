"""What a mirror on the showpiece's table would see: its wall and boards, a flame and a window."""

from pathlib import Path

import numpy as np
from PIL import Image

from asset_makers.painting import Array, directions, halved, save, smoothstep, sphere_grid

# From the mirror, in the scene's units.
_TABLE, _CEILING, _WALL = -0.45, 5.0, 5.0
_FLAME = np.array([-3.8, 0.75, 0.0])


def _sample(path: Path, u: Array, v: Array) -> Array:
    with Image.open(path) as image:
        pixels = (np.asarray(image.convert("RGB")) / 255) ** 2.2
    rows, columns = pixels.shape[:2]
    return pixels[(v * rows).astype(int) % rows, (u * columns).astype(int) % columns]


def make(folder: Path) -> None:
    """Needs the bricks and planks to be there."""
    direction = directions(*sphere_grid(2048))
    to_level = np.where(direction[..., 1] < 0, _TABLE, _CEILING) / direction[..., 1]
    to_wall = _WALL / np.abs(direction[..., ::2]).max(axis=-1)
    hit = direction * np.minimum(to_level, to_wall)[..., None]
    x, y, z = np.moveaxis(hit, -1, 0)
    on_wall = to_wall < to_level

    bricks = _sample(folder / "bricks.png", (x + z) / 4, y / 4)
    boards = _sample(folder / "planks.png", x / 6, z / 3)
    from_flame = ((hit - _FLAME) ** 2).sum(axis=-1, keepdims=True)
    light = (0.1, 0.13, 0.22) + np.array([4.0, 2.5, 1.2]) / (1 + 0.45 * from_flame)
    color = np.where(on_wall[..., None], bricks, boards) * light

    across, up = np.abs(z - 1.6), np.abs(y - 2.7)
    panes = (x > 0) & on_wall & (across < 1.7) & (up < 1.7) & (across > 0.09) & (up > 0.09)
    color[panes] = (0.4, 0.6, 1.0) * (1.3 - 0.2 * y[panes, None])
    angle = np.arccos(np.clip(direction @ _FLAME / np.linalg.norm(_FLAME), -1, 1))
    color += (1, 0.55, 0.2) * (0.9 * np.exp(-angle / 0.12) + 3 * smoothstep(0.1, 0.04, angle))[
        ..., None
    ]
    save(halved(np.minimum(color, 1)) ** (1 / 2.2), folder / "candlelit-room.png", palette=True)
