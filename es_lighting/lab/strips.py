"""Left, right and heat map in a labelled row: the stuff of sheets and animations."""

import numpy as np
from PIL import Image, ImageDraw

from es_lighting.lab import theme, wording
from es_lighting.lab.compare import Study
from es_lighting.lab.difference import HEAT_TICKS, heat_colors
from es_lighting.lab.pair import Shot
from es_lighting.lab.results import Comparison
from es_lighting.lab.shots import key_shots

_NARROWEST = 240  # a pane's width, below which its labels would not fit
_PLAIN_SIGNS = str.maketrans({"×": "x"})  # which the built-in font lacks


class _Board:
    """A picture three panes wide, with type sized to suit them."""

    def __init__(self, pane_width: int, lines: float, extra_height: int = 0) -> None:
        self.pane = max(pane_width, _NARROWEST)
        self.em = max(12, round(self.pane**0.5 * 0.78))
        self.gap = self.em // 2
        size = 3 * self.pane + 4 * self.gap, round(lines * self.em) + extra_height
        self.image = Image.new("RGB", size, theme.PANEL)
        self._pen = ImageDraw.Draw(self.image)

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
        room: float,
        scale: float = 1,
        anchor: str = "lm",
    ) -> None:
        """One line, cut short if it is wider than its room."""
        text = shown = wording.plain(text)[:400].translate(_PLAIN_SIGNS)
        while text and self.width_of(shown, scale) > room:
            text = text[:-1]
            shown = f"{text}..."
        self._pen.text(at, shown, color, theme.font_for(shown, round(scale * self.em)), anchor)

    def wrapped(self, text: str) -> list[str]:
        lines = [""]
        for word in text.translate(_PLAIN_SIGNS).split():
            if self.width_of(f"{lines[-1]} {word}") > 3 * self.pane:
                lines.append("")
            lines[-1] = f"{lines[-1]} {word}".lstrip()
        return lines


def sheet(study: Study) -> Image.Image:
    result = study.result
    parts = [_heading(result), *(strip(result, shot) for shot in key_shots(study))]
    whole = Image.new("RGB", (parts[0].width, sum(part.height for part in parts)))
    top = 0
    for part in parts:
        whole.paste(part, (0, top))
        top += part.height
    return whole


def strip(result: Comparison, shot: Shot) -> Image.Image:
    width, height = shot.pictures[0].size
    board = _Board(width, 4.8, height)
    em, top = board.em, 2 * board.em
    labels = result.left.label, result.right.label, "difference, in levels of 255"
    for column, color in enumerate((theme.LEFT, theme.RIGHT, theme.TEXT)):
        x = board.left_of(column)
        board.write(labels[column], (x + board.gap, 1.05 * em), color, room=board.pane - em)
        board.image.paste(shot.pictures[column], (x + (board.pane - width) // 2, top))
    error = "not measurable" if result.inconclusive else wording.error_of(shot.difference)
    middle = top + height + 1.4 * em
    for column, (text, color) in enumerate(((shot.caption, theme.MUTED), (error, theme.TEXT))):
        board.write(text, (board.left_of(column) + board.gap, middle), color, room=board.pane - em)
    _add_scale(board, top + height + round(0.6 * em))
    return board.image


def _heading(result: Comparison) -> Image.Image:
    lines = _Board(result.size[0], 1).wrapped(result.verdict)
    board = _Board(result.size[0], 4.8 + 1.45 * len(lines))
    em, x, room = board.em, 2 * board.gap, 3 * board.pane
    left, right = (
        wording.milliseconds(side.frame_ms, side.frame_spread_ms)
        for side in (result.left, result.right)
    )
    facts = f"Left {left}, right {right}. {wording.device_of(result.device, result.size)}."
    board.write(result.title or "Comparison", (x, 1.7 * em), theme.TEXT, room=room, scale=1.5)
    for at, line in enumerate(lines):
        board.write(line, (x, (3.6 + 1.45 * at) * em), theme.TEXT, room=room)
    board.write(facts, (x, board.image.height - 1.1 * em), theme.MUTED, room=room, scale=0.9)
    return board.image


def _add_scale(board: _Board, top: int) -> None:
    em = board.em
    left, width, height = board.left_of(2) + em, board.pane - 2 * em, round(0.6 * em)
    places = np.linspace(0, width - 1, len(HEAT_TICKS))
    ramp = Image.fromarray(heat_colors()[None, list(HEAT_TICKS)])
    # From the middle of the first tick's pixel to the middle of the last one's.
    box = (0.5, 0, len(HEAT_TICKS) - 0.5, 1)
    board.image.paste(ramp.resize((width, height), Image.Resampling.BILINEAR, box), (left, top))
    for label, x in zip(wording.heat_labels(), places, strict=True):
        at = left + x, top + 1.35 * em
        board.write(label, at, theme.MUTED, room=width, scale=0.8, anchor="mm")
