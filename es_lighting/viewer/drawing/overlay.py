"""Boxes, arrows and text, gathered through a frame and drawn in one call."""

from typing import Literal

import numpy as np

from es_lighting.gles.buffers import Attribute, Buffer, VertexArray
from es_lighting.gles.objects import Owned
from es_lighting.gles.passes import DrawState, RenderPass
from es_lighting.gles.textures import Size
from es_lighting.lab.theme import TEXT, Rgb8, to_floats
from es_lighting.meshes.mesh import Floats
from es_lighting.renderer.glsl import program_text
from es_lighting.renderer.play.resources import Resources
from es_lighting.viewer.drawing.glyph_atlas import GlyphAtlas
from es_lighting.viewer.layout import Box, square

BODY = 14  # points
_BOX, _LETTER, _ARROW = 0.0, 1.0, 2.0
_RECORD = {"aBox": (0, 4), "aColor": (4, 4), "aShape": (8, 3)}  # offset and size, in floats
_FLOATS = 11
_USUAL_MOST = 4096
_CAP_HEIGHT = 0.7


class Overlay(Owned):
    """Places are in pixels; sizes of text, radii and rims are in points."""

    def __init__(self, resources: Resources) -> None:
        super().__init__(resources)
        self.unit = 1.0
        self._atlas = GlyphAtlas(self)
        kinds = {"LETTER": str(_LETTER), "ARROW": str(_ARROW)}
        self._text = program_text("passes/overlay.vert", "passes/overlay.frag", kinds)
        self._program = resources.program(self._text)
        self._buffer = Buffer(self)
        self._buffer.reserve(4 * _FLOATS * _USUAL_MOST)
        attributes = {
            self._program.attributes[name]: Attribute(self._buffer, size, offset, _FLOATS, True)
            for name, (offset, size) in _RECORD.items()
        }
        self._quads = VertexArray(self, attributes)
        self._records: list[Floats] = []

    def begin(self, unit: float) -> None:
        self.unit = unit
        self._records = []
        self._atlas.begin_frame()

    def box(
        self, box: Box, color: Rgb8, radius: float = 0, rim: float = 0, alpha: float = 1
    ) -> None:
        snapped = Box(round(box.left), round(box.top), round(box.width), round(box.height))
        if min(snapped.width, snapped.height) > 0:
            corner = min(radius * self.unit, snapped.width / 2, snapped.height / 2)
            self._add(snapped, color, alpha, (_BOX, corner, rim * self.unit))

    def dot(
        self, x: float, y: float, radius: float, color: Rgb8, rim: float = 0, alpha: float = 1
    ) -> None:
        pixels = radius * self.unit
        self._add(square(x, y, pixels + 0.5), color, alpha, (_BOX, pixels + 0.5, rim * self.unit))

    def arrow(
        self, x: float, y: float, radius: float, along: tuple[float, float], color: Rgb8
    ) -> None:
        self._add(square(x, y, radius * self.unit), color, 1, (_ARROW, *along))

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
            _LETTER,
            0,
            0,
        )
        records[:, :4] += glyphs[:, :4]
        records[:, 9:] = glyphs[:, 4:]
        self._records.append(records)
        return width

    def width(self, text: str, size: float = BODY) -> float:
        return self._atlas.line(text, self._pixels(size))[1]

    def shortened(self, text: str, room: float, size: float = BODY) -> str:
        fits = self._fitting(text, room, size)
        return text if fits == len(text) else text[: max(fits - 2, 0)].rstrip() + "…"

    def wrapped(self, text: str, room: float, most: int, size: float = BODY) -> list[str]:
        """At most `most` lines, broken at spaces where there are any."""
        lines: list[str] = []
        for rest in text.expandtabs(4).split("\n"):
            while rest and len(lines) < most:
                cut = max(self._fitting(rest, room, size), 1)
                if len(lines) == most - 1:
                    return [*lines, self.shortened(rest, room, size)]
                if cut < len(rest) and (space := rest.rfind(" ", 0, cut + 1)) > cut // 3:
                    cut = space
                lines.append(rest[:cut])
                rest = rest[cut:].lstrip()
        return lines

    def upload(self) -> None:
        """Before the pass, so that no buffer changes in the middle of it."""
        self._count = sum(map(len, self._records))
        if self._count:
            self._buffer.write(np.concatenate(self._records))

    def draw(self, into: RenderPass, size: Size) -> None:
        state = DrawState(depth_test=False, cull=None, blend=True)
        into.use(self._program, state, [self._atlas.texture])
        self._program.set({"uWindowSize": size})
        self._quads.draw(self._count)

    def _pixels(self, size: float) -> int:
        return max(round(size * self.unit), 10)

    def _fitting(self, text: str, room: float, size: float) -> int:
        """How many letters fit."""
        pixels = self._pixels(size)
        start = text[: max(int(5 * room / pixels), 0)]  # no more than this could
        glyphs, _ = self._atlas.line(start, pixels)
        return int((glyphs[:, 0] + glyphs[:, 2] <= room).sum())

    def _add(self, box: Box, color: Rgb8, alpha: float, shape: tuple[float, ...]) -> None:
        self._records.append(np.array([(*box, *to_floats(color), alpha, *shape)], np.float32))
