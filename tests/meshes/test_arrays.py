import numpy as np
import pytest

from es_lighting.meshes import arrays


@pytest.mark.parametrize("hashes_collide", [False, True])
def test_equal_rows_and_only_those_are_gathered_in_their_first_order(monkeypatch, hashes_collide):
    if hashes_collide:
        monkeypatch.setattr(arrays, "_HASH_MULTIPLIER", np.uint64(0))
    x = np.array([2, 0.0, 2, -0.0, 2, np.nan, 2, np.nan], np.float32)
    y = np.array([1, 1, -1, 1, 1, 1, -1, 1], np.int32)
    first, place = arrays.distinct_rows(x, y)
    assert first.tolist() == [0, 1, 2, 5]
    assert place.tolist() == [0, 1, 2, 1, 0, 3, 2, 3]
