import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import es_lighting as es
from es_lighting.formats.geometries import geometries_of
from es_lighting.meshes.refine import edges_of, split
from es_lighting.meshes.shapes import make_shape, shape_triangles
from es_lighting.scene.lights import attenuation_of
from es_lighting.scene.placement import normal_scales
from es_lighting.scene.pose import ScenePose

SHAPES = st.sampled_from(["plane", "cube", "sphere", "torus"])


def face_vectors(mesh):
    a, b, c = np.swapaxes(mesh.positions[mesh.triangles].astype(float), 0, 1)
    return np.cross(b - a, c - a) / 2


@given(SHAPES, st.integers(4, 12))
def test_every_triangle_faces_the_way_of_its_normals(shape, detail):
    mesh = make_shape(shape, detail)
    assert len(mesh.triangles) == shape_triangles(shape, detail)
    assert ((face_vectors(mesh) * mesh.normals[mesh.triangles].sum(axis=1)).sum(axis=1) > 0).all()


@pytest.mark.parametrize(
    ("shape", "area"),
    [("plane", 1), ("cube", 6), ("sphere", 4 * np.pi), ("torus", 4 * np.pi**2 * 0.7 * 0.3)],
)
def test_a_fine_shape_has_the_area_of_the_true_one(shape, area):
    measured = np.linalg.norm(face_vectors(make_shape(shape, 100)), axis=1).sum()
    assert measured == pytest.approx(area, rel=1e-3)


@given(SHAPES, st.integers(1, 7))
def test_splitting_keeps_the_surface_and_opens_no_crack(shape, parts):
    mesh = make_shape(shape, 4)
    finer = split(mesh, parts)
    expected = np.repeat(face_vectors(mesh), parts**2, axis=0) / parts**2
    assert np.allclose(face_vectors(finer), expected, rtol=0, atol=1e-6)

    def open_edges(mesh):
        return (np.bincount(edges_of(mesh)[1].ravel()) == 1).sum()

    assert open_edges(mesh) > 0  # its rim, or its UV seam
    assert open_edges(finer) == parts * open_edges(mesh)


SIZES = st.floats(0.01, 100) | st.floats(-100, -0.01)


@given(SHAPES, st.tuples(SIZES, SIZES, SIZES), st.floats(0, 360))
def test_placing_holds_every_vertex_and_turns_normals_by_the_inverse_transpose(
    shape, scale, degrees
):
    turn = es.Rotation(axis=(1, 2, 3), degrees=degrees)
    objects = [es.Object(shape=shape, scale=scale, rotation=turn, position=(5, 6, 7))]
    placed = ScenePose(objects, geometries_of(objects)).placements
    offsets = make_shape(shape, 8).positions @ placed.linear[0].T
    assert (np.abs(offsets) <= placed.half_size[0] + 1e-4).all()
    assert np.linalg.norm(offsets, axis=1).max() <= placed.radius[0] + 1e-4
    product = (placed.linear[0] * normal_scales(placed.linear)).T @ placed.linear[0]
    assert product / product[0, 0] == pytest.approx(np.eye(3), abs=1e-6)
    assert product[0, 0] > 0


@pytest.mark.parametrize(
    ("reach", "linear", "quadratic"),
    [
        (7, 0.7, 1.8),
        (50, 0.09, 0.032),
        (3250, 0.0014, 0.000007),
        ((7 * 13) ** 0.5, (0.7 * 0.35) ** 0.5, (1.8 * 0.44) ** 0.5),
        (7 * 7 / 13, 0.7 * 0.7 / 0.35, 1.8 * 1.8 / 0.44),
    ],
)
def test_reach_is_looked_up_log_log_linearly(reach, linear, quadratic):
    light = es.Light(type="point", position=(0, 0, 0), reach=reach)
    assert attenuation_of(light) == pytest.approx((1, linear, quadratic))
