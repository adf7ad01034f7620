"""NVIDIA's FLIP error, which weighs a difference by how well the eye sees it. Optional."""

import numpy as np
from numpy.typing import NDArray

from es_lighting.analysis.measure.difference import Pixels, coverage

_MARGIN = 32  # pixels; wider than FLIP's filters


def flip_error(left: Pixels, right: Pixels) -> float | None:
    """The mean over the covered pixels, from 0 to 1. None without the `flip` extra."""
    try:
        import flip_evaluator
    except ImportError:
        return None
    mask = coverage(left, right)
    if not mask.any() or np.array_equal(left, right):
        return 0.0
    box = tuple(_span(mask, axis) for axis in (1, 0))
    test, reference = (
        np.ascontiguousarray(each[box][..., :3], np.float32) / 255 for each in (left, right)
    )
    errors, _, _ = flip_evaluator.evaluate(reference, test, "LDR", applyMagma=False)
    return float(errors[mask[box]].mean())


def _span(mask: NDArray[np.bool_], axis: int) -> slice:
    """FLIP is slow, so it sees only the part of the picture that has something in it."""
    indices = np.flatnonzero(mask.any(axis=axis))
    return slice(max(indices[0] - _MARGIN, 0), indices[-1] + 1 + _MARGIN)
