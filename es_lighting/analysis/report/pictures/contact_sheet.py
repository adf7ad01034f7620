"""A comparison as one picture: a heading, then rows of left, right and heat map."""

import numpy as np
from PIL import Image, ImageDraw

from es_lighting.analysis import theme
from es_lighting.analysis.measure.difference import HEAT_TICKS, heat_colors
from es_lighting.analysis.measure.pair import Capture, ComparisonRun
from es_lighting.analysis.measure.results import Comparison
from es_lighting.analysis.report.pictures.captures import key_captures
from es_lighting.analysis.report.text import formatting
from es_lighting.analysis.report.text.verdicts import paragraphs_of

_MIN_PANE_WIDTH = 240  # a pane's width, below which its labels would not fit
_PLAIN_SIGNS = str.maketrans({"×": "x"})  # which the built-in font lacks


class _Strip:
    """A picture three panes wide, with type sized to suit them."""

    def __init__(self, pane_width: int, lines: float, extra_height: int = 0) -> None:
        self.pane = max(pane_width, _MIN_PANE_WIDTH)
        self.em = max(12, round(self.pane**0.5 * 0.78), self.pane // 32)
        self.gap = self.em // 2
        size = 3 * self.pane + 4 * self.gap, round(lines * self.em) + extra_height
        self.image = Image.new("RGB", size, theme.PANEL)
        self._draw = ImageDraw.Draw(self.image)

    def left_of(self, column: int) -> int:
        return self.gap + column * (self.pane + self.gap)

    def width_of(self, text: str, scale: float = 1) -> float:
        return theme.font_for(text, round(scale * self.em)).getlength(text)

    def write(
        self,
        text: str,
        at: tuple[float, float],
        color: theme.Rgb8,
        *,
        max_width: float,
        scale: float = 1,
        anchor: str = "lm",
    ) -> None:
        """One line, cut short if it is wider than `max_width`."""
        text = shown = formatting.plain(text)[:400].translate(_PLAIN_SIGNS)
        while text and self.width_of(shown, scale) > max_width:
            text = text[:-1]
            shown = f"{text}..."
        self._draw.text(at, shown, color, theme.font_for(shown, round(scale * self.em)), anchor)

    def wrapped(self, text: str) -> list[str]:
        lines = [""]
        for word in text.translate(_PLAIN_SIGNS).replace("`", '"').split():
            if self.width_of(f"{lines[-1]} {word}") > 3 * self.pane:
                lines.append("")
            lines[-1] = f"{lines[-1]} {word}".lstrip()
        return lines


def contact_sheet(run: ComparisonRun) -> Image.Image:
    result = run.result
    parts = [_heading(result), *(capture_row(result, capture) for capture in key_captures(run))]
    whole = Image.new("RGB", (parts[0].width, sum(part.height for part in parts)))
    top = 0
    for part in parts:
        whole.paste(part, (0, top))
        top += part.height
    return whole


def capture_row(result: Comparison, capture: Capture) -> Image.Image:
    width, height = capture.pictures[0].size
    strip = _Strip(width, 5.2, height)
    em, top = strip.em, 2 * strip.em
    labels = result.left.label, result.right.label, "difference, in levels of 255"
    for column, color in enumerate((theme.LEFT, theme.RIGHT, theme.TEXT)):
        x = strip.left_of(column)
        strip.write(labels[column], (x + strip.gap, 1.05 * em), color, max_width=strip.pane - em)
        strip.image.paste(capture.pictures[column], (x + (strip.pane - width) // 2, top))
    error = "not measurable" if result.inconclusive else formatting.error_of(capture.difference)
    for line, (text, color) in enumerate(((capture.caption, theme.MUTED), (error, theme.TEXT))):
        at = 2 * strip.gap, top + height + (0.95 + 1.3 * line) * em
        strip.write(text, at, color, max_width=2 * strip.pane - em)
    _add_scale(strip, top + height + round(0.6 * em))
    return strip.image


def _heading(result: Comparison) -> Image.Image:
    lines = [
        line for text in paragraphs_of(result) for line in _Strip(result.size[0], 1).wrapped(text)
    ]
    strip = _Strip(result.size[0], 4.8 + 1.45 * len(lines))
    em, x, max_width = strip.em, 2 * strip.gap, 3 * strip.pane
    left, right = (
        formatting.milliseconds(side.frame_ms, side.frame_spread_ms)
        for side in (result.left, result.right)
    )
    facts = f"Left {left}, right {right}. {formatting.device_of(result.device, result.size)}."
    strip.write(
        result.title or "Comparison", (x, 1.7 * em), theme.TEXT, max_width=max_width, scale=1.5
    )
    for at, line in enumerate(lines):
        strip.write(line, (x, (3.6 + 1.45 * at) * em), theme.TEXT, max_width=max_width)
    strip.write(
        facts, (x, strip.image.height - 1.1 * em), theme.MUTED, max_width=max_width, scale=0.9
    )
    return strip.image


def _add_scale(strip: _Strip, top: int) -> None:
    em = strip.em
    left, width, height = strip.left_of(2) + em, strip.pane - 2 * em, round(0.6 * em)
    places = np.linspace(0, width - 1, len(HEAT_TICKS))
    ramp = Image.fromarray(heat_colors()[None, list(HEAT_TICKS)])
    # From the middle of the first tick's pixel to the middle of the last one's.
    box = (0.5, 0, len(HEAT_TICKS) - 0.5, 1)
    strip.image.paste(ramp.resize((width, height), Image.Resampling.BILINEAR, box), (left, top))
    for label, x in zip(formatting.heat_labels(), places, strict=True):
        at = left + x, top + 1.35 * em
        strip.write(label, at, theme.MUTED, max_width=width, scale=0.8, anchor="mm")
