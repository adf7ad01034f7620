"""Several scenes in one page, their controls, and the address."""

import math
import re
import tomllib

import numpy as np
import pytest

import es_lighting as es
from es_lighting.formats.scenes.gallery import GALLERY, gallery_file
from tests.export.web.reading import TUTORIAL_PAIR, assert_matches, picture_of, single_side, slide

# What a caption may tell the reader to do, and the control that it then needs.
ASKS = {
    r"drag the (light|lamp|candle's light)": ("slider", "Light X"),
    r"switch the specular model": ("combobox", "Highlight model"),
    r"change its reach": ("slider", "Reach"),
    r"switch each off": ("checkbox", "On"),
    r"switch wireframe on": ("checkbox", "Wireframe"),
    r"orbit and aim": ("slider", "Aim across"),
    r"orbit the camera": ("application", "The scene. Arrow keys orbit; plus and minus zoom."),
}
INSTRUCTION = r"\b(drag|switch|change|orbit|aim|walk|drop|press|click|tap|move|turn|try|slide)\b"


def query_of(page):
    page.wait_for_timeout(450)  # the address follows a little later
    return "?" + page.url.partition("?")[2]


def test_the_page_can_do_what_each_caption_asks(write_page, visit):
    files = {name: tomllib.loads(gallery_file(name).read_text("utf-8")) for name in GALLERY}
    names = [n for n in GALLERY if re.search(INSTRUCTION, files[n]["description"].lower())]
    assert {"blinn", "point-light", "flashlight", "multiple-lights", "model", "room"} <= {*names}
    page = visit(write_page(*names, "--set", "render.bounces=0"), "?side=left&size=8x8")
    for name in names:
        picture_of(page)
        rest = page.text_content("#caption").lower()
        for words, (role, label) in ASKS.items():
            rest, count = re.subn(words, "", rest)
            assert not count or page.get_by_role(role, name=label, exact=True).is_enabled(), name
        assert not re.search(INSTRUCTION, rest), name
        if files[name].get("render", {}).get("bounces"):  # which does not follow the lamp
            assert "fills" not in rest, name
        page.dispatch_event("#next", "click")


def test_next_and_previous_go_through_scenes_that_share_their_pictures(write_page, visit):
    names = ("ball", "point-light", "flashlight")
    alone = write_page("point-light").stat().st_size
    path = write_page(*names)
    assert path.stat().st_size < alone + 15_000
    assert_matches(picture_of(visit(path, single_side() + "&scene=2")), es.load_scene(names[2]))
    page = visit(path, width=500, height=400)
    assert page.get_by_role("button", name="Previous").is_disabled()
    for button, title, query in (
        ("Next", "Point light", "?scene=1"),
        ("Next", "Flashlight", "?scene=2"),
        ("Previous", "Point light", "?scene=1"),
    ):
        page.get_by_role("button", name=button).click()
        assert query_of(page) == query
        page.get_by_role("heading", name=title).wait_for()


@pytest.mark.parametrize("kind", ["built in", "block", "own"])
def test_each_switch_matches_the_scene_without_that_light(kind, write_page, visit, tmp_path):
    scene = es.load_scene("ball")
    scene.render.ambient, scene.materials["ball"].emission = 0.2, (0, 0.1, 0.2)
    scene.lights[0].reach = 50
    scene.lights += [
        es.Light(type="point", position=(x, 3, 1), color=(0.03, 0.3, 0) if x == 0 else 0.01)
        for x in range(20 if kind == "block" else 1)
    ]
    if kind == "own":
        for file, text in TUTORIAL_PAIR.items():
            (tmp_path / file).write_text(text)
        pair = [tmp_path / file for file in TUTORIAL_PAIR]
        scene.materials["ball"] = es.Material(shaders={"per-fragment": pair})
    es.save_scene(scene, tmp_path / "scene.toml")
    page = visit(write_page(tmp_path / "scene.toml"), single_side())
    if kind == "own":
        assert page.get_by_label("Ambient").is_disabled()
    else:
        slide(page, "Reach", math.log(9))
        page.get_by_label("Highlight model").select_option(label="Phong highlight")
        page.get_by_label("Light to move").select_option(label="Light 1: point")
        picture_of(page)
        page.get_by_label("On", exact=True).uncheck()
        scene.lights[0].reach, scene.render.specular_model, scene.lights[1].color = 9, "phong", 0
        assert_matches(picture_of(page), scene)
    for term in ("diffuse",) if kind == "own" else ("ambient", "diffuse", "specular"):
        before = picture_of(page)
        page.get_by_label(term.capitalize()).uncheck()
        scene.render.ambient = 0
        for light in scene.lights:
            setattr(light, term, 0)
        assert_matches(picture_of(page), scene)
        assert np.abs(picture_of(page) - before).max() > 12


def test_the_wireframe_draws_the_edges_of_the_triangles(write_page, visit, tmp_path):
    scene = es.Scene(camera=es.Camera(position=(0, 0, 5), ortho_height=1.5), lights=[])
    scene.objects = [es.Object(shape="plane", detail=2)]
    es.save_scene(scene, tmp_path / "scene.toml")
    page = visit(write_page(tmp_path / "scene.toml"), single_side())
    assert not picture_of(page).any()
    page.get_by_label("Wireframe").check()
    row = picture_of(page)[50, :, 2]
    assert (
        len(np.flatnonzero(row)) == 5 and len(set(row)) == 2
    )  # 3 sides and 2 diagonals, once each


def test_a_link_opens_what_its_sender_saw(write_page, visit):
    path = write_page("ball", "point-light")
    page = visit(path, width=500, height=500)
    page.get_by_role("button", name="Next").click()
    page.get_by_role("slider", name="Reach").press("ArrowLeft")
    slide(page, "Light Y", 1.25)
    for key in ("ArrowLeft", "ArrowUp", "+"):
        page.locator("canvas").press(key)
    for label in ("Wipe", "Specular", "Wireframe"):
        page.get_by_label(label).first.click()
    slide(page, "Wipe", 30)
    sent = picture_of(page)
    assert np.abs(picture_of(visit(path, query_of(page), width=500, height=500)) - sent).max() <= 1
    page.get_by_role("button", name="Reset").click()
    assert query_of(page) == "?scene=1&show=wipe"


def test_a_bad_address_opens_the_scene_as_it_was_written(write_page, visit):
    query = (
        "&scene=-3&time=1e99&yaw=NaN&zoom=&light0.x=<b>&light9.x=1&light=7&highlight=-1&show=<i>"
    )
    page = visit(write_page("ball"), single_side() + query + "&__proto__=1&ambient=off")
    assert_matches(picture_of(page), es.load_scene("ball"))
    assert page.locator("b, i").count() == 0
