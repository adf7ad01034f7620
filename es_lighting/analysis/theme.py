"""The colours and type that the window, sheets and reports share."""

from collections.abc import Iterable
from functools import cache, lru_cache

from PIL import ImageFont

Rgb8 = tuple[int, int, int]

BACKDROP = (14, 16, 20)
PANEL = (24, 27, 34)
LINE = (58, 64, 78)
TEXT = (234, 237, 243)
MUTED = (150, 158, 174)
LEFT = (255, 184, 77)  # the left side, per-vertex by default
RIGHT = (94, 200, 255)
ALERT = (255, 112, 102)

# Pillow's own font has little beyond ASCII; other letters come from whichever of these is here.
_SYSTEM_FONTS = (
    "DejaVuSans.ttf",
    "NotoSansCJK-Regular.ttc",
    "DroidSansFallbackFull.ttf",
    "wqy-zenhei.ttc",
    "msyh.ttc",
    "Arial Unicode.ttf",
)


def to_floats(color: Rgb8) -> tuple[float, float, float]:
    return color[0] / 255, color[1] / 255, color[2] / 255


def to_bytes(color: Iterable[float]) -> Rgb8:
    red, green, blue = (round(255 * channel) for channel in color)
    return red, green, blue


def font_for(text: str, size: int) -> ImageFont.FreeTypeFont:
    """The first font that has every letter of `text`, at a height in pixels."""
    for name in (None, *_SYSTEM_FONTS):
        if all(_has(name, letter) for letter in text) and (font := _font(name, size)):
            return font
    return _font(None, size) or font_for("", size)


@lru_cache(maxsize=64)
def _font(name: str | None, size: int) -> ImageFont.FreeTypeFont | None:
    if name is not None and not _is_installed(name):
        return None
    font = ImageFont.truetype(name, size) if name else ImageFont.load_default(size)
    assert isinstance(font, ImageFont.FreeTypeFont), "Pillow was built without FreeType"
    return font


@cache
def _is_installed(name: str) -> bool:
    try:
        return ImageFont.truetype(name) is not None
    except OSError:
        return False


@cache
def _has(name: str | None, letter: str) -> bool:
    if name is None and letter.isascii():
        return True
    font = _font(name, 16)
    return font is not None and bytes(font.getmask(letter)) != bytes(font.getmask("\uffff"))
