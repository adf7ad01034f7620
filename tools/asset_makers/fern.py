"""A fern's frond on a clear ground, to be cut out by its alpha."""

import math
from collections.abc import Iterator
from pathlib import Path

from PIL import Image, ImageDraw

SIZE, OVERSAMPLING, PAIRS = (256, 512), 3, 17
GREEN, PALE = (52, 128, 40), (120, 178, 62)


def _leaflet(root: complex, tip: complex) -> list[tuple[float, float]]:
    def edge(side: int) -> Iterator[complex]:
        for step in range(49)[::side]:
            along = step / 48
            width = math.sin(math.pi * along**0.55) * (0.085 + 0.035 * abs(math.sin(22 * along)))
            yield root + (tip - root) * complex(along, side * width)

    return [(point.real, point.imag) for side in (1, -1) for point in edge(side)]


def make(folder: Path) -> None:
    width, height = (OVERSAMPLING * side for side in SIZE)
    colors, shape = Image.new("RGB", (width, height), GREEN), Image.new("L", (width, height))
    paint, cut = ImageDraw.Draw(colors), ImageDraw.Draw(shape)
    for pair in range(PAIRS):
        up = pair / PAIRS
        root = complex(width / 2, height * (0.84 - 0.8 * up**0.9))
        reach = 0.5 * width * math.sin(math.pi * (0.3 + 0.68 * up))
        color = tuple(round(a + (b - a) * up) for a, b in zip(GREEN, PALE, strict=True))
        for side in (-1, 1):
            outline = _leaflet(root, root + reach * complex(0.94 * side, -0.3 - 0.3 * up))
            paint.polygon(outline, color)
            cut.polygon(outline, 255)
    cut.polygon([(width / 2 - 9, height), (width / 2 + 9, height), (width / 2, 20)], 255)
    frond = colors.reduce(OVERSAMPLING)
    frond.putalpha(shape.reduce(OVERSAMPLING))
    frond.save(folder / "fern.png", optimize=True)
