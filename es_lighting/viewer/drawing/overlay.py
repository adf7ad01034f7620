"""Boxes, lines, arrows and text, gathered through a frame and drawn in a call or two."""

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
from es_lighting.viewer.drawing.glyph_atlas import GlyphAtlas
from es_lighting.viewer.layout import Box, square

BODY, SMALL = 14, 13  # points
_BOX, _GLYPH, _ARROW, _LINE = 0.0, 1.0, 2.0, 3.0
_RECORD = {"aBox": (0, 4), "aColor": (4, 4), "aShape": (8, 3)}  # offset and size, in floats
_FLOATS = 11
_RESERVED_QUADS = 4096
_CAP_HEIGHT = 0.7


class _Layer:
    def __init__(self, owner: Owned, program: Program) -> None:
        self.records: list[Floats] = []
        self.buffer = Buffer(owner)
        self.buffer.reserve(4 * _FLOATS * _RESERVED_QUADS)
        attributes = {
            program.attributes[name]: Attribute(self.buffer, size, offset, _FLOATS, True)
            for name, (offset, size) in _RECORD.items()
        }
        self.quads = VertexArray(owner, attributes)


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
        self._records = self._layers[0].records

    def begin(self, unit: float) -> None:
        self.unit = unit
        for layer in self._layers:
            layer.records.clear()
        self._records = self._layers[0].records
        self._atlas.begin_frame()

    def begin_upper_layer(self) -> None:
        """Go on in the upper layer, so that a picture can lie between the two."""
        self._records = self._layers[1].records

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

    def lines(
        self, starts: Doubles, ends: Doubles, width: float, color: Rgb8, alpha: float = 1
    ) -> None:
        """A row of `starts` and one of `ends` for each."""
        halves = (ends - starts) / 2
        radii = np.abs(halves) + (width * self.unit / 2 + 0.5)
        self._add_many(starts + halves, radii, color, alpha, _LINE, halves)

    def arrows(self, starts: Doubles, tips: Doubles, width: float, color: Rgb8) -> None:
        steps, radius = tips - starts, (3 + 2 * width) * self.unit
        along = steps / (np.hypot(steps[:, :1], steps[:, 1:]) + 1e-9)
        heads = tips - along * radius
        self.lines(starts, heads, width, color)
        self._add_many(heads, np.full_like(heads, radius), color, 1, _ARROW, along)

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
        left = x - width * {"left": 0, "centre": 0.5, "right": 1}[align]
        records = np.empty((len(glyphs), _FLOATS), np.float32)
        records[:] = (
            round(left),
            round(y + _CAP_HEIGHT * pixels / 2),
            0,
            0,
            *to_floats(color),
            1,
            _GLYPH,
            0,
            0,
        )
        records[:, :4] += glyphs[:, :4]
        records[:, 9:] = glyphs[:, 4:]
        self._records.append(records)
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
            if layer.records:
                layer.buffer.write(np.concatenate(layer.records))

    def draw(self, into: RenderPass, size: Size, *, upper: bool) -> None:
        if records := self._layers[upper].records:
            state = DrawState(depth_test=False, cull=None, blend=True)
            into.use(self._program, state, [self._atlas.texture])
            self._program.set({"uWindowSize": size})
            self._layers[upper].quads.draw(sum(map(len, records)))

    def _pixels(self, size: float) -> int:
        return max(round(size * self.unit), 10)

    def _letters_that_fit(self, text: str, max_width: float, size: float) -> int:
        """How many letters fit."""
        pixels = self._pixels(size)
        start = text[: max(int(5 * max_width / pixels), 0)]  # no more than these could fit
        glyphs, _ = self._atlas.line(start, pixels)
        return int((glyphs[:, 0] + glyphs[:, 2] <= max_width).sum())

    def _add(self, box: Box, color: Rgb8, alpha: float, shape: tuple[float, ...]) -> None:
        self._records.append(np.array([(*box, *to_floats(color), alpha, *shape)], np.float32))

    def _add_many(
        self, centres: Doubles, radii: Doubles, color: Rgb8, alpha: float, kind: float, own: Doubles
    ) -> None:
        records = np.empty((len(centres), _FLOATS), np.float32)
        records[:, :2], records[:, 2:4] = centres - radii, 2 * radii
        records[:, 4:9], records[:, 9:] = (*to_floats(color), alpha, kind), own
        self._records.append(records)
