import runpy
import sys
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


@pytest.mark.parametrize("name", ["animated.py", "own_loop.py"])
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
