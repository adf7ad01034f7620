import numpy as np
import pytest

import es_lighting as es
from es_lighting.analysis.cost.loops import GlslText
from es_lighting.analysis.cost.work import CountedFrame
from es_lighting.renderer.scene_renderer import SceneRenderer
from tests.making import lamp, sun, wall
from tests.own_shaders import own_shaders

SIZE = (40, 30)
PIXELS = 40 * 30


@pytest.fixture
def count(resources):
    return lambda scene, shading=None: CountedFrame(SceneRenderer(resources), scene, SIZE, shading)


def sheets(path, depths):
    """One mesh of squares that fill the view, in this order."""
    corners = [(-8, -8), (8, -8), (8, 8), (-8, 8)]
    squares = ("".join(f"v {x} {y} {z}\n" for x, y in corners) + "f -4 -3 -2 -1\n" for z in depths)
    path.write_text("".join(squares))
    return es.Object(model=str(path), material="wall")


@pytest.mark.parametrize("lights", [0, 1, 5, 40])
def test_each_light_is_worked_out_at_each_vertex_or_each_fragment(count, lights):
    scene = wall([lamp((at, 0, 2)) if at % 2 else sun(shadows=at == 0) for at in range(lights)])
    per_vertex, per_fragment = (
        count(scene, each).work() for each in ("per-vertex", "per-fragment")
    )
    for work in (per_vertex, per_fragment):
        assert (work.draws, work.vertices, work.fragments) == (1, 9, PIXELS)
        assert work.shadow_maps.vertices == 9 * bool(lights)
    assert (per_vertex.vertex_lights, per_vertex.fragment_lights) == (9 * lights, 0)
    assert (per_fragment.vertex_lights, per_fragment.fragment_lights) == (0, PIXELS * lights)


@pytest.mark.parametrize(
    ("depths", "shaded"), [((-2, -1, 0), 3), ((0, -1, -2), 1), ((-1, 0, -2), 2)]
)
def test_a_hidden_fragment_counts_if_it_is_shaded_first(count, tmp_path, depths, shaded):
    scene = wall([sun()])
    scene.objects = [sheets(tmp_path / "sheets.obj", depths)]
    assert count(scene).totals().fragments == shaded * PIXELS


def test_instances_count_and_objects_out_of_view_do_not(count):
    places = [(-1, 0, 0), (1, 0, 0), (0, 0, 50)]
    scene = wall([sun()])
    scene.objects = [es.Object(shape="cube", position=place, scale=0.5) for place in places]
    assert count(scene).totals().vertices == 2 * 24


def test_a_discarded_fragment_counts_and_hides_nothing(count, tmp_path):
    scene = wall([sun()])
    scene.materials["own"] = own_shaders(tmp_path, fragment="if (gl_FragCoord.x < 10.0) discard;")
    scene.objects.append(es.Object(shape="plane", material="own", scale=8, position=(0, 0, 1)))
    work = count(scene).work()
    assert (work.fragments, work.vertex_lights) == (PIXELS + 10 * 30, None)


@pytest.mark.parametrize("version", [100, 300])
@pytest.mark.parametrize("stage", ["vertex", "fragment"])
def test_the_iterations_of_a_users_loops_are_measured(count, tmp_path, stage, version):
    loops = """
        for (int i = 0; i < 100; i++) { // for (;;) {
            if (float(i) >= uRounds) break;
            for (int j = 0; j < 30; j++) if (j > 3) sum += 0.1; else sum *= 0.9;
        }
    """
    scene = wall([sun()])
    scene.materials["wall"] = own_shaders(tmp_path, version, **{stage: loops}, uRounds=11.0)
    frame = count(scene)
    (part,) = frame.picture
    bodies = [loop.body for loop in GlslText(getattr(part.program, stage)).loops()]
    assert np.allclose(frame.iterations(part, stage, bodies), [12, 330])
