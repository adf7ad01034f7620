import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from es_lighting.errors import InputError
from es_lighting.formats.models import load_model, numbers
from tests.formats.samples import SQUARE_OBJ, area_vectors, is_square, mesh_of

VERTICES = SQUARE_OBJ.partition("f")[0]
FORMS = {
    "quad": VERTICES + "f 1 2 3 4",
    "tabs and indents": "\t" + SQUARE_OBJ.replace(" ", "\t ").replace("\n", " \n\n  "),
    "crlf": SQUARE_OBJ.replace("\n", "\r\n"),
    "byte-order mark": SQUARE_OBJ.encode("utf-8-sig"),
    "utf-16": SQUARE_OBJ.encode("utf-16"),
    "gbk": f"g 正方形\n{SQUARE_OBJ}".encode("gbk"),
    "windows-1252": f"o Würfel\n{SQUARE_OBJ}".encode("cp1252"),
    "comments": "# f 9 9 9\n" + SQUARE_OBJ.replace("\n", " # note\n"),
    "comment ending in a backslash": "# from C:\\models\\\n" + SQUARE_OBJ,
    "continued lines": VERTICES.replace("v 1 1", "v 1 \\\n1") + "f 1\\\n2 \\ \r\n 3 4\n",
    "negative": "v 0 0 0\nv 1 0 0\nv 1 1 0\nf -3 -2 -1\nv 0 1 0\nf -4 3 -1\nv 9 9 9\n",
    "faces first": "f 1 2 3 4\n" + VERTICES,
    "v//vn": VERTICES + "vn 0 0 1\nf 1//1 2//1 3//1 4//1",
    "mixed corners": VERTICES + "vt 0\nvn 0 0 1\nf 1/1 2/1/ 3//1\nf 1/1/-1 3 +4//",
    "indices of absent normals": VERTICES + "f 1/1/1 2/2/2 3/3/3 4/4/4",
    "w": VERTICES.replace("\n", " 1\n") + "f 1 2 3 4",
    "decimal commas": "v 0,0 0 0\nv 1,00 0 0\nv 1 10,0e-1 0\nv -0 +1. .0\nf 1 2 3 4",
    "unused NaN": SQUARE_OBJ + "v nan 1.#QNAN -nan(ind)",
    "groups": VERTICES + "o a\ng b c\ns 1\nf 1 2 3\ng\ns off\nusemtl (null)\nf 1 3 4",
}


@pytest.mark.parametrize("form", FORMS)
def test_ordinary_forms_give_the_clean_square(load, form, caplog):
    model = load("a.obj", FORMS[form])
    assert is_square(model)
    for part in model.parts:
        np.testing.assert_allclose(part.mesh.normals - [0, 0, 1], 0, atol=1e-6)
    assert not caplog.text


def test_a_file_reads_the_same_in_many_blocks(load, monkeypatch):
    monkeypatch.setattr(numbers, "_BLOCK", 3)
    assert is_square(load("a.obj", FORMS["continued lines"]))
    assert is_square(load("b.obj", FORMS["negative"]))
    with pytest.raises(InputError, match="line 9: "):
        load("c.obj", FORMS["continued lines"] + "f 1 2 7")


def test_the_files_own_normals_are_kept_and_zero_ones_made(load):
    mesh = mesh_of(load("a.obj", VERTICES + "vn 0 3 4\nvn 0 0 0\nf 1//1 2//2 3"))
    expected = [(0, 0.6, 0.8), (0, 0, 1), (0, 0, 1)]
    np.testing.assert_allclose(mesh.normals[mesh.triangles[0]], expected, atol=1e-6)


def test_nan_normals_are_made_anew_with_a_warning(load, caplog):
    mesh = mesh_of(load("a.obj", VERTICES + "vn -1.#IND nan 0\nf 1//1 2//1 3//1"))
    assert mesh.normals.tolist() == [[0, 0, 1]] * 3
    assert "some normals are NaN" in caplog.text


def test_normals_repeated_for_every_corner_still_share_vertices(load):
    text = VERTICES + "vn 0 0 1\n" * 6 + "f 1//1 2//2 3//3\nf 1//4 3//5 4//6"
    assert len(mesh_of(load("a.obj", text)).positions) == 4


@pytest.mark.parametrize("color", ["1 0.2 0", "255 51 0", "1 0.2 0 0.5"])
def test_vertex_colours_are_kept(load, color):
    mesh = mesh_of(load("a.obj", SQUARE_OBJ.replace("v 0 0 0", f"v 0 0 0 {color}")))
    np.testing.assert_allclose(mesh.colors, [(1, 0.2, 0)] + [(1, 1, 1)] * 3)


def test_points_and_lines_are_named_in_one_notice(load, caplog):
    assert is_square(load("a.obj", "l 1 2\np 1\nf 1 2\n" + SQUARE_OBJ))
    [message] = caplog.messages
    assert message.endswith("a.obj: you see its triangles, without its lines, points.")


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    radii=st.lists(st.sampled_from([0.1, 0.4, 1.0]), min_size=4, max_size=12),
    axes=st.permutations([0, 1, 2]),
    turn=st.sampled_from([1, -1]),
)
def test_a_concave_polygon_is_covered_once_and_faces_one_way(tmp_path_factory, radii, axes, turn):
    angles = turn * np.linspace(0, 2 * np.pi, len(radii), endpoint=False)
    star = np.stack([radii * np.cos(angles), radii * np.sin(angles), 0 * angles], 1)[:, axes]
    path = tmp_path_factory.mktemp("star") / "a.obj"
    face = " ".join(str(index + 1) for index in range(len(star)))
    path.write_text("".join(f"v {x} {y} {z}\n" for x, y, z in star) + f"f {face}")
    whole = np.cross(star, np.roll(star, -1, axis=0)).sum(axis=0) / 2
    areas = area_vectors(mesh_of(load_model(path))) @ whole / (whole @ whole)
    assert areas.min() > -1e-6
    assert areas.sum() == pytest.approx(1, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (VERTICES + "f 1 2 5", "line 5: the vertex index 5 is out of range: there are 4"),
        (VERTICES + "f 0 1 2", "line 5: the vertex index 0"),
        ("v 0 0 0\nf -1 -2 -3\n" + VERTICES, "line 2: the vertex index -2 .* 1 before this line"),
        (VERTICES + "vt 0 0\nf 1/1 2/2 3/1", "line 6: the texture coordinate index 2"),
        (VERTICES + "vn 0 0 1\nf 1//1 2//1 3//-2", "line 6: the normal index -2"),
        (VERTICES + "f 1 2 4294967299", 'line 5: "4294967299" is not a corner'),
        (VERTICES + "f 1 2 3.5", 'line 5: "3.5" is not a corner'),
        (SQUARE_OBJ.replace("1 1 0", "1 one 0"), 'line 3: "one" is not a number'),
        (SQUARE_OBJ.replace("1 1 0", "1 nan 0"), "line 3: the vertex position is NaN"),
        (SQUARE_OBJ.replace("1 1 0", "1 1e30 0"), "over the limit of 1e"),
        (SQUARE_OBJ + "v 1 2", "line 7: .*cut short"),
        (SQUARE_OBJ[:-3], "line 6: .*cut short"),
        (VERTICES + "f 1/1/1 2/1/1 3/1/1 4/1/1/1", "line 5: .* not a corner"),
        pytest.param(VERTICES + "f" + " 1 2 3 4 3" * 2001, "10,005 corners", id="tangled"),
        (VERTICES, "only points"),
        (VERTICES + "l 1 2", "only lines"),
        (VERTICES + "f 1 1 2", "none of its triangles has any area"),
        ("Dear Ann,\nhere is the model.", "not an OBJ"),
    ],
)
def test_a_broken_file_is_refused_with_its_line(load, text, cause):
    with pytest.raises(InputError, match=f"a.obj: .*{cause}"):
        load("a.obj", text)
