"""Boxes, lines, arrows and text, gathered through a frame and drawn in a call or two."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

import numpy as np

from es_lighting.analysis.theme import TEXT, Rgb8, to_floats
from es_lighting.gles.buffers import Attribute, Buffer, VertexArray
from es_lighting.gles.objects import Owned
from es_lighting.gles.passes import DrawState, RenderPass
from es_lighting.gles.programs import Program
from es_lighting.gles.textures import Size
from es_lighting.meshes.mesh import Doubles, Floats
from es_lighting.renderer.glsl import program_text
from es_lighting.renderer.play.resources import Resources
from es_lighting.viewer.drawing.glyph_atlas import RECORD_FLOATS, GlyphAtlas
from es_lighting.viewer.layout import Box, square

Point = tuple[float, float]
BODY, SMALL = 14, 13  # points
_BOX, _GLYPH, _ARROW, _LINE = 0.0, 1.0, 2.0, 3.0
_RECORD = {"aBox": (0, 4), "aColor": (4, 4), "aShape": (8, 3)}  # offset and size, in floats
_RESERVED_QUADS = 4096
_CAP_HEIGHT = 0.7
_BLANK = np.zeros((1, RECORD_FLOATS), np.float32)
_ALIGNMENTS = {"left": 0, "centre": 0.5, "right": 1}
_floats_of = lru_cache(maxsize=256)(to_floats)


class _Layer:
    """Each record is a row of a run plus that run's offset. Summing them all at once is far
    quicker than making an array for each box and each line of text."""

    def __init__(self, owner: Owned, program: Program) -> None:
        self.runs: list[Floats] = []
        self.offsets: list[float] = []
        self.count = 0  # of the records that were last uploaded
        self.buffer = Buffer(owner)
        self.buffer.reserve(4 * RECORD_FLOATS * _RESERVED_QUADS)
        attributes = {
            program.attributes[name]: Attribute(self.buffer, size, offset, RECORD_FLOATS, True)
            for name, (offset, size) in _RECORD.items()
        }
        self.quads = VertexArray(owner, attributes)

    def add(self, run: Floats, offset: tuple[float, ...]) -> None:
        self.runs.append(run)
        self.offsets += offset

    def upload(self) -> None:
        counts = list(map(len, self.runs))
        self.count = sum(counts)
        if self.count:
            offsets = np.array(self.offsets, np.float32).reshape(-1, RECORD_FLOATS)
            self.buffer.write(np.concatenate(self.runs) + offsets.repeat(counts, axis=0))


class Overlay(Owned):
    """Positions are in pixels; text sizes, radii and outlines are in points."""

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self.unit = 1.0
        self._atlas = GlyphAtlas(self)
        kinds = {"LETTER": str(_GLYPH), "ARROW": str(_ARROW), "LINE": str(_LINE)}
        self._text = program_text("passes/overlay.vert", "passes/overlay.frag", kinds)
        self._program = resources.program(self._text)
        self._layers = _Layer(self, self._program), _Layer(self, self._program)
        self._layer = self._layers[0]

    def begin(self, unit: float) -> None:
        self.unit = unit
        for layer in self._layers:
            layer.runs, layer.offsets = [], []
        self._layer = self._layers[0]
        self._atlas.begin_frame()

    def begin_upper_layer(self) -> None:
        """Go on in the upper layer, so that a picture can lie between the two."""
        self._layer = self._layers[1]

    def box(
        self, box: Box, color: Rgb8, radius: float = 0, outline: float = 0, alpha: float = 1
    ) -> None:
        snapped = Box(round(box.left), round(box.top), round(box.width), round(box.height))
        if min(snapped.width, snapped.height) > 0:
            corner = min(radius * self.unit, snapped.width / 2, snapped.height / 2)
            self._add(snapped, color, alpha, (_BOX, corner, outline * self.unit))

    def dot(
        self, x: float, y: float, radius: float, color: Rgb8, outline: float = 0, alpha: float = 1
    ) -> None:
        pixels = radius * self.unit
        self._add(
            square(x, y, pixels + 0.5), color, alpha, (_BOX, pixels + 0.5, outline * self.unit)
        )

    def arrow(
        self, x: float, y: float, radius: float, along: tuple[float, float], color: Rgb8
    ) -> None:
        self._add(square(x, y, radius * self.unit), color, 1, (_ARROW, *along))

    def line(self, start: Point, end: Point, width: float, color: Rgb8, alpha: float = 1) -> None:
        across, down = (end[0] - start[0]) / 2, (end[1] - start[1]) / 2
        edge = width * self.unit / 2 + 0.5
        left, top = min(start[0], end[0]) - edge, min(start[1], end[1]) - edge
        box = left, top, 2 * (abs(across) + edge), 2 * (abs(down) + edge)
        self._add(box, color, alpha, (_LINE, across, down))

    def polyline(self, points: Doubles, width: float, color: Rgb8) -> None:
        halves = (points[1:] - points[:-1]) / 2
        radii = np.abs(halves) + (width * self.unit / 2 + 0.5)
        run = np.zeros((len(halves), RECORD_FLOATS), np.float32)
        run[:, :2], run[:, 2:4], run[:, 9:] = points[:-1] + halves - radii, 2 * radii, halves
        self._layer.add(run, (0, 0, 0, 0, *_floats_of(color), 1, _LINE, 0, 0))

    def text(
        self,
        text: str,
        x: float,
        y: float,
        color: Rgb8 = TEXT,
        size: float = BODY,
        align: Literal["left", "centre", "right"] = "left",
    ) -> float:
        """One line, with the middle of its capitals at `y`. Returns its width."""
        pixels = self._pixels(size)
        glyphs, width = self._atlas.line(text, pixels)
        pen = round(x - width * _ALIGNMENTS[align]), round(y + _CAP_HEIGHT * pixels / 2)
        self._layer.add(glyphs, (*pen, 0, 0, *_floats_of(color), 1, _GLYPH, 0, 0))
        return width

    def width(self, text: str, size: float = BODY) -> float:
        return self._atlas.line(text, self._pixels(size))[1]

    def shortened(self, text: str, max_width: float, size: float = BODY) -> str:
        fits = self._letters_that_fit(text, max_width, size)
        return text if fits == len(text) else text[: max(fits - 2, 0)].rstrip() + "…"

    def wrapped(self, text: str, max_width: float, max_lines: int, size: float = BODY) -> list[str]:
        """At most `max_lines` lines, broken at spaces where there are any."""
        lines: list[str] = []
        for rest in text.expandtabs(4).split("\n"):
            while rest and len(lines) < max_lines:
                cut = max(self._letters_that_fit(rest, max_width, size), 1)
                if len(lines) == max_lines - 1:
                    return [*lines, self.shortened(rest, max_width, size)]
                if cut < len(rest) and (space := rest.rfind(" ", 0, cut + 1)) > cut // 3:
                    cut = space
                lines.append(rest[:cut])
                rest = rest[cut:].lstrip()
        return lines

    def upload(self) -> None:
        """Before the pass, so that no buffer changes in the middle of it."""
        for layer in self._layers:
            layer.upload()

    def draw(self, into: RenderPass, size: Size, *, upper: bool) -> None:
        if count := self._layers[upper].count:
            state = DrawState(depth_test=False, cull=None, blend=True)
            into.use(self._program, state, [self._atlas.texture])
            self._program.set({"uWindowSize": size})
            self._layers[upper].quads.draw(count)

    def _pixels(self, size: float) -> int:
        return max(round(size * self.unit), 10)

    def _letters_that_fit(self, text: str, max_width: float, size: float) -> int:
        """How many letters fit."""
        pixels = self._pixels(size)
        start = text[: max(int(5 * max_width / pixels), 0)]  # no more than these could fit
        glyphs, width = self._atlas.line(start, pixels)
        if width + pixels <= max_width:
            return len(start)
        return int((glyphs[:, 0] + glyphs[:, 2] <= max_width).sum())

    def _add(
        self, box: Sequence[float], color: Rgb8, alpha: float, shape: tuple[float, ...]
    ) -> None:
        self._layer.add(_BLANK, (*box, *_floats_of(color), alpha, *shape))
