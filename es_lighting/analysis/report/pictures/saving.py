"""Saving a picture in the format that its file's extension names."""

import io
import zlib
from pathlib import Path

from PIL import Image

from es_lighting.errors import InputError
from es_lighting.files import check_writable, write_atomically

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
