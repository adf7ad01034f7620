"""Takes the README's screenshots of the real window: `python -m tools.make_window_picture`."""

import sys
import time
from pathlib import Path

from es_lighting.analysis.report.pictures.saving import save_picture
from tests.desktop import x11_desktop

PICTURES = Path(__file__).resolve().parent.parent / "docs" / "pictures"
# By name: the scene, the window's size, and the keys to press.
SHOTS = {"window": ("showpiece", (1280, 640), []), "explain": ("ball", (1280, 720), ["y"])}
SETTLING = 20  # seconds, for the error and the frame times to appear


def main() -> None:
    for name in sys.argv[1:] or SHOTS:
        scene, size, keys = SHOTS[name]
        with x11_desktop(size) as desktop:
            command = "-m", "es_lighting", scene, "--size", "{}x{}".format(*size)
            desktop.wait_for_window(desktop.start(sys.executable, *command))
            for key in keys:
                time.sleep(SETTLING / 4)
                desktop.press(key)
            time.sleep(SETTLING)
            save_picture(desktop.screenshot(), PICTURES / f"{name}.png")
        print(PICTURES / f"{name}.png")


if __name__ == "__main__":
    main()
