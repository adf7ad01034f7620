"""Takes the README's picture of the web page, in Chromium at a laptop's width and at a phone's."""

import io
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import sync_playwright

from es_lighting.analysis import theme
from es_lighting.cli import main as run

PICTURE = Path(__file__).resolve().parent.parent / "docs" / "pictures" / "web.jpg"
LESSON = ("ball", "blinn", "shadows", "showpiece")
PAGES = {"?scene=3": 1000, "?scene=0": 390}  # each with its width
HEIGHT, GAP = 780, 8


def main() -> None:
    sheet, left = Image.new("RGB", (sum(PAGES.values()) + GAP, HEIGHT), theme.LINE), 0
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--enable-unsafe-swiftshader"]
        )
        run(["web", *LESSON, "-o", str(file := Path(folder, "lesson.html"))])
        for query, width in PAGES.items():
            page = browser.new_page(viewport={"width": width, "height": HEIGHT})
            page.goto(file.as_uri() + query)
            page.wait_for_selector("body.ready")
            sheet.paste(Image.open(io.BytesIO(page.screenshot(timeout=120_000))), (left, 0))
            left += width + GAP
    sheet.save(PICTURE, quality=88, subsampling=0)
    print(PICTURE)


if __name__ == "__main__":
    main()
