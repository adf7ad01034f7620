import runpy
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import es_lighting as es
from es_lighting.gles.api import gl
from es_lighting.gles.framebuffers import Canvas
from tests.desktop import x11_desktop
from tests.pictures import levels

EXAMPLES = Path(__file__).parent.parent / "examples"


@pytest.mark.parametrize("name", ["animated.py", "own_loop.py", "live_picture.py"])
def test_an_example_shows_a_moving_picture_and_quits_on_escape(name):
    with x11_desktop() as desktop:
        desktop.move_mouse(100, 100)
        app = desktop.start(sys.executable, EXAMPLES / name)
        desktop.wait_for_window(app)
        box = (150, 150, 500, 400)
        first = levels(desktop.wait_for_picture(lambda shot: levels(shot).max() > 150, box))
        desktop.move_mouse(600, 400)
        desktop.wait_for_picture(lambda shot: np.abs(levels(shot) - first).max() > 80, box)
        desktop.press("Escape")
        assert app.wait(30) == 0, app.communicate()


@contextmanager
def running(program, size=(1280, 720)):
    with x11_desktop(size) as desktop:
        desktop.wait_for_window(app := desktop.start(sys.executable, program))
        yield desktop
        desktop.press("Escape")
        assert app.wait(30) == 0, app.communicate()


def orange(shot):
    """The columns of the pixels that are."""
    red, _, blue = levels(shot).transpose(2, 0, 1)
    return np.nonzero(red > blue + 80)[1]


def test_the_arms_hand_lights_up_when_clicked_and_follows_the_keys():
    with running(EXAMPLES / "arm.py") as desktop:
        shot = desktop.wait_for_picture(lambda shot: levels(shot).max() > 150)
        rows, columns = np.nonzero(levels(shot).max(axis=2) > 30)
        assert not len(orange(shot))
        desktop.click(columns.max() - 20, rows[columns.argmax()])  # the hand reaches right
        hand = orange(desktop.wait_for_picture(lambda shot: len(orange(shot))))
        assert hand.min() > 640 and np.ptp(hand) < 100
        desktop.press(*"aaaaaaaa")
        desktop.wait_for_picture(lambda shot: orange(shot).max() < 640)


def test_the_kiosk_turns_and_is_worked_by_taps():
    def stands(shot):
        time.sleep(0.3)
        return desktop.screenshot() == shot

    with running(EXAMPLES / "kiosk.py", (400, 300)) as desktop:
        first = levels(desktop.wait_for_picture(lambda shot: levels(shot).max() > 150))
        desktop.wait_for_picture(lambda shot: np.abs(levels(shot) - first).max() > 80)
        desktop.click(200, 155)
        desktop.wait_for_picture(stands)
        desktop.click(10, 10)
        desktop.wait_for_picture(lambda shot: shot.getpixel((10, 10)) == (0x12, 0x30, 0x5A))


def test_the_lamp_of_the_page_on_apps_is_switched_by_a_click(tmp_path):
    page = (EXAMPLES.parent / "docs" / "apps.md").read_text(encoding="utf-8")
    (tmp_path / "lamp.py").write_text(page.split("```python")[1].split("```")[0])
    with running(tmp_path / "lamp.py") as desktop:
        desktop.wait_for_picture(lambda shot: shot.getpixel((640, 215))[0] == 255)
        desktop.click(640, 215)
        desktop.wait_for_picture(lambda shot: 0 < levels(shot).max() < 60)


@pytest.mark.parametrize(
    ("name", "output", "frames"),
    [("turntable", "turntable.gif", 36), ("surface", "surface.png", 1)],
)
def test_an_example_writes_its_picture(name, output, frames, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [name])
    runpy.run_path(str(EXAMPLES / f"{name}.py"))
    with Image.open(output) as picture:
        assert picture.n_frames == frames  # a GIF merges frames that are alike
        assert (levels(picture.convert("RGB")).max(axis=2) > 60).mean() > 0.05


def test_drawing_in_the_callers_context_fills_their_viewport_and_keeps_their_state(resources):
    scene, theirs = es.load_scene("shadows"), Canvas(resources, (96, 48))
    expected = levels(es.render(scene, (64, 48)))
    with theirs.render_pass(clear=(1, 0, 1)), es.Renderer(context="current") as renderer:
        gl.glViewport(32, 0, 64, 48)
        gl.glEnable(gl.GL_BLEND)
        gl.glBlendFunc(gl.GL_ZERO, gl.GL_ONE)
        gl.glDepthFunc(gl.GL_GREATER)
        theirs.texture.bind(1)
        names = [
            "BLEND",
            "BLEND_SRC_RGB",
            "DEPTH_FUNC",
            "ACTIVE_TEXTURE",
            "TEXTURE_BINDING_2D",
            "VIEWPORT",
        ]
        names += ["DRAW_FRAMEBUFFER_BINDING", "CURRENT_PROGRAM", "CULL_FACE", "UNPACK_ALIGNMENT"]

        def state():
            values = np.zeros((len(names), 4), np.int32)
            for name, row in zip(names, values, strict=True):
                gl.glGetIntegerv(getattr(gl, f"GL_{name}"), row)
            return values.tolist()

        before = state()
        renderer.draw(scene)
        assert state() == before
    picture = theirs.read()[..., :3]
    assert (picture[:, :32] == (255, 0, 255)).all()
    assert (picture[:, 32:] == expected).all()
