"""Files that a model names outside its own folder."""

import json

import pytest

from es_lighting.formats.models import ModelError, load_model, outside_files
from tests.formats.models.test_downloads import textured, zipped
from tests.formats.samples import MAPPED_OBJ, Gltf, is_square, picture


@pytest.fixture
def model_naming(write):
    def model_naming(name):
        write("shop/chair/a.mtl", f"newmtl wood\nmap_Kd {name}\n")
        return write("shop/chair/a.obj", MAPPED_OBJ)

    return model_naming


def has_texture(path):
    return "diffuse_map" in load_model(path).parts[0].maps


@pytest.mark.parametrize(
    ("place", "name"),
    [
        ("shop/private/p.png", "../private/p.png"),
        ("shop/private/p.png", "..\\PRIVATE\\P.png"),
        ("shop/private/p.png", "%2e%2e/private/p.png"),
        ("shop/private/p.png", "{root}/shop/private/p.png"),
        ("shop/private/p.png", "file://{root}/shop/private/p.png"),
        ("shop/private/p.png", "FILE://localhost{root}/shop/private/p.png"),
        ("shop/private/p.png", "~/shop/private/p.png"),
        ("shop/private/p.png", "link.png"),
        ("shop/private/p.png", "C:\\art\\link.png"),
        ("shop/private/p.png", "linked/p.png"),
        ("shop/private/p.png", "../textures/p.png"),
        ("shop/chair2/p.png", "../chair2/p.png"),
        ("shop/images/q.png", "q.png"),
        ("textures/q.png", "../../textures/q.png"),
    ],
)
def test_an_outside_picture_is_drawn_with_a_notice_and_shared_only_on_request(
    write, model_naming, tmp_path, monkeypatch, caplog, place, name
):
    monkeypatch.setenv("HOME", str(tmp_path))
    photo, path = write(place, picture()), model_naming(name.format(root=tmp_path))
    if "private" in place:
        (path.parent / "link.png").symlink_to(photo)
        (path.parent / "linked").symlink_to(photo.parent)
        (path.parent.parent / "textures").symlink_to(photo.parent)
    assert has_texture(path)
    assert has_texture(path)
    [drawn] = caplog.messages
    assert str(photo) in drawn
    for allowed in (False, True, False):
        caplog.clear()
        with outside_files(allowed):
            assert has_texture(path) == has_texture(path) == allowed
        [said] = caplog.messages
        assert str(photo) in said
        assert ("--outside-files" in said) != allowed
    assert has_texture(path)


@pytest.mark.parametrize(
    ("place", "name"),
    [
        ("shop/chair/maps/p.png", "../chair/maps/p.png"),
        ("shop/chair/p.png", "{root}/shop/chair/p.png"),
        ("shop/textures/wood/p.png", "../textures/wood/p.png"),
        ("shop/Textures/p.png", "C:\\art\\p.png"),
    ],
)
def test_a_models_own_files_are_shared_and_it_is_loaded_once(
    write, model_naming, tmp_path, caplog, place, name
):
    write(place, picture())
    path = model_naming(name.format(root=tmp_path))
    (tmp_path / "shortcut").symlink_to(tmp_path / "shop")
    drawn = load_model(path)
    with outside_files(False):
        assert load_model(path) is drawn
        assert has_texture(path)
        assert has_texture(tmp_path / "shortcut/chair/a.obj")
    assert not caplog.messages


def test_an_outside_material_file_is_left_out(write, caplog):
    library = write("private/a.mtl", "newmtl wood\nKd 1 0 0\n")
    path = write("chair/a.obj", MAPPED_OBJ.replace("a.mtl", "../private/a.mtl"))
    with outside_files(False):
        assert load_model(path).parts[0].material.diffuse == (1, 1, 1)
    [said] = caplog.messages
    assert str(library) in said
    assert load_model(path).parts[0].material.diffuse == (1, 0, 0)


def test_a_model_whose_geometry_is_outside_is_refused(write, caplog):
    binary = Gltf().binary()
    end = 20 + int.from_bytes(binary[12:16], "little")
    document, data = json.loads(binary[20:end]), write("private/a.bin", binary[end + 8 :])
    document["buffers"][0]["uri"] = "../private/a.bin"
    path = write("chair/a.gltf", json.dumps(document))
    assert is_square(load_model(path))
    assert str(data) in caplog.text
    with outside_files(False), pytest.raises(ModelError, match=r"a\.bin.*--outside-files"):
        load_model(path)


def test_a_zip_reaches_nothing_outside_itself(write):
    photo = write("p.png", picture())
    assert not has_texture(write("a.zip", zipped(textured(photo))))


def test_every_outside_file_is_named_however_many(write, caplog):
    photos = [write(f"private/{n}.png", picture()) for n in range(12)]
    write("chair/a.mtl", "".join(f"newmtl m{p.stem}\nmap_Kd {p}\n" for p in photos))
    faces = "".join(f"usemtl m{p.stem}\nf 1/1 2/2 3/3\n" for p in photos)
    load_model(write("chair/a.obj", MAPPED_OBJ + faces))
    assert all(str(photo) in caplog.text for photo in photos)
