"""An old brick wall that tiles. No shading is painted in: the relief is all in the normal map."""

from pathlib import Path

import numpy as np
from numpy.random import default_rng

from asset_makers.painting import grid, mix, noise, normals_of, ramp, save, smoothstep

_SIDE, _COLUMNS, _COURSES = 768, 4, 12
_CLAY = {0.0: "#6b3a2e", 0.35: "#9a4d36", 0.7: "#b8694a", 1.0: "#cb9168"}


def make(folder: Path) -> None:
    random = default_rng(3)
    x, y = grid(_SIDE, _SIDE)
    course, down = np.divmod(y * _COURSES, 1)
    column, along = np.divmod((x * _COLUMNS + course / 2 + 0.25) % _COLUMNS, 1)
    tone, tilt, lean = random.uniform(-1, 1, (3, _COURSES, _COLUMNS))[
        :, course.astype(int), column.astype(int)
    ]
    # Pixels from the middle of the nearest joint, with worn corners and chipped edges.
    from_end = np.minimum(along, 1 - along) * _SIDE / _COLUMNS
    from_bed = np.minimum(down, 1 - down) * _SIDE / _COURSES
    inside = 13 - np.hypot(np.maximum(13 - from_end, 0), np.maximum(13 - from_bed, 0))
    chips = noise(random, x, 22, smooth=2.6)
    inside += 0.5 * chips - 2.5 * smoothstep(1, 2.6, -chips)

    brick, grit = smoothstep(3, 5, inside), noise(random, x, 130)
    pits = smoothstep(1.7, 2.8, noise(random, x, 60, smooth=4))
    face = 0.7 * noise(random, x, 14, 22) - 1.2 * pits + 7 * tilt * (along - 0.5)
    face += 3 * lean * (down - 0.5)
    relief = smoothstep(2, 10.5, inside) * (6 + face) + 0.1 * grit
    save(normals_of(relief), folder / "bricks-normal.png", palette=True)

    clay = ramp(0.52 + 0.3 * tone + 0.1 * noise(random, x, 10, 16, 2) - 0.15 * pits, _CLAY)
    mortar = ramp(noise(random, x, 12, smooth=2), {-3: "#776c60", 3: "#a89d8c"})
    color = mix(mortar, clay, brick) * (1 + 0.03 * grit)[..., None]
    save(color, folder / "bricks.png", palette=True)
