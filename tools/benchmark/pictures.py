"""Comparing the contenders' pictures, and laying them out side by side."""

import math

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from es_lighting.analysis import theme
from es_lighting.analysis.measure.difference import measure
from es_lighting.analysis.report.pictures.labels import add_label
from es_lighting.scene.values import Vec3
from tools.benchmark.scenes import SIZE

_COLUMNS, _SHRINK, _GAP = 3, 3, 4


def covered(ours: Image.Image) -> NDArray[np.bool_]:
    """Where an object shows; our pictures carry that in alpha."""
    return np.asarray(ours.getchannel("A")) > 0


def psnr(ours: Image.Image, other: Image.Image) -> float:
    """In decibels, over the pixels that are covered in ours."""
    masked = other.copy()
    masked.putalpha(ours.getchannel("A"))
    return measure(np.asarray(ours), np.asarray(masked)).psnr_db


def overlap(ours: Image.Image, other: Image.Image, background: Vec3) -> float:
    """Of the pixels that an object covers in either picture, the share covered in both."""
    shown = (np.abs(np.asarray(other, np.float64) - 255 * np.array(background)) > 1).any(axis=2)
    return float((shown & covered(ours)).sum() / (shown | covered(ours)).sum())


def contact_sheet(pictures: dict[str, Image.Image]) -> Image.Image:
    width, height = (side // _SHRINK for side in SIZE)
    rows = math.ceil(len(pictures) / _COLUMNS)
    size = (_COLUMNS * (width + _GAP) - _GAP, rows * (height + _GAP) - _GAP)
    sheet = Image.new("RGB", size, theme.LINE)
    for number, (label, picture) in enumerate(pictures.items()):
        row, column = divmod(number, _COLUMNS)
        small = picture.convert("RGB").resize((width, height), Image.Resampling.LANCZOS)
        add_label(small, label, theme.TEXT)
        sheet.paste(small, (column * (width + _GAP), row * (height + _GAP)))
    return sheet
