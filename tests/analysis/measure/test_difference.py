import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis.extra.numpy import arrays

from es_lighting.analysis.measure.difference import (
    HEAT_TICKS,
    Difference,
    heat_colors,
    heat_map,
    measure,
    plain_words,
)
from tests.pictures import psnr

PICTURES = arrays(np.uint8, (3, 4, 4))


def test_the_words_change_where_the_advice_does():
    assert [plain_words(db) for db in (math.inf, 40, 39.99, 30, 29.99, 0)] == [
        "identical",
        "hard to tell apart",
        *["visibly different"] * 2,
        *["plainly different"] * 2,
    ]


def row(*pixels):
    return np.array([pixels], np.uint8)


def test_errors_count_where_either_picture_shows_an_object():
    left = row((10, 10, 10, 255), (0, 0, 0, 0), (0, 0, 0, 0))
    right = row((13, 10, 10, 255), (0, 4, 0, 64), (200, 200, 200, 0))
    found = measure(left, right)
    assert found.psnr_db == pytest.approx(10 * math.log10(255**2 / ((9 + 16) / 6)))
    assert (found.max_error, found.mean_error) == (4, pytest.approx(7 / 6))
    assert (found.percent_different, found.covered_pixels) == (50, 2)  # 3 levels is not over 3


def test_nothing_covered_is_no_error():
    assert measure(row((1, 2, 3, 0)), row((9, 9, 9, 0))) == Difference(math.inf, 0, 0, 0, 0)


@given(PICTURES, PICTURES)
def test_psnr_follows_its_formula_whichever_side_is_which(left, right):
    left[0, 0, 3] = 255
    shown = (left[..., 3] > 0) | (right[..., 3] > 0)
    found = measure(left, right)
    assert found.psnr_db == pytest.approx(psnr(left[..., :3], right[..., :3], shown))
    assert found == measure(right, left)


def test_the_heat_ramp_shows_one_level_and_brightens_up_to_its_last_tick():
    colors, last = heat_colors(), HEAT_TICKS[-1]
    brightness = colors @ (0.2126, 0.7152, 0.0722)
    assert not colors[0].any() and colors[1].max() > 80
    assert (np.diff(brightness[: last + 1]) > 0).all()
    assert (colors[last:] == colors[last]).all()


def test_the_heat_map_follows_the_worst_channel_and_ignores_the_background():
    found = heat_map(row((50, 50, 50, 255), (9, 9, 9, 0)), row((51, 30, 50, 255), (0, 0, 0, 0)))
    assert (found == heat_colors()[[20, 0]]).all()
