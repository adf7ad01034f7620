"""`builtin:` names work wherever a scene can be named, from any folder."""

import json
import sys
from pathlib import Path

import pytest

import es_lighting as es
from es_lighting.cli import main
from es_lighting.files import ASSETS
from tests.desktop import script, x11_desktop
from tests.quick_timing import quick_timing  # noqa: F401

TEAPOT = "builtin:models/teapot.obj"
TEAPOT_FILE = ASSETS / "models" / "teapot.obj"
SIZE = (48, 32)


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("name", "same"),
    [
        (TEAPOT, TEAPOT_FILE),
        (Path(TEAPOT), TEAPOT_FILE),
        ("builtin:Models\\Teapot.OBJ", TEAPOT_FILE),
        ("builtin:scenes/shadows.toml", "shadows"),
        ("builtin:shadows", "shadows"),
    ],
)
def test_a_builtin_name_loads_the_packages_file(name, same):
    assert es.load_scene(name) == es.load_scene(same)


def test_render_and_compare_take_it_in_python():
    picture = es.render(TEAPOT, SIZE)
    assert picture == es.render(TEAPOT_FILE, SIZE) != es.render("ball", SIZE)
    assert es.compare(TEAPOT, SIZE).psnr_db == es.compare(TEAPOT_FILE, SIZE).psnr_db < 60


@pytest.mark.parametrize(
    ("command", "written"),
    [
        (f"render {TEAPOT} --size 48x32 -o a.png", "a.png"),
        (f"web {TEAPOT} -o a.html", "a.html"),
        (f"shaders {TEAPOT} -o .", "teapot.shaders.toml"),
        ("shaders builtin:ball -o .", "ball.shaders.toml"),
        ("scenes builtin:ball -o .", "ball.toml"),
    ],
)
def test_commands_that_write_files_take_it(command, written):
    assert main(command.split()) == 0
    assert Path(written).stat().st_size
    if written.endswith(".toml"):
        assert es.load_scene(written).objects


@pytest.mark.parametrize(
    ("command", "count"),
    [
        ("compare", lambda result: result["left"]["triangles"]),
        ("bench", lambda result: result["scenes"][0]["triangles"]),
        ("cost", lambda result: result["shadings"]["per-vertex"]["vertices"]),
    ],
)
def test_commands_that_measure_take_it(capsys, command, count):
    def measured(name):
        assert main([command, str(name), "--size=48x32", "--shading=per-vertex", "--json"]) == 0
        return count(json.loads(capsys.readouterr().out))

    assert measured(TEAPOT) == measured(TEAPOT_FILE) > 1000


def test_the_window_takes_it():
    source = f"""
        import es_lighting as es
        from es_lighting.cli import main

        es.view("{TEAPOT}", size=(320, 200), frames=1)
        raise SystemExit(main(["{TEAPOT}", "--size=320x200", "--frames=1"]))
    """
    with x11_desktop() as desktop:
        result = desktop.run(sys.executable, *script(source))
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("builtin:teapot.obj", f'Did you mean "{TEAPOT}"'),
        ("builtin:shadow", 'Did you mean "builtin:shadows"'),
        ("builtin:", "no built-in scene or model"),
        ("builtin:textures/crate.png", ".png files are not read"),
    ],
)
def test_a_wrong_builtin_name_is_explained(capsys, name, message):
    assert main(["render", name, "-o", "a.png"]) == 2
    assert message in capsys.readouterr().err
