"""What a model's own lights and cameras need: range, squared edges, exposure and ortho views."""

import numpy as np
import pytest

import es_lighting as es
from tests.making import lamp, middle, sun, wall

STAGES = pytest.mark.parametrize("shading", ["per-vertex", "per-fragment"])


@STAGES
@pytest.mark.parametrize("others", [0, 20])
def test_range_multiplies_the_attenuation(draw, shading, others):
    lights = [lamp((0, 0, 3), range=4, attenuation=(2, 0, 0)), lamp((0, 0, 2), range=1.9)]
    scene = wall(lights + [sun(diffuse=0)] * others, specular=0)
    assert middle(draw(scene, shading))[0] == pytest.approx(255 * (1 - 0.75**4) / 2, abs=1)


@STAGES
@pytest.mark.parametrize("squared", [False, True])
def test_a_squared_edge_squares_the_ramp(draw, shading, squared):
    cone = {"inner_angle": 10, "outer_angle": 40, "squared_edge": squared}
    spot = es.Light(type="spot", position=(0, 0, 2), direction=(0.5, 0, -(0.75**0.5)), **cone)
    at_30, inner, outer = np.cos(np.radians([30, 10, 40]))
    ramp = (at_30 - outer) / (inner - outer)
    seen = middle(draw(wall([spot], specular=0), shading))[0]
    assert seen == pytest.approx(255 * ramp ** (1 + squared), abs=1)


def neutral(color):
    """Khronos PBR Neutral, from its specification."""
    least = min(color)
    color = np.array(color) - (least - least**2 / 0.16 if least <= 0.08 else 0.04)
    if (peak := color.max()) <= 0.76:
        return color
    new_peak = 1 - 0.24**2 / (peak + 1 - 2 * 0.76)
    kept = 1 / (0.15 * (peak - new_peak) + 1)
    return color * new_peak / peak * kept + new_peak * (1 - kept)


@pytest.mark.parametrize("color", [(0.05, 0.02, 0.1), (0.3, 0.2, 0.1), (0.5, 0.2, 0), (4, 2, 1)])
def test_exposure_comes_before_tone_mapping_and_neither_touches_the_background(draw, color):
    render = {"exposure": 2, "tone_mapping": "neutral", "background": 0.2}
    scene = wall([sun(diffuse=color)], render=render, specular=0)
    scene.objects[0].scale = 1
    picture = draw(scene)
    assert middle(picture) == pytest.approx(255 * neutral(2 * np.array(color)), abs=1)
    assert picture[0, 0].tolist() == [51] * 3


def test_an_orthographic_view_has_one_scale_and_one_v():
    scene = wall([sun(diffuse=0, specular=0.8)], specular=1, shininess=200)
    scene.camera.ortho_height = 4
    scene.objects = [
        es.Object(shape="plane", material="wall", position=(x, 0, z)) for x, z in ((-1, 1), (1, -9))
    ]
    with es.Renderer((80, 80)) as renderer:
        picture, depth = np.asarray(renderer.render(scene))[..., 0], renderer.depth(scene)
    assert (picture[30:50, 10:30] == 204).all() and (picture[30:50, 50:70] == 204).all()
    assert (picture > 0).sum() == 800
    assert depth[40, [20, 60]] == pytest.approx([2, 12], abs=1e-3)
