"""Alpha, sampling, and the keys of physical materials."""

import numpy as np
import pytest
import trimesh

import es_lighting as es
from es_lighting.renderer.builder import FrameBuilder
from tests.making import lamp, middle, sun, wall

BOTH = pytest.mark.parametrize("shading", ["per-vertex", "per-fragment"])
HALF_CLEAR = np.array([[(255, 255, 255, 0), (255, 255, 255, 255)]], np.uint8)


def with_sheets(scene, *sheets):
    for at, (z, keys) in enumerate(sheets):
        scene.materials[f"{at}"] = es.Material(**keys)
        scene.objects.append(es.Object(shape="plane", material=f"{at}", position=(0, 0, z)))
    return scene


@BOTH
@pytest.mark.parametrize("order", [1, -1])
def test_blended_surfaces_come_far_to_near_in_the_encoded_colours(draw, shading, order):
    sheets = [
        (z, {"unlit": True, "diffuse": c, "opacity": 0.5})
        for z, c in ((1, (1, 0, 0)), (0.5, (0, 1, 0)))
    ]
    scene = wall(render={"color_space": "srgb"}, unlit=True, diffuse=(0, 0, 1))
    seen = middle(draw(with_sheets(scene, *sheets[::order]), shading))
    assert seen == pytest.approx([127.5, 64, 64], abs=1)


@BOTH
def test_a_blended_balls_back_comes_before_its_front(draw, shading):
    scene = wall([sun(specular=0)], opacity=0.5, double_sided=True)
    scene.lights.append(sun((0, 0, 1), specular=0))  # lights only what the eye cannot see
    scene.objects = [es.Object(shape="sphere", material="wall")]
    assert middle(draw(scene, shading)) == pytest.approx([191] * 3, abs=2)


@pytest.mark.parametrize(
    ("alpha", "shadowed"), [("mask", [0, 1]), ("blend", [0, 0]), ("opaque", [1, 1])]
)
def test_a_mask_cuts_its_shadow_and_a_blend_casts_none(draw, alpha, shadowed):
    scene = wall([sun((0, -1, -1), shadows=True, specular=0)])
    with_sheets(scene, (1, {"alpha": alpha, "diffuse_map": HALF_CLEAR, "filter": "nearest"}))
    assert (draw(scene)[58, [26, 38], 0] == 0).tolist() == shadowed


@BOTH
@pytest.mark.parametrize(("cutoff", "level"), [(0.3, 255), (0.5, 64)])
def test_a_mask_is_cut_by_its_cutoff(draw, shading, cutoff, level):
    keys = {"alpha": "mask", "alpha_cutoff": cutoff, "opacity": 0.4, "unlit": True}
    assert middle(draw(wall(render={"background": "#404040"}, **keys), shading))[0] == level


def test_compare_counts_only_the_pixels_that_show_something():
    def covered(**keys):
        scene = wall([lamp((0, 0, 1))], diffuse_map=HALF_CLEAR, filter="nearest", **keys)
        return es.compare(scene, (64, 32)).covered_pixels

    assert covered(alpha="mask") == covered(alpha="blend") == covered() / 2


@pytest.mark.parametrize(
    ("wrap", "levels"), [("repeat", [0, 255]), ("mirror", [255, 0]), ("clamp", [255, 255])]
)
def test_wrap_says_what_lies_past_the_edge(draw, wrap, levels):
    corners = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])
    scene = wall(unlit=True, diffuse_map=np.array([[0.0, 1.0]]), wrap=wrap, filter="nearest")
    mesh = es.Mesh(corners, [(0, 1, 2), (0, 2, 3)], uvs=corners[:, :2] / 2 + 1.5)
    scene.objects = [es.Object(model=mesh, material="wall")]
    assert draw(scene)[32, [29, 35], 0].tolist() == levels


def test_normal_strength_scales_the_tilt(draw):
    tilted = np.array([[(255, 128, 255)]], np.uint8)
    for strength in (0.05, 1, 2):
        scene = wall([sun(specular=0)], normal_map=tilted, normal_strength=strength)
        assert middle(draw(scene))[0] == pytest.approx(255 / np.hypot(1, strength), abs=1)


@BOTH
def test_occlusion_dims_ambient_and_environment_light_but_not_a_lamps(draw, shading):
    render = {"ambient": 0.2, "environment": np.ones((2, 4)), "environment_light": 0.4}
    scene = wall([sun(diffuse=0.2, specular=0)], render=render, occlusion_map=np.full((1, 1), 0.5))
    assert middle(draw(scene, shading))[0] == pytest.approx(255 * 0.5, abs=1.5)


@BOTH
def test_a_maps_green_scales_roughness_and_its_blue_metallic(draw, shading):
    def shown(**keys):
        render = {"specular_model": "ggx"}
        return draw(wall([lamp((1, 1, 2))], render=render, diffuse=(1, 0.5, 0.2), **keys), shading)

    mapped = shown(metallic=1, roughness=1, metallic_roughness_map=np.array([[(0, 0.6, 0.8)]]))
    assert np.abs(mapped - shown(metallic=0.8, roughness=0.6)).max() <= 1


def test_a_scene_that_uses_none_of_this_has_no_discard_or_blending():
    for draw in FrameBuilder().build(es.load_scene("multiple-lights"), (8, 8)).passes[-1].draws:
        assert not draw.state.blend and not draw.program.words & {"discard", "D_GGX", "uOpacity"}


@pytest.mark.parametrize("size", [(1, 9, 1), (9, 0.1, 9)], ids=["tall", "flat"])
def test_a_model_by_itself_fills_its_pane_and_is_lit_even_if_dark(draw, tmp_path, size):
    box = trimesh.creation.box(size)
    dark = trimesh.visual.material.PBRMaterial(baseColorFactor=(20, 20, 20, 255), metallicFactor=0)
    box.visual = trimesh.visual.TextureVisuals(material=dark)
    box.export(tmp_path / "a.glb")
    scene = es.load_scene(tmp_path / "a.glb")
    shown = np.abs((picture := draw(scene)) - picture[0, 0]).max(axis=2) > 20
    assert max(shown.any(axis=0).mean(), shown.any(axis=1).mean()) > 0.8
    assert scene.lights[0].type == "point"
