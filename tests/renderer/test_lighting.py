"""Pixels against the lighting rules, worked out here in float64."""

import copy

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pyglm import glm

import es_lighting as es
from es_lighting.renderer.builder import Options
from es_lighting.renderer.scene_renderer import SceneRenderer
from tests.making import lamp, middle, png, sun, wall
from tests.pictures import psnr

STAGES = ["per-vertex", "per-fragment"]
SEEDS = st.integers(0, 10**6)


def unit(vector):
    return np.array(vector) / np.linalg.norm(vector)


def by_the_rules(scene, normal=(0, 0, 1)):
    """The colour of wall() at the origin, in levels."""
    material, model = scene.materials["wall"], scene.render.specular_model
    N, V = unit(normal), unit(scene.camera.position)
    A, D, S = np.array(scene.render.ambient, float), 0, 0
    for light in scene.lights:
        if light.type == "directional":
            L, strength = -unit(light.direction), 1
        else:
            d = np.linalg.norm(light.position)
            L, strength = unit(light.position), 1 / np.dot(light.attenuation, [1, d, d * d])
        if light.type == "spot":
            c = -L @ unit(light.direction)
            inner, outer = np.cos(np.radians([light.inner_angle, light.outer_angle]))
            strength *= np.clip((c - outer) / (inner - outer), 0, 1) * max(c, 0) ** light.exponent
        cosine = (2 * (N @ L) * N - L) @ V if model == "phong" else N @ unit(L + V)
        shine = max(cosine, 0) ** material.shininess * (model != "none" and N @ L > 0)
        tint = strength * np.array(light.color)
        A += tint * light.ambient
        D += tint * light.diffuse * max(N @ L, 0)
        S += tint * light.specular * shine
    color = material.emission + A * material.ambient + D * np.array(material.diffuse)
    return 255 * np.clip(color + S * np.array(material.specular), 0, 1)


def random_wall(seed, model="phong", each=1):
    rng = np.random.default_rng(seed)

    def keys():
        terms = {key: rng.uniform(0, 0.8 / each, 3) for key in ("diffuse", "specular")}
        fade = {"attenuation": (1, *rng.uniform(0, 0.1, 2)), "color": rng.uniform(0.5, 1, 3)}
        return terms | fade | {"ambient": rng.uniform(0, 0.1 / each, 3)}

    lights = []
    for _ in range(each):
        a, b, c = rng.uniform((-2, -2, -0.5), (2, 2, 3), (3, 3))
        cone = {"inner_angle": 5, "outer_angle": 35, "exponent": rng.uniform(1, 4)}
        spot = es.Light(
            type="spot", position=c, direction=rng.normal(0, 0.5, 3) - c, **cone, **keys()
        )
        lights += [spot, lamp(a, **keys()), sun(-b, **keys())]
    colors = {key: rng.uniform(0, 1, 3) for key in ("ambient", "diffuse", "specular")}
    return wall(
        lights,
        eye=(*rng.uniform(-1, 1, 2), 3),
        render={"specular_model": model, "ambient": rng.uniform(0, 0.1, 3)},
        emission=rng.uniform(0, 0.1, 3),
        shininess=rng.choice([0, 1, 4, 16]),
        **colors,
    )


@pytest.mark.parametrize("model", ["phong", "blinn-phong", "none"])
@settings(max_examples=20)
@given(seed=SEEDS)
def test_a_vertex_in_a_pixels_middle_has_the_colour_of_the_rules_in_both_shadings(
    draw, model, seed
):
    scene = random_wall(seed, model)
    for shading in STAGES:
        assert middle(draw(scene, shading)) == pytest.approx(by_the_rules(scene), abs=1)


@pytest.mark.parametrize("shading", STAGES)
def test_64_lights_in_any_mix_follow_the_rules(draw, shading):
    scene = random_wall(1, each=22)
    del scene.lights[64:]
    assert middle(draw(scene, shading)) == pytest.approx(by_the_rules(scene), abs=1)


@pytest.mark.parametrize("shading", STAGES)
def test_no_highlight_on_a_face_turned_from_the_light(draw, shading):
    scene = wall([sun((3, 0, 0.1))], eye=(3, 0, 1), shininess=1, specular=1)
    assert draw(scene, shading).max() == 0


@pytest.mark.parametrize("shading", STAGES)
def test_a_back_face_is_culled_unless_double_sided_and_then_lit_by_minus_n(draw, shading):
    scene = random_wall(3)
    scene.camera.position, scene.render.background = (0.3, 0.2, -3), (0, 0, 1)
    scene.lights[1].position = (0, 1, -2)
    assert (draw(scene, shading) == (0, 0, 255)).all()
    scene.materials["wall"].double_sided = True
    assert middle(draw(scene, shading)) == pytest.approx(by_the_rules(scene, (0, 0, -1)), abs=1)


def test_a_spots_ambient_light_stays_inside_its_cone(draw):
    spot = es.Light(
        type="spot", follow_camera=True, outer_angle=12.5, ambient=0.4, diffuse=0, specular=0
    )
    row = draw(wall([spot], render={"ambient": 0.2}), size=(401, 401))[200, :, 0]
    radius = 200.5 * np.tan(np.radians(12.5)) / np.tan(np.radians(22.5))
    assert (row == np.where(np.abs(np.arange(401) - 200) < radius, 153, 51)).all()


@pytest.mark.parametrize("shading", STAGES)
@pytest.mark.parametrize("tint", [False, True])
def test_maps_colour_their_own_terms(draw, tmp_path, shading, tint):
    maps = {
        f"{name}_map": png(tmp_path / f"{name}.png", [[color]])
        for name, color in [
            ("diffuse", (200, 100, 0)),
            ("specular", (0, 100, 50)),
            ("emission", (0, 0, 40)),
        ]
    }
    scene = wall([sun(diffuse=0.5)], tint_specular=tint, **maps)
    expected = (100, 50 + 100 * 100 / 255, 40) if tint else (100, 150, 90)
    assert middle(draw(scene, shading)) == pytest.approx(expected, abs=1)


@pytest.mark.parametrize("shading", STAGES)
def test_vertex_colours_multiply_the_base(draw, tmp_path, shading):
    corners = [(-9, -9), (9, -9), (0, 9)]
    (tmp_path / "a.obj").write_text(
        "".join(f"v {x} {y} 0 1 0.5 0\n" for x, y in corners) + "f 1 2 3"
    )
    scene = wall([sun(diffuse=0.8, specular=0)])
    scene.objects = [es.Object(model=tmp_path / "a.obj", material="wall")]
    assert middle(draw(scene, shading)) == pytest.approx((204, 102, 0), abs=1)


def test_an_objects_own_shading_wins_over_the_scenes_but_not_over_the_callers(draw):
    scene = wall([lamp((0.5, 0.5, 1))])
    per_vertex, per_fragment = (draw(scene, shading) for shading in STAGES)
    scene.objects[0].shading = "per-vertex"
    assert (per_vertex != per_fragment).any()
    assert (draw(scene) == per_vertex).all()
    assert (draw(scene, "per-fragment") == per_fragment).all()


def test_lamps_mark_lights_in_their_colour(draw):
    scene = wall(
        [lamp((0, 0, 1), color=(0, 0.5, 0))], render={"lamps": True}, diffuse=0, specular=0
    )
    assert middle(draw(scene)).tolist() == [0, 255, 0]


def lit_ball(seed):
    scene = random_wall(seed)
    scene.materials["wall"].shininess = 16
    turn = es.Rotation(axis=(1, 1, 0), degrees=seed % 360)
    scene.objects = [
        es.Object(shape="sphere", material="wall", scale=(0.5, 0.4, -0.3), rotation=turn)
    ]
    for light in scene.lights[:2]:
        light.position = unit(light.position) * 2
    return scene


@pytest.mark.parametrize("shading", STAGES)
@settings(max_examples=10)
@given(seed=SEEDS)
def test_lights_add(draw, shading, seed):
    scene = lit_ball(seed)
    scene.render.ambient = scene.materials["wall"].emission = 0
    total = 0
    for lit in range(3):
        alone = copy.deepcopy(scene)
        for at, light in enumerate(alone.lights):
            light.color = light.color if at == lit else 0
        total += draw(alone, shading)
    assert np.abs(np.minimum(total, 255) - draw(scene, shading)).max() <= 2


@pytest.mark.parametrize("shading", STAGES)
@settings(max_examples=15)
@given(seed=SEEDS, degrees=st.floats(0, 360), far=st.sampled_from([0, 3, 1e4, 1e9]))
def test_moving_camera_lights_and_objects_together_changes_nothing(
    draw, shading, seed, degrees, far
):
    scene = lit_ball(seed)
    before = draw(scene, shading)
    (thing,), camera, shift = scene.objects, scene.camera, glm.dvec3(far, -far, far / 2)
    turn = glm.dmat3(glm.rotate(glm.dmat4(), np.radians(degrees), glm.dvec3(*thing.rotation.axis)))
    thing.rotation.degrees += degrees
    for holder in (thing, camera, *scene.lights):
        for key in ("position", "target", "direction", "up"):
            if (vector := getattr(holder, key, None)) is not None:
                setattr(
                    holder, key, turn * glm.dvec3(*vector) + shift * (key in ("position", "target"))
                )
    assert (np.abs(draw(scene, shading) - before).max(axis=2) > 1).sum() <= 2  # outline pixels


@settings(max_examples=8)
@given(seed=SEEDS)
def test_per_vertex_converges_on_per_fragment_as_detail_grows(draw, seed):
    scene, scores = lit_ball(seed), []
    for detail in (4, 16, 128):
        scene.objects[0].detail = detail
        scores.append(psnr(*(draw(scene, shading) for shading in STAGES)))
    assume(scores[0] < 60)
    assert scores == sorted(scores)
    assert scores[-1] > 60


@pytest.mark.parametrize("scale", [0.001, 100_000])
def test_a_framed_scene_looks_the_same_in_any_unit(draw, scale):
    one, other = (draw(es.Scene(objects=[es.Object(shape="torus", scale=s)])) for s in (1, scale))
    assert one.max() > 150
    assert not one[[0, -1]].any() and not one[:, [0, -1]].any()
    assert np.abs(one - other).max() <= 1


@pytest.mark.parametrize("shading", ["per-vertex", "per-fragment"])
@pytest.mark.parametrize("count", [1, 16, 17, 64])
@pytest.mark.parametrize("hue", [(1, 1, 1), (1, 0.8, 0.6)])
def test_a_material_colours_each_term_once_under_few_lights_or_many(resources, shading, count, hue):
    color = np.divide(hue, count)
    lights = [sun(ambient=0.2, diffuse=0.4, specular=0.3, color=color) for _ in range(count)]
    ambient, diffuse, specular = np.array([(1, 0.5, 0), (0, 1, 0.5), (0.5, 0, 1)])
    scene = wall(
        lights, render={"ambient": 0.1}, ambient=ambient, diffuse=diffuse, specular=specular
    )
    expected = 0.1 * ambient + hue * (0.2 * ambient + 0.4 * diffuse + 0.3 * specular)
    picture = SceneRenderer(resources).draw(scene, (65, 65), Options(shading)).read()
    assert np.abs(middle(picture)[:3] - 255 * expected).max() <= 1
