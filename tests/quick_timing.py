"""Import the fixture into a module whose tests need frame times, but not good ones."""

import pytest

from es_lighting.analysis.measure import timing


@pytest.fixture(autouse=True)
def quick_timing(monkeypatch):
    monkeypatch.setattr(timing, "_MOST_ROUNDS", 3)
