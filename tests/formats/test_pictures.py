import io
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from es_lighting.errors import InputError
from es_lighting.formats.pictures import read_picture, sample_picture
from es_lighting.scene.picture import Picture


def saved(image, kind="PNG", **options):
    stream = io.BytesIO()
    image.save(stream, kind, **options)
    return stream.getvalue()


def read(data, largest_side=4096, **options):
    return read_picture(Picture("a.png", data, **options), largest_side=largest_side)[..., :3]


def png(width, height, depth, color_type, rows):
    header = struct.pack(">IIBBBBB", width, height, depth, color_type, 0, 0, 0)
    chunks = b"IHDR" + header, b"IDAT" + zlib.compress(rows), b"IEND"
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )


NOISE = np.random.default_rng(1).integers(0, 256, (7, 13, 3), np.uint8)


@pytest.mark.parametrize("kind", ["PNG", "BMP", "TGA", "TIFF", "PPM", "DDS"])
def test_rows_run_from_the_bottom_whatever_the_name_says(tmp_path, kind):
    path = tmp_path / "a.jpg"
    path.write_bytes(saved(Image.fromarray(NOISE), kind))
    pixels = read_picture(Picture("a.jpg", path), largest_side=13)
    assert pixels.flags.c_contiguous
    np.testing.assert_array_equal(pixels[..., :3], NOISE[::-1], strict=True)
    assert (pixels[..., 3] == 255).all()


@pytest.mark.parametrize(
    ("mode", "value", "kind", "expected"),
    [
        ("1", 1, "PNG", (255, 255, 255)),
        ("L", 90, "PNG", (90, 90, 90)),
        ("LA", (90, 0), "PNG", (90, 90, 90)),
        ("P", (200, 100, 50), "PNG", (200, 100, 50)),
        ("P", (200, 100, 50), "GIF", (200, 100, 50)),
        ("RGBA", (200, 100, 50, 0), "PNG", (200, 100, 50)),
        ("CMYK", (255, 0, 55, 0), "JPEG", (0, 255, 200)),
        ("CMYK", (0, 0, 0, 155), "TIFF", (100, 100, 100)),
        ("I;16", 100 * 257, "PNG", (100, 100, 100)),
        ("I;16", 200, "PNG", (1, 1, 1)),
        ("I;16B", 100 * 257, "TIFF", (100, 100, 100)),
        ("I", 100 * 257, "PPM", (100, 100, 100)),
        ("F", 0.2, "TIFF", (51, 51, 51)),
    ],
)
def test_every_kind_of_pixel_keeps_its_colour(mode, value, kind, expected):
    data = saved(Image.new(mode, (3, 5), value), kind)
    np.testing.assert_allclose(read(data), np.full((5, 3, 3), expected), atol=kind == "JPEG")
    np.testing.assert_allclose(sample_picture(Picture("a", data))[0] * 255, expected, atol=1.01)


def test_sixteen_bit_colour_is_scaled():
    data = png(1, 1, 16, 2, struct.pack(">B3H", 0, 200 * 257, 100 * 257, 65535))
    assert read(data).tolist() == [[[200, 100, 255]]]


def test_a_photo_is_turned_upright_unless_a_model_points_into_it():
    exif = Image.Exif()
    exif[274] = 6
    data = saved(Image.fromarray(NOISE), "JPEG", exif=exif)
    assert read(data).shape == (13, 7, 3)
    assert read(data, apply_exif_orientation=False).shape == (7, 13, 3)


def test_a_picture_larger_than_the_device_takes_is_scaled_down_with_a_notice(caplog):
    pixels = read(saved(Image.new("RGBA", (300, 2), (9, 80, 200, 0))), largest_side=64)
    np.testing.assert_array_equal(pixels, np.full((1, 64, 3), (9, 80, 200)))
    assert "a.png: scaled down from 300×2 to 64×1" in caplog.text


def test_pillows_own_size_limit_neither_applies_nor_changes(monkeypatch):
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 10)
    assert read(saved(Image.fromarray(NOISE))).shape == NOISE.shape
    assert Image.MAX_IMAGE_PIXELS == 10


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"<html>Not found</html>", "not a picture"),
        (b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n", "not a picture"),
        (saved(Image.fromarray(NOISE))[:150], "cut short"),
        (saved(Image.fromarray(NOISE), "JPEG")[:-30], "cut short"),
        (png(100_000, 100_000, 8, 2, b"\0"), "over the limit of 16,384"),
    ],
    ids=["empty", "html", "eps", "cut png", "cut jpeg", "huge"],
)
def test_a_broken_picture_is_refused_by_name(data, cause):
    with pytest.raises(InputError, match=f"a.png: .*{cause}"):
        read(data)
    with pytest.raises(InputError, match=cause):
        sample_picture(Picture("a.png", data))


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(["PNG", "JPEG", "BMP", "TGA"]), st.integers(0, 250), st.integers(0, 255))
def test_a_damaged_picture_gives_pixels_or_a_message(kind, place, byte):
    data = bytearray(saved(Image.fromarray(NOISE), kind))
    assert read(bytes(data)).shape == NOISE.shape
    data[place] = byte
    try:
        assert read(bytes(data)).shape[2] == 3
    except InputError as error:
        assert str(error).startswith("a.png: ")


def test_avif_is_read():
    pixels = read(saved(Image.new("RGB", (8, 8), (200, 100, 50)), "AVIF", quality=100))
    np.testing.assert_allclose(pixels[0, 0], (200, 100, 50), atol=2)
