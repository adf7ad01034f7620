import base64
import io
import json
import os
import re
import subprocess
import sys
from html.parser import HTMLParser
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import es_lighting as es
from es_lighting.cli import main
from tests.pictures import REFERENCE
from tests.quick_timing import quick_timing  # noqa: F401

SMALL = (48, 32)
CUBE = str(REFERENCE / "phong-cube.toml")
MANUAL = Path(__file__).parents[2] / "docs" / "comparing.md"


@pytest.fixture
def compare(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        return main(["compare", "--size", "48x32", *arguments]), *capsys.readouterr()

    return run


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def all(self, name):
        return [attributes for tag, attributes in self.tags if tag == name]


def keys_in(value):
    if isinstance(value, dict):
        inner = (each for key, each in value.items() if key != "detail")
        return set(value).union(*map(keys_in, inner))
    return set().union(*map(keys_in, value)) if isinstance(value, list) else set()


def test_the_table_gives_both_sides_the_error_and_a_verdict(compare):
    status, out, _ = compare(CUBE)
    assert status == 0
    assert re.search(r"left +per-vertex +[\d.]+ ± [\d.]+ ms +12 ", out)
    assert f"{es.compare(CUBE, SMALL).psnr_db:.1f} dB" in out
    assert "Per-vertex differs" in out


def test_json_is_what_python_gets_and_what_the_file_holds(compare):
    _, out, _ = compare(CUBE, "--json", "-o", "result.json")
    printed, result = json.loads(out), es.compare(CUBE, SMALL)
    for key in ("psnr_db", "max_error", "mean_error", "percent_different", "covered_pixels"):
        assert printed[key] == getattr(result, key)
    assert printed["device"]["renderer"] == result.device.renderer
    assert printed["left"]["settings"] == ["render.shading=per-vertex"]
    assert printed["right"]["frame_ms"] > 0
    assert 0 < printed["flip"] < 1 if find_spec("flip_evaluator") else printed["flip"] is None
    assert Path("result.json").read_text() == out


def test_identical_sides_are_null_in_json_and_pass_any_gate(compare):
    status, out, _ = compare(CUBE, "--left", "title=same", "--json", "--min-psnr", "99")
    assert (status, json.loads(out)["psnr_db"]) == (0, None)


@pytest.mark.parametrize(
    "arguments", [("--sweep", "light"), ("--sweep=detail", "--sweep=view"), ("--shading=auto",)]
)
def test_the_manual_explains_every_json_key(compare, arguments):
    keys = keys_in(json.loads(compare(CUBE, "--json", *arguments)[1]))
    assert {"psnr_db", "frame_ms"} <= keys
    assert {key for key in keys if f"`{key}`" not in MANUAL.read_text("utf-8")} == set()


def test_the_gate_fails_under_its_mark_and_still_reports(compare):
    psnr = es.compare(CUBE, SMALL).psnr_db
    assert compare(CUBE, "--min-psnr", str(psnr - 0.01))[0] == 0
    status, out, err = compare(CUBE, "--min-psnr", str(psnr + 0.01), "-o", "why.png")
    assert status == 1 and "PSNR" in out and "is under" in err and Path("why.png").exists()


def test_the_gate_holds_at_every_place_of_a_light_sweep(compare):
    behind = (CUBE, "--light", "4", "0", "0", "--set", "lights.0.position.2=1", "--min-psnr", "30")
    assert compare(*behind)[0] == 0
    status, out, err = compare(*behind, "--sweep", "light")
    assert status == 1 and "dB at x = " in err and "--set lights.0.position=" in out


def test_the_gate_fails_when_nothing_is_in_view(compare):
    status, out, err = compare("--set", "objects=[]", "--min-psnr", "1", "-o", "empty.html")
    assert status == 1 and "identical" not in out and "No object is in view" in err


def test_a_device_without_16_bit_floats_gets_no_perfect_score():
    arguments = [CUBE, "--size=16x16", "--left=render.precision=mediump", "--min-psnr=40"]
    done = subprocess.run(
        [sys.executable, "-m", "es_lighting", "compare", *arguments],
        env=os.environ | {"GALLIUM_DRIVER": "softpipe", "LIBGL_ALWAYS_SOFTWARE": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert "treats mediump as highp" in done.stdout and "identical" not in done.stdout


def test_autos_choices_are_listed(compare):
    assert re.search(r"Auto's choice.*\nper-\w+.* 1 +0\n", compare(CUBE, "--shading", "auto")[1])


def test_the_sheet_holds_both_pictures_untouched(compare):
    compare(CUBE, "-o", "sheet.PNG")
    rows = [row.tobytes() for row in np.asarray(Image.open("sheet.PNG"))]
    left, right = (
        np.asarray(es.render(CUBE, SMALL, shading=shading))[16].tobytes()
        for shading in ("per-vertex", "per-fragment")
    )
    assert any(0 <= row.find(left) < row.find(right) for row in rows)


@pytest.mark.parametrize(("name", "sweep"), [("a.gif", "detail"), ("a.webp", "light")])
def test_an_animation_shows_every_step(compare, name, sweep):
    steps = len(
        json.loads(compare(CUBE, "--sweep", sweep, "-o", name, "--json")[1])["sweep"]["steps"]
    )
    with Image.open(name) as animation:
        assert animation.n_frames == (2 * steps - 2 if sweep == "light" else steps)


@pytest.mark.parametrize("sweep", ["light", "detail"])
def test_the_page_is_whole_in_itself(compare, sweep):
    result = json.loads(compare(CUBE, "--sweep", sweep, "-o", "page.html", "--json")[1])
    page = Page("page.html")
    links = [each[key] for _, each in page.tags for key in ("src", "href") if key in each]
    assert all(link.startswith("data:") for link in links)
    assert (len(page.all("img")), len(page.all("svg"))) == (6, 2)
    for text in (result["verdict"], result["device"]["renderer"], f"--sweep {sweep} -o page.html"):
        assert text in page.text
    first = Image.open(io.BytesIO(base64.b64decode(page.all("img")[0]["src"].split(",")[1])))
    assert first.tobytes() == es.render(CUBE, SMALL, shading="per-fragment").tobytes()


def test_users_text_stays_text_on_the_page_even_with_nothing_to_plot(compare):
    title = '<script>alert("1")</script><b x="'
    arguments = "--set", f"title={title}", "--left", f"description={title}", "--sweep", "light"
    assert compare(CUBE, *arguments, "-o", "page.html")[0] == 0
    page = Page("page.html")
    assert title in page.text and (len(page.all("script")), page.all("b")) == (1, [])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("-o", "a.gif"), "Add --sweep"),
        (("-o", "a.pdf"), "end the name in one of"),
        (("-o", "nowhere/a.png"), "there is no folder"),
        (("--min-psnr", "nan"), "expected a number of decibels"),
    ],
)
def test_bad_flags_are_refused_before_the_scene_is_even_read(compare, arguments, message):
    status, out, err = compare("missing.toml", *arguments)
    assert (status, out) == (2, "") and message in err
