import numpy as np
import pytest

import es_lighting as es
from tests.making import lamp, wall

SIZE = (64, 48)


@pytest.fixture(scope="module")
def renderer():
    with es.Renderer(SIZE) as made:
        yield made


@pytest.mark.parametrize("distance", [0.01, 3, 90, 4000])
def test_a_wall_that_faces_the_camera_is_equally_far_everywhere(renderer, distance):
    scene = wall(eye=(0, 0, distance))
    scene.objects[0].scale = 4 * distance
    depth = renderer.depth(scene)
    assert (depth.dtype, depth.shape) == (np.float32, (48, 64))
    assert depth == pytest.approx(distance, rel=2e-4)


def test_a_floor_recedes_towards_the_top_row_and_the_sky_is_infinite(renderer):
    scene = wall(eye=(0, 0, 3))
    floor = scene.objects[0]
    floor.position, floor.scale = (0, -1, 0), 400
    floor.rotation = es.Rotation(axis=(1, 0, 0), degrees=-90)
    slopes = (np.arange(24) + 0.5) / 24 * np.tan(np.radians(22.5))
    depth = renderer.depth(scene)
    assert np.isposinf(depth[:24]).all()
    assert depth[26:, 5] == pytest.approx(1 / slopes[2:], rel=2e-3)


def test_lamps_and_samples_leave_depth_alone_and_depth_leaves_pictures_alone(renderer):
    scene = wall([lamp((0, 0, 1))], render={"lamps": True, "samples": 4})
    before = renderer.render(scene)
    assert renderer.depth(scene) == pytest.approx(3, rel=1e-4)
    assert renderer.render(scene) == before


def test_an_earlier_result_is_not_overwritten(renderer):
    scene = wall([lamp((0, 0, 1))])
    depth, picture = renderer.depth(scene), renderer.render(scene)
    scene.objects.clear()
    assert np.isinf(renderer.depth(scene)).all()
    assert renderer.render(scene).getbbox() is None
    assert np.isfinite(depth).all()
    assert picture.getbbox() == (0, 0, *SIZE)
