from types import SimpleNamespace

import pytest

from es_lighting import progress


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0)
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock


def test_a_file_gets_a_line_now_and_then(clock, capsys):
    for _ in progress.with_progress(range(20), "Work"):
        clock.now += 1
    assert capsys.readouterr() == ("", "Work: 4 of 20 after 4 s\nWork: 14 of 20 after 14 s\n")


@pytest.mark.parametrize(("seconds", "printed"), [(1, ""), (5, "Work: 50% after 5 s\n")])
def test_only_long_work_is_told_of(clock, capsys, seconds, printed):
    with (bar := progress.Progress("Work")):
        clock.now = seconds
        bar.reach(0.5)
    assert capsys.readouterr().err == printed
