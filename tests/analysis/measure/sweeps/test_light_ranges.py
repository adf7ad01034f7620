import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import es_lighting as es
from es_lighting.analysis.measure.sweeps.light_ranges import (
    direction_of,
    heading_of,
    position_range,
)
from es_lighting.formats.scenes.storage import bounds_of
from es_lighting.scene.placement import Bounds


def triples(limit):
    return st.tuples(*[st.floats(-limit, limit)] * 3)


@pytest.mark.parametrize("name", ["ball", "ball-diffuse", "ball-combined"])
def test_a_light_runs_from_minus_4_to_4_about_the_balls(name):
    scene = es.load_scene(name)
    ranges = {position_range(scene.lights[0], bounds_of(scene), axis) for axis in range(3)}
    assert ranges == {(-4, 4)}


@given(st.floats(-4, 5), triples(1e6), triples(50), st.integers(0, 2))
def test_the_range_holds_the_scene_and_the_light_and_little_more(exponent, far, offset, axis):
    radius = 10**exponent
    centre = radius * np.array(far)
    light = es.Light(type="point", position=centre + radius * np.array(offset))
    low, high = position_range(light, Bounds(centre, np.full(3, radius), radius), axis)
    assert low <= light.position[axis] <= high
    assert low < centre[axis] - radius and centre[axis] + radius < high
    assert high - low < 9 * radius * max(1, *map(abs, offset))


@pytest.mark.parametrize(
    ("direction", "heading"),
    [((0, 0, -1), (0, 0)), ((-2, 0, 0), (90, 0)), ((0, -1, 0), (0, 90)), ((0, 1, -1), (0, -45))],
)
def test_a_heading_is_where_the_light_comes_from(direction, heading):
    assert heading_of(direction) == pytest.approx(heading)


@given(st.floats(-179, 179), st.floats(-89, 89))
def test_headings_and_directions_undo_each_other(azimuth, elevation):
    found = heading_of(direction_of(azimuth, elevation))
    assert found == pytest.approx((azimuth, elevation), abs=1e-9)
