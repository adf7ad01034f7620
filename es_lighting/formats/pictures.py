"""Picture files of any kind, as the 8-bit RGBA rows that a texture takes."""

import io
import mmap
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from es_lighting.errors import InputError, notice
from es_lighting.formats.metadata import bare_jpeg, bare_png, bare_webp
from es_lighting.formats.radiance import is_radiance, read_radiance
from es_lighting.formats.text import check_file, read_bytes
from es_lighting.scene import limits
from es_lighting.scene.bitmaps import as_rgb
from es_lighting.scene.picture import Bitmap, Picture
from es_lighting.scene.srgb import encoded

if TYPE_CHECKING:
    from PIL.Image import Image

# Named one by one because Pillow would hand some others, such as EPS, to an outside program.
_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "PPM", "TIFF", "WEBP", "DDS", "PSD", "AVIF", "TGA")
_LARGEST_FILE = 8 * limits.PICTURE_SIDE**2 + 2**20  # 16-bit RGBA, uncompressed
_SAMPLE_SIDE = 64
_STRIP_ROWS = 64  # converted at a time, which spares copies of the whole picture
_WIDEST_RADIANCE = 4096
_EXIF_ORIENTATION = 0x0112
_STRIPPERS = {"png": bare_png, "jpeg": bare_jpeg, "webp": bare_webp}


def read_picture(picture: Picture, *, largest_side: int) -> NDArray[np.uint8]:
    """(height, width, 4), with row 0 at the picture's bottom."""
    from PIL import ImageOps

    with _opened(picture) as image:
        if picture.apply_exif_orientation:
            ImageOps.exif_transpose(image, in_place=True)
        if max(image.size) > largest_side:
            rgba = _scaled_down(image, picture.name, largest_side)
        elif image.mode in ("RGB", "RGBA"):
            rgba = image
        else:
            rgba = _joined(as_rgb(image), _alpha(image))
        return _bottom_up(rgba)


def _bottom_up(image: "Image") -> NDArray[np.uint8]:
    width, height = image.size
    # Mapped, so that freeing it returns the memory: malloc would keep it for the decoding thread.
    memory = mmap.mmap(-1, 4 * width * height, access=mmap.ACCESS_COPY)
    rows = np.frombuffer(memory, np.uint8).reshape(height, width, 4)
    for top in range(0, height, _STRIP_ROWS):
        strip = image.crop((0, top, width, min(top + _STRIP_ROWS, height)))
        rows[::-1][top : top + _STRIP_ROWS] = np.asarray(strip.convert("RGBA"))
    return rows


def _scaled_down(image: "Image", name: str, largest_side: int) -> "Image":
    from PIL.Image import Resampling

    size = width, height = [max(1, side * largest_side // max(image.size)) for side in image.size]
    notice(
        f"{name}: scaled down from {image.width}×{image.height} to {width}×{height}, "
        "the most that this device takes."
    )
    # Resized apart, or Pillow would lose the colours where alpha is 0.
    rgb, alpha = as_rgb(image).resize(size, Resampling.BICUBIC, reducing_gap=2.0), _alpha(image)
    return _joined(rgb, alpha.resize(size, Resampling.BILINEAR) if alpha else None)


def _alpha(image: "Image") -> "Image | None":
    return image.convert("RGBA").getchannel("A") if image.has_transparency_data else None


def _joined(rgb: "Image", alpha: "Image | None") -> "Image":
    rgba = rgb.convert("RGBA")
    rgba.putalpha(alpha or 255)
    return rgba


def is_intact_png(picture: Picture) -> bool:
    """By its checksums, which is much quicker than decoding it."""
    with suppress(InputError), _opened(picture) as image:
        if image.format == "PNG":
            image.verify()
            return True
    return False


def without_metadata(picture: Picture, *, webp: bool = False) -> tuple[bytes, str]:
    """A file of the pixels that are drawn, and of nothing else; and its media type.

    It is a PNG or a JPEG. With `webp`, a WebP file stays one.
    """
    with _opened(picture) as image:
        image.load()
        is_turned = picture.apply_exif_orientation and (
            image.getexif().get(_EXIF_ORIENTATION) in range(2, 9)
        )
        kind = "jpeg" if image.format == "MPO" else str(image.format).lower()
        is_wanted = webp if kind == "webp" else kind in _STRIPPERS
        can_copy = is_wanted and not is_turned and image.mode != "CMYK"
    source = picture.source
    if can_copy and not isinstance(source, Bitmap):
        data = read_bytes(source, limit=_LARGEST_FILE) if isinstance(source, Path) else source
        if bare := _STRIPPERS[kind](data):
            return bare, f"image/{kind}"
    return as_png(read_picture(picture, largest_side=limits.PICTURE_SIDE)), "image/png"


def as_png(rows: NDArray[np.uint8]) -> bytes:
    """From rows such as `read_picture` gives. An opaque picture gets no alpha."""
    from PIL import Image

    stream, channels = io.BytesIO(), 3 if rows[..., 3].min() == 255 else 4
    Image.fromarray(rows[::-1, :, :channels]).save(stream, "PNG")
    return stream.getvalue()


def sample_picture(picture: Picture) -> NDArray[np.float64]:
    """Some thousand RGB pixels, 0 to 1, from all over it. Refuses what `read_picture` would."""
    from PIL import Image

    with _opened(picture) as image:
        size = (_SAMPLE_SIDE, _SAMPLE_SIDE)
        image.draft(None, size)
        small = as_rgb(image.resize(size, Image.Resampling.NEAREST))
        return np.asarray(small, np.float64).reshape(-1, 3) / 255


def read_alpha(picture: Picture) -> NDArray[np.uint8] | None:
    """(height, width), top row first; None, at little cost, if it has no alpha."""
    with _opened(picture) as image:
        alpha = _alpha(image)
        return None if alpha is None else np.asarray(alpha)


@contextmanager
def _opened(picture: Picture) -> Iterator["Image"]:
    from PIL import Image, UnidentifiedImageError

    source = picture.source
    if isinstance(source, Bitmap):
        yield Image.fromarray(source.rgba)
        return
    if isinstance(source, Path):
        check_file(source, limit=_LARGEST_FILE)
    if is_radiance(picture):
        light = read_radiance(picture, _WIDEST_RADIANCE)
        yield Image.fromarray((encoded(light) * 255).round().astype(np.uint8))
        return
    try:
        with _pillow_settings, _open(source) as image:
            if max(image.size) > limits.PICTURE_SIDE:
                raise InputError(
                    f"{picture.name}: the picture is {image.width:,}×{image.height:,}, over the "
                    f"limit of {limits.PICTURE_SIDE:,} pixels a side. Scale it down."
                )
            yield image
    except InputError:
        raise
    except UnidentifiedImageError as error:
        empty = not (source.stat().st_size if isinstance(source, Path) else source)
        cause = "the file is empty" if empty else "this is not a picture in a known format"
        raise InputError(f"{picture.name}: {cause}. Save it as PNG or JPEG.") from error
    except PermissionError as error:
        raise InputError(f"{picture.name}: cannot read it. Check its permissions.") from error
    except Exception as error:  # Pillow's decoders raise many kinds
        raise InputError(
            f"{picture.name}: the picture is cut short or damaged ({error}). Save it again."
        ) from error


def _open(source: Path | bytes) -> "Image":
    from PIL import Image

    return Image.open(source if isinstance(source, Path) else io.BytesIO(source), formats=_FORMATS)


class _PillowSettings:
    """Pillow's size limit is a global, and lower than ours. Its warnings concern tags we ignore.

    The first thread to enter changes both, and the last to leave puts them back.
    """

    def __init__(self) -> None:
        self._lock, self._threads, self._undo = threading.Lock(), 0, ExitStack()

    def __enter__(self) -> None:
        from PIL import Image

        with self._lock:
            if not self._threads:
                self._undo.enter_context(warnings.catch_warnings())
                warnings.filterwarnings("ignore", module="PIL")
                self._undo.callback(setattr, Image, "MAX_IMAGE_PIXELS", Image.MAX_IMAGE_PIXELS)
                Image.MAX_IMAGE_PIXELS = None
            self._threads += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._threads -= 1
            if not self._threads:
                self._undo.close()


_pillow_settings = _PillowSettings()
