import numpy as np
import pytest
import trimesh

from tests.formats.samples import Gltf, binary_stl

CUBE = trimesh.creation.box().triangles
SIDES = CUBE[np.ptp(CUBE[:, :, 2], axis=1) > 0]


@pytest.mark.parametrize(
    ("triangles", "both"),
    [(CUBE, False), (CUBE[1:], True), (SIDES, True), ([CUBE[0, ::-1], *CUBE[1:]], True)],
    ids=["closed", "hole", "tube", "one face turned over"],
)
def test_both_sides_are_drawn_only_where_the_back_can_show(load, triangles, both):
    assert load("a.stl", binary_stl(triangles)).parts[0].material.double_sided is both


def test_gltf_says_for_itself(load):
    assert not load("a.glb", Gltf().binary()).parts[0].material.double_sided
