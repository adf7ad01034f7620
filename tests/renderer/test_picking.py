import numpy as np
import pytest

import es_lighting as es
from tests.making import random_scene, sun, wall
from tests.own_shaders import own_shaders

SIZE = (65, 49)


@pytest.fixture(scope="module")
def renderer():
    with es.Renderer(SIZE) as made:
        yield made


@pytest.mark.parametrize("seed", range(4))
def test_a_pick_lies_at_the_depth_that_was_drawn(renderer, seed):
    scene = random_scene(seed, objects=10)
    scene.camera.ortho_height = 5 if seed % 2 else None
    scene.render.shading = "auto" if seed == 2 else "per-fragment"
    depth, eye = renderer.depth(scene), np.array(scene.camera.position)
    pixels = np.random.default_rng(seed).integers(0, SIZE, (40, 2)).tolist()
    hits = [renderer.pick(scene, x, y) for x, y in pixels]
    assert any(hits)
    for (x, y), hit in zip(pixels, hits, strict=True):
        along = np.inf if hit is None else (eye - hit.position) @ eye / np.linalg.norm(eye)
        assert along == pytest.approx(depth[y, x], abs=0.02)
        assert hit is None or any(hit.object is each for each in scene.objects)


def test_it_passes_through_holes_back_faces_and_what_is_hidden(renderer):
    scene = wall([sun()])
    holed = es.Material(
        alpha="mask", filter="nearest", diffuse_map=np.array([[(1.0, 1, 1, 0), (1, 1, 1, 1)]])
    )
    scene.objects += [
        card := es.Object(shape="plane", position=(0, 0, 1), material=holed),
        es.Object(shape="plane", position=(0, 0, 1.5), rotation=es.Rotation(degrees=180)),
        ball := es.Object(shape="sphere", scale=0.3, position=(0, 0, 2), visible=False),
    ]
    assert renderer.pick(scene, 28, 24).object is scene.objects[0]
    hit = renderer.pick(scene, 36.5, 24.5)
    assert hit.object is card and hit.normal == (0, 0, 1) and hit.position[2] == pytest.approx(1)
    ball.visible = True
    assert renderer.pick(scene, 32, 24).object is ball
    assert renderer.pick(scene, -1, 24) is renderer.pick(scene, 65, 24) is None


def test_a_triangle_keeps_the_number_that_its_mesh_gave_it(renderer):
    grid = np.mgrid[-2:2:41j, -2:2:41j].reshape(2, -1).T
    corner = np.arange(41 * 41).reshape(41, 41)[:-1, :-1].reshape(-1, 1)
    triangles = (corner + np.array([0, 41, 1, 41, 42, 1])).reshape(-1, 3)
    triangles = np.random.default_rng(0).permutation(
        triangles
    )  # so that the renderer reorders them
    scene = wall([sun()])
    scene.objects = [es.Object(model=es.Mesh(np.pad(grid, ((0, 0), (0, 1))), triangles), detail=2)]
    for x, y in ((10, 10), (40, 31), (55, 7)):
        hit = renderer.pick(scene, x, y)
        corners = np.vstack([grid[triangles[hit.triangle]].T, np.ones(3)])
        assert np.linalg.solve(corners, [*hit.position[:2], 1]).min() > -0.01


def test_it_follows_a_users_vertex_shader(renderer, tmp_path):
    scene = wall()
    scene.materials["wall"], scene.objects[0].scale = (
        own_shaders(tmp_path, fragment="sum = 1.0;"),
        0.5,
    )
    path = tmp_path / "own.vert"
    path.write_text(path.read_text().replace("vec4(aPosition,", "vec4(aPosition + vec3(2, 0, 0),"))
    assert renderer.pick(scene, 32, 24) is None
    assert renderer.pick(scene, 52, 24).position == pytest.approx((1, 0, 0), abs=0.03)
