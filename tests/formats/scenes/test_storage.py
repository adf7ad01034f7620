import math
import shutil

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import es_lighting as es
from es_lighting.formats.scenes.gallery import GALLERY
from tests.making import png, random_scene

CLEAN = """title = "Café"
[render]
shading = "per-vertex"
[[lights]]
type = "point"
position = [1, 2, 3]
color = "#ff8000"
[materials.Wood]
diffuse_map = "maps/tiles.png"
checker = { cell = 0.5 }
[[objects]]
shape = "cube"
material = "Wood"
"""


@pytest.fixture
def load(tmp_path):
    (tmp_path / "maps").mkdir()
    png(tmp_path / "maps/tiles.png", [[(1, 2, 3)]])

    def load(text, encoding="utf-8", name="scene.toml"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return es.load_scene(tmp_path / name)

    return load


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_usual_encoding_and_line_end_gives_the_clean_scene(load, encoding):
    assert load(CLEAN.replace("\n", "\r\n\r\n\t").rstrip(), encoding, "My Scène.TOML") == load(
        CLEAN
    )


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("[render]\nshading", "[Render]\nSHADING"),
        ("per-vertex", "Per-Vertex"),
        ('"point"', '"POINT"'),
        ("[[objects]]", "[[Objects]]"),
        ("cell", "Cell"),
        ("ff8000", "FF8000"),
        ("maps/tiles", "maps\\tiles"),
        ("maps/tiles", "maps\\\\tiles"),
        ('"maps/tiles.png"', "'maps\\tiles.png'"),
        ("maps/tiles.png", "Maps/TILES.PNG"),
        ("maps/tiles", "C:\\Users\\me\\maps\\tiles"),
    ],
)
def test_letter_case_and_windows_paths_give_the_clean_scene(load, clean, typed):
    assert load(CLEAN.replace(clean, typed)) == load(CLEAN)


def test_a_material_is_found_whichever_way_its_accent_is_stored(load):
    scene = load('[materials."cr\u00e8me"]\n[[objects]]\nshape = "cube"\nmaterial = "cre\u0300me"')
    assert scene.objects[0].material == "cr\u00e8me"


def test_colours_and_vectors_are_tuples_however_they_were_given(load):
    light = load(CLEAN).lights[0]
    assert (light.color, light.diffuse) == ((1, 128 / 255, 0), (1, 1, 1))
    light.position, light.ambient = np.float32([4, 5, 6]), 0.5
    assert (light.position, light.ambient) == ((4, 5, 6), (0.5, 0.5, 0.5))


def test_the_default_light_stands_left_of_the_eye_and_above_it(load):
    (light,) = load("[camera]\nposition = [0, 0, 4]").lights
    assert light.position == pytest.approx((-2, 2, 4))
    assert [light.ambient[0], light.diffuse[0], light.specular[0]] == [0.15, 0.8, 0.7]
    assert load("lights = []").lights == []


@settings(max_examples=40)
@given(seed=st.integers(0, 10**6), title=st.text(), name=st.text(), lights=st.integers(0, 8))
def test_saving_and_loading_gives_the_same_scene(tmp_path, seed, title, name, lights):
    scene = random_scene(seed)
    scene.title, scene.lights = title, scene.lights[:lights]
    scene.materials[name + "x"] = es.Material(
        checker=es.Checker(), shaders="diffuse", uniforms={name: [1.5, 2], "on": True, "n": 3}
    )
    es.save_scene(scene, tmp_path / "saved.toml")
    assert es.load_scene(tmp_path / "saved.toml") == scene


def test_a_saved_built_in_scene_does_not_depend_on_where_the_package_is(tmp_path):
    for name in GALLERY:
        es.save_scene(scene := es.load_scene(name), tmp_path / "saved.toml")
        assert es.load_scene(tmp_path / "saved.toml") == scene
        assert "assets" not in (tmp_path / "saved.toml").read_text(encoding="utf-8")


def test_a_saved_scene_moves_with_its_folder(load, tmp_path, tmp_path_factory):
    (tmp_path / "out").mkdir()
    es.save_scene(load(CLEAN), tmp_path / "out/saved.toml")
    moved = shutil.move(tmp_path, tmp_path_factory.mktemp("else") / "where")
    wood = es.load_scene(moved / "out/saved.toml").materials["Wood"]
    assert wood.diffuse_map == str(moved / "maps/tiles.png")


def test_a_refused_save_leaves_the_old_file(load, tmp_path):
    scene = load(CLEAN)
    scene.camera.fov = math.nan
    with pytest.raises(es.Error, match=r"camera\.fov"):
        es.save_scene(scene, tmp_path / "scene.toml")
    assert (tmp_path / "scene.toml").read_text(encoding="utf-8") == CLEAN
