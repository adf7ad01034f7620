"""Text as glyphs in one texture, each drawn at its own size in pixels so that it stays crisp."""

import math
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw

from es_lighting.analysis.theme import font_for
from es_lighting.gles.objects import Owned
from es_lighting.gles.textures import Texture2D
from es_lighting.meshes.mesh import Floats

RECORD_FLOATS = 11
_SIDE = 1024
_MAX_CACHED_LINES = 2000
_DIGITS = "0123456789.-"


@dataclass(frozen=True)
class _Glyph:
    box: tuple[int, int, int, int]  # left, top, width, height, from the pen on the baseline
    texel: tuple[int, int]
    advance: float


class GlyphAtlas(Owned):
    def __init__(self, owner: Owned) -> None:
        super().__init__(owner)
        self.texture = Texture2D(self, (_SIDE, _SIDE), channels=1)
        self._empty()

    def begin_frame(self) -> None:
        if self._shelf_top > 0.7 * _SIDE:
            self._empty()
        if len(self._lines) > _MAX_CACHED_LINES:
            self._lines.clear()

    def line(self, text: str, size: int) -> tuple[Floats, float]:
        """The overlay's record for each letter, with only its box and texel set; and the width."""
        if (text, size) not in self._lines:
            if ("0", size) not in self._glyphs:  # rasterise digits now, so that no drag stalls
                for digit in _DIGITS:
                    self._glyph(digit, size)
            rows: list[int] = []
            pen, known = 0.0, self._glyphs.get
            for letter in text:
                glyph = known((letter, size)) or self._glyph(letter, size)
                left, top, width, height = glyph.box
                rows += (round(pen) + left, top, width, height, 0, 0, 0, 0, 0, *glyph.texel)
                pen += glyph.advance
            self._lines[text, size] = np.array(rows, np.float32).reshape(-1, RECORD_FLOATS), pen
        return self._lines[text, size]

    def _empty(self) -> None:
        self._glyphs: dict[tuple[str, int], _Glyph] = {}
        self._lines: dict[tuple[str, int], tuple[Floats, float]] = {}
        self._shelf_left = self._shelf_top = self._shelf_height = 0

    def _glyph(self, letter: str, size: int) -> _Glyph:
        if (letter, size) not in self._glyphs:
            self._glyphs[letter, size] = self._draw(letter if letter.isprintable() else " ", size)
        return self._glyphs[letter, size]

    def _draw(self, letter: str, size: int) -> _Glyph:
        font = font_for(letter, size)
        left, top, right, bottom = map(int, font.getbbox(letter, anchor="ls"))
        width, height, advance = right - left, bottom - top, font.getlength(letter)
        if letter == " ":
            advance = math.ceil(0.28 * size)  # the font's own is too narrow to read at small sizes
        if self._shelf_left + width > _SIDE:
            self._shelf_top += self._shelf_height
            self._shelf_left = self._shelf_height = 0
        if not (width and height) or self._shelf_top + height > _SIDE:
            return _Glyph((0, 0, 0, 0), (0, 0), advance)
        picture = Image.new("L", (width, height))
        ImageDraw.Draw(picture).text((-left, -top), letter, 255, font, anchor="ls")
        texel = self._shelf_left, self._shelf_top
        self.texture.write(np.asarray(picture), *texel)
        self._shelf_left += width
        self._shelf_height = max(self._shelf_height, height)
        return _Glyph((left, top, width, height), texel, advance)
