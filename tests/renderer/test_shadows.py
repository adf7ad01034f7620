import numpy as np
import pytest

import es_lighting as es
from es_lighting.renderer.builder import Options
from es_lighting.renderer.scene_renderer import SceneRenderer
from tests.making import lamp, middle, sun, wall

WIDE = (401, 401)
PIXELS_A_UNIT = 200.5 / (3 * np.tan(np.radians(22.5)))  # on the wall
SPOT = {"type": "spot", "direction": (1, 0, -1)}


def with_card(light):
    """A card at height 1, out of view from the eye, whose right edge is at x = −1."""
    light.shadows, light.specular = True, 0
    scene = wall([light])
    scene.objects.append(es.Object(shape="plane", position=(-2, 0, 1), scale=(2, 6, 1)))
    return scene


@pytest.mark.parametrize(
    "light",
    [
        es.Light(position=(-2.3, 0, 2), outer_angle=40, **SPOT),
        es.Light(position=(-2.3, 0, 2), outer_angle=80, **SPOT),
        lamp((-2.3, 0, 2)),
        lamp((-14, 0, 11)),
        sun((1.3, 0, -1)),
    ],
    ids=["spot", "wide spot", "point", "distant point", "directional"],
)
def test_a_shadows_edge_falls_in_line_with_the_light_and_the_casters_edge(draw, light):
    scene = with_card(light)
    shadowed = draw(scene, size=WIDE)[200, :, 0]
    light.shadows = False
    lit_share = shadowed / draw(scene, size=WIDE)[200, :, 0]
    edge = 200 + 0.3 * PIXELS_A_UNIT  # every one of these lights falls 1.3 across for 1 down
    assert np.flatnonzero(lit_share > 0.5)[0] == pytest.approx(edge, abs=5)
    assert lit_share[: int(edge) - 10].max() == 0
    assert lit_share[int(edge) + 10 :].min() == 1


@pytest.mark.parametrize("shading", ["per-vertex", "per-fragment"])
def test_a_shadow_dims_diffuse_and_specular_but_never_ambient(draw, shading):
    scene = with_card(sun((2, 0, -1), ambient=0.2))
    scene.lights[0].specular, scene.materials["wall"].shininess = 1, 1
    assert middle(draw(scene, shading)).tolist() == [51, 51, 51]


@pytest.mark.parametrize("shape", ["sphere", "cube", "plane"])
@pytest.mark.parametrize("scale", [0.001, 1, 100_000])
@pytest.mark.parametrize("kind", ["point", "directional"])
def test_a_convex_shape_casts_no_acne_on_itself_at_any_scale(draw, shape, scale, kind):
    light = es.Light(type=kind, specular=0)
    scene = es.Scene(lights=[light], objects=[es.Object(shape=shape, scale=scale)])
    for place in [(3, 1, 0.4), (-1, 1, 1), (0.2, 0.1, 4), (0, 1.2, 0.3)]:
        light.position, light.direction = np.multiply(place, scale), np.negative(place)
        light.shadows = False
        plain = draw(scene, size=(200, 200))
        light.shadows = True
        assert plain.max() > 30
        assert np.abs(draw(scene, size=(200, 200)) - plain).max() <= 3


@pytest.mark.parametrize("light", [sun((1, 0, -1)), lamp((-2, 0, 2))], ids=["sun", "lamp"])
def test_a_cubes_shadow_starts_at_its_foot(draw, light):
    light.shadows = True
    scene = wall([light], specular=0)
    scene.objects.append(es.Object(shape="cube", position=(-0.5, 0, 0.5), material="wall"))
    assert draw(scene, size=WIDE)[200, 203:260].max() == 0
    light.shadows = False
    assert draw(scene, size=WIDE)[200, 203:260].min() > 100


def test_a_point_lights_shadow_has_no_seam_between_the_cubes_faces(draw):
    scene = wall([lamp((0.1, 0.2, 0.6), shadows=True)])
    scene.objects.append(
        es.Object(shape="plane", position=(0, 0, 0.3), scale=-5)
    )  # seen from behind
    assert draw(scene, size=WIDE).max() == 0
    scene.lights[0].shadows = False
    assert draw(scene, size=WIDE).min() > 30  # so every pixel was dark by the shadow alone


def test_a_shadow_map_is_redrawn_only_when_its_light_or_an_object_moves(resources, gl_calls):
    scene, scene_renderer = with_card(sun((1, 0, -1))), SceneRenderer(resources)
    scene.lights.append(sun((0, 1, -1), shadows=True))

    def maps_drawn():
        gl_calls.clear()
        scene_renderer.draw(scene, (32, 32), Options(single_frame=True))
        return gl_calls["glClear"] - 1

    assert maps_drawn() == 2
    scene.camera.position, scene.lights[0].color = (1, 0, 3), 0.5
    assert maps_drawn() == 0
    scene.lights[1].direction = (0, 2, -1)
    assert maps_drawn() == 1
    scene.objects[1].position = (0, 0, 1)
    assert maps_drawn() == 2


@pytest.mark.parametrize(
    ("ground", "light"),
    [
        (es.Object(shape="plane", scale=10_000), lamp((-1.5, 0, 0.9))),
        (es.Object(shape="sphere", scale=50, position=(0, 0, -50)), sun((2, 0, -1))),
    ],
    ids=["a vast floor", "a vast ball"],
)
def test_a_small_cube_keeps_its_shadow_on_a_vast_ground(draw, ground, light):
    light.shadows = True
    scene = wall([light])
    scene.objects = [ground, es.Object(shape="cube", scale=0.3, position=(-0.15, 0, 0.15))]
    row = draw(scene, size=WIDE)[200, :, 0]  # both lights throw it about 0.6 past the foot
    assert row[205 : 200 + int(0.5 * PIXELS_A_UNIT)].max() == 0 < row[-20]


def test_no_sun_reaches_into_a_closed_room(draw):
    scene = wall([sun((1, -0.3, -1), shadows=True)], double_sided=True)
    scene.objects = [
        es.Object(shape="cube", scale=8, material="wall"),
        es.Object(shape="sphere", scale=0.2),
    ]
    assert draw(scene).max() == 0
    scene.lights[0].shadows = False
    assert draw(scene).mean() > 100
