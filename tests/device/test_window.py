import signal
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

from tests.desktop import (
    run_headless,
    script,
    start_weston,
    wait_until,
    wayland_desktop,
    x11_desktop,
)

PROGRAM = Path(__file__).with_name("reporting_window.py")
GREEN, BLUE = (0, 255, 0), (0, 0, 255)


class Reporter:
    """The running program, and what it has printed."""

    def __init__(self, desktop, **options):
        self.process = desktop.start(sys.executable, PROGRAM, **options)
        self.lines = []
        threading.Thread(target=self._listen, daemon=True).start()
        self.first_state = self.expect("size=")

    def expect(self, text):
        """The next line that holds `text`; those before it are dropped."""

        def found():
            while self.lines:
                if text in (line := self.lines.pop(0)):
                    return line
            assert self.process.poll() is None, self.process.stderr.read()
            return None

        return wait_until(found, text)

    def keys(self, count):
        return [self.expect("Key(") for _ in range(count)]

    def _listen(self):
        for line in self.process.stdout:
            self.lines.append(line.strip())


def key(name, pressed, shift=False, control=False):
    return f"Key({name=}, {pressed=}, {shift=}, {control=})"


def where(picture, colour):
    """(left, top, right, bottom) around the pixels of this colour, or None."""
    rows, columns = np.nonzero((np.asarray(picture) == colour).all(axis=-1))
    return (columns.min(), rows.min(), columns.max() + 1, rows.max() + 1) if len(rows) else None


def wait_for_colour(desktop, colour, size):
    def has_size(picture):
        box = where(picture, colour)
        return box and (box[2] - box[0], box[3] - box[1]) == size

    return desktop.wait_for_picture(has_size)


@pytest.fixture
def x11():
    with x11_desktop((800, 600)) as desktop:
        yield desktop


@pytest.mark.parametrize(("system", "scale"), [("x11", 1), ("wayland", 1), ("wayland", 2)])
def test_the_window_is_opaque_and_the_mouse_is_in_its_pixels(system, scale):
    size = (320 * scale, 200 * scale)
    with wayland_desktop(scale=scale) if system == "wayland" else x11_desktop() as desktop:
        reporter = Reporter(desktop)
        assert reporter.first_state.startswith(system)
        # Until Wayland has told the window its scale, the compositor enlarges what it draws.
        wait_for_colour(desktop, BLUE, (16, 16))
        left, top, _, _ = where(wait_for_colour(desktop, GREEN, size), BLUE)

        desktop.click(left + 100, top + 50, button=3)
        assert "pressed=True, x=100.0, y=50.0" in reporter.expect("Button(name='right'")
        desktop.xdotool("click", 4)
        assert float(reporter.expect("Scroll").partition("=")[2][:-1]) > 0

        desktop.press("f")
        assert f"scale={scale}.0" in reporter.expect("size=(1280, 800)")
        wait_for_colour(desktop, GREEN, (1280, 800))
        desktop.press("f")
        wait_for_colour(desktop, GREEN, size)
        desktop.press("Escape")
        assert reporter.process.wait(20) == 0


def test_keys_do_not_repeat_and_follow_the_layout(x11):
    x11.run("setxkbmap", "fr")
    reporter = Reporter(x11)
    x11.wait_for_window(reporter.process)
    in_place_of_q, in_place_of_1 = 24, 10  # X key codes
    x11.press(in_place_of_q, in_place_of_1)
    assert reporter.keys(4)[::2] == [key("a", True), key("1", True)]
    x11.xdotool("keydown", "Shift_L", "keydown", "Right", "sleep", 0.8)
    x11.xdotool("keyup", "Right", "keyup", "Shift_L")
    assert reporter.keys(4) == [
        key("shift", True, shift=True),
        key("right", True, shift=True),
        key("right", False, shift=True),
        key("shift", False),
    ]


def test_minimising_releases_held_keys_and_restoring_asks_for_a_redraw():
    with x11_desktop(window_manager=True) as desktop:
        reporter = Reporter(desktop)
        window = desktop.wait_for_window(reporter.process)
        with desktop.holding("Left"):
            reporter.expect(key("left", True))
            desktop.xdotool("windowminimize", window)
            wait_until(lambda: any("minimized=True" in line for line in reporter.lines))
            reporter.expect(key("left", False))
        desktop.xdotool("windowactivate", window)
        reporter.expect("minimized=False")
        wait_for_colour(desktop, GREEN, (320, 200))


def test_ctrl_c_reaches_a_wayland_window_that_was_hidden_while_drawing():
    with wayland_desktop() as desktop:
        reporter = Reporter(desktop)
        wait_for_colour(desktop, GREEN, (320, 200))
        desktop.press("a")
        reporter.expect(key("a", False))
        desktop.press("super+F2")
        reporter.expect("minimized=True")
        desktop.press("super+F1")
        reporter.expect("minimized=False")
        desktop.press("super+F2")
        reporter.expect("minimized=True")
        reporter.process.send_signal(signal.SIGINT)
        assert reporter.process.wait(20) == 130


def test_ctrl_c_is_not_lost_inside_an_input_callback(x11):
    reporter = Reporter(x11)
    x11.wait_for_window(reporter.process)
    reporter.process.send_signal(signal.SIGSTOP)  # so that the two arrive together
    x11.move_mouse(10, 10)
    reporter.process.send_signal(signal.SIGINT)
    reporter.process.send_signal(signal.SIGCONT)
    assert reporter.process.wait(20) == 130
    assert "Exception ignored" not in reporter.process.stderr.read()


def test_windows_and_headless_contexts_take_turns_in_one_process(x11):
    source = """
        from es_lighting.gles.api import gl
        from es_lighting.device.context import headless_context
        from es_lighting.device.windows.window import Window

        kept = []
        for _ in range(2):
            with Window("\\udcff", (5000, 5000)) as window:
                kept.append(headless_context())
                window.swap()
                print(window.framebuffer_size)
            for context in kept:
                with context.current():
                    print(gl.glGetString(gl.GL_VERSION)[:9].decode())
    """
    result = x11.run(sys.executable, *script(source))
    fitted, alive = "(800, 600)", "OpenGL ES"
    assert result.stdout.splitlines() == [fitted, alive, fitted, alive, alive], result.stderr


def test_a_dead_wayland_display_falls_back_to_x11(x11, tmp_path):
    stale = {"WAYLAND_DISPLAY": str(tmp_path / "gone"), "XDG_SESSION_TYPE": "wayland"}
    assert Reporter(x11, env=stale).first_state.startswith("x11")


def test_a_compositor_with_no_seat_gets_a_message_and_not_a_crash(x11):
    x11.environment = start_weston(x11, "--backend=headless-backend.so")
    result = x11.run(sys.executable, PROGRAM)
    assert result.returncode == 3
    assert "no keyboard or pointer seat" in result.stderr


def test_no_display_is_told_from_one_that_leads_nowhere():
    unset, nowhere = run_headless(PROGRAM), run_headless(PROGRAM, DISPLAY="unix:59999")
    assert (unset.returncode, nowhere.returncode) == (3, 3)
    assert unset.stderr.startswith("There is no display")
    assert unset.stderr.endswith("unset=True\n")
    assert nowhere.stderr.startswith("DISPLAY=unix:59999 cannot be opened")
    assert nowhere.stderr.endswith("unset=False\n")


def test_an_angle_that_cannot_open_a_window_says_so(x11):
    result = x11.run(sys.executable, PROGRAM, "angle")
    assert result.returncode == 3
    assert "was built without X11, so it cannot open a window" in result.stderr


def test_an_es_2_driver_gives_no_window(x11):
    result = x11.run(sys.executable, PROGRAM, "native", env={"MESA_GLES_VERSION_OVERRIDE": "2.0"})
    assert result.returncode == 3
    assert "offers OpenGL ES 2.0" in result.stderr


@pytest.mark.parametrize(
    ("depth", "word", "green", "blue"), [(16, "u2", 63 << 5, 31), (30, "u4", 1023 << 10, 1023)]
)
def test_screens_of_other_depths_show_the_right_colours(tmp_path, depth, word, green, blue):
    def shows_them():
        dump = (tmp_path / "Xvfb_screen0").read_bytes()
        pixels = np.frombuffer(dump[-320 * 200 * np.dtype(word).itemsize :], word)
        pixels = pixels.astype(int) % 2**depth
        return ((pixels == green).sum(), (pixels == blue).sum()) == (320 * 200 - 256, 256)

    with x11_desktop((320, 200), depth=depth, options=("-fbdir", tmp_path)) as desktop:
        Reporter(desktop)
        wait_until(shows_them, "green with a blue corner")


def test_a_resize_is_drawn_twice_as_angle_on_direct3d_needs(x11):
    reporter = Reporter(x11)
    window = x11.wait_for_window(reporter.process)
    x11.xdotool("windowsize", window, 200, 100)
    reporter.expect("size=(200, 100)")  # printed after the first draw at that size
    reporter.expect("drew (200, 100)")
