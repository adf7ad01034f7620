"""Pictures that are written to be shared."""

import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, PngImagePlugin

from es_lighting.errors import InputError
from es_lighting.formats.pictures import read_picture, without_metadata
from es_lighting.scene.picture import Bitmap, Picture

SECRET = b"12 Garden Road"
NOISE = np.random.default_rng(1).integers(0, 256, (24, 40, 4), np.uint8)


def photo(kind, mode, orientation=1, **options):
    exif, text = Image.Exif(), PngImagePlugin.PngInfo()
    exif[0x010E], exif[0x0112] = SECRET.decode(), orientation
    text.add_text("Comment", SECRET.decode())
    image, stream = Image.fromarray(NOISE).convert(mode), io.BytesIO()
    if kind == "MPO":
        options |= {"save_all": True, "append_images": [image]}
    extras = {"xmp": SECRET, "comment": SECRET, "icc_profile": SECRET, "pnginfo": text}
    image.save(stream, kind, exif=exif, **extras, **options)
    return stream.getvalue() + SECRET


def pixels(picture):
    return read_picture(picture, largest_side=64)


@pytest.mark.parametrize("applies_orientation", [False, True])
@pytest.mark.parametrize("orientation", [1, 6])
@pytest.mark.parametrize(
    ("kind", "mode", "options"),
    [
        ("JPEG", "RGB", {}),
        ("JPEG", "RGB", {"progressive": True, "restart_marker_blocks": 1}),
        ("JPEG", "RGB", {"keep_rgb": True}),
        ("JPEG", "L", {}),
        ("JPEG", "CMYK", {}),
        ("MPO", "RGB", {}),
        ("PNG", "RGBA", {}),
        ("PNG", "P", {}),
        ("PNG", "I;16", {}),
        ("WEBP", "RGBA", {}),
    ],
)
def test_only_the_pixels_are_left(kind, mode, options, orientation, applies_orientation):
    picture = Picture("a", photo(kind, mode, orientation, **options), applies_orientation)
    data, media_type = without_metadata(picture)
    assert SECRET not in data
    assert np.array_equal(pixels(Picture("b", data)), pixels(picture))
    image = Image.open(io.BytesIO(data))
    assert image.get_format_mimetype() == media_type
    assert not image.info.keys() & {"exif", "xmp", "comment", "Comment", "icc_profile", "mp"}
    is_turned = applies_orientation and orientation != 1
    stays_jpeg = kind in ("JPEG", "MPO") and mode != "CMYK" and not is_turned
    assert (media_type == "image/jpeg") == stays_jpeg


@pytest.mark.parametrize("is_animated", [False, True])
@pytest.mark.parametrize("lossless", [False, True])
@pytest.mark.parametrize("mode", ["RGB", "RGBA"])
def test_a_still_webp_can_stay_one(mode, lossless, is_animated):
    frames = {"save_all": is_animated, "append_images": [Image.new(mode, (40, 24))]}
    picture = Picture("a", photo("WEBP", mode, lossless=lossless, **frames))
    data, media_type = without_metadata(picture, webp=True)
    assert (SECRET in data, media_type) == (False, "image/png" if is_animated else "image/webp")
    assert np.array_equal(pixels(Picture("b", data)), pixels(picture))


def test_a_thumbnail_and_a_comment_between_scans_are_dropped(write):
    data = photo("JPEG", "RGB", progressive=True)
    thumbnail = b"\xff\xe0\0\x1fJFIF\0\1\1\0\0\1\0\1\5\1" + SECRET + b"!"
    last_scan = data.rindex(b"\xff\xda")
    data = data[:2] + thumbnail + data[20:last_scan] + b"\xff\xfe\0\x10" + SECRET + data[last_scan:]
    bare, media_type = without_metadata(picture := Picture("a", write("a.jpg", data)))
    assert (SECRET in bare, media_type) == (False, "image/jpeg")
    assert np.array_equal(pixels(Picture("b", bare)), pixels(picture))


def test_a_bitmap_becomes_a_png():
    data, _ = without_metadata(Picture("a", Bitmap(NOISE)))
    assert np.array_equal(Image.open(io.BytesIO(data)), NOISE)


@given(st.sampled_from(["JPEG", "PNG", "WEBP"]), st.integers(0, 1500), st.integers(0, 255))
def test_a_damaged_picture_keeps_the_pixels_that_are_drawn_or_is_refused(kind, at, byte):
    data = bytearray(photo(kind, "RGB"))
    data[at % len(data)] = byte
    picture = Picture("a", bytes(data))
    try:
        bare, _ = without_metadata(picture, webp=True)
    except InputError:
        return
    drawn, written = (
        read_picture(each, largest_side=2**14) for each in (picture, Picture("b", bare))
    )
    assert np.array_equal(written, drawn)
