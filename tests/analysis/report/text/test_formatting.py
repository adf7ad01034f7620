from hypothesis import given
from hypothesis import strategies as st

from es_lighting.analysis.report.text import formatting


def test_a_near_miss_is_not_rounded_up_to_40_db():
    assert [formatting.decibels(psnr) for psnr in (39.97, 40.0)] == ["39.9 dB", "40.0 dB"]


def test_long_lists_of_objects_shrink_to_runs():
    assert formatting.ranges([0, 1, 2, 3, 7, 9, 10, 20], limit=2) == "0–3, 7 and 3 more"


@given(st.text())
def test_users_text_cannot_steer_a_terminal(text):
    assert formatting.plain(f"a\x1b[2J{text}").isprintable()
