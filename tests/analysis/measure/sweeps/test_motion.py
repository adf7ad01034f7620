"""`compare` and `bench` on scenes that move, and on trees of objects."""

import json
import shlex

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import es_lighting as es
from es_lighting.analysis.bench import moving_light_frames
from es_lighting.analysis.measure.sweeps.light_paths import path_of
from es_lighting.cli import main
from es_lighting.formats.geometries import pose_scene
from es_lighting.formats.scenes.overrides import with_settings
from tests.formats.samples import Gltf
from tests.making import lamp, sun
from tests.pictures import REFERENCE
from tests.quick_timing import quick_timing  # noqa: F401

SMALL = (32, 32)


@pytest.fixture
def square(tmp_path):
    """A square whose clip "Near" lifts it by 1 at 0.53 s of 1, and whose "Rest" hardly moves it."""
    gltf = Gltf()
    gltf.tree["animations"] = []
    for name, height in (("Rest", 0.001), ("Near", 1)):
        times = gltf.accessor(np.float32([0, 0.53, 1]))
        places = gltf.accessor(np.float32([(0, 0, 0), (0, 0, height), (0, 0, 0)]))
        channel = {"sampler": 0, "target": {"node": 0, "path": "translation"}}
        samplers = [{"input": times, "output": places}]
        gltf.tree["animations"].append({"name": name, "channels": [channel], "samplers": samplers})
    (file := tmp_path / "square.glb").write_bytes(gltf.binary())
    return file


def under_a_lamp(square, **keys):
    """The nearer it comes to the lamp, the brighter its middle is than its corners."""
    return es.Scene(
        camera=es.Camera(position=(0.5, 0.5, 20), target=(0.5, 0.5, 0), ortho_height=1.5),
        lights=[lamp((0.5, 0.5, 10), specular=0)],
        materials={"white": es.Material()},
        objects=[es.Object(model=str(square), material="white", scale=(1, 1, 9), **keys)],
    )


def test_the_advice_and_the_status_follow_the_worst_moment(square, tmp_path, capsys):
    still = es.compare(under_a_lamp(square), SMALL)
    assert (still.advice, still.motion) == ("left", None)
    assert "has clips (Rest, Near)" in still.verdict

    moving = es.compare(scene := under_a_lamp(square, animation="Near"), SMALL)
    assert (moving.psnr_db, moving.sweep, moving.sweeps) == (still.psnr_db, None, ())
    assert moving.motion.worst.time == pytest.approx(0.53, abs=0.005)
    assert moving.advice == "right" and "worst moment" in moving.reason
    assert "bake" not in moving.verdict and "has clips" not in moving.verdict

    es.save_scene(scene, file := tmp_path / "near.toml")
    assert main(["compare", str(file), "--size=32x32", "--min-psnr=40"]) == 1
    assert "dB at 0.5" in capsys.readouterr().err


def test_a_model_by_itself_is_judged_over_all_its_clips(square, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    command = ["compare", str(square), "--size=32x32"]
    assert main([*command, "-oa.json", "-oa.html", "-oa.png", "-oa.webp"]) == 0
    motion = json.loads((tmp_path / "a.json").read_text())["motion"]
    assert {step["clip"] for step in motion["steps"]} == {"Rest", "Near"}
    assert "Worst moment" in (tmp_path / "a.html").read_text()
    with Image.open("a.webp") as animation:
        assert animation.n_frames == len(motion["steps"])
    flags = capsys.readouterr().out.partition("To see the worst moment: ")[2].splitlines()[0]
    main([*command, *shlex.split(flags), "--json"])
    assert json.loads(capsys.readouterr().out)["psnr_db"] == motion["worst"]["psnr_db"]


def test_a_benchmark_plays_the_clip():
    frames = moving_light_frames(es.load_scene(REFERENCE / "Moving-1200.toml"))
    assert len({frame.time for frame in frames}) == len(frames)


def ball(**camera):
    return es.Scene(
        camera=es.Camera(position=(0, 0, 4), **camera),
        lights=[lamp((1, 2, 3))],
        materials={"gloss": es.Material(specular=1)},
        objects=[es.Object(shape="sphere", material="gloss", detail=8)],
    )


def ball_in_a_tree():
    """The same picture. The rig takes (x, y, z) to (2z + 5, 2y, −2x)."""
    scene, turn = ball(), es.Rotation(degrees=90)
    scene.objects += [
        es.Object(name="rig", position=(5, 0, 0), rotation=turn, scale=2),
        es.Object(name="off", visible=False),
        es.Object(shape="plane", scale=50, parent="off"),
    ]
    scene.lights = [lamp((0, 0, 0), parent="off"), lamp((-1.5, 1, -2), parent="rig")]
    scene.camera = es.Camera(parent="rig", position=(-2, 0, -2.5), target=(0, 0, -2.5))
    return scene


@pytest.mark.parametrize("kind", ["light", "view", "detail"])
def test_a_sweep_finds_the_same_in_a_tree_as_in_the_flat_scene(kind):
    flat, tree = (es.compare(each, SMALL, sweep=kind).sweep for each in (ball(), ball_in_a_tree()))
    for key in ("psnr_db", "covered_pixels"):
        found, expected = ([getattr(step, key) for step in each.steps] for each in (tree, flat))
        assert found == pytest.approx(expected, abs=0.5)


def test_a_benchmark_counts_only_the_triangles_that_show(tmp_path, capsys):
    es.save_scene(ball_in_a_tree(), file := tmp_path / "tree.toml")
    assert main(["bench", str(file), "--size=16x16", "--json"]) == 0
    (scene,) = json.loads(capsys.readouterr().out)["scenes"]
    assert scene["triangles"] == es.compare(ball(), SMALL).left.triangles


def test_an_orthographic_view_sweep_zooms():
    steps = es.compare(ball(ortho_height=3), (64, 64), sweep="view").sweep.steps
    whole_in_view = [step for step in steps if 32 <= step.pixels <= 64]
    assert {step.pixels for step in whole_in_view} == {32, 64}
    for step in whole_in_view:  # eight segments round it lose up to a tenth of the disc
        assert step.covered_pixels == pytest.approx(np.pi * step.pixels**2 / 4, rel=0.15)


def test_a_scene_that_shows_nothing_cannot_be_swept():
    with pytest.raises(es.Error, match="no object"):
        es.compare(es.Scene(objects=[es.Object(name="group")]), SMALL, sweep="detail")


@settings(max_examples=25)
@given(*(st.tuples(*[st.floats(low, high)] * 3) for low, high in ((-9, 9), (-180, 180), (0.2, 5))))
def test_a_light_follows_its_path_in_the_world_under_any_parent(position, euler, scale):
    rig = es.Object(name="rig", position=position, rotation=es.Rotation(euler=euler), scale=scale)
    scene = es.Scene(objects=[rig], lights=[lamp((1, 2, 3), parent="rig"), sun(parent="rig")])
    pose = pose_scene(scene)
    before = pose.world_lights(scene.lights)
    paths = [path_of(scene, at, pose.bounds) for at in range(2)]
    moved = with_settings(scene, paths[0].settings_at(7) + paths[1].settings_at(paths[1].current))
    point, directional = pose.world_lights(moved.lights)
    assert point.position == pytest.approx((7, *before[0].position[1:]), abs=1e-6)
    assert directional.direction == pytest.approx(before[1].direction, abs=1e-5)
