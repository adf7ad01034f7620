"""Pictures as arrays of floats from 0 to 1, top row first."""

from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray
from PIL import Image

Array = NDArray[np.float64]


def grid(width: int, height: int) -> tuple[Array, Array]:
    """Pixel centres: x from 0 at the left to 1, y from 0 at the top to 1."""
    x, y = np.meshgrid((np.arange(width) + 0.5) / width, (np.arange(height) + 0.5) / height)
    return x, y


def sphere_grid(width: int) -> tuple[Array, Array]:
    """The longitude and latitude of each pixel of an equirectangular picture, in radians."""
    x, y = grid(width, width // 2)
    return (x - 0.5) * 2 * np.pi, (0.5 - y) * np.pi


def directions(longitude: Array, latitude: Array) -> Array:
    """As an environment has them: -Z in the middle, +Y at the top."""
    flat = np.cos(latitude)
    return np.stack([flat * np.sin(longitude), np.sin(latitude), -flat * np.cos(longitude)], -1)


def halved(picture: Array) -> Array:
    return (picture[::2, ::2] + picture[1::2, ::2] + picture[::2, 1::2] + picture[1::2, 1::2]) / 4


def noise(
    random: Generator, like: Array, across: float, down: float | None = None, smooth: float = 3
) -> Array:
    """Tiling noise of unit spread, with about so many features across and down."""
    height, width = like.shape
    fx = np.fft.rfftfreq(width, 1 / width)[None] / across
    fy = np.fft.fftfreq(height, 1 / height)[:, None] / (down or across)
    spectrum = np.fft.rfft2(random.normal(size=like.shape)) / (1 + fx**2 + fy**2) ** (smooth / 2)
    field = np.fft.irfft2(spectrum, like.shape)
    return (field - field.mean()) / field.std()


def smoothstep(start: float, end: float, value: ArrayLike) -> Array:
    """Rises smoothly from 0 at `start` to 1 at `end`, which may be the smaller."""
    t = np.clip((np.asarray(value) - start) / (end - start), 0, 1)
    return t * t * (3 - 2 * t)


def rgb(code: str) -> Array:
    return np.array(list(bytes.fromhex(code.removeprefix("#")))) / 255


def mix(below: Array, above: Array | str, cover: Array) -> Array:
    return below + ((rgb(above) if isinstance(above, str) else above) - below) * cover[..., None]


def ramp(value: Array, stops: dict[float, str]) -> Array:
    colors = np.array([rgb(code) for code in stops.values()])
    return np.stack([np.interp(value, list(stops), channel) for channel in colors.T], axis=-1)


def normals_of(height: Array) -> Array:
    """The normal map of a tiling relief whose heights are in pixels. Green points up."""
    rightwards = (np.roll(height, -1, axis=1) - np.roll(height, 1, axis=1)) / 2
    upwards = (np.roll(height, 1, axis=0) - np.roll(height, -1, axis=0)) / 2
    normal = np.stack([-rightwards, -upwards, np.ones_like(height)], axis=-1)
    return 0.5 + 0.5 * normal / np.linalg.norm(normal, axis=-1, keepdims=True)


def save(picture: Array, path: Path, palette: bool = False) -> None:
    """A palette makes a grainy picture a third of the size; smooth ones would show bands."""
    image = Image.fromarray(np.rint(np.clip(picture, 0, 1) * 255).astype(np.uint8))
    if palette:
        image = image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2)
    image.save(path, optimize=True)
    print(path)
