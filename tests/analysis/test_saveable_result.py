import base64
import dataclasses
import io
import json
import pickle
import re

import pytest
from PIL import Image

import es_lighting as es
from tests.quick_timing import quick_timing  # noqa: F401


def ball():
    return es.Scene(title="<b>", objects=[es.Object(shape="sphere", detail=4)])


@pytest.fixture(scope="module")
def result():
    scene = ball()
    found = es.compare(scene, (64, 48))
    scene.objects.clear()  # which must not reach the result's pictures
    return found


def test_a_result_saves_itself_in_each_form(result, tmp_path):
    for name in ("r.json", "r.html", "r.PNG"):
        result.save(str(tmp_path / name))
    assert json.loads((tmp_path / "r.json").read_text())["psnr_db"] == result.psnr_db
    page = (tmp_path / "r.html").read_text()
    assert "&lt;b&gt;" in page
    files = map(base64.b64decode, re.findall(r'base64,([^"]+)"', page))
    shown = {Image.open(io.BytesIO(file)).tobytes() for file in files}
    assert len(shown) == 3  # the two sides and their heat map all differ
    for shading in ("per-vertex", "per-fragment"):
        assert es.render(ball(), (64, 48), shading=shading).tobytes() in shown
    assert Image.open(tmp_path / "r.PNG").format == "PNG"


@pytest.mark.parametrize(("name", "message"), [("r.pdf", "end the name in"), ("r.gif", "a sweep")])
def test_a_form_that_cannot_be_written_is_refused(result, tmp_path, name, message):
    with pytest.raises(es.Error, match=message):
        result.save(tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_sweep_saves_as_an_animation(tmp_path):
    es.compare(ball(), (32, 24), sweep="light").save(tmp_path / "r.gif")
    assert Image.open(tmp_path / "r.gif").n_frames > 1


def test_a_notebook_gets_the_sheet(result):
    assert Image.open(io.BytesIO(result._repr_png_())).width > 3 * 64
    assert base64.b64encode(result._repr_png_()).decode() in result._repr_html_()


def test_a_result_is_still_plain_frozen_figures(result):
    assert vars(result).keys() == dataclasses.asdict(result).keys()
    assert pickle.loads(pickle.dumps(result)) == result
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.psnr_db = 1
