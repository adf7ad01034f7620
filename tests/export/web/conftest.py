import shutil

import pytest
from playwright.sync_api import sync_playwright

from es_lighting.cli import main

SOFTWARE_GPU = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]


@pytest.fixture(scope="module")
def launch():
    """Starts Debian's Chromium with more flags."""
    with sync_playwright() as playwright:
        yield lambda *flags: playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=[*SOFTWARE_GPU, *flags]
        )


@pytest.fixture(scope="module")
def browser(launch):
    return launch()


@pytest.fixture
def write_page(tmp_path):
    def write(*arguments):
        assert main(["web", *map(str, arguments), "-o", str(tmp_path / "page.html")]) == 0
        return tmp_path / "page.html"

    return write


@pytest.fixture
def visit(browser):
    """Opens a page, and at the end checks that it asked for nothing else and raised nothing."""
    pages, errors = [], []

    def open_page(path, query="", width=1000, height=700, **options):
        page = browser.new_page(viewport={"width": width, "height": height}, **options)
        page.set_default_timeout(120_000)
        pages.append(page)
        page.on("pageerror", errors.append)
        page.on("console", lambda line: "INVALID" in line.text and errors.append(line.text))
        page.on("request", lambda it: it.url.startswith(path.as_uri()) or errors.append(it.url))
        page.goto(path.as_uri() + query)
        page.wait_for_selector("body.ready, body.failed")
        assert page.text_content("#message") == ""
        return page

    yield open_page
    for page in pages:
        page.close()
    assert errors == []
