"""A page holds nothing of the user's that they did not choose to share."""

import io

import numpy as np
import pytest
from PIL import Image

import es_lighting as es
from es_lighting.cli import main
from es_lighting.export.web.privacy import without_comments, without_folders
from tests.export.web.reading import TUTORIAL_PAIR, all_bytes

TRIANGLE = "mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n"


def write_photo(path):
    """Returns some of its compressed pixels."""
    exif, file = Image.Exif(), io.BytesIO()
    exif[0x013B] = "the photographer"
    pixels = np.random.default_rng(0).integers(0, 256, (16, 16, 3), np.uint8)
    Image.fromarray(pixels).save(file, "JPEG", exif=exif, comment="the photographer")
    path.parent.mkdir()
    path.write_bytes(file.getvalue())
    return file.getvalue()[-60:]


@pytest.mark.parametrize("flags", [(), ("--outside-files",)])
def test_an_outside_picture_goes_in_only_if_asked_and_without_its_metadata(
    flags, write_page, tmp_path, capsys
):
    pixels = write_photo(tmp_path / "private" / "photo.jpg")
    (folder := tmp_path / "download").mkdir()
    (folder / "a.obj").write_text(TRIANGLE)
    (folder / "a.mtl").write_text("newmtl m\nmap_Kd ../private/photo.jpg\n")
    page = all_bytes(write_page(folder / "a.obj", *flags))
    assert (pixels in page) == bool(flags)
    assert b"the photographer" not in page and tmp_path.name.encode() not in page
    assert "photo.jpg" in capsys.readouterr().err


def test_titles_labels_and_shaders_lose_their_folders(write_page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_photo(photo := tmp_path / "my clients" / "photo.jpg")
    pair = [photo.with_name(name) for name in TUTORIAL_PAIR]
    for file, text in zip(pair, TUTORIAL_PAIR.values(), strict=True):
        file.write_text(f"{text}\n// from {file}")
    materials = {"own": es.Material(shaders={"per-fragment": pair}), "plain": es.Material()}
    scene = es.Scene(title=str(photo), description=f"See {photo}.", materials=materials)
    scene.objects = [es.Object(shape="cube", material=name) for name in materials]
    es.save_scene(scene, tmp_path / "scene.toml")
    sides = ("--left", f"materials.plain.diffuse_map={photo}")
    sides += ("--right", "materials.plain.diffuse_map=my clients/photo.jpg")
    page = all_bytes(write_page(tmp_path / "scene.toml", *sides))
    assert b"my clients" not in page and tmp_path.name.encode() not in page
    assert b"See photo.jpg." in page and b'"materials.plain.diffuse_map=photo.jpg"' in page


def test_text_that_only_looks_like_a_path_stays():
    text = "and/or 1 / 2, </script> https://example.org/usr/a /no-such-folder/a"
    assert without_folders(text) == text


def test_without_its_comments_a_shader_keeps_its_lines():
    assert without_comments("a/* // */b /* 1\n2 */ c // 3 /*\nd") == "a b \n c  \nd"


def test_desktop_glsl_that_webgl_would_refuse_gets_its_cure(tmp_path, capsys):
    for file, text in TUTORIAL_PAIR.items():
        (tmp_path / file).write_text(text.replace("= rim;", "= pow(rim, 32);"))
    material = es.Material(shaders={"per-fragment": [tmp_path / file for file in TUTORIAL_PAIR]})
    es.save_scene(
        es.Scene(objects=[es.Object(shape="cube", material=material)]), tmp_path / "a.toml"
    )
    assert main(["web", str(tmp_path / "a.toml"), "-o", str(tmp_path / "a.html")]) != 0
    assert "write 32.0 for 32" in capsys.readouterr().err and not (tmp_path / "a.html").exists()
