"""Real desktops for tests: Xvfb, with a window manager or with weston inside it.

    with x11_desktop() as desktop:
        app = desktop.start(sys.executable, "-m", "es_lighting", "view")
        desktop.wait_for_window(app)
        with desktop.holding("Right"):
            after = desktop.wait_for_picture(lambda picture: ...)

Everything a desktop starts is stopped when it ends. Waits poll, and fail after PATIENCE seconds.
"""

import os
import subprocess
import sys
import tempfile
import textwrap
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from PIL import ImageGrab

PATIENCE = 40
DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET", "XDG_SESSION_TYPE")

# A colour that no scene has, so that a window is told from the desktop behind it.
BACKDROP = (255, 0, 255)
WESTON_INI = """
[core]
idle-time=0
[shell]
background-color=0xffff00ff
panel-position=none
locking=false
num-workspaces=2
animation=none
startup-animation=none
close-animation=none
focus-animation=none
"""


def without_display(**variables):
    """This process's environment, less any display, plus `variables`."""
    return {k: v for k, v in os.environ.items() if k not in DISPLAY_VARIABLES} | variables


def run_headless(*arguments, **variables):
    """Run Python with these arguments, in a process that has no display and no driver yet."""
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        env=without_display(**variables),
        capture_output=True,
        text=True,
        timeout=3 * PATIENCE,
    )


def script(source):
    """Python's arguments for running `source`, which may be indented."""
    return "-c", textwrap.dedent(source)


def wait_until(condition, what="the condition"):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return value


class Desktop:
    """A screen with a keyboard and a mouse. Positions are screen pixels."""

    def __init__(self, display, stack):
        self.display = display
        self.environment = without_display(DISPLAY=display)
        self._stack = stack

    def start(self, *command, env=None, **options):
        """Start a program on this desktop, with its output piped as text. `env` adds variables."""
        piped = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return _start(self._stack, command, env=self.environment | (env or {}), **piped | options)

    def run(self, *command, env=None, **options):
        """Run a program on this desktop to its end."""
        process = self.start(*command, env=env, **options)
        stdout, stderr = process.communicate(timeout=PATIENCE)
        return subprocess.CompletedProcess(command, process.returncode, stdout, stderr)

    def xdotool(self, *arguments, check=True):
        return subprocess.run(
            ["xdotool", *map(str, arguments)],
            env=without_display(DISPLAY=self.display),
            stdout=subprocess.PIPE,
            text=True,
            timeout=PATIENCE,
            check=check,
        ).stdout.strip()

    def press(self, *keys):
        """Tap keys, by xdotool's names: "Right", "shift+r", "F1"."""
        self.xdotool("key", *keys)

    @contextmanager
    def holding(self, key):
        self.xdotool("keydown", key)
        try:
            yield
        finally:
            self.xdotool("keyup", key)

    def move_mouse(self, x, y):
        self.xdotool("mousemove", round(x), round(y))

    def click(self, x, y, button=1):
        """Buttons 1, 2 and 3 are left, middle and right; 4 and 5 turn the wheel up and down."""
        self.xdotool("mousemove", round(x), round(y), "click", button)

    def drag(self, start, end, button=1):
        self.move_mouse(*start)
        self.xdotool("mousedown", button)
        self.move_mouse(*end)
        self.xdotool("mouseup", button)

    def screenshot(self, box=None):
        """The screen, or (left, top, right, bottom) of it, as an RGB picture."""
        return ImageGrab.grab(box, xdisplay=self.display).convert("RGB")

    def wait_for_picture(self, accept, box=None):
        """The first screenshot that `accept` returns true for."""

        def accepted():
            picture = self.screenshot(box)
            return picture if accept(picture) else None

        return wait_until(accepted, "the picture")

    def wait_for_window(self, process):
        """X11 only: the id of the process's window, once it is shown and has the keyboard."""

        def shown():
            assert process.poll() is None, f"it ended: {process.communicate()}"
            return self.xdotool("search", "--onlyvisible", "--pid", process.pid, check=False)

        window = wait_until(shown, "the window").split()[0]
        self.xdotool("windowfocus", "--sync", window)
        return window

    def window_box(self, window):
        """X11 only: (left, top, right, bottom) of a window's inside."""
        report = self.run("xwininfo", "-id", window).stdout
        values = dict(line.strip().split(":", 1) for line in report.splitlines() if ":" in line)
        left, top = (int(values[f"Absolute upper-left {axis}"]) for axis in "XY")
        return left, top, left + int(values["Width"]), top + int(values["Height"])


@contextmanager
def x11_desktop(size=(1280, 800), *, window_manager=False, depth=24, options=()):
    """Xvfb. Minimising and full screen need `window_manager`; without it a window is at 0, 0."""
    with ExitStack() as stack:
        desktop = Desktop(_start_xvfb(stack, size, depth, options), stack)
        if window_manager:
            ready = Path(stack.enter_context(tempfile.TemporaryDirectory()), "ready")
            desktop.start("openbox", "--sm-disable", "--startup", f"touch {ready}", **_SILENT)
            wait_until(ready.exists, "openbox")
        yield desktop


@contextmanager
def wayland_desktop(size=(1280, 800), *, scale=1):
    """weston, filling an Xvfb screen of `size` pixels. Programs see only WAYLAND_DISPLAY.

    weston puts a window where it likes: start full screen, or find it against BACKDROP.
    """
    with x11_desktop(size) as desktop:
        width, height = (side // scale for side in size)
        options = (f"--width={width}", f"--height={height}", f"--scale={scale}")
        desktop.environment = start_weston(desktop, "--backend=x11-backend.so", *options)
        desktop.wait_for_picture(lambda picture: picture.getpixel((size[0] - 1, 0)) == BACKDROP)
        westons_window = desktop.xdotool("getmouselocation").rpartition("window:")[2]
        desktop.xdotool("windowfocus", "--sync", westons_window)
        # weston follows the mouse by its steps, so the two agree only after meeting in a corner.
        corner = (size[0] - 1, size[1] - 1)
        for place in (corner, (0, 0), corner):
            desktop.move_mouse(*place)
        yield desktop


def start_weston(desktop, *options):
    """Start weston, and return the environment of a program that is to use it."""
    folder = Path(desktop._stack.enter_context(tempfile.TemporaryDirectory()))
    (folder / "weston.ini").write_text(WESTON_INI)
    runtime = {"XDG_RUNTIME_DIR": str(folder)}
    common = ("--use-pixman", "--socket=wayland-test", f"--config={folder}/weston.ini")
    desktop.start("weston", *common, *options, env=runtime, **_SILENT)
    wait_until((folder / "wayland-test").exists, "weston")
    return without_display(WAYLAND_DISPLAY="wayland-test", **runtime)


_SILENT = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def _start_xvfb(stack, size, depth, options):
    """Xvfb picks a free display, and writes its number once it takes clients."""
    screen = "{}x{}x{}".format(*size, depth)
    command = ("Xvfb", "-displayfd", "1", "-screen", "0", screen, "-nolisten", "tcp", "-noreset")
    command += options
    xvfb = _start(stack, command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    number = xvfb.stdout.readline().strip()
    assert number, "Xvfb did not start"
    return f":{number}"


def _start(stack, command, **options):
    # A shell's background job ignores SIGINT, and its children would inherit that.
    command = ["env", "--default-signal=INT", *map(str, command)]
    process = stack.enter_context(subprocess.Popen(command, **options))
    stack.callback(_stop, process)
    return process


def _stop(process):
    process.terminate()
    try:
        process.wait(5)
    except subprocess.TimeoutExpired:
        process.kill()
