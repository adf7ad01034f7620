import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import es_lighting as es
from es_lighting.formats.scenes.gallery import GALLERY
from es_lighting.renderer.auto.cost import cheapest_within
from es_lighting.renderer.builder import Options
from es_lighting.renderer.scene_renderer import SceneRenderer
from tests.making import lamp, random_scene, sun, wall
from tests.pictures import psnr

SIZE = (640, 360)


def worst_of_a_sweep(resources, scene, steps=5, size=SIZE):
    """The lowest PSNR of auto against per-fragment while the first light circles."""
    auto, exact, scores = SceneRenderer(resources), SceneRenderer(resources), []
    light = scene.lights[0] if scene.lights else lamp((0, 0, 0))
    for turn in np.linspace(0, 2 * np.pi, steps, endpoint=False):
        one = auto.draw(scene, size, Options("auto", coverage=True)).read()
        other = exact.draw(scene, size, Options("per-fragment", coverage=True)).read()
        if (covered := other[..., 3] > 0).any():
            scores.append(psnr(one[..., :3], other[..., :3], covered))
        shift = np.array([np.cos(turn), 0.3, np.sin(turn)])
        light.position = np.add(
            light.position or (0, 0, 0), shift * auto.builder.batches.bounds.radius / 2
        )
        light.direction = np.add(light.direction or (0, 0, 0), shift)
    return min(scores, default=np.inf)


@pytest.mark.parametrize("name", [name for name in GALLERY if not name.startswith("ball-")])
def test_auto_stays_within_40_db_through_a_sweep_of_the_gallery(resources, name):
    assert worst_of_a_sweep(resources, es.load_scene(name), steps=3) >= 40


@pytest.mark.parametrize("seed", range(12))
def test_auto_stays_within_40_db_through_a_sweep_of_random_scenes(resources, seed):
    assert worst_of_a_sweep(resources, random_scene(seed)) >= 40


@pytest.mark.parametrize(
    ("seed", "objects"),
    [
        pytest.param(29, None, id="a-highlight-cut-off-at-the-terminator"),
        pytest.param(190, None, id="blinn-with-the-light-behind"),
        pytest.param(43, 300, id="a-crowd-in-which-few-objects-show"),
    ],
)
def test_auto_stays_within_40_db_where_estimates_are_hardest(resources, seed, objects):
    assert worst_of_a_sweep(resources, random_scene(seed, objects), steps=6) >= 40


def with_many_lights(seed):
    """Near and far, with shadows, normal maps and GGX among them."""
    rng, scene = np.random.default_rng(seed), random_scene(seed, (3, 30, 200)[seed % 3])
    pool = [light for other in range(30) for light in random_scene(1000 + 30 * seed + other).lights]
    scene.lights = pool[: rng.choice([3, 6, 12, 40, 64])]
    for light in scene.lights:
        light.position = np.multiply(light.position, rng.choice([0.5, 1, 3]))
        light.color = min(1, (3 if light.reach is None else 12) / len(scene.lights))
    scene.lights[-1].shadows = seed % 4 == 1
    if seed % 5 < 2:
        scene.render.specular_model = "ggx"
        scene.materials["a"].metallic = 1
    if seed % 2:
        scene.materials["b"].normal_map = "builtin:textures/bricks-normal.png"
        scene.materials["c"].normal_map = np.array([[(0.6, 0.5, 1)]])
    return scene


@pytest.mark.parametrize("seed", range(15))
def test_auto_stays_within_40_db_as_it_shares_out_many_lights(resources, seed):
    assert worst_of_a_sweep(resources, with_many_lights(seed), steps=3) >= 40


def test_one_near_light_alone_goes_per_fragment_and_far_ones_still_add_up(resources):
    far = [lamp((x, 9, 40), reach=13, specular=0) for x in range(-31, 32)]
    scene, scene_renderer = (
        wall([lamp((0, 0, 0.05), reach=7), *far], specular=0),
        SceneRenderer(resources),
    )
    corner = scene_renderer.draw(scene, SIZE, Options("auto")).read()[0, 0, 0]
    [group] = scene_renderer.builder.visible
    at_fragments, at_vertices = scene_renderer.builder.auto.lights_of(group.items)
    assert (group.choice.stage, at_fragments) == ("mixed", 1) and at_vertices < 63
    assert (
        corner == pytest.approx(scene_renderer.draw(scene, SIZE).read()[0, 0, 0], abs=2)
        and corner > 12
    )


def test_one_shadow_leaves_the_other_lights_to_the_vertices(resources):
    lights = [sun(shadows=True, color=0.2), *(lamp((x, 0, 30), color=0.1) for x in range(5))]
    (scene_renderer := SceneRenderer(resources)).draw(
        wall(lights, specular=0), SIZE, Options("auto")
    )
    assert scene_renderer.builder.auto.lights_of(scene_renderer.builder.visible[0].items) == (1, 5)


def strip_of_lamps():
    places = np.linspace(-0.3, 0.3, 32)
    return wall([lamp((x, 0.3, 1), color=1 / 32, reach=20) for x in places])


def lamps_low_over_a_vast_floor():
    scene = wall([lamp((x, 0, 2), color=0.4, reach=20) for x in (-4, 0.1, 4)], specular=0)
    scene.objects[0].scale, scene.objects[0].detail = 1000, 100
    return scene


def dim_spot_in_srgb():
    spot = es.Light(
        type="spot", position=(0, 0, 3), direction=(0, 0, -1), outer_angle=25, color=0.02
    )
    scene = wall([spot], eye=(0, -3, 3), render={"color_space": "srgb"}, specular=0)
    scene.objects[0].scale, scene.objects[0].detail = 10, 16
    return scene


@pytest.mark.parametrize("make", [strip_of_lamps, lamps_low_over_a_vast_floor, dim_spot_in_srgb])
def test_auto_stays_within_40_db_under_awkward_lights(resources, make):
    assert worst_of_a_sweep(resources, make(), steps=1, size=(1280, 720)) >= 40


@given(st.integers(0, 999), st.floats(1e-6, 1))
def test_the_choices_keep_to_any_budget_of_error_and_spend_a_loose_one(seed, budget):
    rng, rows = np.random.default_rng(seed), np.arange(20)
    costs, errors = rng.uniform(-1e5, 0, (20, 5)), rng.uniform(0, 1e-2, (20, 5))
    costs[:, 0] = errors[:, 0] = 0
    assert errors[rows, cheapest_within(budget, costs, errors)].sum() <= budget
    assert (cheapest_within(1e9, costs, errors) == costs.argmin(axis=1)).all()


def test_auto_thinks_again_when_a_light_that_left_no_choice_is_dimmed(resources):
    scene, scene_renderer = es.load_scene("ball"), SceneRenderer(resources)
    stages = []
    for specular in (1, 0):
        scene.lights[0].specular = specular
        scene_renderer.draw(scene, (1280, 720), Options("auto"))
        stages.append(scene_renderer.builder.visible[0].choice.stage)
    assert stages == ["per-fragment", "per-vertex"]


def test_auto_follows_the_light_from_per_vertex_through_splitting_to_per_fragment(resources):
    scene, scene_renderer = (
        wall([lamp((0, 0, 1)), sun(diffuse=0.1)], specular=0),
        SceneRenderer(resources),
    )
    kinds = []
    for height in (1000, 3, 0.01, 1000):
        scene.lights[0].position = (0, 0, height)
        scene_renderer.draw(scene, SIZE, Options("auto"))
        kinds.append(scene_renderer.builder.visible[0].choice.kind)
    assert kinds == ["per-vertex", "per-vertex, split finer", "per-fragment", "per-vertex"]


def test_auto_lights_shadows_per_fragment(resources):
    scene_renderer = SceneRenderer(resources)
    scene_renderer.draw(wall([sun(shadows=True)], specular=0), SIZE, Options("auto"))
    assert scene_renderer.builder.visible[0].choice.stage == "per-fragment"


def test_auto_copes_with_nothing_in_view(draw):
    scene = wall([sun()], render={"shading": "auto"})
    scene.camera.target = (0, 0, 9)
    assert not draw(scene).any()
    scene.objects, scene.lights = [], []
    assert not draw(scene).any()
