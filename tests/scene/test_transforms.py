import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from es_lighting.scene.animation import Channel, Clip
from es_lighting.scene.hierarchy import CycleError, Hierarchy
from es_lighting.scene.transforms import compose, decompose

SEEDS = st.integers(0, 10**6)


@given(SEEDS)
def test_any_matrix_is_put_together_again_from_its_parts(seed):
    matrices = np.tile(np.eye(4), (5, 1, 1))
    matrices[:, :3] = np.random.default_rng(seed).normal(size=(5, 3, 4))
    *parts, shears = decompose(matrices)
    again = compose(*parts)
    again[:, :3, :3] = again[:, :3, :3] @ shears
    assert again == pytest.approx(matrices)


@given(st.lists(st.integers(-1, 11), min_size=12, max_size=12))
def test_any_parents_give_their_products_or_name_a_cycle(parents):
    local = np.random.default_rng(0).normal(size=(12, 4, 4))
    try:
        world = Hierarchy(np.array(parents)).world_matrices(local)
    except CycleError as cycle:
        assert [parents[each] for each in cycle.members] == [*cycle.members[1:], cycle.members[0]]
    else:
        for node, parent in enumerate(parents):
            assert world[node] == pytest.approx(
                (np.eye(4) if parent < 0 else world[parent]) @ local[node]
            )


def sampled(path, values, interpolation, *seconds):
    channel = Channel(0, path, np.array([1.0, 3.0]), np.array(values, float), interpolation)
    longer = Channel(1, "scale", np.array([0.0, 4.0]), np.ones((2, 3)))
    return next(Clip("", (channel, longer)).sample(np.array(seconds)))[2][:, 0]


def test_a_channel_holds_its_ends_and_the_clip_loops():
    seconds = 0.5, 1.5, 3.5, 6, -2
    assert sampled("weights", [[2], [6]], "linear", *seconds).ravel().tolist() == [2, 3, 6, 4, 4]
    assert sampled("weights", [[2], [6]], "step", *seconds).ravel().tolist() == [2, 2, 6, 2, 2]


def test_cubic_tangents_are_scaled_by_the_time_between_keys():
    cubed = [[[0], [1], [3]], [[27], [27], [0]]]  # t³ and its slope, at 1 and 3
    assert sampled("weights", cubed, "cubic", 1.5, 2.5).ravel() == pytest.approx([1.5**3, 2.5**3])


def test_rotations_turn_evenly_by_the_shorter_arc():
    (x, _, _, w), *_ = sampled(
        "rotation", [[0, 0, 0, 1], [-(0.75**0.5), 0, 0, -0.5]], "linear", 1.5
    )
    assert 2 * np.degrees(np.arctan2(x, w)) == pytest.approx(30)
