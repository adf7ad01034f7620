import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import es_lighting as es
from es_lighting.analysis.bench import moving_light_frames
from es_lighting.analysis.measure.sweeps import detail
from es_lighting.analysis.measure.sweeps.detail import MAX_TRIANGLES, Refiner, with_details
from es_lighting.analysis.measure.sweeps.light_paths import main_light, path_of
from es_lighting.formats.geometries import geometries_of
from es_lighting.formats.scenes.overrides import with_settings
from es_lighting.formats.scenes.storage import bounds_of
from es_lighting.scene.geometry import detail_of
from tests.pictures import REFERENCE
from tests.quick_timing import quick_timing  # noqa: F401

SMALL = (48, 48)
SUN = es.Light(type="directional", direction=(0, -1, -1))


def moved(light, value, **keys):
    """The path of a light over a ball, and the scene at one value of it."""
    scene = es.Scene(lights=[light], objects=[es.Object(shape="sphere")], **keys)
    path = path_of(scene, 0, bounds_of(scene))
    return path, with_settings(scene, path.settings_at(value))


def test_the_worst_place_is_where_the_highlight_falls_furthest_from_any_vertex():
    scene = es.Scene(
        camera=es.Camera(position=(0, 0, 3)),
        lights=[es.Light(type="point", position=(1, 0, 1), diffuse=0)],
        materials={"gloss": es.Material(specular=1, shininess=16)},
        objects=[es.Object(shape="plane", material="gloss", scale=2)],
    )
    sweep = es.compare(scene, SMALL, sweep="light").sweep
    assert [step.value for step in sweep.steps[::10]] == [-4, -2, 0, 2, 4]
    assert abs(sweep.worst.value) < 1  # the highlight is then well inside the square
    assert sweep.worst.psnr_db == min(step.psnr_db for step in sweep.steps)
    again = es.compare(with_settings(scene, sweep.worst.settings), SMALL)
    assert again.psnr_db == sweep.worst.psnr_db


def test_the_first_light_with_a_position_moves_before_any_other():
    assert main_light([SUN, es.Light(type="point", position=(1, 2, 3))]) == 1
    assert main_light([SUN, SUN]) == 0


def test_a_directional_light_turns_at_its_own_height():
    path, scene = moved(SUN, 90)
    assert (path.parameter, path.low, path.high) == ("azimuth", -180, 180)
    assert scene.lights[0].direction == pytest.approx((-(0.5**0.5), -(0.5**0.5), 0), abs=1e-6)


def test_a_light_from_straight_above_tilts_since_turning_would_do_nothing():
    path, scene = moved(es.Light(type="directional", direction=(0, -1, 0)), 0)
    assert (path.parameter, scene.lights[0].direction) == ("elevation", (0, 0, -1))


def test_a_flashlight_pans_with_the_camera():
    flashlight = es.Light(type="spot", follow_camera=True, outer_angle=10)
    _, scene = moved(flashlight, 45, camera=es.Camera(position=(0, 0, 2**0.5)))
    assert scene.camera.target == pytest.approx((1, 0, 2**0.5 - 1), abs=1e-6)
    (_, one), (_, other) = (
        moved(flashlight, -10),
        moved(flashlight, 10),
    )  # a camera that frames the scene
    assert one.camera.position == other.camera.position is not None


def test_a_benchmark_moves_the_light_and_every_shadow_in_every_frame():
    poses = moving_light_frames(es.load_scene(REFERENCE / "shadows.toml"))
    for before, after in itertools.pairwise([*poses, poses[0]]):
        assert all(a != b for a, b in zip(before.lights, after.lights, strict=True))


def test_enough_is_the_very_first_detail_that_reaches_40_db():
    scene = es.load_scene(REFERENCE / "phong-cube.toml")
    result = es.compare(scene, SMALL, sweep="detail")
    enough, first = result.sweep.enough, result.sweep.steps[0]
    assert (first.detail, first.triangles, first.psnr_db) == ({"cube": 1}, 12, result.psnr_db)
    assert enough.psnr_db >= 40 and enough.triangles == 12 * enough.detail["cube"] ** 2
    assert f"good enough from {enough.triangles:,} triangles" in result.verdict
    scene.objects[0].detail = enough.detail["cube"] - 1
    assert es.compare(scene, SMALL).psnr_db < 40


def test_a_models_triangles_are_split(tmp_path):
    (tmp_path / "flat.obj").write_text("v -1 -1 0\nv 1 -1 0\nv 0 1 0\nf 1 2 3\n")
    scene = es.load_scene(tmp_path / "flat.obj")
    scene.lights[0].position = (0, 0, 1)
    enough = es.compare(scene, SMALL, sweep="detail").sweep.enough
    assert enough.triangles == enough.detail["flat.obj"] ** 2 > 1


def test_a_flat_face_in_sunlight_needs_no_more_triangles():
    scene = es.Scene(lights=[SUN], objects=[es.Object(shape="cube")])
    scene.render.specular_model = "none"
    result = es.compare(scene, SMALL, sweep="detail")
    assert result.sweep.enough.triangles == 12 and "already enough" in result.verdict


def test_a_sweep_that_never_gets_there_stops_before_its_limit(monkeypatch):
    monkeypatch.setattr(detail, "MAX_TRIANGLES", 20)
    result = es.compare(REFERENCE / "normal-map.toml", SMALL, sweep="detail")
    assert [step.triangles for step in result.sweep.steps] == [2, 8, 18]
    assert result.sweep.enough is None and "No detail that was tried" in result.verdict


def test_a_coarse_floor_is_cut_up_before_the_fine_ball_on_it():
    refiner = Refiner(
        es.Scene(objects=[es.Object(shape="sphere"), es.Object(shape="plane", scale=20)])
    )
    assert refiner.details(16) == {"sphere": 18, "plane": 16}
    assert refiner.details(1024)["sphere"] > 18


OBJECTS = st.builds(
    es.Object,
    shape=st.sampled_from(["plane", "cube", "sphere", "torus"]),
    detail=st.none() | st.integers(3, 200),
    scale=st.floats(0.001, 1000),
)


@settings(max_examples=30)
@given(st.lists(OBJECTS, min_size=1, max_size=4))
def test_every_step_adds_triangles_within_the_limits_and_coarsens_nothing(objects):
    scene = es.Scene(objects=objects)
    refiner = Refiner(scene)
    steps = [with_details(scene, refiner.details(level)).objects for level in refiner.levels()]
    details = np.array([[detail_of(obj) for obj in step] for step in steps])
    triangles = [sum(each.triangles for each in geometries_of(step)) for step in steps]
    assert details[0].tolist() == [detail_of(obj) for obj in objects]
    assert (np.diff(details, axis=0) >= 0).all() and details.max() <= 1024
    assert (np.diff(triangles) > 0).all() and triangles[-1] <= MAX_TRIANGLES
