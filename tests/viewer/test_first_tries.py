"""What a newcomer tries first, in the real window."""

import math
import time

import numpy as np
import pytest
from PIL import Image

import es_lighting as es
from es_lighting.analysis import theme
from es_lighting.cli import main
from es_lighting.formats.scenes.gallery import GALLERY
from es_lighting.formats.scenes.storage import SceneSource
from es_lighting.renderer.frequencies import OVERLAY_COLORS
from es_lighting.viewer.app import first_state
from es_lighting.viewer.input.actions import zoom
from es_lighting.viewer.layout import Box
from tests.desktop import wait_until
from tests.pictures import REFERENCE, levels
from tests.viewer.remote import open_window

CHOSEN_RINGS = "[(x, y) for x, y, radius in rings if radius > 10]"
TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 3\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n"


def depth_of(point, camera):
    direction = np.subtract(camera["target"], camera["position"])
    return np.subtract(point, camera["position"]) @ direction / np.linalg.norm(direction)


@pytest.mark.parametrize("pane", [0, 1])
def test_the_ring_drags_the_light_across_the_view_and_the_wheel_along_it(pane, tmp_path):
    with open_window(tmp_path, "ball", "--light", 0.5, 0.3, 2) as window:
        where = "{key: getattr(scene.camera, key) for key in ('position', 'target')}"
        camera = window.ask(where)
        depth = depth_of((0.5, 0.3, 2), camera)
        x, y = window.ask(CHOSEN_RINGS)[pane]
        assert window.ask("cursor") == "arrow"
        window.desktop.move_mouse(x, y)
        window.wait_for("cursor == 'hand'")
        window.desktop.drag((x, y), (x - 60, y + 90))
        window.wait_for(f"abs({CHOSEN_RINGS}[{pane}][1] - {y + 90}) < 1.5")
        moved = window.ask("light.position")
        assert depth_of(moved, camera) == pytest.approx(depth, abs=1e-3)
        window.wait_for_text(f"{moved[1]:.2f}")  # its slider
        window.desktop.click(x - 60, y + 90, button=4)
        farther = window.wait_for(f"light.position != {tuple(moved)} and light.position")
        assert depth_of(farther, camera) > depth + 0.05
        assert window.ask(CHOSEN_RINGS)[pane] == pytest.approx((x - 60, y + 90), abs=1.5)
        assert window.ask(where) == camera


def test_an_arrow_turns_a_sun_and_a_click_chooses_another_lamp(tmp_path):
    with open_window(tmp_path, "multiple-lights") as window:
        middle_x, middle_y = window.ask("layout.panes[0].centre")
        window.desktop.drag(window.ask(CHOSEN_RINGS)[0], (middle_x - 110, middle_y))
        window.wait_for("light.direction[0] > 0.7")  # from the left
        x, y, _ = window.ask("rings")[0]
        before = window.ask("[each.position for each in scene.lights]")
        window.desktop.click(x, y)
        window.wait_for_text("Light X")
        assert window.ask(CHOSEN_RINGS)[0] == pytest.approx((x, y))
        assert window.ask("[each.position for each in scene.lights]") == before


def test_brightness_colour_shadows_ggx_and_the_chosen_slider(tmp_path):
    with open_window(tmp_path, "ball") as window:
        press = window.desktop.press
        press("Down", "Down", "Down", "Right")
        window.wait_for("light.color == (1.05, 1.05, 1.05)")
        press("Down", "Right", "x", "x", "o", "b")
        window.wait_for_text("Roughness")
        assert window.ask("session.sliders[session.slider].label") == "Hue"
        red, green, blue = window.ask("light.color")
        assert red == pytest.approx(1.05) and red > green > blue and window.ask("light.shadows")
        window.tap("Metallic")
        press("Right")
        window.wait_for("scene.materials['ball'].metallic > 0")


def test_a_key_that_can_do_nothing_says_why(tmp_path):
    reasons = {"Tab": "only one light", "n": "no normal maps", "z": "Only a model"}
    with open_window(tmp_path, "ball") as window:
        for key, reason in reasons.items():
            window.desktop.press(key)
            window.wait_for_text(reason)


@pytest.mark.parametrize("size", [(800, 480), (480, 800)])
def test_touch_alone_zooms_resets_changes_scene_and_quits(size, tmp_path):
    with open_window(tmp_path, "ball", size=size) as window:
        start = math.hypot(*window.ask("scene.camera.position"))
        _, y = window.wait_for_text("Reset")
        window.desktop.click(size[0] - 22, y)
        window.wait_for(f"sum(x * x for x in scene.camera.position) < {0.9 * start**2}")
        window.tap("Reset")
        window.wait_for(f"sum(x * x for x in scene.camera.position) > {0.99 * start**2}")
        window.wait_for_text(f"1 of {len(GALLERY)}")
        x, y = window.wait_for_text("Help")
        window.desktop.click(x - 38, y)
        window.wait_for_text(f"2 of {len(GALLERY)}")
        window.tap("Quit")
        assert window.app.wait(30) == 0


@pytest.mark.parametrize("size", [(800, 480), (480, 800)])
def test_a_scene_is_held_whole_and_the_ring_is_clear_of_labels(size, tmp_path):
    far_lamp = "lights=[{type='point', position=[-40, 30, 0]}]"
    with open_window(tmp_path, "materials", "--set", far_lamp, size=size) as window:
        shot = levels(window.desktop.screenshot())
        labels = window.ask("[at for text, at, _ in texts if text.startswith('per-')]")
        for pane, (x, y) in zip(window.ask("layout.panes"), window.ask(CHOSEN_RINGS), strict=True):
            left, top, width, height = map(int, pane)
            edges = shot[top + 70 : top + height - 45, [left + 2, left + width - 2]]
            assert (edges == edges[0, 0]).all()
            between = shot[top + 70 : top + height - 45, left + 2 : left + width - 2]
            assert (between != edges[0, 0]).any(axis=2).mean() > 0.05  # the objects do show
            assert len(labels) == 2
            assert Box(*pane).contains(x, y) and all(abs(y - label_y) > 22 for _, label_y in labels)


def test_the_wipe_passes_under_the_magnifier_and_stripes_have_a_legend(tmp_path):
    with open_window(
        tmp_path, "ball", "--set", "objects.0.scale=0.01", "--set", "camera.position=0,0,9"
    ) as window:
        window.desktop.press("v", "m")
        window.desktop.move_mouse(340, 100)
        window.desktop.wait_for_picture(
            lambda shot: levels(shot)[100, 399:401].max() > 100 > levels(shot)[130, 399:401].max()
        )
    with open_window(tmp_path, "ball") as window:
        window.desktop.press("c")
        for kind in OVERLAY_COLORS:
            window.wait_for_text(kind)
        stripe = theme.to_bytes(OVERLAY_COLORS["per-vertex"])
        ball = levels(window.desktop.screenshot((150, 150, 250, 250)))
        assert 0.1 < (np.abs(ball - stripe).max(axis=2) < 2).mean() < 0.4


def test_the_magnifier_reads_the_colours_under_the_wireframe(tmp_path):
    values = "[text for text, _, _ in texts if text.count(', ') == 2 and text[0].isdigit()]"
    with open_window(tmp_path, "ball", "--set", "objects.0.detail=160") as window:
        window.desktop.move_mouse(200, 200)
        window.desktop.press("m")
        plain = window.wait_for(values)
        before = window.desktop.screenshot().getpixel((200, 200))
        assert plain[0] == "{}, {}, {}".format(*before)
        window.desktop.press("g")
        window.desktop.wait_for_picture(lambda shot: shot.getpixel((200, 200)) != before)
        assert window.ask(values) == plain


def test_a_model_plays_until_a_tap_pauses_it_and_then_nothing_is_drawn(tmp_path):
    with open_window(tmp_path, REFERENCE / "Moving.glb", rest=False) as window:
        window.wait_for("scene.time > 0.2")
        window.tap("Pause")
        window.rest()
        before = window.ask("viewer._frames, scene.time")
        time.sleep(0.5)
        assert window.ask("viewer._frames, scene.time") == before
        window.tap("Play")
        window.wait_for(f"scene.time > {before[1]}")


def test_old_statistics_go_when_the_light_moves(tmp_path):
    statistics = "[t for t, _, _ in texts if 'PSNR' in t or t.endswith(' ms')]"
    with open_window(tmp_path, "ball") as window:
        assert len(window.ask(statistics)) == 3
        with window.desktop.holding("Right"):
            window.wait_for("light.position[0] > 0.5")
            assert not window.ask(statistics)


def test_a_slow_load_says_so_and_the_window_answers(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import os, time\n"
        "from es_lighting.formats.scenes.storage import SceneSource\n"
        "load = SceneSource.load\n"
        "def slowly(source):\n"
        "    while not os.path.exists('go'): time.sleep(0.05)\n"
        "    return load(source)\n"
        "SceneSource.load = slowly\n"
    )
    (tmp_path / "model.obj").write_text(TETRAHEDRON)
    with open_window(tmp_path, "model.obj", rest=False, paths=[tmp_path]) as window:
        window.wait_for_text("Loading model.obj")
        window.desktop.press("h")
        window.wait_for_text("choose a slider")
        window.desktop.press("h")
        (tmp_path / "go").touch()
        window.rest()
        assert not window.ask("[text for text, _, _ in texts if 'Loading' in text]")


def test_z_stands_up_an_stl_after_a_hint(tmp_path):
    corners = np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 3)])
    facets = (
        "facet normal 0 0 0\nouter loop\n"
        + "".join("vertex {} {} {}\n".format(*corner) for corner in corners[face])
        + "endloop\nendfacet\n"
        for face in ([0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3])
    )
    (tmp_path / "part.stl").write_text(f"solid a\n{''.join(facets)}endsolid a\n")
    with open_window(tmp_path, "part.stl", rest=False) as window:
        window.wait_for_text("stands it up")
        window.desktop.press("z")
        window.wait_for("session.bounds.half_size.argmax().item() == 1")
        assert window.ask("session.bounds.centre.tolist()") == pytest.approx([0.5, 0.5, 1.5])


def test_a_key_bounces_light_and_another_shows_that_alone(tmp_path):
    def brightness():
        return levels(window.desktop.screenshot((420, 140, 780, 280))).mean()

    with open_window(tmp_path, "room", "--set", "render.bounces=0") as window:
        direct = brightness()
        window.desktop.press("4")
        window.wait_for_text("Working out bounced light")
        window.rest()
        both = brightness()
        assert both > direct + 10
        assert "Bounces" in window.ask("[slider.label for slider in session.sliders]")
        window.desktop.press("5")
        wait_until(lambda: 10 < brightness() < both - 10)


def test_a_copied_ball_is_edited_live_and_each_broken_file_keeps_its_error(tmp_path):
    def spoil(name, old, new):
        text = (path := tmp_path / name).read_text()
        (tmp_path / "new").write_text(text.replace(old, new))
        (tmp_path / "new").replace(path)

    def red_extent(shot):
        rows, columns = np.nonzero((levels(shot)[40:330] == (255, 0, 0)).all(axis=2))
        return (np.ptp(columns), np.ptp(rows)) if len(rows) else None

    assert main(["scenes", "ball", "-o", str(tmp_path)]) == 0
    with open_window(tmp_path, "ball.toml", "--set", "camera.position=0,0,24") as window:
        spoil("ball.per-fragment.frag", "light(vPosition, vNormal)", "1, 0, 0")
        window.desktop.wait_for_picture(red_extent)
        spoil("ball.per-fragment.frag", "1, 0, 0", "oops")
        window.wait_for("[size for text, _, size in texts if 'vec4(oops' in text and size > 17]")
        spoil("ball.toml", "shininess = 128", "shininess = ")
        window.wait_for_text("not valid TOML")
        window.wait_for_text("vec4(oops")
        spoil("ball.per-fragment.frag", "oops", "1, 0, 0")
        window.wait_for("not [text for text, _, _ in texts if 'oops' in text]")
        window.wait_for_text("not valid TOML")
        spoil("ball.toml", "shininess = ", "shininess = 9")
        window.rest()
        spoil("ball.per-fragment.frag", "1, 0, 0", "x")
        window.wait_for("state.errors")
        window.desktop.press("shift+v")
        window.wait_for_text("Right alone")
        assert red_extent(window.desktop.screenshot())[0] < 125  # 120 pixels, unless stretched
    assert "ball.per-fragment.frag:" in window.said and "vec4(oops" in window.said


def test_a_mesh_in_place_of_a_scene_gets_the_cure():
    with pytest.raises(es.Error, match=r"Object\(model=mesh\)"):
        es.view(es.Mesh(np.eye(3), [[0, 1, 2]]))


def test_the_window_leaves_a_scenes_near_and_far_alone():
    scene = es.Scene(camera=es.Camera(far=7), objects=[es.Object(shape="sphere")])
    zoom(-40)(state := first_state(scene, None, (), ()))
    assert (scene.camera.near, scene.camera.far) == (0.1, 7)
    assert es.render(state.session.switched(scene), (400, 400)).getpixel((200, 200))[:3] > (0, 0, 0)
    assert es.render(scene, (400, 400)).getpixel((200, 200))[:3] == (0, 0, 0)  # beyond its own far


def test_a_notice_goes_with_its_cause_and_comes_back_with_it(tmp_path):
    (tmp_path / "a.vert").write_text(
        "#version 300 es\nin vec3 aPosition;\nvoid main() { gl_Position = vec4(aPosition, 1); }"
    )
    (tmp_path / "a.frag").write_text(
        "#version 300 es\nout lowp vec4 color;\nvoid main() { color = vec4(1); }"
    )
    (tmp_path / "s.toml").write_text(
        'objects = [{ shape = "sphere" }, { shape = "plane", material = "own" }]\n'
        "[materials.own.shaders]\n"
        'per-vertex = ["a.vert", "a.frag"]\nper-fragment = ["a.vert", "a.frag"]\n'
    )
    with open_window(tmp_path, "s.toml") as window:
        for undo_keys in (["r"], ["b", "b", "b"], ["r"]):
            window.desktop.press("b")
            window.wait_for_text("keep their formula")
            window.ask("setattr(state, 'toast_until', float('inf'))")  # so that it cannot expire
            window.desktop.press(*undo_keys)
            window.wait_for("[text for text, _, _ in texts if text == 'Phong']")
            assert not window.ask("[text for text, _, _ in texts if 'formula' in text]")


@pytest.mark.parametrize(("side", "says"), [(8, ""), (1300, "noise.toml")])
def test_the_window_says_that_it_is_loading_large_pictures(tmp_path, side, says):
    noise = np.random.default_rng(0).integers(0, 256, (side, side, 3), np.uint8)
    Image.fromarray(noise).save(tmp_path / "noise.bmp")
    (path := tmp_path / "noise.toml").write_text(
        'materials.a.diffuse_map = "noise.bmp"\n[[objects]]\nshape = "cube"\nmaterial = "a"'
    )
    assert first_state(SceneSource(path), None, (), (), timeout=60).loading == says
