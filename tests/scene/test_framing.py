import numpy as np
import pytest

import es_lighting as es
from tests.making import middle, sun, wall


def wall_at(distance, **camera):
    scene = wall([sun(specular=0)])
    scene.camera = es.Camera(position=(0, 0, distance), **camera)
    scene.objects[0].scale = distance
    return scene


@pytest.mark.parametrize("distance", [1e-4, 0.05, 3, 400, 1e7])
def test_unset_near_and_far_fit_the_scene(draw, distance):
    scene = wall_at(distance)
    assert middle(draw(scene)).tolist() == [255] * 3
    assert (scene.camera.near, scene.camera.far) == (0.1, 100)


@pytest.mark.parametrize(("distance", "key", "value"), [(400, "far", 100), (0.05, "near", 0.1)])
def test_a_given_near_or_far_that_cuts_all_away_is_named(draw, caplog, distance, key, value):
    scene = wall_at(distance)
    assert draw(scene).any()
    setattr(scene.camera, key, value)  # the default's number, but now on purpose
    assert not draw(scene).any()
    assert f"camera.{key}: {value} cuts away the whole scene" in caplog.text


def test_saving_keeps_a_given_far_apart_from_an_unset_one(draw, tmp_path):
    for camera, is_seen in (({}, True), ({"far": 100}, False)):
        es.save_scene(wall_at(400, **camera), tmp_path / "s.toml")
        assert np.any(draw(es.load_scene(tmp_path / "s.toml"))) == is_seen
