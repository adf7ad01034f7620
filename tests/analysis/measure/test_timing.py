from functools import partial

import pytest

from es_lighting.analysis.measure.pair import faster_of
from es_lighting.analysis.measure.timing import Timing, time_interleaved


def test_one_slow_frame_moves_neither_the_time_nor_its_spread():
    assert Timing.of([9, 10, 11, 12, 500]) == Timing(frame_ms=11, spread_ms=1, frames=5)


@pytest.mark.parametrize(
    ("left", "right", "faster"),
    [
        ([10, 11, 12], [20, 21, 22], "left"),
        ([20, 21, 22], [10, 11, 12], "right"),
        ([6, 11, 16], [8, 13, 18], "tie"),
        ([10.0] * 50, [10.1] * 50, "tie"),
    ],
)
def test_a_gap_inside_the_noise_is_a_tie(left, right, faster):
    assert faster_of(Timing.of(left), Timing.of(right)) == faster


def test_with_no_time_to_spare_each_is_warmed_up_and_timed_three_times_in_turns(resources):
    drawn = []
    timings = time_interleaved([partial(drawn.append, name) for name in "ab"], seconds=-1)
    assert "".join(drawn) == "ab" + "ab" + "ba" + "ab"
    assert [timing.frames for timing in timings] == [3, 3]
