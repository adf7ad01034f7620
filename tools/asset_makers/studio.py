"""A photographer's studio: grey walls and four soft boxes, brighter than white."""

from itertools import groupby
from pathlib import Path

import numpy as np

HEIGHT = 256
# Degrees round from +Z towards +X, and up; half the width and height, as tangents; colour.
BOXES = (
    (-42, 32, 0.36, 0.30, (6.0, 5.75, 5.3)),
    (68, 10, 0.20, 0.46, (2.0, 2.15, 2.4)),
    (-152, 24, 0.11, 0.50, (4.0, 4.2, 4.6)),
    (150, 72, 0.42, 0.24, (2.6, 2.6, 2.6)),
)


def make(folder: Path) -> None:
    up, around = np.meshgrid(
        np.pi / 2 - np.pi * (np.arange(HEIGHT) + 0.5) / HEIGHT,
        -np.pi * (np.arange(2 * HEIGHT) + 0.5) / HEIGHT,
        indexing="ij",
    )
    directions = direction_of(around, up)
    walls = np.interp(np.degrees(up), (-90, -12, -2, 6, 40, 90), (0.3, 0.24, 0.16, 0.3, 0.4, 0.45))
    light = np.repeat(walls[..., None], 3, axis=2)
    for azimuth, elevation, half_width, half_height, color in BOXES:
        azimuth, elevation = np.radians((azimuth, elevation))
        depth = np.maximum(directions @ direction_of(azimuth, elevation), 1e-6)
        x = directions @ direction_of(azimuth + np.pi / 2, 0.0) / depth / half_width
        y = directions @ direction_of(azimuth, elevation + np.pi / 2) / depth / half_height
        distance = (x**8 + y**8) ** (1 / 8)
        glow = np.clip((1.06 - distance) / 0.12, 0, 1) * (1 - 0.25 * np.minimum(distance, 1) ** 2)
        light += glow[..., None] * color
    (folder / "studio.hdr").write_bytes(radiance_file(light))


def direction_of(azimuth, elevation):
    return np.stack(
        [
            np.sin(azimuth) * np.cos(elevation),
            np.sin(elevation),
            np.cos(azimuth) * np.cos(elevation),
        ],
        -1,
    )


def radiance_file(light: np.ndarray) -> bytes:
    height, width, _ = light.shape
    exponent = np.frexp(light.max(axis=2, keepdims=True))[1]
    rgbe = np.dstack([np.ldexp(light, 8 - exponent), exponent + 128]).astype(np.uint8)
    data = bytearray(f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {height} +X {width}\n".encode())
    for row in rgbe:
        data += bytes((2, 2, *divmod(width, 256)))
        for value, run in (each for channel in row.T.tolist() for each in groupby(channel)):
            whole, rest = divmod(len(list(run)), 127)
            data += bytes((255, value) * whole + (128 + rest, value) * (rest > 0))
    return bytes(data)
