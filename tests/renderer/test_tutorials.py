"""Which of a tutorial's pairs run as typed: with ES 3.0, and with a driver that takes more."""

import json
from pathlib import Path

import pytest

from tests.desktop import run_headless
from tests.renderer.tutorial_pairs import FOR_ES30, FOR_ES31, UNSUPPLIED, outcome

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def with_es31(tmp_path_factory):
    arguments = "-m", "tests.renderer.tutorial_pairs", tmp_path_factory.mktemp("pairs")
    result = run_headless(*arguments, MESA_GLES_VERSION_OVERRIDE="3.1", PYTHONPATH=str(ROOT))
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout) | {"notices": result.stderr}


@pytest.mark.parametrize("name", FOR_ES30)
def test_a_pair_runs_on_any_device(draw, tmp_path, name):
    assert outcome(FOR_ES30[name], tmp_path, draw) in range(50, 256)


@pytest.mark.parametrize("name", FOR_ES31)
def test_a_pair_runs_where_the_driver_can_and_gets_the_cure_elsewhere(
    draw, tmp_path, with_es31, name
):
    # The wall's 0.8, times the first light's 0.5 where that alone counts.
    assert with_es31[name] == (102 if name == "phong" else 204)
    cure = "write 32.0 for 32" if name == "phong" else "no in or out blocks"
    assert cure in outcome(FOR_ES31[name], tmp_path, draw)


@pytest.mark.parametrize("name", UNSUPPLIED)
def test_a_pair_that_needs_other_pictures_is_told_so_without_a_guess(with_es31, name):
    assert "Nothing supplies" in with_es31[name]
    assert "inputs = " not in with_es31[name]


def test_the_user_hears_where_es_30_would_stop(with_es31):
    assert "ES 3.0 and WebGL 2 stop at" in with_es31["notices"]


def test_a_real_mistake_is_not_hidden_behind_what_the_driver_could_take(with_es31):
    assert "FragColour" in with_es31["typo"]


@pytest.mark.parametrize("name", ["es", "shared"])
def test_an_es_shader_and_one_to_be_shared_are_held_to_es_30(with_es31, name):
    assert "write 32.0 for 32" in with_es31[name]
