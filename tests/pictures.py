"""Holding pictures against the ray-cast references."""

import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

REFERENCE = Path(__file__).parent / "reference"
SIZE = (480, 270)
# (scene, shading) of every reference picture
CASES = sorted(tuple(path.name.split(".")[:2]) for path in REFERENCE.glob("*.per-*.png"))


def levels(image):
    return np.asarray(image).astype(int)


def psnr(one, other, mask=None):
    squares = (levels(one) - levels(other)) ** 2
    mean = (squares if mask is None else squares[mask]).mean()
    return 10 * np.log10(255**2 / mean) if mean else np.inf


def assert_matches(image, reference_name, shading):
    """At most 1% of the reference's foreground is off by over 3 levels; 3% with shadows."""
    expected = levels(Image.open(REFERENCE / f"{reference_name}.{shading}.png").convert("RGB"))
    error = np.abs(levels(image) - expected).max(axis=2)
    foreground = (expected != expected[0, 0]).any(axis=2)
    wrong = (error > 3).sum() / foreground.sum()
    if reference_name == "environment":  # the exact integral, which prefiltering approximates
        assert psnr(image, expected, foreground) >= 32
    elif wrong > (0.03 if reference_name == "shadows" else 0.01):
        difference = Path(tempfile.mkdtemp()) / f"{reference_name}.{shading}.difference.png"
        Image.fromarray(np.minimum(error * 20, 255).astype(np.uint8)).save(difference)
        raise AssertionError(f"{wrong:.2%} of the pixels are wrong; see {difference}")
    return wrong
