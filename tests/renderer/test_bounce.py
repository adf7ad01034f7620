"""Bounced light, against a path tracer and against the sums that it must come to."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import es_lighting as es
from es_lighting.meshes.shapes import make_shape
from es_lighting.renderer.bounce import job
from es_lighting.renderer.bounce.geometry.proxy import Items, Surface, build_proxy_mesh
from es_lighting.renderer.bounce.geometry.spacing import Spacing
from es_lighting.renderer.bounce.geometry.walls import Walls
from es_lighting.renderer.bounce.transfer.patches import elements_of, patches_of
from es_lighting.renderer.builder import Options
from es_lighting.renderer.scene_renderer import SceneRenderer
from tests.making import lamp, middle, sun, wall
from tests.pictures import levels

REFERENCES = Path(__file__).parent.parent / "reference" / "bounce"  # drawn by Mitsuba 3
SIZE = (320, 180)


def added(draw, scene, shading=None, size=(65, 65), bounces=12):
    scene.render.bounces = 0
    direct = draw(scene, shading, size)
    scene.render.bounces = bounces
    return draw(scene, shading, size) - direct


def closed_box(lights=(), **material):
    """From within."""
    scene = wall(lights, eye=(0.1, 0.2, 0.8), double_sided=True, specular=0, **material)
    scene.objects = [es.Object(shape="cube", material="wall", scale=2)]
    return scene


@pytest.mark.parametrize("name", ["room", "glow", "yard"])
def test_the_added_light_is_a_path_tracers_in_every_shading(draw, name):
    direct, bounced = (
        levels(Image.open(REFERENCES / f"{name}.{kind}.png").convert("RGB"))
        for kind in ("direct", "bounced")
    )
    scene = es.load_scene(REFERENCES / f"{name}.toml")
    for shading in ("per-fragment", "per-vertex", "auto"):
        ours = added(draw, scene, shading, SIZE)
        assert np.abs(ours - (bounced - direct)).sum() <= 0.12 * (bounced - direct).sum()


def test_a_closed_box_neither_gains_nor_loses_energy_and_colours_apply_at_once(draw, monkeypatch):
    scene = closed_box(emission=0.2, diffuse=0.5)
    scene.render.bounces = 1
    draw(scene)
    monkeypatch.setattr(job, "solve", None)  # what sees what is not found again
    for albedo, bounces in ((0.5, 1), (0.5, 2), (0.8, 0), (0.8, 5), (0.3, 16)):
        scene.materials["wall"].diffuse, scene.render.bounces = albedo, bounces
        expected = 255 * 0.2 * sum(albedo**n for n in range(bounces + 1))
        for shading in ("per-vertex", "per-fragment"):
            assert np.abs(draw(scene, shading) - expected).max() <= 1.5


def test_maps_tint_what_they_bounce_and_a_metal_has_no_matte_part(draw):
    scene = closed_box(emission=0.2, diffuse_map=np.array([[(1, 0.6, 0.0)]]))
    scene.materials["wall"].normal_map = np.array([[(0.5, 0.5, 1)]])
    assert middle(added(draw, scene, bounces=2)) == pytest.approx([102, 49, 0], abs=1.5)
    scene.render.specular_model, scene.materials["wall"].metallic = "ggx", 0.5
    assert middle(added(draw, scene, bounces=1)) == pytest.approx([25.5, 15, 0], abs=1.5)


def test_no_light_comes_through_a_wall_and_ambient_light_does_not_bounce(draw):
    scene = closed_box([lamp((0, 0, -0.7), shadows=True, ambient=0.2)], diffuse=0.8)
    scene.objects.append(es.Object(shape="plane", material="wall", scale=3, position=(0, 0, -0.4)))
    scene.camera.fov = 130
    assert added(draw, scene).max() <= 1


def test_direct_light_per_vertex_stays_on_the_same_triangles(draw):
    scene = wall([lamp((0.7, 0.2, 0.5), reach=20)])
    scene.objects[0].detail = 3
    assert np.abs(added(draw, scene, "per-vertex")).max() <= 1  # a lone plane sees nothing


def test_many_objects_are_lit_by_ambient_cubes_from_a_proxy_mesh(draw):
    scene = closed_box(emission=0.4, diffuse=0)
    scene.materials["small"] = es.Material(diffuse=0.5, specular=0)
    places = np.random.default_rng(0).uniform(-0.9, 0.3, (260, 3))
    scene.objects += [
        es.Object(shape="cube", material="small", position=p, scale=0.04) for p in places
    ]
    scene.render.bounces = 2
    picture = draw(scene, size=(200, 200))
    on_the_small = picture[picture[..., 0] < 95]
    assert len(on_the_small) > 1000 and np.abs(on_the_small - 51).mean() < 5


def test_a_renderer_that_does_not_block_shows_direct_light_and_then_catches_up(resources):
    scene, scene_renderer = closed_box(emission=0.2, diffuse=0.5), SceneRenderer(resources)
    scene.objects[0].scale, scene.render.bounces = 2.5, 1

    def level():
        return int(middle(scene_renderer.draw(scene, (9, 9), Options(blocking=False)).read())[0])

    assert level() == 51
    scene_renderer.builder.bounced_light.unfinished.advance(120)
    assert level() == pytest.approx(76.5, abs=1)
    assert scene_renderer.builder.bounced_light.unfinished is None
    scene.objects[0].position = (0, 0.1, 0)
    assert level() == pytest.approx(76.5, abs=1) and scene_renderer.builder.bounced_light.unfinished
    alone = scene_renderer.draw(scene, (9, 9), Options(bounced_alone=True)).read()
    assert middle(alone)[0] == pytest.approx(25.5, abs=1)


@pytest.mark.parametrize(
    "keys", [{"opacity": 0.5}, {"alpha": "mask", "opacity": 0}, {"unlit": True}]
)
def test_scenes_in_which_nothing_bounces_are_unchanged(draw, keys):
    assert np.abs(added(draw, wall([sun()], **keys))).max() <= 1


def test_with_no_bounces_nothing_is_imported():
    code = "import sys, es_lighting as es; es.render('shadows', (8, 8))\n"
    code += (
        "assert not [m for m in sys.modules if m.endswith(('.bounce', '.auto', '.environment'))]"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def cubes(linear, translation):
    """Double-sided ones, as far as their elements."""
    mesh = make_shape("cube", 1)
    items = Items([Surface(mesh, mesh, linear, translation, True, True, 0)])
    proxy = build_proxy_mesh(items)
    walls = Walls(proxy.corners, spacing := Spacing(proxy.corners))
    return elements_of(proxy, items, spacing, walls), items, spacing, walls


def test_many_small_walls_do_not_each_get_patches_of_their_own():
    places = 2.5 * np.argwhere(np.ones((8, 1, 8)))
    patches = patches_of(*cubes(np.tile(np.eye(3), (64, 1, 1)), places), limit=150)
    assert len(patches.radii) < 400  # of 768 faces


def test_the_last_digit_of_a_transform_changes_no_element():
    linear, places = np.array([np.eye(3), 3 * np.eye(3)]), np.array([[0, 0, 0], [0, -2.0, 0]])
    noise = np.random.default_rng(0).uniform(-1e-15, 1e-15, (2, 4, 3))
    exact, rounded = cubes(linear, places), cubes(linear + noise[:, :3], places + noise[:, 3])
    assert np.array_equal(exact[0].corners, rounded[0].corners)
