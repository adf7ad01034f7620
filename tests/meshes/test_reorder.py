import numpy as np
import pytest

from es_lighting.meshes.mesh import Mesh
from es_lighting.meshes.reorder import for_vertex_cache, shaded_per_triangle
from es_lighting.meshes.shapes import make_shape


def corners(mesh):
    """Each triangle's positions, normals and texture coordinates, in an order of their own."""
    rows = np.hstack([mesh.positions, mesh.normals, mesh.uvs])[mesh.triangles].reshape(-1, 24)
    return rows[np.lexsort(rows.T)]


@pytest.mark.parametrize("seed", range(3))
def test_a_scattered_mesh_keeps_its_triangles_and_shades_fewer_vertices(seed):
    torus = make_shape("torus", 40)
    shuffled = np.random.default_rng(seed).permutation(torus.triangles)
    scattered = Mesh(torus.positions, torus.normals, shuffled, torus.uvs)
    tidy = for_vertex_cache(scattered)
    assert np.array_equal(corners(tidy), corners(scattered))
    assert shaded_per_triangle(tidy) < 1 < 2.5 < shaded_per_triangle(scattered)


def test_a_mesh_in_good_order_is_left_alone():
    sphere = make_shape("sphere", 18)
    assert for_vertex_cache(sphere) is sphere
