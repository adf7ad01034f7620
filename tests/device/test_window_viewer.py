"""The real `es-lighting view`, under the treatment that desktops and users give a window."""

import signal
import sys

import numpy as np
import pytest
from PIL import Image

from tests.desktop import BACKDROP, script, wait_until, wayland_desktop, x11_desktop
from tests.pictures import REFERENCE, SIZE, assert_matches

VIEW = (sys.executable, "-m", "es_lighting", "view", REFERENCE / "phong-cube.toml")


def is_drawn(picture):
    return picture.getcolors(100) is None


def error_lines(process):
    return [line for line in process.stderr if "Drawing in software" not in line]


def lit_side(picture):
    """How far across each pane its light lies, from 0 to 1, in a band clear of the controls."""
    grey = np.asarray(picture.convert("L"), float)
    band = grey[picture.height * 3 // 10 : picture.height // 2]
    weights = [(pane**2).sum(axis=0) for pane in np.hsplit(band, 2)]
    return np.array([np.average(np.linspace(0, 1, len(w)), weights=w + 1) for w in weights])


@pytest.mark.parametrize("scale", [1, 2])
def test_holding_right_moves_the_light_in_both_panes_under_wayland(scale):
    with wayland_desktop((960, 640), scale=scale) as desktop:
        viewer = desktop.start(*VIEW[:-1], "ball", "--fullscreen", "--light", -4, 0, 2)
        before = desktop.wait_for_picture(
            lambda p: is_drawn(p) and p.getpixel((0, 0)) != BACKDROP and (lit_side(p) < 0.48).all()
        )
        with desktop.holding("Right"):
            desktop.wait_for_picture(lambda p: (lit_side(p) > lit_side(before) + 0.08).all())
        desktop.press("Escape")
        assert viewer.wait(20) == 0
        assert error_lines(viewer) == []


def test_the_viewer_outlives_fast_resizing_one_pixel_and_minimising_and_ends_on_ctrl_c():
    with x11_desktop(window_manager=True) as desktop:
        viewer = desktop.start(*VIEW, "--size", "640x400")
        window = desktop.wait_for_window(viewer)

        cubes = slice(100, 250)  # rows clear of the labels, which come to show times

        def inside():
            return desktop.screenshot(desktop.window_box(window))

        def looks_as_at_first():
            assert viewer.poll() is None, viewer.stderr.read()
            picture = np.asarray(inside())[cubes]
            return picture.shape == first.shape and (picture != first).mean() < 0.01

        first = np.asarray(desktop.wait_for_picture(is_drawn, desktop.window_box(window)))[cubes]
        sizes = [(1 + step * 137 % 900, 1 + step * 89 % 600) for step in range(40)]
        steps = [("windowsize", window, *size, "sleep", 0.01) for size in sizes]
        desktop.xdotool(*(word for step in steps for word in step))
        for size in ((1, 1), (2, 300), (300, 2)):
            desktop.xdotool("windowsize", "--sync", window, *size, "sleep", 0.2)
        desktop.xdotool("windowminimize", "--sync", window, "windowsize", window, 640, 400)
        desktop.xdotool("windowactivate", "--sync", window)
        wait_until(looks_as_at_first, "the first picture to return")

        viewer.send_signal(signal.SIGINT)
        assert viewer.wait(20) == 130
        assert error_lines(viewer) == []


def test_sigterm_ends_a_viewer_of_one_pixel_cleanly():
    with x11_desktop() as desktop:
        viewer = desktop.start(*VIEW, "--size", "1x1")
        desktop.wait_for_window(viewer)
        viewer.terminate()
        assert viewer.wait(20) == 143
        assert error_lines(viewer) == []


def test_render_is_undisturbed_before_between_and_after_views(tmp_path):
    source = f"""
        import es_lighting as es

        scene = es.load_scene("{VIEW[-1]}")
        with es.Renderer({SIZE}) as kept:
            kept.render(scene)
            for _ in range(2):
                es.view(scene, size=(320, 200), frames=2)
                es.render(scene, {SIZE}, shading="per-vertex").save("{tmp_path}/new.png")
            kept.render(scene, shading="per-vertex").save("{tmp_path}/kept.png")
    """
    with x11_desktop() as desktop:
        result = desktop.run(sys.executable, *script(source))
    assert result.returncode == 0, result.stderr
    for name in ("new", "kept"):
        assert_matches(Image.open(tmp_path / f"{name}.png"), "phong-cube", "per-vertex")
