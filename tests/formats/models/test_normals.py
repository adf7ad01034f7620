import numpy as np
import pytest
import trimesh

from tests.formats.samples import area_vectors, binary_stl, mesh_of

CUBE = trimesh.creation.box().triangles
BALL = trimesh.creation.icosphere(2).triangles


def unit(rows):
    return rows / np.linalg.norm(rows, axis=-1, keepdims=True)


def assert_flat(mesh):
    faces = unit(area_vectors(mesh))[:, None]
    assert len(faces)
    np.testing.assert_allclose(mesh.normals[mesh.triangles] - faces, 0, atol=1e-5)


@pytest.mark.parametrize("angle", [0, 40, 89])
def test_a_cube_keeps_its_edges_and_shares_vertices_within_faces(load, angle):
    mesh = mesh_of(load("a.stl", binary_stl(CUBE), smooth_angle=angle))
    assert_flat(mesh)
    assert len(mesh.positions) == 24


@pytest.mark.parametrize("angle", [91, 180])
def test_a_smoothed_corner_does_not_lean_to_the_face_with_more_triangles(load, angle):
    mesh = mesh_of(load("a.stl", binary_stl(CUBE), smooth_angle=angle))
    assert len(mesh.positions) == 8
    np.testing.assert_allclose(mesh.normals, unit(mesh.positions), atol=1e-6)


@pytest.mark.parametrize("size", [1e-12, 0.001, 1, 100_000, 1e11])
def test_a_ball_is_smooth_in_any_unit(load, size):
    mesh = mesh_of(load("a.stl", binary_stl(BALL * size)))
    assert len(mesh.positions) == 162
    np.testing.assert_allclose(mesh.normals, mesh.positions / size, atol=0.02)


def test_an_angle_of_zero_is_flat(load):
    assert_flat(mesh_of(load("a.stl", binary_stl(BALL), smooth_angle=0)))


def test_a_cylinder_is_round_on_its_side_and_flat_on_its_ends(load):
    mesh = mesh_of(load("a.stl", binary_stl(trimesh.creation.cylinder(1, 2, 16).triangles)))
    side = np.abs(mesh.normals[:, 2]) < 1e-6
    assert (side.sum(), len(side)) == (32, 32 + 2 * 17)
    np.testing.assert_allclose(mesh.normals[side, :2], mesh.positions[side, :2], atol=1e-6)
    np.testing.assert_allclose(mesh.normals[~side, 2], mesh.positions[~side, 2], atol=1e-6)


def test_a_seam_in_the_texture_makes_no_crease(load):
    text = "v 0 0 0\nv 0 1 0\nv 1 0 -.2\nv -1 0 -.2\nv -1e-17 1 0\nvt 0 0\nvt 1 1\n"
    mesh = mesh_of(load("a.obj", text + "f 1/1 3/1 2/1\nf 1/2 5/2 4/2"))
    on_seam = mesh.normals[mesh.positions[:, 2] == 0]
    np.testing.assert_allclose(on_seam, [(0, 0, 1)] * 4, atol=1e-6)


@pytest.mark.parametrize("angle", [40, 180])
def test_a_sheet_with_a_face_on_each_side_gets_usable_normals(load, angle):
    sheet = np.concatenate([CUBE[:1], CUBE[:1, ::-1], np.zeros((1, 3, 3))])
    mesh = mesh_of(load("a.stl", binary_stl(sheet), smooth_angle=angle))
    np.testing.assert_allclose(np.linalg.norm(mesh.normals, axis=1), 1, atol=1e-6)
    if angle < 180:
        assert_flat(mesh)
