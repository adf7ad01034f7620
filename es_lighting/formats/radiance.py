"""Radiance `.hdr` pictures, whose pixels can be brighter than white."""

import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from es_lighting.errors import InputError
from es_lighting.formats.text import check_file
from es_lighting.scene import limits
from es_lighting.scene.picture import Picture

_MAGIC = b"#?"
_LARGEST_FILE = 5 * limits.PICTURE_SIDE**2
_LONGEST_HEADER = 2**16
_HEADER = re.compile(rb"(.*?)\r?\n\r?\n([-+][XY]) +(\d{1,9}) +([-+][XY]) +(\d{1,9}) *\r?\n", re.S)
_PLAIN = b"32-bit_rle_rgbe"


def is_radiance(picture: Picture) -> bool:
    source = picture.source
    if not isinstance(source, Path):
        return isinstance(source, bytes) and source.startswith(_MAGIC)
    try:
        with source.open("rb") as file:
            return file.read(len(_MAGIC)) == _MAGIC
    except OSError:  # whoever reads it next says why
        return False


def read_radiance(picture: Picture, max_side: int) -> NDArray[np.float32]:
    """(height, width, 3), top row first, shrunk by a whole factor to at most `max_side` a side."""
    source = picture.source
    if isinstance(source, Path):
        check_file(source, limit=_LARGEST_FILE)
        source = source.read_bytes()
    assert isinstance(source, bytes)
    try:
        return _floats(_rgbe(source), max_side)
    except ValueError as error:
        raise InputError(f"{picture.name}: {error}") from None


def _rgbe(data: bytes) -> NDArray[np.uint8]:
    header = _HEADER.match(data[:_LONGEST_HEADER])
    if header is None or header[2][1:] == header[4][1:]:
        raise ValueError("the .hdr header is cut short or damaged. Save the picture again.")
    kind = re.search(rb"^FORMAT=[ \t]*(\S+)", header[1], re.M)
    if kind and kind[1].lower() != _PLAIN:
        raise ValueError(f"its pixels are not RGB. Save it as {_PLAIN.decode()}.")
    lines, length = int(header[3]), int(header[5])
    if not 0 < min(lines, length) <= max(lines, length) <= limits.PICTURE_SIDE:
        raise ValueError(
            f"the picture is {length:,}×{lines:,}; the limit is 1 to {limits.PICTURE_SIDE:,} "
            "pixels a side. Scale it."
        )
    try:
        pixels = _scanlines(data, header.end(), lines, length)
    except (IndexError, ValueError):
        raise ValueError("the picture is cut short or damaged. Save it again.") from None
    if header[2].endswith(b"X"):
        pixels = pixels.swapaxes(0, 1)
    axes = header[2], header[4]
    return pixels[:: -1 if b"+Y" in axes else 1, :: -1 if b"-X" in axes else 1]


def _scanlines(data: bytes, offset: int, lines: int, length: int) -> NDArray[np.uint8]:
    marker, size = bytes((2, 2, *divmod(length, 256))), 4 * length
    rows = []
    for _ in range(lines):
        if not data.startswith(marker, offset):
            rows.append(np.frombuffer(data, np.uint8, size, offset).reshape(length, 4))
            if (rows[-1][:, :3] == 1).all(axis=1).any():
                raise ValueError("the old run-length encoding")
            offset += size
            continue
        offset, line = offset + len(marker), bytearray()
        while len(line) < size:  # each channel in turn, as runs
            count = data[offset]
            if count > 128:
                line += data[offset + 1 : offset + 2] * (count - 128)
                offset += 2
            else:
                line += data[offset + 1 : offset + 1 + count]
                offset += 1 + count
        rows.append(np.frombuffer(line, np.uint8).reshape(4, length).T)
    return np.array(rows)


def _floats(rgbe: NDArray[np.uint8], max_side: int) -> NDArray[np.float32]:
    """A band at a time, so that a large picture is never whole in floats."""
    height, width, _ = rgbe.shape
    step = -(-max(height, width) // max_side)
    scales = np.ldexp(1.0, np.arange(256) - 136).astype(np.float32)
    scales[0] = 0
    starts = np.arange(0, width, step)
    widths = np.diff(starts, append=width)[:, None]
    rows = []
    for top in range(0, height, step):
        band = rgbe[top : top + step]
        mean = (band[..., :3] * scales[band[..., 3:]]).mean(axis=0, dtype=np.float64)
        rows.append(np.add.reduceat(mean, starts) / widths)
    return np.array(rows, np.float32)
