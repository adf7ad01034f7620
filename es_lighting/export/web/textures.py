"""A texture for the page: its pictures' own files, less their metadata, where those will do."""

import io
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from es_lighting.export.web.packing import Packer, Reference
from es_lighting.formats.pictures import as_png, without_metadata
from es_lighting.formats.radiance import is_radiance
from es_lighting.renderer.frame import TextureData
from es_lighting.scene.picture import Bitmap, Picture

LARGEST_TEXTURE = 4096  # what every phone takes
_HALF_FLOAT_STEP = 16  # rounds away a 16-bit float's last four bits, an error of at most 0.8%


def texture_entry(packer: Packer, data: TextureData) -> Reference:
    files = [_bare_file(picture) for picture in data.pictures]
    pictures, levels = [], []
    if files and all(files):
        pictures = [packer.picture(file) for file in files if file]
    elif (mipmaps := data.levels())[0].dtype == np.uint8:
        pictures = [packer.picture(as_png(mipmaps[0]))]
    else:
        levels = [_level(packer, level) for level in mipmaps]
    sampling = {"wraps": data.sampling[:2], "filters": data.sampling.filters}
    return packer.entry({**sampling, "srgb": data.srgb, "pictures": pictures, "levels": levels})


def _bare_file(picture: Picture) -> bytes | None:
    """None for a picture that is too large, or that has no file."""
    if isinstance(picture.source, Bitmap) or is_radiance(picture):
        return None
    file = without_metadata(picture, webp=True)[0]
    with Image.open(io.BytesIO(file)) as image:
        return file if max(image.size) <= LARGEST_TEXTURE else None


def _level(packer: Packer, halves: NDArray[Any]) -> dict[str, object]:
    faces = halves if halves.ndim == 4 else halves[None]
    packed = [packer.integers(face.view(np.uint16), _HALF_FLOAT_STEP) for face in faces]
    return {"size": faces.shape[2:0:-1], "faces": packed}
