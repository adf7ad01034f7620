"""Pictures with name tags, and both shadings side by side in one."""

from collections.abc import Callable

from PIL import Image, ImageDraw

from es_lighting.analysis import theme
from es_lighting.analysis.measure.sides import make_sides
from es_lighting.gles.textures import Size
from es_lighting.renderer.builder import Options


def both_panes(draw: Callable[[Size, Options], Image.Image], size: Size) -> Image.Image:
    """Per-vertex on the left and per-fragment on the right, each holding the whole view."""
    width, height = size
    pane = (max(width // 2, 1), height)
    whole = Image.new("RGB", size, theme.LINE)
    for side, x, color in zip(
        make_sides(), (0, width - pane[0]), (theme.LEFT, theme.RIGHT), strict=True
    ):
        picture = draw(pane, Options(side.shading, width / height))
        add_label(picture, side.label, color)
        whole.paste(picture, (x, 0))
    whole.paste(theme.LINE, (width // 2, 0, width // 2 + 1, height))
    return whole


def add_label(picture: Image.Image, text: str, color: theme.Rgb8) -> None:
    """A name tag in the top left corner."""
    size = max(11, min(picture.height // 30, picture.width // 24))
    font, canvas = theme.font_for(text, size), ImageDraw.Draw(picture)
    margin = round(0.7 * size)
    box = (margin, margin, 3 * margin + font.getlength(text), margin + 1.8 * size)
    canvas.rounded_rectangle(box, size // 2, fill=theme.PANEL)
    canvas.text((2 * margin, margin + 0.9 * size), text, color, font, anchor="lm")
