"""The real window, worked by xdotool, with a thread inside it that says what it shows.

`python -m tests.viewer.remote WORDS` is the command itself, answering expressions on its input.
"""

import json
import os
import select
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from pathlib import Path

from tests.desktop import PATIENCE, wait_until, x11_desktop

ROOT = Path(__file__).parents[2]


class RemoteWindow:
    def __init__(self, desktop, app):
        self.desktop, self.app = desktop, app

    def ask(self, expression):
        """Of `state`, `session`, `scene`, `light`, `layout`, `texts`, `rings` and `cursor`."""
        print(expression, file=self.app.stdin, flush=True)
        assert select.select([self.app.stdout], [], [], PATIENCE)[0], "the window drew nothing"
        line = self.app.stdout.readline()
        assert line, self.app.stderr.read()
        assert not line.startswith(f"{expression}:"), line
        return json.loads(line)

    def wait_for(self, expression):
        return wait_until(lambda: self.ask(expression), expression)

    def wait_for_text(self, part):
        """Where it stands."""
        return self.wait_for(f"[at for text, at, _ in texts if {part!r} in text]")[0]

    def tap(self, text):
        self.desktop.click(*self.wait_for(f"[at for text, at, _ in texts if text == {text!r}]")[0])

    def rest(self):
        self.wait_for("[text for text, _, _ in texts if text.endswith(' ms')]")


@contextmanager
def open_window(folder, *words, size=(800, 480), rest=True, paths=()):
    with x11_desktop(size) as desktop:
        command = sys.executable, "-m", __name__, *words, "--size", "{}x{}".format(*size)
        found_in = {"PYTHONPATH": os.pathsep.join(map(str, [ROOT, *paths]))}
        app = desktop.start(*command, cwd=folder, stdin=subprocess.PIPE, env=found_in)
        desktop.wait_for_window(app)
        window = RemoteWindow(desktop, app)
        if rest:
            window.rest()
        yield window
        desktop.press("Escape", "Escape")  # the first may only let a pinned point go
        app.wait(30)
        window.said = app.stderr.read()
        assert (app.returncode, "Traceback" in window.said) == (0, False), window.said


def _watch():
    from es_lighting.cli import main
    from es_lighting.viewer.drawing.overlay import Overlay
    from es_lighting.viewer.loop import Viewer

    texts, rings, known = [], [], {"texts": [], "rings": []}
    text, dot, draw = Overlay.text, Overlay.dot, Viewer._draw

    def recording_text(overlay, words, x, y, color=(255, 255, 255), size=14, align="left"):
        texts.append((words, (x, y), size))
        return text(overlay, words, x, y, color, size, align)

    def recording_dot(overlay, x, y, radius, color, outline=0, alpha=1):
        rings.extend([(x, y, radius)] * (0 < outline < 2 and radius < 12))
        dot(overlay, x, y, radius, color, outline, alpha)

    def recording_draw(viewer, layout, **options):
        del texts[:], rings[:]
        draw(viewer, layout, **options)
        known.update(viewer=viewer, layout=layout, texts=[*texts], rings=[*rings])

    def answer():
        for line in sys.stdin:
            while "viewer" not in known:
                time.sleep(0.01)
            state = known["viewer"]._state
            names = {"state": state, "session": state.session, "scene": state.session.scene}
            names |= {
                "light": state.session.chosen_light,
                "cursor": known["viewer"]._window._cursor,
            }
            try:
                print(
                    json.dumps(eval(line, known | names), default=lambda it: it.tolist()),
                    flush=True,
                )
            except Exception as error:
                print(f"{line.strip()}: {error!r}", flush=True)

    Overlay.text, Overlay.dot, Viewer._draw = recording_text, recording_dot, recording_draw
    threading.Thread(target=answer, daemon=True).start()
    status = main(sys.argv[1:])
    sys.stderr.flush()
    os._exit(status)  # the thread holds standard input


if __name__ == "__main__":
    _watch()
