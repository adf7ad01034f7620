import numpy as np
import pytest

import es_lighting as es
from tests.making import lamp
from tests.pictures import CASES, REFERENCE, SIZE, assert_matches, psnr


def test_the_context_is_capped_at_es_3_0(resources):
    assert resources.context.device.version.startswith("OpenGL ES 3.0")


@pytest.mark.parametrize(("name", "shading"), CASES)
def test_reference_picture_matches(draw, name, shading):
    assert_matches(draw(es.load_scene(REFERENCE / f"{name}.toml"), shading, SIZE), name, shading)


@pytest.mark.parametrize(("name", "shading"), [case for case in CASES if "ball" in case[0]])
def test_reference_picture_matches_through_the_books_shaders(draw, name, shading):
    scene = es.load_scene(name)
    assert {material.shaders for material in scene.materials.values()} == {
        name.removeprefix("ball-")
    }
    assert_matches(draw(scene, shading, SIZE), name, shading)


def in_both_precisions(draw, scene, shading):
    high = draw(scene, shading, SIZE)
    scene.render.precision = "mediump"
    return high, draw(scene, shading, SIZE)


@pytest.mark.parametrize(("name", "shading"), CASES)
def test_mediump_stays_within_40_db_of_highp(draw, name, shading):
    high, medium = in_both_precisions(draw, es.load_scene(REFERENCE / f"{name}.toml"), shading)
    assert psnr(high, medium, (high != high[0, 0]).any(axis=2)) >= 40


@pytest.mark.parametrize("model", ["phong", "blinn-phong"])
@pytest.mark.parametrize("unit", [0.001, 1, 1000])
def test_mediump_has_no_speckle_at_shininess_256(draw, model, unit):
    bright = {"color": 9 * unit**2, "attenuation": (0, 0, 1)}
    scene = es.Scene(
        render=es.RenderSettings(specular_model=model),
        lights=[lamp(np.array([1, 1, 4]) * unit, **bright), lamp((0, 0, -4 * unit), **bright)],
        materials={"m": es.Material(diffuse=0.3, shininess=256)},
        objects=[es.Object(shape="sphere", material="m", scale=unit)],
    )
    high, medium = in_both_precisions(draw, scene, "per-fragment")
    assert high.max() > 150
    assert 0 < np.abs(high - medium).max() <= 3  # above 0: this driver really uses 16 bits
