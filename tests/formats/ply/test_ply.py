import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from es_lighting.errors import InputError
from tests.formats.samples import SQUARE, area_vectors, is_square, mesh_of, picture, ply

BINARY = "binary_little_endian"
every_form = pytest.mark.parametrize("form", ["ascii", BINARY, "binary_big_endian"])


def columns(kind, names, row, count=4):
    return [(f"{kind} {n}", [value] * count) for n, value in zip(names.split(), row, strict=True)]


@every_form
def test_normals_colours_and_texture_coordinates_are_kept(load, form):
    extra = columns("float", "nx ny nz s t", (0, 3, 4, 0.25, 0.5))
    model = load(
        "a.ply", ply(form, vertex_extra=extra + columns("uchar", "red green blue", (1, 0, 0)))
    )
    mesh = mesh_of(model)
    assert is_square(model)
    np.testing.assert_allclose(mesh.normals[0], (0, 0.6, 0.8), rtol=1e-6)
    np.testing.assert_allclose(mesh.uvs[0], (0.25, 0.5))
    np.testing.assert_allclose(mesh.colors[0], (1 / 255, 0, 0))


@every_form
@pytest.mark.parametrize(
    ("faces", "area"),
    [([(0, 1, 2), (0, 1, 2, 3)], 1.5), ([(0, 1, 2, 3), (0, 1, 2), (0, 1, 4, 2, 3)], 2.25)],
    ids=["triangle and quad", "lengths that add up as if all were quads"],
)
def test_polygons_of_several_sizes_can_mix(load, form, faces, area):
    flags = columns("int", "flags", [7], len(faces))
    mesh = mesh_of(load("a.ply", ply(form, [*SQUARE, (0.5, 0.5, 0)], faces, face_extra=flags)))
    assert np.abs(area_vectors(mesh)).sum() == area


@every_form
def test_face_colours_stay_on_their_faces(load, form):
    extra = [("float red", (1, 0)), ("float green", (0, 0.5)), ("float blue", (0, 0))]
    mesh = mesh_of(load("a.ply", ply(form, face_extra=extra)))
    assert mesh.colors[mesh.triangles].tolist() == [[[1, 0, 0]] * 3, [[0, 0.5, 0]] * 3]


@every_form
def test_meshlabs_texture_and_corner_coordinates_are_kept(load, write, form):
    wood = write("Old wood.png", picture())
    uvs = [(0, 0, 1, 0, 1, 1), (0.5, 0.5, 1, 1, 0, 1)]
    data = ply(form, face_extra=[("list uchar float texcoord", uvs)])
    data = data.replace(b"element v", b"comment TextureFile Old wood.png\nelement v")
    [part] = load("a.ply", data).parts
    assert part.maps["diffuse_map"].source == wood
    np.testing.assert_array_equal(part.mesh.uvs[part.mesh.triangles].reshape(2, 6), uvs)
    assert len(part.mesh.positions) == 5


@every_form
def test_strips_keep_their_winding(load, form):
    data = ply(form, faces=[(1, 2, 0, 3, -1)]).replace(b"element face", b"element tristrips")
    assert is_square(load("a.ply", data))


ORDINARY = {
    "crlf and blank lines": ply().replace(b"\n", b" \r\n\r\n"),
    "old Mac line ends": ply().replace(b"\n", b"\r"),
    "utf-16": ply().decode().encode("utf-16"),
    "byte-order mark": b"\xef\xbb\xbf" + ply().rstrip(),
    "comments": ply(BINARY).replace(b"format", b"comment end_header \xa9\nobj_info a\nformat"),
    "other names": ply().replace(b"float", b"float32").replace(b"_indices", b"_index"),
    "crlf before binary": ply(BINARY).replace(b"\n", b"\r\n"),
    "newline after binary": ply(BINARY) + b"\n",
    "empty element": ply(BINARY).replace(b"end_h", b"element edge 0\nproperty int a\nend_h"),
}


@pytest.mark.parametrize("form", ORDINARY)
def test_ordinary_forms_give_the_clean_square(load, form, caplog):
    assert is_square(load("a.ply", ORDINARY[form]))
    assert not caplog.text


@every_form
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda form: ply(form)[:-3], "cut short"),
        (lambda form: ply(form)[:60], "cut short"),
        (lambda form: ply(form).replace(b"vertex 4", b"vertex 4000000000000"), "cut short"),
        (lambda form: ply(form).replace(b"face 2", b"face 4000000000000"), "cut short"),
        (lambda form: ply(form).replace(b"face 2", b"face -2"), "line 7: .*not a valid header"),
        (lambda form: ply(form).replace(b"float y", b"real y"), "line 5: .*not a valid header"),
        (lambda form: ply(form).replace(b"float y", b"float w"), "x, y and z"),
        (lambda form: ply(form, faces=[(0, 1, 4)]), "index 4 is out of range"),
        (lambda form: ply(form, faces=[(0, 1, -1)]), "index -1 is out of range"),
        (lambda form: ply(form, [(np.nan, 0, 0), *SQUARE]), "NaN"),
        (lambda form: ply(form, faces=[]), "only points"),
    ],
)
def test_a_broken_file_is_refused(load, form, change, cause):
    with pytest.raises(InputError, match=f"a.ply: .*{cause}"):
        load("a.ply", change(form))


@settings(
    max_examples=40,
    derandomize=True,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.lists(st.tuples(st.integers(3, 4), st.integers(0, 2)), min_size=1, max_size=4))
def test_lists_of_any_lengths_are_read_in_either_byte_order(load, lengths):
    faces = [tuple(range(corners)) for corners, _ in lengths]
    extra = [("list uchar float spare", [(9,) * spare for _, spare in lengths])]
    for form in (BINARY, "binary_big_endian"):
        mesh = mesh_of(load("a.ply", ply(form, faces=faces, face_extra=extra)))
        assert area_vectors(mesh)[:, 2].sum() == sum((len(face) - 2) / 2 for face in faces)


def test_a_file_cut_in_its_first_face_is_refused_with_the_headers_count(load):
    with pytest.raises(InputError, match='promises 2 of "face"'):
        load("a.ply", ply(BINARY)[:-14])
