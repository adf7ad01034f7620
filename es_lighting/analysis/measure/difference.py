"""How far apart two pictures are, as figures and as a heat map."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8]

TOLERANCE = 3  # levels of 255; a pixel further off than this counts as different
GOOD_DB = 40.0  # from here up, two pictures are hard to tell apart
# What a PSNR means to the eye, from each figure up.
PLAIN_WORDS = (
    (math.inf, "identical"),
    (GOOD_DB, "hard to tell apart"),
    (30.0, "visibly different"),
    (-math.inf, "plainly different"),
)

# The ticks stand evenly along the ramp, so that a level or two shows as clearly as fifty.
HEAT_TICKS = (0, 1, 4, 16, 64)
_HEAT_STOPS = ((0, 0, 0), (48, 24, 110), (168, 44, 122), (248, 130, 36), (252, 252, 190))


@dataclass(frozen=True)
class Difference:
    """Over the pixels that show an object in either picture, in levels of 255."""

    psnr_db: float  # infinite when they are the same
    max_error: int
    mean_error: float
    percent_different: float
    covered_pixels: int


def measure(left: Pixels, right: Pixels) -> Difference:
    """Both are RGBA, with alpha 0 where no object shows."""
    mask = coverage(left, right)
    covered = int(np.count_nonzero(mask))
    errors = _absolute_errors(left, right)
    errors *= mask[..., None]
    worst = _largest_channel(errors)
    squares = int(np.square(errors, dtype=np.uint16).sum(dtype=np.uint64))
    if not squares:
        return Difference(math.inf, 0, 0.0, 0.0, covered)
    return Difference(
        psnr_db=10 * math.log10(255**2 * 3 * covered / squares),
        max_error=int(worst.max()),
        mean_error=int(errors.sum(dtype=np.uint64)) / (3 * covered),
        percent_different=100 * int(np.count_nonzero(worst > TOLERANCE)) / covered,
        covered_pixels=covered,
    )


def plain_words(db: float) -> str:
    """What two pictures with this PSNR are, as in "they are hard to tell apart"."""
    return next(words for lowest, words in PLAIN_WORDS if db >= lowest)


def is_dark(pixels: Pixels, threshold: float) -> bool:
    """Whether an error of an eighth of the objects' own brightness would pass the threshold."""
    colors = pixels[pixels[..., 3] > 0][:, :3].astype(np.float32)
    return bool(colors.size and np.sqrt(np.mean(colors**2)) / 8 < 255 * 10 ** (-threshold / 20))


def coverage(left: Pixels, right: Pixels) -> NDArray[np.bool_]:
    mask: NDArray[np.bool_] = (left[..., 3] | right[..., 3]) > 0
    return mask


def heat_colors() -> Pixels:
    """A colour for each level by which a pixel's worst channel can differ: (256, 3)."""
    levels, ticks = np.sqrt(np.arange(256)), np.sqrt(HEAT_TICKS)
    channels = [np.interp(levels, ticks, stops) for stops in zip(*_HEAT_STOPS, strict=True)]
    return np.column_stack(channels).round().astype(np.uint8)


def heat_map(left: Pixels, right: Pixels) -> Pixels:
    """An RGB picture of the difference."""
    return heat_colors()[_largest_channel(_absolute_errors(left, right)) * coverage(left, right)]


def _absolute_errors(left: Pixels, right: Pixels) -> Pixels:
    """|left − right|, with alpha set to 0: RGBA rows are several times faster than RGB slices."""
    errors: Pixels = np.maximum(left, right) - np.minimum(left, right)
    errors[..., 3] = 0
    return errors


def _largest_channel(errors: Pixels) -> Pixels:
    largest: Pixels = np.maximum(np.maximum(errors[..., 0], errors[..., 1]), errors[..., 2])
    return largest
