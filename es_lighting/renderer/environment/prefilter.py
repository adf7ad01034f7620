"""Turns an equirectangular picture into cube maps of prefiltered radiance and irradiance."""

import numpy as np

from es_lighting.meshes.mesh import Doubles, Floats

SMALLEST_FACE = 8
# Each face's axis, and the directions in which its columns and rows run, in GL's order.
_FACES = np.array(
    [
        [(1, 0, 0), (0, 0, -1), (0, -1, 0)],
        [(-1, 0, 0), (0, 0, 1), (0, -1, 0)],
        [(0, 1, 0), (1, 0, 0), (0, 0, 1)],
        [(0, -1, 0), (1, 0, 0), (0, 0, -1)],
        [(0, 0, 1), (1, 0, 0), (0, -1, 0)],
        [(0, 0, -1), (-1, 0, 0), (0, -1, 0)],
    ],
    np.float32,
)


def prefiltered_radiance(sky: Floats, side: int) -> list[Floats]:
    """Returns (6, n, n, 3) mipmaps, from roughness 0 to 1. Row 0 of `sky` is its bottom."""
    last = (side // SMALLEST_FACE).bit_length() - 1
    sharp = resized(sky, 2 * side) if len(sky) > 2 * side else sky
    levels = [_to_cube_map(sharp, side)]
    for level in range(1, last + 1):
        roughness = _roughness_at(level / last)
        rows = 128 if roughness < 0.2 else 64 if roughness < 0.6 else 32
        levels.append(_to_cube_map(_convolve_ggx(resized(sharp, rows), roughness), side >> level))
    return levels


def irradiance_map(sky: Floats) -> Floats:
    """Returns only the roughest level, which is irradiance over π, at a fraction of the cost."""
    return _to_cube_map(_convolve_ggx(resized(sky, 32), 1.0), SMALLEST_FACE)


def resized(sky: Floats, rows: int, columns: int | None = None) -> Floats:
    """Each new pixel is the mean of what it covers, so that a small sun keeps its energy."""
    for axis, count in enumerate((rows, columns or 2 * rows)):
        edges = np.linspace(0, sky.shape[axis], count + 1)[:, None]
        covered = np.diff(np.clip(edges - np.arange(sky.shape[axis]), 0, 1), axis=0)
        weights = (covered / covered.sum(axis=1, keepdims=True)).astype(np.float32)
        sky = np.moveaxis(np.tensordot(weights, sky, (1, axis)), 0, axis)
    return sky


def _roughness_at(depth: float) -> float:
    """Inverts the shader's mapping from roughness to a mipmap level."""
    return float((1.6 - np.sqrt(1.6**2 - 2.4 * depth)) / 1.2)


def _convolve_ggx(sky: Floats, roughness: float) -> Floats:
    """Weights the sky by GGX's D and by N·L, with V = N. At roughness 1 this is Lambertian.

    Between two rows, the weight depends only on the gap in longitude: a convolution, exact and
    free of the speckles that random rays leave around a sun.
    """
    rows, columns, _ = sky.shape
    latitude = ((np.arange(rows) + 0.5) / rows - 0.5) * np.pi
    up, out = np.sin(latitude), np.cos(latitude)
    cos_phi = np.cos(2 * np.pi * np.arange(columns) / columns)
    spectrum = np.fft.rfft(sky.astype(np.float64), axis=1)
    result = np.empty_like(sky)
    # The rows above the horizon have the weights of those below it, upside down.
    both = np.concatenate([spectrum, spectrum[::-1]], axis=2).swapaxes(0, 1).copy().view(float)
    for row in range(rows // 2):
        n_dot_l = (up[row] * up)[:, None] + (out[row] * out)[:, None] * cos_phi
        ggx_denominator = (1 + n_dot_l) / 2 * (roughness**4 - 1) + 1
        weights = np.maximum(n_dot_l, 0) / ggx_denominator**2 * out[:, None]
        summed = (np.fft.rfft(weights).real.T[:, None] @ both)[:, 0].view(complex)
        pair = np.maximum(np.fft.irfft(summed, columns, axis=0), 0) / weights.sum()
        result[row], result[-1 - row] = pair[:, :3], pair[:, 3:]
    return result


def _to_cube_map(sky: Floats, side: int) -> Floats:
    across = ((np.arange(side, dtype=np.float32) + 0.5) * (2 / side) - 1)[:, None]
    axis, right, down = _FACES.swapaxes(0, 1)[:, :, None, None]
    x, y, z = np.moveaxis(axis + right * across + down * across[:, None], -1, 0)
    u, v = 0.5 + np.arctan2(x, -z) / (2 * np.pi), 0.5 + np.arctan2(y, np.hypot(x, z)) / np.pi
    return _bilinear(sky, u, v)


def _bilinear(sky: Floats, u: Doubles, v: Doubles) -> Floats:
    rows, columns, _ = sky.shape
    x, y = u * columns - 0.5, np.clip(v * rows - 0.5, 0, rows - 1)
    left, low = np.floor(x).astype(np.intp), y.astype(np.intp)
    across, up = (x - np.floor(x))[..., None], (y - np.floor(y))[..., None]
    below, above = (
        sky[row, left % columns] * (1 - across) + sky[row, (left + 1) % columns] * across
        for row in (low, np.minimum(low + 1, rows - 1))
    )
    result: Floats = (below + (above - below) * up).astype(np.float32)
    return result
