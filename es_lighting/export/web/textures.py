"""A texture for the page: its pictures' own files where a browser reads those as we do."""

import io
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError

from es_lighting.export.web.packing import Packer, Reference
from es_lighting.renderer.frame import TextureData
from es_lighting.scene.picture import Bitmap, Picture

LARGEST_TEXTURE = 4096  # what every phone takes
_PLAIN_MODES = {
    "PNG": ("RGB", "RGBA", "L", "LA", "P"),
    "JPEG": ("RGB", "L"),
    "WEBP": ("RGB", "RGBA"),
}
_ORIENTATION = 0x0112
_HALF_FLOAT_STEP = 16  # rounds away a 16-bit float's last four bits, an error of at most 0.8%


def texture_entry(packer: Packer, data: TextureData) -> Reference:
    files = [_original_file(picture) for picture in data.pictures]
    pictures, levels = [], []
    if files and all(files):
        pictures = [packer.picture(file) for file in files if file]
    elif (mipmaps := data.levels())[0].dtype == np.uint8:
        pictures = [packer.picture(_as_png(mipmaps[0]))]
    else:
        levels = [_level(packer, level) for level in mipmaps]
    sampling = {"wraps": data.sampling[:2], "filters": data.sampling.filters}
    return packer.entry({**sampling, "srgb": data.srgb, "pictures": pictures, "levels": levels})


def _original_file(picture: Picture) -> bytes | None:
    if isinstance(source := picture.source, Bitmap):
        return None
    file = source.read_bytes() if isinstance(source, Path) else source
    try:
        with Image.open(io.BytesIO(file), formats=tuple(_PLAIN_MODES)) as image:
            is_plain = image.mode in _PLAIN_MODES.get(image.format or "", ())
            is_plain &= image.getexif().get(_ORIENTATION, 1) == 1
            return file if is_plain and max(image.size) <= LARGEST_TEXTURE else None
    except (UnidentifiedImageError, Image.DecompressionBombError):
        return None


def _as_png(pixels: NDArray[np.uint8]) -> bytes:
    file, channels = io.BytesIO(), 3 if pixels[..., 3].min() == 255 else 4
    Image.fromarray(pixels[::-1, :, :channels]).save(file, "PNG")
    return file.getvalue()


def _level(packer: Packer, halves: NDArray[Any]) -> dict[str, object]:
    faces = halves if halves.ndim == 4 else halves[None]
    packed = [packer.integers(face.view(np.uint16), _HALF_FLOAT_STEP) for face in faces]
    return {"size": faces.shape[2:0:-1], "faces": packed}
