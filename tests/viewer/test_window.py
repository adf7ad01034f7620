"""The real window, under Xvfb."""

import sys
import time
from contextlib import contextmanager

import numpy as np
import pytest
from PIL import Image

import es_lighting as es
from es_lighting.analysis import theme
from es_lighting.viewer.layout import lay_out
from tests.desktop import script, wait_until, x11_desktop
from tests.making import png
from tests.pictures import levels

SIZE = (800, 480)
LAYOUT = lay_out(SIZE, 1, split=True)


@contextmanager
def window(folder, *arguments):
    with x11_desktop(SIZE) as desktop:
        size = "{}x{}".format(*SIZE)
        app = desktop.start(
            sys.executable, "-m", "es_lighting", *arguments, "--size", size, cwd=folder
        )
        desktop.wait_for_window(app)
        desktop.wait_for_picture(lambda shot: shot.getpixel((2, 2)) == theme.PANEL)
        yield desktop, app
        desktop.press("Escape")
        _, said = app.communicate(timeout=30)
        assert (app.returncode, "Traceback" in said) == (0, False), said


def pane(shot, side):
    """Less the strips where tags are."""
    box = LAYOUT.panes[side].inset(40)
    return levels(shot.crop((box.left, box.top, box.right, box.bottom)))


def lit_side(shot, side):
    """Where the light is, from −1 at the pane's left to 1 at its right."""
    weights = (pane(shot, side)[..., 0] ** 2).sum(axis=0)
    return np.average(np.linspace(-1, 1, len(weights)), weights=weights)


def test_holding_right_moves_the_lit_side_in_both_panes(tmp_path):
    with window(tmp_path, "--light", "-4", "0", "2") as (desktop, _):
        shot = desktop.screenshot()
        assert lit_side(shot, 0) < -0.2 and lit_side(shot, 1) < -0.2
        with desktop.holding("Right"):
            desktop.wait_for_picture(lambda shot: min(lit_side(shot, 0), lit_side(shot, 1)) > 0.1)


def test_keys_save_the_scene_as_it_stands_and_a_screenshot(tmp_path):
    with window(tmp_path) as (desktop, _):
        desktop.press("Right", "Right", "b", "1", "ctrl+s", "g", "p")
        wait_until((tmp_path / "ball-1.png").exists)
        desktop.press("r", "ctrl+s")
        wait_until((tmp_path / "ball-2.toml").exists)
    original, saved = es.load_scene("ball"), es.load_scene(tmp_path / "ball-1.toml")
    assert saved.lights[0].position[0] == pytest.approx(original.lights[0].position[0] + 0.2)
    assert (saved.render.specular_model, saved.lights[0].ambient) == ("ggx", (0, 0, 0))
    assert es.load_scene(tmp_path / "ball-2.toml").lights == original.lights
    assert saved.camera == original.camera
    assert Image.open(tmp_path / "ball-1.png").size == SIZE


def test_left_and_right_settings_show_in_the_panes_the_wipe_and_the_heat_map(tmp_path):
    def shows(left, right):
        return lambda shot: [shot.getpixel((x, 200)) for x in (8, 760)] == [left, right]

    red, green = (255, 0, 0), (0, 255, 0)
    sides = ("--left", "render.background=#ff0000", "--right", "render.background=#00ff00")
    with window(tmp_path, *sides) as (desktop, _):
        desktop.wait_for_picture(shows(red, green))
        desktop.press("v")
        desktop.wait_for_picture(
            lambda shot: shot.getpixel((400, 50)) not in (red, green, theme.LINE)
        )
        desktop.drag((400, 200), (790, 200))
        desktop.wait_for_picture(shows(red, red))
        desktop.press("v")
        desktop.wait_for_picture(
            lambda shot: min(shot.getpixel((8, 200))) > 100
        )  # the ramp's hot end
        desktop.press("v", "v")
        desktop.wait_for_picture(shows(green, green))
        desktop.press("Next")
        wait_until(
            lambda: desktop.xdotool(
                "search", "--name", es.load_scene("ball-ambient").title, check=False
            )
        )


def test_saved_files_reload_and_a_broken_save_keeps_the_picture(tmp_path):
    def save_by_renaming(name, text):
        (tmp_path / "new").write_text(text)
        (tmp_path / "new").replace(tmp_path / name)

    def shows(color, *, error=False):
        def accept(shot):
            has_card = (levels(shot) == theme.ALERT).all(axis=2).any()
            return tuple(pane(shot, 1)[-20, 160]) == color and has_card == error

        desktop.wait_for_picture(accept)

    scene = 'lights = []\n[camera]\nposition = [0, 0, 1]\n[[objects]]\nshape = "plane"\nscale = 9\n'
    scene += 'material = "m"\n[materials.m]\n'
    vertex = "#version 300 es\nin vec3 aPosition;\n"
    vertex += "void main() { gl_Position = vec4(2.0 * aPosition, 1); }"
    fragment = "#version 300 es\nout lowp vec4 color;\nvoid main() { color = vec4(%s); }"
    png(tmp_path / "t.png", [[(0, 0, 200)]])
    save_by_renaming("s.toml", scene + 'emission_map = "t.png"')
    with window(tmp_path, "s.toml") as (desktop, _):
        shows((0, 0, 200))
        desktop.click(200, 200, button=5)
        png(tmp_path / "t.png", [[(0, 200, 0)]])
        shows((0, 200, 0))
        save_by_renaming("s.toml", scene + "emission = ")
        shows((0, 200, 0), error=True)
        desktop.press("r")
        time.sleep(0.3)
        shows((0, 200, 0), error=True)
        desktop.click(200, 200, button=5)
        save_by_renaming("a.vert", vertex)
        save_by_renaming("s.toml", scene + 'shaders = { per-vertex = ["a.vert", "a.frag"] }')
        time.sleep(0.5)  # so that a.frag is missed first
        save_by_renaming("a.frag", fragment % "1, 0, 1, 0")
        shows((255, 0, 255))
        save_by_renaming("a.frag", fragment % "oops")
        shows((255, 0, 255), error=True)
        save_by_renaming("a.frag", fragment % "0, 1, 1, 0")
        shows((0, 255, 255))
        desktop.press("ctrl+s")
        wait_until((tmp_path / "s-1.toml").exists)
    assert es.load_scene(tmp_path / "s-1.toml").camera.position[2] > 1.1  # the zoom was kept


COUNTING = """
import collections, sys, threading, time
import es_lighting as es
from es_lighting.gles.api import gl

es.render("ball", (8, 8))  # loads the driver
calls = collections.Counter()
for name, function in list(vars(gl).items()):
    if name.startswith("gl"):
        setattr(gl, name, lambda *a, n=name, f=function: (calls.update([n]), f(*a))[1])
"""


def test_an_idle_window_draws_nothing():
    watch = """
def watch():
    while True:
        before = calls.total()
        time.sleep(2)
        if calls["glFinish"] and calls.total() == before:
            print("idle", flush=True)
            return
threading.Thread(target=watch, daemon=True).start()
es.view("ball", (400, 300))
"""
    with x11_desktop(SIZE) as desktop:
        app = desktop.start("timeout", "40", sys.executable, *script(COUNTING + watch))
        assert app.stdout.readline() == "idle\n"


def test_a_steady_frame_of_the_window_checks_looks_up_and_makes_nothing():
    loop = """
frames = []
def on_frame(scene, seconds):
    frames.append(dict(calls))
    calls.clear()
    scene.lights[0].position = (len(frames) / 10, 1, 2)
es.view("ball", (800, 480), on_frame=on_frame, frames=12)
print(len(frames), *{name for frame in frames[5:] for name in frame})
"""
    with x11_desktop(SIZE) as desktop:
        count, *names = desktop.run(sys.executable, *script(COUNTING + loop)).stdout.split()
    assert count == "12" and "glDrawElementsInstanced" in names
    slow = ("glGet", "glGen", "glCreate", "glLink", "glBufferData", "glTex", "glRead", "glFinish")
    assert [name for name in names if name.startswith(slow)] == []


def test_far_stays_unset_and_fits_an_object_that_on_frame_moves_away():
    loop = """
        import es_lighting as es
        scene = es.Scene(camera=es.Camera(position=(0, 0, 4)), objects=[es.Object(shape="cube")])
        def recede(scene, seconds):
            scene.objects[0].position = (0, 0, scene.objects[0].position[2] - 6)
        es.view(scene, (200, 150), on_frame=recede, frames=20)
        print(scene.camera.far, es.render(scene, (999, 999)).getextrema()[0][1])
    """
    with x11_desktop(SIZE) as desktop:
        far, brightest = desktop.run(sys.executable, *script(loop)).stdout.split()
    assert float(far) == 100 and int(brightest) > 0
