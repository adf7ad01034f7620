"""Takes the README's screenshots of the real window: `python -m tools.make_window_picture`."""

import sys
from pathlib import Path

from es_lighting.analysis.report.pictures.saving import save_picture
from tests.viewer.remote import open_window

PICTURES = Path(__file__).resolve().parent.parent / "docs" / "pictures"
# By name: the scene, the window's size, and a button to tap.
SHOTS = {"window": ("showpiece", (1280, 640), None), "explain": ("ball", (1280, 720), "Explain")}


def main() -> None:
    for name in sys.argv[1:] or SHOTS:
        scene, size, button = SHOTS[name]
        with open_window(Path.cwd(), scene, size=size) as window:
            if button:
                window.tap(button)
                window.wait_for_text("Close")
                window.rest()
            save_picture(window.desktop.screenshot(), PICTURES / f"{name}.png")
        print(PICTURES / f"{name}.png")


if __name__ == "__main__":
    main()
