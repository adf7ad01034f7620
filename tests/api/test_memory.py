"""Meshes and pictures that come from arrays."""

import gc

import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import es_lighting as es
from es_lighting.renderer.scene_renderer import SceneRenderer
from tests.making import live_gl_objects, middle, sun, wall

CORNERS = [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]
FACES = [(0, 1, 2), (0, 2, 3)]
RED_OVER_BLUE = np.array([[(255, 0, 0)], [(0, 0, 255)]], np.uint8)


def showing(model, **material):
    scene = wall([sun(specular=0)], **material)
    scene.objects = [es.Object(model=model, material="wall")]
    return scene


def test_a_mesh_is_drawn_with_its_colours_and_is_a_copy(draw):
    positions = np.array(CORNERS, float)
    mesh = es.Mesh(positions, FACES, colors=[(0.2, 0.4, 0.8)] * 4)
    positions[:] = 0
    assert middle(draw(showing(mesh))).tolist() == [51, 102, 204]


def test_anything_with_vertices_and_faces_is_a_model(draw):
    assert middle(draw(showing(trimesh.creation.box(), diffuse=0.4))).tolist() == [102] * 3


@pytest.mark.parametrize(
    "picture", [RED_OVER_BLUE, RED_OVER_BLUE / 255, Image.fromarray(RED_OVER_BLUE)]
)
def test_a_picture_has_its_top_row_first(draw, picture):
    mesh = es.Mesh(CORNERS, FACES, uvs=(np.array(CORNERS)[:, :2] + 1) / 2)
    levels = draw(showing(mesh, diffuse_map=picture, filter="nearest"))
    assert (levels[20, 32].tolist(), levels[44, 32].tolist()) == ([255, 0, 0], [0, 0, 255])


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("positions", [(0, 0)] * 4),
        ("positions", [(0, 0, np.nan)] * 4),
        ("triangles", [(0, 1, 4)]),
        ("triangles", [(0, 1, -1)]),
        ("triangles", [(0, 1, 1.5)]),
        ("normals", [(0, 0, 1)] * 3),
        ("uvs", [(0, np.inf)] * 4),
        ("colors", np.full((4, 3), 7.0)),
    ],
)
def test_a_wrong_array_is_named(name, value):
    with pytest.raises(es.Error, match=f"^{name}"):
        es.Mesh(**{"positions": CORNERS, "triangles": FACES, name: value})


@pytest.mark.parametrize("picture", [np.zeros(3), np.full((2, 2), np.nan), np.zeros((2, 2, 5))])
def test_a_wrong_picture_is_named(picture):
    with pytest.raises(es.Error, match=r"^normal_map"):
        es.Material(normal_map=picture)


@given(st.recursive(st.none() | st.floats() | st.text(max_size=2), st.lists, max_leaves=12))
def test_any_positions_give_a_mesh_or_a_message(positions):
    try:
        assert es.Mesh(positions, [(0, 0, 0)]).positions.shape[1] == 3
    except es.Error as error:
        assert str(error).startswith("positions")


def test_a_new_mesh_and_picture_in_every_frame_leave_nothing_behind(resources):
    scene, scene_renderer, counts = showing(es.Mesh(CORNERS, FACES)), SceneRenderer(resources), []
    for level in range(0, 240, 20):
        scene.objects[0].model = es.Mesh(CORNERS, FACES, uvs=[(0, 0)] * 4)
        scene.materials["wall"].diffuse_map = np.full((2, 2), level, np.uint8)
        assert middle(scene_renderer.draw(scene, (9, 9)).read())[0] == level
        gc.collect()
        counts.append(live_gl_objects())
    assert counts[-1] == counts[3]


def test_a_saved_scene_keeps_them(draw, tmp_path):
    mesh = es.Mesh(CORNERS, FACES, uvs=np.array(CORNERS)[:, :2], colors=np.eye(4)[:, :3])
    scene = showing(mesh, diffuse_map=RED_OVER_BLUE)
    scene.render.environment, scene.render.environment_light = RED_OVER_BLUE, 0.3
    es.save_scene(scene, tmp_path / "a.toml")
    assert (draw(es.load_scene(tmp_path / "a.toml")) == draw(scene)).all()
    assert draw(scene).std() > 10
