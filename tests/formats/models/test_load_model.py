import io
import json
import subprocess
import sys

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

from es_lighting import progress
from es_lighting.errors import InputError
from es_lighting.formats.models import MODEL_SUFFIXES, ModelError, cache, load_model
from es_lighting.scene import limits
from tests.formats import samples
from tests.formats.samples import MAPPED_OBJ, SQUARE_OBJ, Gltf, mesh_of, triangles_of


def textured_gltf():
    gltf = Gltf()
    gltf.material({"baseColorTexture": gltf.texture()}, normalTexture=gltf.texture())
    gltf.node |= {"rotation": [0, 0, 0, 1], "scale": [1, 2, 1], "children": []}
    return gltf


SAMPLES = {
    "a.obj": (MAPPED_OBJ + "v 0 1 0\nv .5 .2 0\nf 1 2 3 -1 -2\n").encode(),
    "a.glb": textured_gltf().binary(),
    "a.gltf": textured_gltf().text().encode(),
    "text.ply": samples.ply(),
    "binary.ply": samples.ply("binary_little_endian"),
    "uneven.ply": samples.ply("binary_big_endian", faces=[(0, 1, 2), (0, 1, 2, 3)]),
    "text.stl": samples.text_stl().encode(),
    "binary.stl": samples.binary_stl(),
}
seeded = settings(max_examples=100, derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize("kind", ["obj", "glb", "ply", "stl"])
def test_what_trimesh_writes_is_read_back(load, kind):
    ring = trimesh.creation.annulus(1, 2, 1, sections=4)
    model = load(f"my ring 环.{kind.upper()}", ring.export(file_type=kind))
    assert triangles_of(model) == triangles_of(ring.triangles)


def test_a_model_far_from_the_origin_keeps_its_detail(load):
    model = load("a.obj", "v 5000000 0 0\nv 5000000.002 0 0\nv 5000000 0.002 0\nf 1 2 3")
    np.testing.assert_allclose(model.meshes[0].origin, (5000000.001, 0.001, 0), rtol=1e-15)
    np.testing.assert_allclose(mesh_of(model).positions[:, 0], (-0.001, 0.001, -0.001), rtol=1e-5)
    assert not load("b.obj", SQUARE_OBJ).meshes[0].origin.any()


def test_an_unchanged_model_is_loaded_and_warned_of_once(write, caplog):
    path = write("a.obj", MAPPED_OBJ)
    assert load_model(path) is load_model(path)
    assert len(caplog.messages) == 1


def test_a_file_that_arrives_or_changes_gives_a_new_model(write):
    path = write("a.obj", MAPPED_OBJ)
    before = load_model(path)
    for name, content in [
        ("a.mtl", "newmtl wood\nmap_Kd maps\\oak.png"),
        ("maps/oak.png", b"half saved"),
        ("maps/oak.png", samples.picture()),
    ]:
        assert write(name, content) in before.files
        assert load_model(path) is not before
        before = load_model(path)
    assert "diffuse_map" in before.parts[0].maps


def test_the_cache_lets_go_of_the_least_recently_used(write, monkeypatch):
    monkeypatch.setattr(cache, "_MAX_BYTES", 20_000)
    a, b, c = (write(f"{name}.obj", SQUARE_OBJ) for name in "abc")
    first, second, _, _ = map(load_model, (a, b, a, c))
    assert load_model(a) is first
    assert load_model(b) is not second


def test_an_error_lists_the_files_that_could_mend_it(write, tmp_path):
    with pytest.raises(ModelError) as caught:
        load_model(write("a.gltf", Gltf().text("late%20data.bin")))
    assert {tmp_path / "a.gltf", tmp_path / "late data.bin"} <= set(caught.value.files)


@pytest.mark.parametrize("suffix", MODEL_SUFFIXES)
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (samples.picture(), "a picture"),
        (b"\n<!DOCTYPE html><html>", "a web page"),
        (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        (b"Kaydara FBX Binary  \0", "FBX"),
        (b"PK\3\4", "Unpack"),
    ],
    ids=["empty", "picture", "page", "lfs", "fbx", "zip"],
)
def test_what_is_no_model_is_named_for_what_it_is(load, suffix, content, cause):
    if (cause, suffix) in (("FBX", ".fbx"), ("Unpack", ".zip"), ("Unpack", ".3mf")):
        cause = "(cannot be read|cut short)"
    with pytest.raises(InputError, match=f"a{suffix}: .*{cause}"):
        load(f"a{suffix}", content)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_model_under_the_wrong_name_is_told_its_right_one(load, name):
    right = name.rpartition(".")[2]
    with pytest.raises(InputError, match=rf"(?i)rename it to end in \.{right}\."):
        load("a.stl" if right == "obj" else "a.obj", SAMPLES[name])


@pytest.mark.parametrize("name", [name for name in SAMPLES if name != "a.obj"])
def test_a_file_cut_anywhere_is_refused(load, name):
    data = SAMPLES[name]
    for length in range(1, len(data.removesuffix(b" square\n").rstrip()), len(data) // 40):
        with pytest.raises(InputError, match=name):
            load(name, data[:length])


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("limit", ["TRIANGLES", "MODEL_FILE_BYTES"])
def test_the_limits_hold_for_every_format(load, name, limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match="over the limit"):
        load(name, SAMPLES[name])


def assert_drawable_or_refused(folder, name, data):
    (folder / name).write_bytes(data)
    try:
        model = load_model(folder / name)
    except InputError as error:
        assert name in str(error)
        return
    for mesh in (part.mesh for part in model.parts):
        assert mesh.triangles.dtype == np.uint32
        assert mesh.triangles.max() < len(mesh.positions)
        np.testing.assert_allclose(np.linalg.norm(mesh.normals, axis=1), 1, atol=1e-5)
        for rows in (mesh.positions, mesh.normals, mesh.uvs, mesh.colors):
            if rows is not None:
                assert (rows.dtype, len(rows)) == (np.float32, len(mesh.positions))
                assert rows.flags.c_contiguous
                assert np.isfinite(rows).all()


@seeded
@given(
    name=st.sampled_from(list(SAMPLES)),
    where=st.integers(0, 10_000),
    removed=st.integers(0, 4),
    added=st.binary(max_size=4) | st.sampled_from([b"-", b"9" * 12, b"\n", b" ", b"e99", b"nan"]),
)
def test_a_damaged_file_is_drawable_or_refused(tmp_path_factory, name, where, removed, added):
    data = bytearray(SAMPLES[name])
    where %= len(data)
    data[where : where + removed] = added
    assert_drawable_or_refused(tmp_path_factory.mktemp("damaged"), name, data)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_undamaged_samples_are_not_refused(load, name):
    assert load(name, SAMPLES[name]).parts


@seeded
@given(st.data(), st.sampled_from([None, -1, 0, 1, 2, 7, 2**39, 1e300, "", [], {}, [0]]))
def test_any_value_anywhere_in_a_gltf_is_drawable_or_refused(tmp_path_factory, data, value):
    tree = child = json.loads(SAMPLES["a.gltf"])
    while child and isinstance(child, dict | list):
        parent = child
        key = data.draw(st.sampled_from(list(child if type(child) is dict else range(len(child)))))
        child = parent[key]
    parent[key] = value
    assert_drawable_or_refused(tmp_path_factory.mktemp("odd"), "a.gltf", json.dumps(tree).encode())


@pytest.mark.parametrize(
    ("terminal", "delay", "shown"), [(True, 0, True), (True, 600, False), (False, 0, False)]
)
def test_progress_shows_only_for_a_long_load_on_a_terminal(
    load, monkeypatch, terminal, delay, shown
):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "DELAY_SECONDS", delay)
    load("a.obj", SQUARE_OBJ)
    assert ("Loading a.obj" in stream.getvalue()) == shown


def test_importing_the_readers_loads_no_heavy_library():
    code = "import sys, es_lighting.formats.models; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "es_lighting.formats.models" in modules
    assert not {"trimesh", "PIL.Image", "tqdm", "mapbox_earcut"} & set(modules)
