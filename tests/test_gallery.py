import re

import numpy as np
import pytest

import es_lighting as es
from es_lighting.cli import main
from es_lighting.files import ASSETS
from es_lighting.formats.scenes.gallery import GALLERY
from es_lighting.formats.scenes.storage import files_of
from tests.pictures import SIZE, assert_matches, levels

SMALL = (160, 90)
SHADINGS = ("per-vertex", "per-fragment")
DOCS = ASSETS.parent / "docs"


@pytest.fixture(scope="module")
def renderer():
    with es.Renderer(SMALL) as made:
        yield made


def colour_at(picture, across, down=0.5):
    return levels(picture)[int(down * SMALL[1]), int(across * SMALL[0])]


def test_the_gallery_lists_every_scene_file_once():
    assert sorted(GALLERY) == sorted(path.stem for path in (ASSETS / "scenes").iterdir())


def test_every_texture_and_model_is_used_by_a_scene():
    used = set().union(*(files_of(es.load_scene(name)) for name in GALLERY))
    assert used == {*ASSETS.glob("textures/*"), *ASSETS.glob("models/*")}


@pytest.mark.parametrize("name", GALLERY)
def test_a_scene_has_a_title_and_a_sentence_that_fits_the_window(name):
    scene = es.load_scene(name)
    assert 0 < len(scene.title) <= 30
    assert scene.description.endswith(".")
    assert len(scene.description) <= 105


@pytest.mark.parametrize("name", GALLERY)
def test_a_scene_draws_without_a_notice_and_the_same_once_copied_out(
    name, renderer, tmp_path, caplog
):
    scene = es.load_scene(name)
    for shading in SHADINGS:
        picture = levels(renderer.render(scene, shading=shading))
        unlike_the_corner = np.abs(picture - picture[0, 0]).max(axis=2) > 8
        assert unlike_the_corner.mean() > 0.03
    assert caplog.messages == []

    assert main(["scenes", name, "-o", str(tmp_path)]) == 0
    copy = es.load_scene(tmp_path / f"{name}.toml")
    assert all(path.is_relative_to(tmp_path) for path in files_of(copy))
    # The ball's copy has shaders of its own, which round differently.
    gaps = np.abs(levels(renderer.render(copy, shading=SHADINGS[-1])) - picture)
    assert gaps.max() <= (name == "ball")


@pytest.mark.parametrize("shading", SHADINGS)
@pytest.mark.parametrize("name", ["ball-diffuse", "ball-combined"])
def test_the_book_scenes_match_their_references(name, shading):
    assert_matches(es.render(name, SIZE, shading=shading), name, shading)


def test_colors_shows_coral_times_each_light(renderer):
    picture = renderer.render(es.load_scene("colors"))
    white, green, olive = (colour_at(picture, across) for across in (0.17, 0.48, 0.79))
    assert white == pytest.approx(white[0] * np.array([1, 0.5, 0.31]), abs=2)
    assert green == pytest.approx(white * (0, 1, 0), abs=4)
    assert olive == pytest.approx(white * (0.33, 0.42, 0.18), abs=4)


def test_phong_cube_loses_its_highlight_per_vertex(renderer):
    scene = es.load_scene("phong-cube")
    vertex, fragment = (levels(renderer.render(scene, shading=by)) for by in SHADINGS)
    # The highlight peaks at 0.5, and coral has too little blue to be clipped.
    assert (fragment - vertex)[..., 2].max() > 0.45 * 255


def test_the_gallery_page_shows_every_scene_in_order():
    page = (DOCS / "gallery.md").read_text(encoding="utf-8")
    assert tuple(re.findall(r"^### (.+)", page, re.MULTILINE)) == GALLERY
