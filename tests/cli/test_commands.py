import numpy as np
import pytest
from PIL import Image

import es_lighting as es
from es_lighting.cli import main
from es_lighting.formats.scenes.gallery import GALLERY
from tests.desktop import run_headless, script
from tests.pictures import REFERENCE, assert_matches, levels


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_render_writes_the_reference_picture():
    scene = str(REFERENCE / "phong-cube.toml")
    assert (
        main(["render", scene, "-o", "a.PNG", "--size", "480x270", "--shading", "per-vertex"]) == 0
    )
    assert_matches(Image.open("a.PNG"), "phong-cube", "per-vertex")


def test_light_and_set_change_the_scene():
    flags = ["--light", "-3", "0", "2", "--set", "materials.ball.diffuse=0,1,0"]
    assert main(["render", "ball", "-o", "a.png", "--size", "64x64", *flags]) == 0
    scene = es.load_scene("ball")
    scene.lights[0].position, scene.materials["ball"].diffuse = (-3, 0, 2), (0, 1, 0)
    assert (levels(Image.open("a.png")) == levels(es.render(scene, (64, 64)))).all()
    assert es.render(scene, (64, 64)) != es.render("ball", (64, 64))


def test_each_of_both_panes_holds_all_that_the_whole_picture_would():
    main(["render", "ball-combined", "-o", "a.png", "--size", "960x540", "--shading", "both"])
    sheet = levels(Image.open("a.png"))
    sheet[:, 480] = 0  # the dividing line
    assert_matches(sheet[135:405, :480], "ball-combined", "per-vertex")
    assert_matches(sheet[135:405, 480:], "ball-combined", "per-fragment")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("render bal -o a.png", 'Did you mean "ball"?'),
        ("rendr ball", 'Did you mean "render"?'),
        ("render ball", "-o"),
        ("render gone.toml -o a.png", "gone.toml: there is no such file"),
        ("render . -o a.png", "this is a folder"),
        ("render ball -o a.xyz", "end the name in one of .png"),
        ("render ball -o gone/a.png", "there is no folder gone"),
        ("render ball -o a.png --size 0x5", "WIDTHxHEIGHT"),
        ("render ball -o a.png --size 99999x99999 --shading both", "pixels a side"),
        ("render ball -o a.png --light nan 0 0", "lights[0].position"),
        ("render ball -o a.png --set render.lamp=true", 'Did you mean "lamps"?'),
        ("view ball --left camera.fov=0", "camera.fov"),
        ("--frames 0", "from 1"),
        ("--wireframe", "unrecognized"),
        ("scenes nothing", "no scene"),
        ("scenes -o out", "name the scene"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(capsys, tmp_path, arguments, message):
    assert main(arguments.split()) == 2
    out, err = capsys.readouterr()
    (line,) = [line for line in err.splitlines() if "Drawing in software" not in line]
    assert message in line
    assert not out and not list(tmp_path.iterdir())


def test_scenes_lists_the_gallery_in_order(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "1000")
    assert main(["scenes"]) == 0
    assert tuple(line.split()[0] for line in capsys.readouterr().out.splitlines()) == GALLERY


def test_copying_a_scene_out_again_keeps_the_users_edits(tmp_path):
    assert main(["scenes", "ball", "-o", "mine"]) == 0
    (tmp_path / "mine/ball.toml").write_text("# edited")
    assert main(["scenes", "ball", "-o", "mine"]) == 2
    assert (tmp_path / "mine/ball.toml").read_text() == "# edited"


def test_shaders_stay_in_their_folder_whatever_a_material_is_called(tmp_path):
    name = "../x\n#error"
    scene = es.Scene(
        materials={name: es.Material()}, objects=[es.Object(shape="cube", material=name)]
    )
    es.save_scene(scene, "a.toml")
    assert main(["shaders", "a.toml", "-o", "out"]) == 0
    written = list((tmp_path / "out").glob("*.per-*"))
    assert len(written) == 4
    assert not any("#error" in path.read_text() for path in written)


def test_shaders_replaces_no_edit(tmp_path):
    assert main(["shaders", "-o", "out"]) == main(["shaders", "-o", "out"]) == 0
    edited = tmp_path / "out" / "ball.per-vertex.frag"
    edited.write_text("mine")
    assert (main(["shaders", "-o", "out"]), edited.read_text()) == (2, "mine")


def test_with_no_display_the_bare_command_writes_the_panes_and_view_explains(tmp_path):
    result = run_headless("-m", "es_lighting")
    assert (result.returncode, result.stdout) == (0, "ball.png\n")
    assert "no display" in result.stderr
    left, right = np.split(levels(Image.open(tmp_path / "ball.png"))[100:], 2, axis=1)
    assert np.abs(left - right)[:, 1:].max() > 50
    assert run_headless("-m", "es_lighting", "view").returncode == 3


def test_importing_loads_no_library_and_drawing_shapes_loads_no_heavy_one():
    result = run_headless(
        *script("""
        import os, sys
        before = dict(os.environ)
        import es_lighting as es
        assert not {"OpenGL", "glfw", "numpy", "PIL"} & set(sys.modules)
        es.render("ball", (8, 8))
        assert not {"trimesh", "jinja2", "glfw", "tqdm"} & set(sys.modules)
        assert all(getattr(es, name) for name in es.__all__) and os.environ == before
        """)
    )
    assert result.returncode == 0, result.stderr
