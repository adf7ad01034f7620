import numpy as np
import pytest

import es_lighting as es
from tests.making import random_scene
from tests.pictures import levels


def test_both_is_the_two_shadings_side_by_side(draw):
    scene = es.Scene(objects=[es.Object(shape="sphere", detail=5)])
    both = draw(scene, "both", (240, 120))
    below_labels = np.s_[32:, 1:]
    for pane, shading in zip(np.hsplit(both, 2), ("per-vertex", "per-fragment"), strict=True):
        assert (pane[below_labels] == draw(scene, shading, (120, 120))[below_labels]).all()
    left, right = (pane[below_labels] for pane in np.hsplit(both, 2))
    assert np.abs(left - right).max() > 20  # or two blank panes would pass
    assert (levels(es.render(scene, (240, 120), shading="both")) == both).all()
    with pytest.raises(es.Error, match='Did you mean "both"'):
        draw(scene, "Both!")


def test_framing_keeps_the_picture_and_then_moving_shows(draw):
    scene = es.Scene(objects=[es.Object(shape="torus", position=(5, 0, 0))])
    camera, before = scene.camera, draw(scene)
    es.frame(scene)
    assert scene.camera is camera
    assert np.abs(draw(scene) - before).max() <= 1
    scene.objects[0].scale = 0.5
    assert draw(scene).any(axis=2).sum() < 0.3 * before.any(axis=2).sum()


@pytest.mark.parametrize("size", [(96, 64), (32, 96)])
@pytest.mark.parametrize("seed", range(4))
def test_framing_a_placed_camera_holds_everything_from_the_same_side(draw, seed, size):
    scene = random_scene(seed, objects=3)
    scene.render.background, scene.camera.far = (1, 0, 1), 0.5
    direction = np.subtract(scene.camera.target, scene.camera.position)
    for obj in scene.objects:
        obj.position = np.add(obj.position, 300)
    es.frame(scene, size)
    now = np.subtract(scene.camera.target, scene.camera.position)
    assert now / np.linalg.norm(now) == pytest.approx(direction / np.linalg.norm(direction))
    covered = (draw(scene, size=size) != (255, 0, 255)).any(axis=2)
    assert covered.sum() == covered[1:-1, 1:-1].sum() > 0
