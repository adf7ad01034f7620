"""Models as sites hand them out."""

import io
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import es_lighting as es
from es_lighting.formats.pictures import sample_picture
from es_lighting.scene import limits
from tests.formats.samples import (
    MAPPED_OBJ,
    SQUARE_OBJ,
    Gltf,
    binary_stl,
    is_square,
    picture,
    text_stl,
)

POINTER = "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n"
RED, GREEN = picture((255, 0, 0)), picture((0, 255, 0))


def zipped(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return stream.getvalue()


def textured(name="wood.png", folder=""):
    return {f"{folder}a.obj": MAPPED_OBJ, f"{folder}a.mtl": f"newmtl wood\nmap_Kd {name}\n"}


def color_of(model):
    return sample_picture(model.parts[0].maps["diffuse_map"])[0].tolist()


@pytest.mark.parametrize(
    "files",
    [
        {**textured(folder="chair/"), "chair/wood.png": RED, "old/wood.png": GREEN},
        {**textured("C:\\art\\Wood.PNG", "source/"), "textures/wood.png": RED},
        {**textured("wood.tga", "source\\"), "textures\\wood.png": RED},
        {"source/inner.zip": zipped(textured()), "textures/wood.png": RED},
        {**textured("b/wood.png"), "a/wood.png": GREEN, "b/wood.png": RED},
        {**textured(), "wood.png": RED, "__MACOSX/._a.obj": "", "print/a.stl": text_stl()},
    ],
)
def test_a_zip_opens_as_its_model_with_its_textures(load, files):
    assert color_of(load("chair.zip", zipped(files))) == [1, 0, 0]


@pytest.mark.parametrize(("name", "content"), [("a.obj", SQUARE_OBJ), ("a.stl", text_stl())])
def test_a_zip_that_is_not_compressed_is_not_taken_for_what_it_holds(load, name, content):
    inner = zipped({name: content}, zipfile.ZIP_STORED)
    assert is_square(load("a.zip", inner))
    assert is_square(load("a.zip", zipped({"inner.zip": inner}, zipfile.ZIP_STORED)))


def test_a_zipped_gltf_is_shown_as_one(write):
    scene = es.load_scene(write("a.zip", zipped({"x/scene.glb": Gltf().binary(), "b.obj": ""})))
    assert (scene.render.color_space, scene.render.specular_model) == ("srgb", "ggx")


def test_several_models_are_listed(load):
    with pytest.raises(es.Error, match=r"2 models: b\.obj, c\.stl"):
        load("a.zip", zipped({"b.obj": SQUARE_OBJ, "c.stl": text_stl()}))


def test_no_name_reaches_outside_a_zip(load, write, tmp_path, caplog):
    outside = write("secret.png", RED)
    for name in (outside, "../secret.png", "secret.png"):
        assert not load("in/a.zip", zipped(textured(name, "../../"))).parts[0].maps
    assert "is missing" in caplog.text
    assert load("in/a.zip", zipped({**textured("secret.png"), "secret.png": RED})).parts[0].maps
    assert {path.name for path in tmp_path.rglob("*")} == {"secret.png", "in", "a.zip"}


def test_the_unpacked_size_is_checked_first(load, monkeypatch):
    monkeypatch.setattr(limits, "ARCHIVE_BYTES", 2**20)
    inner = zipped({"a.obj": SQUARE_OBJ, "big": bytes(2**21)})
    for data in (inner, zipped({"inner.zip": inner})):
        with pytest.raises(es.Error, match="unpacks to 2 MB, over the limit of 1 MB"):
            load("a.zip", data)


@given(where=st.integers(0, 2000), added=st.binary(max_size=3), removed=st.integers(0, 3))
def test_a_damaged_zip_opens_or_gives_a_message(load, where, added, removed):
    data = bytearray(zipped({"in.zip": zipped(textured()), "wood.png": RED}))
    assert color_of(load("whole.zip", bytes(data))) == [1, 0, 0]
    data[where % len(data) : where % len(data) + removed] = added
    with suppress(es.Error):
        assert load("a.zip", bytes(data)).parts


@pytest.mark.parametrize("folder", ["source/", "source/chair/"])
def test_textures_are_found_beside_the_source_folder(load, write, folder):
    write("Textures/wood.png", RED)
    write(f"{folder}a.mtl", textured()["a.mtl"])
    assert color_of(load(f"{folder}a.obj", MAPPED_OBJ)) == [1, 0, 0]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (POINTER, "Git LFS pointer.*git lfs pull"),
        (POINTER.replace("\n", "\r\n").encode("utf-16"), "Git LFS pointer"),
        ("\n<!-- hello -->\n<!DOCTYPE HTML><html>".encode("utf-8-sig"), "web page"),
    ],
)
def test_a_placeholder_for_any_file_is_named(load, write, caplog, content, said):
    write("a.bin", content)
    gltf = '{"asset": {"version": "2.0"}, "buffers": [{"uri": "a.bin", "byteLength": 36}],'
    gltf += '"bufferViews": [{"buffer": 0, "byteLength": 36}], "accessors": [{"bufferView": 0,'
    gltf += '"componentType": 5126, "count": 3, "type": "VEC3"}],'
    gltf += '"meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}]}'
    cases = dict.fromkeys(("b.stl", "b.fbx", "b.zip"), content)
    for name, data in (cases | {"a.gltf": gltf, "c.zip": zipped({"a.obj": content})}).items():
        with pytest.raises(es.Error, match=said):
            load(name, data)
    for name in ("wood.png", "a.mtl"):
        write("a.mtl", textured()["a.mtl"])
        write(name, content)
        caplog.clear()
        load("a.obj", MAPPED_OBJ)
        assert f"{name}: this is a {said.partition('.')[0]}" in caplog.text


def test_an_stl_may_part_its_keywords(load):
    assert is_square(load("a.stl", text_stl().replace("end", "END ")))


@pytest.mark.parametrize("filler", [b"\0\x80", b"\0\0"])
def test_an_stls_header_may_colour_all_of_it(load, filler):
    data = bytearray(binary_stl())
    data[:10], data[132:134], data[182:184] = b"COLOR=\xff\0\0\xff", filler, filler
    assert (load("a.stl", bytes(data)).parts[0].mesh.colors == (1, 0, 0)).all()
