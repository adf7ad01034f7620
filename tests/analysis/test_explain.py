"""The numbers are checked against the lighting rules, and their sums against the picture."""

import json

import numpy as np
import pytest

import es_lighting as es
from es_lighting.analysis.explain.explainer import Explainer
from es_lighting.cli import main
from es_lighting.renderer.builder import Options
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.scene.srgb import encoded
from tests.making import lamp, random_scene, sun, wall
from tests.own_shaders import own_shaders

SIZE = (65, 65)
STAGES = ("per-vertex", "per-fragment")


def total(point):
    return np.sum(
        [point.other, *(t for e in point.lights for t in (e.ambient, e.diffuse, e.specular))],
        axis=0,
    )


def levels_of(color, scene):
    color = np.clip(color * scene.render.exposure, 0, 1)
    return 255 * (encoded(color) if scene.render.color_space == "srgb" else color)


def demanding_scene(seed):
    rng, scene = np.random.default_rng(seed), random_scene(seed, objects=3)
    scene.lights[-1].shadows = seed % 2 == 0
    scene.lights += [lamp(rng.uniform(-5, 5, 3), color=0.03) for _ in range(20 * (seed == 5))]
    scene.render.specular_model = "ggx" if seed % 3 == 0 else scene.render.specular_model
    scene.render.environment_light, scene.render.ambient = 0.3 * (seed % 4 < 2), 0.05
    scene.render.bounces, scene.render.exposure = int(seed == 7), 0.7
    for material in scene.materials.values():
        material.metallic, material.emission = 0.6, 0.05
        for kind in ("diffuse", "specular", "normal", "occlusion", "metallic_roughness"):
            if rng.random() < 0.5:
                setattr(material, f"{kind}_map", rng.uniform(0.4, 0.9, (32, 32, 3)))
    scene.materials["b"].opacity = 0.5 if seed == 4 else 1
    return scene


@pytest.mark.parametrize("seed", range(8))
def test_the_terms_add_up_to_the_pictures_colours(resources, seed):
    scene, renderers = demanding_scene(seed), [SceneRenderer(resources) for _ in STAGES]
    pictures = [
        each.draw(scene, SIZE, Options(stage, coverage=True, single_frame=True)).read()
        for each, stage in zip(renderers, STAGES, strict=True)
    ]
    covered, explainer = np.argwhere(pictures[1][..., 3]), Explainer()
    for y, x in np.random.default_rng(seed).choice(covered, 12).tolist():
        found = explainer.explain(*renderers, x, y)
        blend = np.dot(found.weights, [total(corner) for corner in found.per_vertex.corners])
        sides = (found.per_vertex, blend), (found.per_fragment, total(found.per_fragment.point))
        for picture, (side, color) in zip(pictures, sides, strict=True):
            assert side.color == tuple(picture[y, x, :3])
            assert levels_of(color, scene) == pytest.approx(side.color, abs=2)


def test_each_number_is_the_formulas():
    near = lamp((0, 3, 4), ambient=0.1, diffuse=2, specular=0.5, attenuation=(1, 0.2, 0))
    scene = wall(
        [near, sun(diffuse=0.2, specular=0, shadows=True)],
        diffuse=(1, 0.5, 0),
        shininess=2,
        emission=0.1,
    )
    found = es.explain(scene, 32, 32, SIZE)
    point = found.per_fragment.point
    first, second = point.lights
    assert (found.object, found.node) == (0, None)
    assert point.normal + point.to_eye + point.position == pytest.approx(
        (0, 0, 1, 0, 0, 1, 0, 0, 0), abs=1e-3
    )
    assert (*first.to_light, first.n_dot_l, first.attenuation, first.shadow) == pytest.approx(
        (0, 0.6, 0.8, 0.8, 0.5, 1), abs=1e-3
    )
    assert first.ambient + first.diffuse == pytest.approx((0.05, 0.025, 0, 0.8, 0.4, 0), abs=1e-3)
    assert first.specular == pytest.approx([0.5 * 0.5 * 0.5 * 0.8**2] * 3, abs=1e-3)
    assert second.diffuse + point.other == pytest.approx((0.2, 0.1, 0, 0.1, 0.1, 0.1), abs=1e-3)


def with_card(scene):
    scene.objects.append(es.Object(shape="plane", position=(1, 0.1, 1), scale=0.5))
    return scene


SPOT = es.Light(type="spot", position=(0, 0, 50), direction=(0, 0, -1), outer_angle=1)


@pytest.mark.parametrize(
    ("scene", "words"),
    [
        (wall([lamp((0, 0, 3), diffuse=0)], shininess=60), "highlight falls between the vertices"),
        (wall([SPOT], specular=0), "cone crosses this triangle"),
        (with_card(wall([sun((-1, 0, -1), shadows=True)], specular=0)), "shadow crosses"),
        (wall([lamp((0, 0, 0.5))], specular=0), "close to a large face"),
        (wall([sun()], specular=0, normal_map=np.array([[(0.9, 0.5, 0.8)]])), "normal map"),
        (wall([sun()], specular=0), "agree here"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_reason_names_the_cause(scene, words):
    scene.objects[0].detail = 1
    assert words in es.explain(scene, 32, 32, SIZE).reason


def test_a_users_shader_has_colours_and_no_terms(tmp_path):
    scene = wall()
    scene.materials["wall"] = own_shaders(tmp_path, fragment="sum = 0.2;")
    found = es.explain(scene, 3, 3, SIZE)
    assert found.per_fragment.color == found.per_vertex.color == (51, 51, 51)
    assert found.object == 0 and found.per_fragment.point is found.per_vertex.corners is None


def test_the_command_gives_a_table_json_and_clear_refusals(capsys):
    named = "--set", 'objects.0.name="a\\u001b[2Jb"'
    assert main(["explain", "ball", "30", "28", "--size", "65x65", *named]) == 0
    table = capsys.readouterr().out
    assert "N·L" in table and "corner A" in table and '"a [2Jb"' in table
    assert main(["explain", "ball", "0", "0", "--size", "65x65", "--json"]) == 0
    keys = [
        "object",
        "node",
        "triangle",
        "weights",
        "position",
        "per_fragment",
        "per_vertex",
        "reason",
    ]
    assert json.loads(capsys.readouterr().out) == dict.fromkeys(keys)
    assert main(["explain", "ball", "65", "0", "--size", "65x65"]) == 2
    assert "outside the picture, which is 65×65" in capsys.readouterr().err
    assert main(["explain", "ball", "30"]) == 2
    assert "a pixel's column and row" in capsys.readouterr().err
