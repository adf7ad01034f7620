"""Pictures for people: labelled panes, and saving by file extension."""

import io
import zlib
from pathlib import Path

from PIL import Image

from es_lighting.errors import InputError
from es_lighting.files import check_writable, write_atomically
from es_lighting.gles.textures import Size
from es_lighting.lab.sides import make_sides
from es_lighting.renderer.painter import Options, Painter, check_size
from es_lighting.renderer.renderer import picture_of
from es_lighting.renderer.resources import headless_resources
from es_lighting.scene.types import Scene

_FORMATS = {
    ".png": "PNG",
    ".jpg": "JPEG",
    ".jpeg": "JPEG",
    ".webp": "WEBP",
    ".bmp": "BMP",
    ".tif": "TIFF",
    ".tiff": "TIFF",
}
_OPTIONS: dict[str, dict[str, int]] = {
    "JPEG": {"quality": 92},
    "WEBP": {"quality": 92},
    "PNG": {"compress_type": zlib.Z_RLE},  # in under half the time, and little larger
}


def both_panes(scene: Scene, size: Size) -> Image.Image:
    """Per-vertex on the left and per-fragment on the right, each holding the whole view."""
    from es_lighting.lab import theme

    width, height = size
    pane = (max(width // 2, 1), height)
    with headless_resources() as resources:
        check_size(size, resources.context.device.max_target_size)
        painter, sheet = Painter(resources), Image.new("RGB", size, theme.LINE)
        for side, x, color in zip(
            make_sides(), (0, width - pane[0]), (theme.LEFT, theme.RIGHT), strict=True
        ):
            picture = picture_of(painter.draw(scene, pane, Options(side.shading, width / height)))
            add_label(picture, side.label, color)
            sheet.paste(picture, (x, 0))
        resources.context.check()
    sheet.paste(theme.LINE, (width // 2, 0, width // 2 + 1, height))
    return sheet


def add_label(picture: Image.Image, text: str, color: tuple[int, int, int]) -> None:
    """A name tag in the top left corner."""
    from PIL import ImageDraw

    from es_lighting.lab import theme

    size = max(11, min(picture.height // 30, picture.width // 24))
    font, pen = theme.font_for(text, size), ImageDraw.Draw(picture)
    margin = round(0.7 * size)
    box = (margin, margin, 3 * margin + font.getlength(text), margin + 1.8 * size)
    pen.rounded_rectangle(box, size // 2, fill=theme.PANEL)
    pen.text((2 * margin, margin + 0.9 * size), text, color, font, anchor="lm")


def check_picture_path(path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: end the name in one of {', '.join(_FORMATS)}.")
    check_writable(path)


def save_picture(picture: Image.Image, path: Path) -> None:
    check_picture_path(path)
    data = io.BytesIO()
    try:
        kind = _FORMATS[path.suffix.lower()]
        picture.save(data, kind, **_OPTIONS.get(kind, {}))
    except (OSError, ValueError) as error:
        raise InputError(
            f"{path}: this format cannot hold the picture ({error}). Use .png."
        ) from error
    write_atomically(path, data.getvalue())
