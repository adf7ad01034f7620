"""Pieces for the glTF files that tests make."""

import io

import numpy as np
from PIL import Image


def png(rows):
    stream = io.BytesIO()
    Image.fromarray(np.array(rows, np.uint8)).save(stream, "PNG")
    return stream.getvalue()


def extension(name, **keys):
    return {"extensions": {f"KHR_materials_{name}": keys}}
