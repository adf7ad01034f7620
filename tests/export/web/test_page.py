"""The page, in a real Chromium, against `render`."""

import re

import numpy as np
import pytest
from PIL import Image

import es_lighting as es
from es_lighting.analysis.measure.difference import plain_words
from es_lighting.cli import main
from es_lighting.files import ASSETS
from es_lighting.formats.scenes.storage import SceneSource
from tests.export.web.reading import (
    SIZE,
    TUTORIAL_PAIR,
    all_bytes,
    assert_matches,
    picture_of,
    single_side,
    slide,
)
from tests.making import sun, wall


@pytest.mark.parametrize(
    "name",
    [
        *("ball", "ball-combined", "multiple-lights", "normal-map", "reflection", "sprite"),
        *("metal-roughness", "environment", "transparency", "shadows", "room", "showpiece"),
        ASSETS / "models" / "teapot.obj",
    ],
)
def test_each_side_matches_render(name, write_page, visit):
    page, scene = (
        visit(write_page(name), f"?size={2 * SIZE[0]}x{SIZE[1]}"),
        es.load_scene(name),
    )
    for half, shading in zip(
        np.hsplit(picture_of(page), 2), ("per-vertex", "per-fragment"), strict=True
    ):
        assert_matches(half, scene, shading)


def test_a_webp_picture_goes_in_as_it_is(write_page, visit, tmp_path):
    pixels = np.random.default_rng(0).integers(0, 256, (16, 16, 4), np.uint8)
    Image.fromarray(pixels).save(photo := tmp_path / "a.webp")
    scene = wall([sun()], diffuse_map=str(photo), alpha="mask")
    es.save_scene(scene, tmp_path / "scene.toml")
    path = write_page(tmp_path / "scene.toml")
    assert photo.read_bytes() in all_bytes(path)
    assert_matches(picture_of(visit(path, single_side())), scene)


@pytest.mark.parametrize("name", ["ball", "ball-diffuse", "shadows", "point-light", "own", "many"])
def test_the_first_slider_moves_the_light_and_its_shadows(name, write_page, visit, tmp_path):
    scene = es.load_scene({"own": "ball", "many": "point-light"}.get(name, name))
    if name == "own":
        for file, text in TUTORIAL_PAIR.items():
            (tmp_path / file).write_text(text)
        pair = [tmp_path / file for file in TUTORIAL_PAIR]
        scene.materials["ball"] = es.Material(shaders={"per-fragment": pair})
        scene.objects[0].position = (5, 0, 0)
    if name == "many":  # which go in a uniform block
        scene.lights += [es.Light(type="point", position=(x, 3, 0), color=0.02) for x in range(20)]
    es.save_scene(scene, tmp_path / "scene.toml")
    page = visit(write_page(tmp_path / "scene.toml"), single_side("right"))
    before = picture_of(page)
    slide(page, "Light X", 2)
    scene.lights[0].position = (2, *scene.lights[0].position[1:])
    assert_matches(picture_of(page), scene)
    assert np.abs(picture_of(page) - before).max() > 30


def test_a_suns_slider_turns_it_and_its_shadows(write_page, visit):
    arguments = ("lights=[{type='directional', direction=[0,-1,-1], shadows=true}]",)
    page = visit(write_page("shadows", "--set", *arguments), single_side("right"))
    slide(page, "Azimuth", 90)
    scene = SceneSource("shadows", arguments).load()
    scene.lights[0].direction = (-1, -1, 0)
    assert_matches(picture_of(page), scene)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["multiple-lights", "--shading", "auto"], "Auto chose"), (["glow"], "Bounced")],
)
def test_a_note_names_what_the_page_cannot_update(arguments, message, write_page, visit):
    path = write_page(*arguments)
    page = visit(path, single_side("left"))
    assert message in page.inner_text("#notes")
    shading = "auto" if "auto" in arguments else "per-vertex"
    assert_matches(picture_of(page), es.load_scene(arguments[0]), shading)


def test_measure_gives_times_the_error_and_the_gpu_as_text(write_page, visit):
    page = visit(write_page("ball", "--size", "320x180"))
    page.get_by_role("button", name="Measure").press("Enter")
    page.get_by_role("button", name="Copy").wait_for()
    report = page.inner_text("#report")
    assert "SwiftShader" in report and "mediump against highp" in report
    assert re.search(r"per-vertex +[\d.]+ ms.*\n +per-fragment +[\d.]+ ms", report)
    psnr = float(re.search(r"PSNR\) +([\d.]+) dB", report)[1])
    assert f"dB, {plain_words(psnr)}" in report
    assert psnr == pytest.approx(es.compare("ball", SIZE).psnr_db, abs=0.3)


def test_the_wipe_the_difference_orbit_and_pinch(write_page, visit):
    sides = ("--left", "render.background=#ff0000", "--right", "render.background=#00ff00")
    page = visit(write_page("ball", *sides))
    assert picture_of(page)[5, [5, -5]].tolist() == [[255, 0, 0], [0, 255, 0]]
    page.get_by_label("Wipe").first.check()
    page.get_by_role("slider", name="Wipe").press("End")
    assert picture_of(page)[5, -5].tolist() == [255, 0, 0]
    page.get_by_label("Difference").check()
    assert picture_of(page)[5, 5].min() > 150  # the ramp's hot end
    page.get_by_label("Both").check()

    def ball(picture):
        return (picture[..., 2] > 0).sum()

    before = picture_of(page)
    page.locator("canvas").press("ArrowLeft")
    assert np.abs(picture_of(page) - before).max() > 50
    for finger, kind, x in ((1, "down", 100), (2, "down", 300), (2, "move", 200)):
        touch = {"pointerId": finger, "clientX": x, "clientY": 200, "button": 0}
        page.dispatch_event("canvas", f"pointer{kind}", touch)
    assert ball(picture_of(page)) == pytest.approx(ball(before) / 4, rel=0.05)


def test_on_an_upright_phone_the_panes_fill_half_and_every_control_has_a_name(write_page, visit):
    sides = ("--left", "render.background=#ff0000", "--right", "render.background=#00ff00")
    page = visit(
        write_page("multiple-lights", "ball", *sides), width=360, height=640, has_touch=True
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    box = page.locator("canvas").bounding_box()
    assert box["width"] * min(box["height"], 640 - box["y"]) >= 360 * 640 / 2
    assert picture_of(page)[[3, -3], 3].tolist() == [[255, 0, 0], [0, 255, 0]]
    controls = re.findall(
        r"- (?:slider|button|radio|checkbox|combobox)\b(.*)", page.locator("body").aria_snapshot()
    )
    assert len(controls) >= 8 and all(each.startswith(' "') for each in controls)


def test_it_draws_nothing_while_idle_and_recovers_from_a_lost_context(write_page, visit):
    page = visit(write_page("lighting-maps"))
    before = picture_of(page)
    page.evaluate("""() => {
        const gl = document.querySelector("canvas").getContext("webgl2"), clear = gl.clear;
        Object.assign(window, { clears: 0, losing: gl.getExtension("WEBGL_lose_context") });
        gl.clear = (...what) => (clears++, clear.apply(gl, what));
    }""")
    page.wait_for_timeout(500)
    assert page.evaluate("clears") == 0
    page.evaluate("losing.loseContext()")
    page.get_by_text("taken the GPU away").wait_for()
    page.evaluate("losing.restoreContext()")
    page.wait_for_selector("#message", state="hidden")
    assert page.evaluate("clears") and np.array_equal(picture_of(page), before)


def test_without_webgl_2_it_says_so(write_page, launch):
    page = launch("--disable-webgl2", "--disable-3d-apis").new_page()
    page.goto(write_page("ball").as_uri())
    page.get_by_text("needs WebGL 2, which this browser lacks").wait_for()


def test_titles_names_and_shader_text_stay_text(write_page, visit, tmp_path):
    text = "</script><script>document.body.remove()</script> {{ 1 }} & <!-- é"
    for file, source in TUTORIAL_PAIR.items():
        (tmp_path / file).write_text(f"{source}\n// {text}", encoding="utf-8")
    material = es.Material(shaders={"per-fragment": [tmp_path / file for file in TUTORIAL_PAIR]})
    scene = es.Scene(title=text, description=text, materials={text: material})
    scene.objects = [es.Object(shape="cube", material=text)]
    es.save_scene(scene, tmp_path / "scene.toml")
    page = visit(write_page(tmp_path / "scene.toml", "--left", f"title={text}"))
    assert page.inner_text("h1") == page.title() == text


def test_a_copy_of_the_shaders_goes_in_without_a_notice(write_page, tmp_path, capsys):
    assert main(["scenes", "ball", "-o", str(tmp_path)]) == 0
    write_page(tmp_path / "ball.toml")
    assert "built-in" not in capsys.readouterr().err


def test_a_page_is_small(write_page):
    assert write_page("ball").stat().st_size < 200_000
    files = (ASSETS / "models").glob("teapot*")
    own = sum(path.stat().st_size for path in files)
    assert write_page(ASSETS / "models" / "teapot.obj").stat().st_size < 1.5 * own
