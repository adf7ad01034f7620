from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from es_lighting.errors import InputError
from es_lighting.formats.pictures import read_picture
from es_lighting.formats.radiance import read_radiance
from es_lighting.scene.picture import Picture

HEAD = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 8\n"
PLAIN = HEAD + bytes([128, 64, 0, 131] * 8 + [128, 128, 128, 128] * 8)
RUNS = (
    HEAD + b"\2\2\0\x08\x88\x80\x88\x40\x88\0\x88\x83" + b"\2\2\0\x08" + (b"\x08" + b"\x80" * 8) * 4
)


@pytest.mark.parametrize("data", [PLAIN, RUNS, RUNS.replace(b"\n", b"\r\n", 4)])
def test_pixels_can_be_brighter_than_white(data):
    light = read_radiance(Picture("a", data), 64)
    assert np.allclose(light, [[(4, 2, 0)] * 8, [(0.5, 0.5, 0.5)] * 8], atol=0.02)


def test_as_an_ordinary_map_it_is_clipped_and_encoded():
    pixels = read_picture(Picture("a", PLAIN), largest_side=64)
    assert pixels[:, 0].tolist() == [[188, 188, 188, 255], [255, 255, 0, 255]]


@given(st.integers(2, len(RUNS)), st.integers(0, 3), st.binary(max_size=3))
def test_a_damaged_file_is_read_or_refused(where, removed, added):
    with suppress(InputError):
        light = read_radiance(Picture("a", RUNS[:where] + added + RUNS[where + removed :]), 64)
        assert np.isfinite(light).all()
