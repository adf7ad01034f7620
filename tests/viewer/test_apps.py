"""A program's own keys and clicks, and the window without controls."""

import sys
import textwrap

import numpy as np
import pytest

import es_lighting as es
from es_lighting.device.windows.events import Drop
from es_lighting.formats.scenes.storage import SceneSource
from es_lighting.viewer.app import first_state
from es_lighting.viewer.drawing.overlay import Overlay
from es_lighting.viewer.drawing.widgets.popups import draw_popups
from es_lighting.viewer.drawing.widgets.ui import Ui
from tests.desktop import script, wayland_desktop, x11_desktop
from tests.pictures import levels
from tests.viewer.user import User

SIZE = (320, 240)
APP = """
import es_lighting as es
ball = es.Object(shape="sphere", name="ball", position=(1, 0, 0), scale=0.5)
scene = es.Scene(camera=es.Camera(position=(0, 0, 5), ortho_height=3), objects=[ball])

def on_key(scene, key, pressed):
    print(key, pressed, flush=True)
    if key == "x":
        raise KeyError("the program's own")
    if key == "b":
        scene.render.background = (0, 0, 1)
    return key == "escape"

def on_click(scene, hit):
    print(hit and (hit.object is ball, *(round(x, 1) + 0 for x in hit.position)), flush=True)
"""


def start(desktop, last_line):
    return desktop.start("timeout", "60", sys.executable, *script(textwrap.dedent(APP) + last_line))


def test_without_controls_the_window_is_renders_picture_and_has_none_of_our_keys():
    scene = "ball", "--set", "render.shading=per-vertex", "--set", "camera.position=0,0,9"
    expected = levels(es.render(SceneSource("ball", scene[2::2]).load(), SIZE))
    with x11_desktop(SIZE) as desktop:
        command = "-m", "es_lighting", *scene, "--no-controls", "--size", "320x240"
        desktop.wait_for_window(app := desktop.start(sys.executable, *command))
        desktop.wait_for_picture(lambda shot: (levels(shot) == expected).all())
        desktop.press("g", "h", "v", "x", "Next", "y")
        desktop.click(160, 120)
        desktop.drag((100, 100), (200, 100))
        desktop.wait_for_picture(lambda shot: np.abs(levels(shot) - expected).max() > 50)
        desktop.drag((200, 100), (100, 100))
        desktop.wait_for_picture(lambda shot: np.abs(levels(shot) - expected).mean() < 0.05)
        desktop.press("Escape")
        assert app.wait(30) == 0


def test_handlers_get_keys_and_taps_but_no_drags_and_their_exception_reaches_the_caller():
    with x11_desktop(SIZE) as desktop:
        app = start(
            desktop, "es.view(scene, (320, 240), controls=False, on_key=on_key, on_click=on_click)"
        )
        desktop.wait_for_picture(lambda shot: max(shot.getpixel((240, 120))) > 60)
        desktop.move_mouse(5, 5)
        desktop.press("Escape", "b", "7", "Left")
        desktop.wait_for_picture(lambda shot: shot.getpixel((5, 5)) == (0, 0, 255))
        desktop.drag((240, 120), (242, 121))  # a finger that slips
        desktop.click(20, 20)
        desktop.drag((240, 120), (200, 120))
        desktop.press("x")
        out, error = app.communicate(timeout=30)
    keys = [f"{key} {down}" for key in ("escape", "b", "7", "left") for down in (True, False)]
    assert out.splitlines() == [*keys, "(True, 1.0, 0.0, 0.5)", "None", "x True"]
    assert app.returncode == 1 and "in on_key" in error and error.rstrip().endswith('own"')


def test_a_click_on_a_dense_screen_hits_what_is_under_the_pointer():
    with wayland_desktop((640, 480), scale=2) as desktop:
        app = start(desktop, "es.view(scene, controls=False, fullscreen=True, on_click=on_click)")
        desktop.wait_for_picture(
            lambda shot: shot.getpixel((5, 5)) == (0, 0, 0) and shot.getpixel((480, 240))[1] > 60
        )
        desktop.click(480, 240)
        assert app.stdout.readline() == "(True, 1.0, 0.0, 0.5)\n"


@pytest.mark.parametrize("explains", [True, False])
def test_the_help_offers_a_click_only_if_the_program_leaves_it(explains, resources, monkeypatch):
    me, overlay, texts = User(resources, es.Scene()), Overlay(resources), []
    monkeypatch.setattr(overlay, "text", lambda text, *_, **__: texts.append(text))
    me.state.help, me.state.click_explains = True, explains
    draw_popups(Ui(overlay, me.state, me.layout))
    assert ("Click" in texts) == explains and "Drop" not in "".join(texts)


def test_nothing_pages_away_from_a_programs_scene(resources, tmp_path):
    me = User(resources, es.Scene(objects=[es.Object(shape="cube")]))
    me.press("page_down")
    me.do(Drop((tmp_path / "a.obj",)))
    assert not me.state.requests
    assert sum(each.box.bottom <= me.layout.header.bottom for each in me.hotspots) == 2


def test_a_window_without_controls_refuses_sides():
    with pytest.raises(es.Error, match="one pane"):
        first_state(SceneSource("ball"), None, ["camera.fov=9"], [], controls=False)
