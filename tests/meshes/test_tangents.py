import numpy as np

from es_lighting.meshes.mesh import Mesh
from es_lighting.meshes.tangents import with_tangents

# A corner of 90° and one of 45° at the origin, which share the edge along +Y.
POSITIONS = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (-1, 1, 0)]
TRIANGLES = [(0, 1, 2), (0, 2, 3)]


def at_the_origin(uvs, *, loose=False):
    """Each triangle's tangent there."""
    arrays = np.array(POSITIONS, "f4"), np.array([(0, 0, 1)] * 4, "f4")
    mesh = Mesh(*arrays, np.array(TRIANGLES, "u4"), np.array(uvs, "f4"))
    if loose:
        mesh = mesh.with_vertices(mesh.triangles.ravel(), np.arange(6, dtype="u4").reshape(2, 3))
    mesh = with_tangents(mesh)
    return mesh.tangents[mesh.triangles[:, 0]]


def test_faces_count_by_their_angles_even_where_vertices_are_repeated():
    uvs = [(0, 0), (1, 0), (0, 1), (-1, 0)]  # +u is +X in the first, and X - Y in the second
    total = 90 * np.array([1, 0, 0]) + 45 * np.array([1, -1, 0]) / 2**0.5
    expected = [(*total / np.linalg.norm(total), 1)] * 2
    for loose in (False, True):
        np.testing.assert_allclose(at_the_origin(uvs, loose=loose), expected, atol=1e-6)


def test_a_mirror_line_parts_the_tangents():
    found = at_the_origin([(0, 0), (1, 0), (0, 1), (1, 1)])
    np.testing.assert_allclose(found, [(1, 0, 0, 1), (-1, 0, 0, -1)], atol=1e-6)


def test_a_triangle_that_covers_no_texels_borrows_a_tangent():
    found = at_the_origin([(0, 0), (-1, 0), (0, 1), (0, 1)])
    np.testing.assert_allclose(found, [(-1, 0, 0, -1)] * 2, atol=1e-6)
