import copy
import dataclasses
import math
import sys

import numpy as np
import pytest
from PIL import Image

import es_lighting as es
from tests.pictures import REFERENCE, SIZE, psnr
from tests.quick_timing import quick_timing  # noqa: F401

SMALL = (48, 48)


@pytest.mark.parametrize("name", ["phong-cube", "multiple-lights"])
def test_psnr_agrees_with_the_reference_pictures(name, monkeypatch):
    monkeypatch.setitem(sys.modules, "flip_evaluator", None)  # as without the extra
    left, right = (
        np.asarray(Image.open(REFERENCE / f"{name}.{shading}.png").convert("RGB"))
        for shading in ("per-vertex", "per-fragment")
    )
    shown = ((left != left[0, 0]) | (right != right[0, 0])).any(axis=2)
    result = es.compare(REFERENCE / f"{name}.toml", SIZE)
    assert result.psnr_db == pytest.approx(psnr(left, right, shown), abs=0.3)
    assert result.covered_pixels == pytest.approx(shown.sum(), rel=0.01)
    assert result.flip is None


def test_background_and_lamps_do_not_change_the_error():
    scene = es.load_scene(REFERENCE / "phong-cube.toml")
    scene.lights[0].position = (0.9, 0.6, 0.7)
    size = (128, 128)
    bare, unmarked = es.compare(scene, size), es.render(scene, size)
    scene.render.lamps = True
    assert es.render(scene, size) != unmarked
    scene.render.background = 1
    dressed = es.compare(scene, size)
    assert (dressed.psnr_db, dressed.covered_pixels) == (bare.psnr_db, bare.covered_pixels)


def test_the_callers_scene_is_left_alone_and_the_result_is_frozen():
    scene = es.Scene(objects=[es.Object(shape="cube")])
    before = copy.deepcopy(scene)
    result = es.compare(scene, SMALL, left=["objects.0.detail=2"], sweep="light")
    assert scene == before
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.psnr_db = 0


def test_the_same_settings_are_identical_and_said_to_be():
    result = es.compare("ball", SMALL, left=["render.samples=1"], right="render.samples=1")
    assert (result.psnr_db, result.max_error, result.inconclusive) == (math.inf, 0, None)
    assert "identical" in result.verdict and "same settings" in result.verdict


def test_any_two_settings_compare_in_the_shading_asked_for():
    result = es.compare("ball", SMALL, left=["render.specular_model=none"], shading="per-vertex")
    assert result.left.settings == ("render.shading=per-vertex", "render.specular_model=none")
    assert result.right.settings == ("render.shading=per-vertex",)
    assert result.max_error > 30  # the whole highlight


def test_mediump_is_measured_where_it_has_16_bits():
    result = es.compare("ball", SMALL, left=["render.precision=mediump"])
    assert result.inconclusive is None and result.max_error > 0


def test_an_empty_view_is_inconclusive_rather_than_perfect():
    scene = es.load_scene("ball")
    scene.camera = es.Camera(position=(0, 0, 5), target=(0, 0, 9))
    result = es.compare(scene, SMALL)
    assert result.covered_pixels == 0
    assert result.verdict == result.inconclusive and "No object" in result.verdict


def test_auto_lists_one_choice_for_each_object_in_view():
    scene = es.Scene(
        camera=es.Camera(position=(0, 0, 5)),
        objects=[
            es.Object(shape="cube", position=at) for at in ((-1, 0, 0), (0, 0, 50), (1, 0, 0))
        ],
    )
    result = es.compare(scene, SMALL, shading="auto")
    assert sorted(at for chosen in result.left.choices for at in chosen.objects) == [0, 2]
    assert (result.right.label, result.right.choices) == ("per-fragment", ())


def test_a_lost_normal_map_is_named():
    assert "normal map" in es.compare(REFERENCE / "normal-map.toml", SMALL).verdict


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sweep": "lihgt"}, 'Did you mean "light"'),
        ({"sweep": "light"}, "no light to move"),
        ({"sweep": "detail"}, "no object to make finer"),
        ({"shading": "both"}, "shading: there is no"),
        ({"left": {"render.samples": 4}}, "left: expected a list of KEY=VALUE"),
        ({"right": ["camera.up=0,0,0"]}, "with camera.up=0,0,0: camera.up"),
        ({"size": (0, 5)}, "size: expected"),
    ],
)
def test_bad_arguments_are_refused_by_name(arguments, message):
    with pytest.raises(es.Error, match=message):
        es.compare(es.Scene(lights=[]), **arguments)
