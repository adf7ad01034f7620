"""Which side `compare` advises, and the sweeps that it rests on."""

import json

import numpy as np
import pytest

import es_lighting as es
from es_lighting.cli import main
from es_lighting.files import ASSETS
from es_lighting.formats.scenes.overrides import with_settings
from tests.making import lamp, wall
from tests.quick_timing import quick_timing  # noqa: F401

SIZE = (160, 160)
SWAPPED = {"left": ["render.shading=per-fragment"], "right": ["render.shading=per-vertex"]}


def matte_ball(**keys):
    scene = es.load_scene("ball")
    scene.materials["ball"].specular = 0
    scene.objects[0].detail = keys.get("detail", 18)
    return scene


@pytest.mark.parametrize(
    ("scene", "keys", "advice"),
    [
        ("ball", {}, "right"),  # its highlight needs fragments
        ("ball", {"min_psnr": 25}, "left"),
        ("ball", SWAPPED, "left"),
        (matte_ball(), {}, "left"),
        (matte_ball(), SWAPPED, "right"),
        (matte_ball(detail=300), {}, "right"),  # more vertices than pixels
        ("ball-diffuse", {}, "left"),
    ],
)
def test_the_cheaper_side_is_advised_only_if_it_is_good_enough(scene, keys, advice):
    result = es.compare(scene, SIZE, **keys)
    assert result.advice == advice
    assert result.verdict.endswith(result.reason) and result.reason.startswith("Use per-")


def test_the_verdict_judges_the_coarser_side_on_whichever_side_it_is():
    verdict = es.compare(matte_ball(), (64, 64), **SWAPPED).verdict
    assert verdict.startswith("Per-vertex is good enough")


@pytest.mark.parametrize("sweep", ["light", "view"])
def test_one_bad_place_in_a_sweep_turns_the_advice(sweep):
    here = es.compare("ball", SIZE)
    threshold = here.psnr_db - 0.5
    assert es.compare("ball", SIZE, min_psnr=threshold).advice == "left"
    swept = es.compare("ball", SIZE, sweep=[sweep, "detail"], min_psnr=threshold)
    assert (swept.advice, swept.sweep.kind) == ("right", "detail")
    assert swept.sweep.enough is swept.sweep.steps[0] and "already enough" in swept.verdict


def test_the_view_sweep_goes_around_near_and_far_and_gives_a_size():
    scene = es.load_scene("ball")
    sweep = es.compare(scene, SIZE, sweep="view").sweep
    assert {step.azimuth for step in sweep.steps} == set(range(0, 360, 45))
    whole_in_view = [step for step in sweep.steps if 40 <= step.pixels <= SIZE[0]]
    assert len({step.pixels for step in whole_in_view}) == 3
    for step in whole_in_view:  # a ball is as wide as its bounding sphere
        assert step.covered_pixels == pytest.approx(3.1416 * step.pixels**2 / 4, rel=0.04)
    again = es.compare(with_settings(scene, sweep.worst.settings), SIZE)
    assert again.psnr_db == sweep.worst.psnr_db == min(step.psnr_db for step in sweep.steps)
    # Its 31 dB gain 6 at each halving.
    assert sweep.enough_pixels == SIZE[0] / 4


def test_the_verdict_names_its_limits_where_they_apply():
    dark = wall([lamp((0, 0, 2), color=0.02)])
    assert "so dark" in es.compare(dark, SIZE).verdict
    plain = es.compare(matte_ball(), SIZE).verdict
    assert "Only one view and light" in plain and "software" in plain and "dark" not in plain
    assert "Only one" not in es.compare("ball", (32, 32), sweep=["view", "light"]).verdict


def test_the_verdict_names_each_map_that_vertices_lose():
    grey = np.full((2, 2, 3), 0.5)
    maps = {"normal_map": grey, "normal_strength": 0, "metallic_roughness_map": grey}
    scene = wall([lamp((0, 0, 2))], render={"specular_model": "ggx"}, **maps)
    verdict = es.compare(scene, SIZE).verdict
    assert "roughness map" in verdict and "normal map" not in verdict


def test_sweeps_and_outputs_repeat(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = ["a.html", "a.png", "a.json", "a.gif"]
    arguments = [word for name in names for word in ("-o", name)]
    assert (
        main(["compare", "--size", "48x48", "--sweep", "view", "--sweep", "light", *arguments]) == 0
    )
    assert capsys.readouterr().out.startswith("Use per-fragment")
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(names)
    result = json.loads((tmp_path / "a.json").read_text())
    assert [sweep["kind"] for sweep in result["sweeps"]] == ["view", "light"]
    assert result["sweep"] == result["sweeps"][-1]
    assert (tmp_path / "a.html").read_text().count("Every step") == 2


def test_autos_choices_name_a_models_parts_and_share_out_its_lights():
    choices = es.compare(ASSETS / "models" / "teapot.obj", SIZE, shading="auto").left.choices
    assert {part for each in choices for part in each.parts} == {"cobalt", "gilt", "porcelain"}
    assert all(each.fragment_lights + each.vertex_lights == 2 for each in choices)


@pytest.mark.parametrize(
    ("keys", "named"),
    [({}, True), (SWAPPED, True), ({"min_psnr": 20}, False), ({"left": ["camera.fov=9"]}, False)],
)
def test_baking_is_named_where_per_vertex_fails(keys, named):
    assert (
        "es-lighting bake SCENE -o FILE.glb" in es.compare("ball", (48, 48), **keys).reason
    ) == named
