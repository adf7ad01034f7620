"""Takes the README's screenshot of the real window: `python -m tools.make_window_picture`."""

import sys
import time
from pathlib import Path

from es_lighting.analysis.report.pictures.saving import save_picture
from tests.desktop import x11_desktop

PICTURE = Path(__file__).resolve().parent.parent / "docs" / "pictures" / "window.png"
SIZE = (1280, 640)
SETTLING = 20  # seconds, for the error and the frame times to appear


def main() -> None:
    with x11_desktop(SIZE) as desktop:
        size = "{}x{}".format(*SIZE)
        app = desktop.start(sys.executable, "-m", "es_lighting", "showpiece", "--size", size)
        desktop.wait_for_window(app)
        time.sleep(SETTLING)
        save_picture(desktop.screenshot(), PICTURE)
    print(PICTURE)


if __name__ == "__main__":
    main()
