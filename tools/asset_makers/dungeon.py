"""One screen of a 2D platform game, in pixel art, evenly lit."""

from pathlib import Path

import numpy as np
from numpy.random import Generator, default_rng
from PIL import Image, ImageDraw

_SIZE, _ZOOM = (256, 144), 4
_FLOOR = 120
_INKS = {
    "k": "#1d1a26",
    "s": "#aeb9c9",
    "S": "#eef3f8",
    "r": "#d8433b",
    "b": "#3f6fd1",
    "g": "#f2b632",
    "G": "#fff0a0",
    "w": "#8a5229",
    "W": "#b9783c",
    "o": "#f47a24",
    "e": "#58c457",
    "E": "#b4f08e",
}
_KNIGHT = """
....rrr.........
...rrrrr......S.
..rr.kkkk.....S.
..r.kSSssk....S.
...kSSssssk...S.
...kSkkkkkk...S.
...kSskGkGk...S.
...kssssssk...S.
....kssssk...ggg
.kkkkbbbbbkkkkw.
kgggkbbgbbssssw.
kgrgkbgggbkkkk..
kgrgkbbgbbk.....
kgggkwwgwwk.....
.kgkkbbbbbk.....
..k.ksk.ksk.....
....ksk.ksk.....
....kSSkkSSk....
"""
_CHEST = """
..kkkkkkkkkkkk..
.kgWWWWWWWWWWgk.
kWgWWWWWWWWWWgWk
kwgwwwwwwwwwwgwk
kggggggGGggggggk
kkkkkkgkkgkkkkkk
kWgWWWgGGgWWWgWk
kwgwwwwwwwwwwgwk
kwgwwwwwwwwwwgwk
kggggggggggggggk
"""
_SLIME = """
....kkkk....
..kkEEeekk..
.kEEeeeeeek.
.kESkeSkeek.
keekkekkeeek
keeeeeeeeeek
.kkkkkkkkkk.
"""
_TORCH = """
...o...
..oo...
..ogo..
.ogGgo.
.ogGgo.
..oGo..
.kkkkk.
..kWk..
..kWk..
.kssskk
..kwk..
...k...
"""
_COIN = """
.kkk.
kGggk
kGggk
kgggk
.kkk.
"""


def make(folder: Path) -> None:
    random = default_rng(5)
    image = Image.new("RGB", _SIZE)
    pen = ImageDraw.Draw(image)
    _masonry(pen, random, (0, 0, 256, _FLOOR), (16, 8), (112, 112, 132))
    for left in (22, 116):
        _window(pen, random, left, 18)
    _door(pen, 206, _FLOOR - 46)
    for left in (82, 172):
        _banner(pen, left, 10)
    for box in ((0, _FLOOR, 256, 144), (112, 88, 160, 96), (176, 56, 240, 64)):
        _masonry(pen, random, box, (16, 8), (176, 154, 124))
        for x in range(box[0], box[2]):
            pen.line((x, box[1], x, box[1] + int(random.integers(3))), "#6fa548")
    sprites = [(_KNIGHT, 58, _FLOOR, 2), (_CHEST, 192, 56, 2), (_SLIME, 150, _FLOOR, 2)]
    sprites += [(_TORCH, 54, 70, 2), *((_COIN, x, 84, 2) for x in (116, 131, 146))]
    for sprite in sprites:
        _stamp(pen, *sprite)
    # Enlarged here, since textures are filtered and the pixels should stay square.
    image = image.resize((_SIZE[0] * _ZOOM, _SIZE[1] * _ZOOM), Image.Resampling.NEAREST)
    image.save(path := folder / "dungeon.png", optimize=True)
    print(path)


def _masonry(
    pen: ImageDraw.ImageDraw,
    random: Generator,
    box: tuple[int, int, int, int],
    block: tuple[int, int],
    color: tuple[int, int, int],
) -> None:
    def shade(amount: float) -> tuple[int, ...]:
        return tuple(int(channel) for channel in np.multiply(color, amount))

    left, top, right, bottom = box
    width, height = block
    pen.rectangle((left, top, right - 1, bottom - 1), shade(0.5))
    for course, y in enumerate(range(top, bottom, height)):
        for start in range(left - course % 2 * width // 2, right, width):
            x, end, tone = max(start, left), min(start + width, right) - 2, random.uniform(0.8, 1.1)
            pen.rectangle((x, y, end, y + height - 2), shade(tone))
            pen.line((x, y + height - 2, x, y, end, y), shade(1.18 * tone))
            for _ in range(3):
                fleck = int(random.integers(x + 1, end)), y + int(random.integers(2, height - 1))
                pen.point(fleck, shade(0.82 * tone))


def _arch(pen: ImageDraw.ImageDraw, box: tuple[int, int, int, int], color: str) -> None:
    left, top, right, bottom = box
    for grow, ink in ((4, _INKS["k"]), (3, "#b5ab9c"), (0, color)):
        width = right - left
        pen.ellipse((left - grow, top - grow, right + grow, top + width + grow), ink)
        pen.rectangle((left - grow, top + width // 2, right + grow, bottom + grow), ink)


def _window(pen: ImageDraw.ImageDraw, random: Generator, left: int, top: int) -> None:
    _arch(pen, (left, top, left + 22, top + 36), "#1f3370")
    for x, y in random.integers((2, 7), (21, 35), (9, 2)).tolist():
        pen.point((left + x, top + y), _INKS["S"])
    pen.line((left + 11, top, left + 11, top + 36), _INKS["k"])
    pen.line((left, top + 16, left + 22, top + 16), _INKS["k"])


def _door(pen: ImageDraw.ImageDraw, left: int, top: int) -> None:
    _arch(pen, (left, top, left + 30, _FLOOR), _INKS["W"])
    for x, drop in ((6, 3), (12, 1), (18, 1), (24, 3)):
        pen.line((left + x, top + drop, left + x, _FLOOR), _INKS["w"])
    for y in (15, 36):
        pen.rectangle((left, top + y, left + 30, top + y + 2), "#4a4a58")
    pen.ellipse((left + 3, top + 24, left + 8, top + 29), outline=_INKS["G"])


def _banner(pen: ImageDraw.ImageDraw, left: int, top: int) -> None:
    outline = [(0, 0), (14, 0), (14, 34), (7, 27), (0, 34)]
    pen.polygon([(left + x, top + y) for x, y in outline], "#b5323a", _INKS["g"])
    pen.regular_polygon((left + 7, top + 13, 6), 4, 45, _INKS["g"])
    pen.rectangle((left - 3, top - 1, left + 17, top), _INKS["k"])


def _stamp(pen: ImageDraw.ImageDraw, art: str, left: int, bottom: int, zoom: int) -> None:
    rows = art.split()
    for row, letters in enumerate(rows):
        for column, letter in enumerate(letters):
            if letter in _INKS:
                x, y = left + column * zoom, bottom + (row - len(rows)) * zoom
                pen.rectangle((x, y, x + zoom - 1, y + zoom - 1), _INKS[letter])
