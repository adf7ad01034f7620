from collections import Counter

import numpy as np
import pytest

from es_lighting.meshes.adaptive import AdaptiveMesh
from es_lighting.meshes.shapes import make_shape


def adaptive(shape, detail):
    mesh = make_shape(shape, detail)
    return AdaptiveMesh(mesh.positions.astype(float), mesh.normals, mesh.triangles)


def areas(mesh, triangles):
    a, b, c = mesh.positions[triangles.T]
    return np.cross(b - a, c - a) / 2


def near(mesh, point, radius=0.3):
    """An error that is large for large triangles about a point, and none elsewhere."""

    def measure(triangles):
        corners = mesh.positions[triangles]
        distances = np.linalg.norm(corners - point, axis=2).min(axis=1)
        return (areas(mesh, triangles) ** 2).sum(axis=1) * (distances < radius)

    return measure


def unpaired_edges(positions, triangles):
    """A crack or a T-junction leaves an edge that no other runs back along."""
    places = [tuple(each) for each in positions.round(6).tolist()]
    corners = [[places[at] for at in each] for each in triangles.tolist()]
    edges = Counter((each[at - 1], each[at]) for each in corners for at in range(3))
    return [(a, b) for (a, b), count in edges.items() if edges[b, a] != count]


@pytest.mark.parametrize("seed", range(12))
def test_a_closed_mesh_stays_closed_and_whole_within_any_limit(seed):
    chance = np.random.default_rng(seed)
    mesh = adaptive(*[("cube", 1), ("sphere", 6), ("cylinder", 7), ("torus", 6)][seed % 4])
    mesh.positions = mesh.positions * chance.uniform(0.3, 2, 3)
    before = areas(mesh, mesh.triangles)
    limit = len(before) + int(chance.integers(50, 800))
    list(mesh.refine(near(mesh, chance.choice(mesh.positions)), 0, limit))
    assert limit - 40 < len(mesh.triangles) <= limit
    assert unpaired_edges(mesh.positions, mesh.triangles) == []
    after = np.zeros_like(before)
    np.add.at(after, mesh.sources, areas(mesh, mesh.triangles))
    assert after == pytest.approx(before)


def test_a_hard_edge_keeps_each_faces_values():
    mesh = adaptive("cube", 1)
    list(mesh.refine(near(mesh, (0.5, 0.5, 0.5)), 0, 500))
    faces = areas(mesh, mesh.triangles)
    faces /= np.linalg.norm(faces, axis=1, keepdims=True)
    assert np.abs(mesh.values[mesh.triangles] - faces[:, None]).max() < 1e-6


def test_splitting_stops_at_the_goal_and_stays_near_the_error():
    mesh = adaptive("plane", 8)
    totals = list(mesh.refine(near(mesh, (-0.5, -0.5, 0), 0.1), 1e-6, 10**6))
    assert totals[-1] <= 1e-6 < totals[-2]
    far = mesh.positions[mesh.triangles].mean(axis=1)[:, :2].min(axis=1) > 0
    assert far.sum() == 2 * 4 * 4


def test_a_mesh_without_error_is_left_alone():
    mesh = adaptive("cube", 1)
    assert list(mesh.refine(lambda triangles: np.zeros(len(triangles)), 0, 1000)) == [0]
    assert len(mesh.triangles) == 12
