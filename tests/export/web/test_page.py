"""The page, in a real Chromium, against `render`."""

import base64
import io
import re

import numpy as np
import pytest
from PIL import Image

import es_lighting as es
from es_lighting.cli import main
from es_lighting.files import ASSETS
from es_lighting.formats.scenes.storage import SceneSource
from tests.pictures import levels

SIZE = (320, 180)
TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
TUTORIAL_PAIR = {
    "a.vert": """#version 330 core
        in vec3 aPos; in vec3 aNormal; out vec3 P; out vec3 N;
        uniform mat4 model; uniform mat4 view; uniform mat4 projection;
        void main() {
            P = vec3(model * vec4(aPos, 1.0)); N = mat3(model) * aNormal;
            gl_Position = projection * view * vec4(P, 1.0);
        }""",
    "a.frag": """#version 330 core
        struct Light { vec3 position; vec3 diffuse; }; uniform Light light; uniform vec3 viewPos;
        in vec3 P; in vec3 N; out vec4 color;
        void main() {
            float rim = 1.0 - dot(normalize(N), normalize(viewPos - P));
            color = vec4(light.diffuse * dot(normalize(N), normalize(light.position - P)), 1.0);
            color.b = rim;
        }""",
}


def picture_of(page):
    page.evaluate(TWO_FRAMES)
    url = page.evaluate("document.querySelector('canvas').toDataURL()")
    return levels(Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))).convert("RGB"))


def assert_matches(page, scene, shading):
    with es.Renderer(SIZE) as renderer:
        expected = levels(renderer.render(scene, shading=shading))
        covered = np.isfinite(renderer.depth(scene))
    assert (np.abs(picture_of(page) - expected).max(axis=2)[covered] <= 6).mean() >= 0.97


def single_side(side):
    return "?side={}&size={}x{}".format(side, *SIZE)


def slide(page, value):
    page.locator("input[type=range]").first.evaluate(
        f"(it) => {{ it.value = {value}; it.dispatchEvent(new Event('input')); }}"
    )


@pytest.mark.parametrize(
    "name",
    [
        *("ball", "ball-combined", "multiple-lights", "normal-map", "reflection", "sprite"),
        *("metal-roughness", "environment", "transparency", "shadows", "room", "showpiece"),
        ASSETS / "models" / "teapot.obj",
    ],
)
def test_each_side_matches_render(name, write_page, visit):
    path = write_page(name)
    for side, shading in (("left", "per-vertex"), ("right", "per-fragment")):
        assert_matches(visit(path, single_side(side)), es.load_scene(name), shading)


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
    slide(page, 2)
    scene.lights[0].position = (2, *scene.lights[0].position[1:])
    assert_matches(page, scene, "per-fragment")
    assert np.abs(picture_of(page) - before).max() > 30


def test_a_suns_slider_turns_it_and_its_shadows(write_page, visit):
    arguments = ("lights=[{type='directional', direction=[0,-1,-1], shadows=true}]",)
    page = visit(write_page("shadows", "--set", *arguments), single_side("right"))
    slide(page, 90)
    scene = SceneSource("shadows", arguments).load()
    scene.lights[0].direction = (-1, -1, 0)
    assert_matches(page, scene, "per-fragment")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["multiple-lights", "--shading", "auto"], "Auto chose"), (["glow"], "Bounced")],
)
def test_a_note_names_what_the_page_cannot_update(arguments, message, write_page, visit):
    path = write_page(*arguments)
    assert message in visit(path).inner_text("footer")
    shading = "auto" if "auto" in arguments else "per-vertex"
    assert_matches(visit(path, single_side("left")), es.load_scene(arguments[0]), shading)


def test_measure_gives_times_the_error_and_the_gpu_as_text(write_page, visit):
    page = visit(write_page("ball", "--size", "320x180"))
    page.get_by_role("button", name="Measure").press("Enter")
    page.get_by_role("button", name="Copy").wait_for()
    report = page.inner_text("#report")
    assert "SwiftShader" in report and "mediump against highp" in report
    assert re.search(r"per-vertex +[\d.]+ ms.*\n +per-fragment +[\d.]+ ms", report)
    psnr = float(re.search(r"PSNR\) +([\d.]+) dB", report)[1])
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


def test_it_fits_a_phone_and_every_control_has_a_name(write_page, visit):
    page = visit(write_page("multiple-lights"), width=390, has_touch=True)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    controls = re.findall(
        r"- (?:slider|button|radio|combobox)\b(.*)", page.locator("body").aria_snapshot()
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
