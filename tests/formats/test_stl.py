import numpy as np
import pytest

from es_lighting.errors import InputError
from tests.formats.samples import SQUARE_TRIANGLES, binary_stl, is_square, mesh_of, text_stl

ORDINARY = {
    "text": text_stl(),
    "capitals and crlf": text_stl().upper().replace("\n", "\r\n"),
    "utf-16": text_stl().encode("utf-16"),
    "keywords in the name": text_stl(name="solid vertex 1 2 3 würfel").encode("cp1252"),
    "two solids": text_stl(SQUARE_TRIANGLES[:1]) + text_stl([]) + text_stl(SQUARE_TRIANGLES[1:]),
    "one line": text_stl().replace("\n", " "),
    "binary": binary_stl(),
    "binary that starts with solid": binary_stl(header=b"solid square".ljust(80)),
    "binary with padding": binary_stl(header=b"solid square".ljust(80)) + bytes(70),
    "binary with no count": binary_stl(count=0),
    "binary with a filler for a colour": binary_stl(attribute=0x2020),
}


@pytest.mark.parametrize("form", ORDINARY)
def test_ordinary_forms_give_the_clean_square_with_shared_vertices(load, form, caplog):
    model = load("a.stl", ORDINARY[form])
    assert is_square(model)
    assert mesh_of(model).normals.tolist() == [[0, 0, 1]] * 4
    assert mesh_of(model).colors is None
    assert not caplog.text


@pytest.mark.parametrize(("header", "attribute"), [(b"", 0xFC00), (b"COLOR=\0\0\0\0", 0x001F)])
def test_facet_colours_are_kept_in_both_conventions(load, header, attribute):
    mesh = mesh_of(load("a.stl", binary_stl(header=header, attribute=attribute)))
    assert mesh.colors.tolist() == [[1, 0, 0]] * 4


BROKEN = {
    "cut short, or not STL: its header promises 2 triangles and it holds 1": binary_stl()[:-1],
    "promises 4,000,000,000": binary_stl(count=4_000_000_000),
    "it has no triangles": binary_stl([]),
    "NaN": binary_stl(SQUARE_TRIANGLES * np.nan),
    'no "endsolid" after 1 facets': text_stl()[:170],
    'no "endsolid" after 2 facets': text_stl() + text_stl()[:65],
    "2 facets have 5 vertices": text_stl().replace("vertex 0.0 1.0 0.0", ""),
    '"x" for a number': text_stl().replace("1.0", "x"),
    "not an STL": "Dear Ann, here is the model. " * 9,
}


@pytest.mark.parametrize("cause", BROKEN)
def test_a_broken_file_is_refused(load, cause):
    with pytest.raises(InputError, match=f"a.stl: .*{cause}"):
        load("a.stl", BROKEN[cause])
