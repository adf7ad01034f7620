"""Pictures with name tags, and both shadings side by side in one."""

from PIL import Image, ImageDraw

from es_lighting.gles.textures import Size
from es_lighting.lab import theme
from es_lighting.lab.measure.sides import make_sides
from es_lighting.renderer.builder import Options
from es_lighting.renderer.painter import Painter, check_size
from es_lighting.renderer.play.resources import headless_resources
from es_lighting.renderer.renderer import picture_of
from es_lighting.scene.types import Scene


def both_panes(scene: Scene, size: Size) -> Image.Image:
    """Per-vertex on the left and per-fragment on the right, each holding the whole view."""
    width, height = size
    pane = (max(width // 2, 1), height)
    with headless_resources() as resources:
        check_size(size, resources.context.device.max_target_size)
        painter, whole = Painter(resources), Image.new("RGB", size, theme.LINE)
        for side, x, color in zip(
            make_sides(), (0, width - pane[0]), (theme.LEFT, theme.RIGHT), strict=True
        ):
            picture = picture_of(painter.draw(scene, pane, Options(side.shading, width / height)))
            add_label(picture, side.label, color)
            whole.paste(picture, (x, 0))
        resources.context.check()
    whole.paste(theme.LINE, (width // 2, 0, width // 2 + 1, height))
    return whole


def add_label(picture: Image.Image, text: str, color: theme.Rgb8) -> None:
    """A name tag in the top left corner."""
    size = max(11, min(picture.height // 30, picture.width // 24))
    font, pen = theme.font_for(text, size), ImageDraw.Draw(picture)
    margin = round(0.7 * size)
    box = (margin, margin, 3 * margin + font.getlength(text), margin + 1.8 * size)
    pen.rounded_rectangle(box, size // 2, fill=theme.PANEL)
    pen.text((2 * margin, margin + 0.9 * size), text, color, font, anchor="lm")
