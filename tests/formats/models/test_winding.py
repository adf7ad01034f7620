import numpy as np
import pytest
import trimesh

from tests.formats.samples import Gltf, binary_stl, triangles_of

CUBE = trimesh.creation.box().triangles
SIDES = CUBE[np.ptp(CUBE[:, :, 2], axis=1) > 0]


@pytest.mark.parametrize(
    ("triangles", "both"),
    [(CUBE, False), (CUBE[1:], True), (SIDES, True), ([CUBE[0, ::-1], *CUBE[1:]], False)],
    ids=["closed", "hole", "tube", "one face turned over"],
)
def test_both_sides_are_drawn_only_where_the_back_can_show(load, triangles, both):
    assert load("a.stl", binary_stl(triangles)).parts[0].material.double_sided is both


def test_gltf_says_for_itself(load):
    assert not load("a.glb", Gltf().binary()).parts[0].material.double_sided


def faces_of(model, **where):
    parts = [p for p in model.parts if all(getattr(p.material, k) == v for k, v in where.items())]
    return triangles_of(np.concatenate([p.mesh.positions[p.mesh.triangles] for p in parts]))


def obj(triangles, normals=None):
    lines = [f"v {x} {y} {z}" for x, y, z in np.reshape(triangles, (-1, 3))]
    lines += [
        f"vn {x} {y} {z}" for x, y, z in np.reshape(() if normals is None else normals, (-1, 3))
    ]
    corner = "{0}" if normals is None else "{0}//{0}"
    faces = np.arange(1, 3 * len(triangles) + 1).reshape(-1, 3)
    return "\n".join([*lines, *("f " + " ".join(map(corner.format, face)) for face in faces)])


def randomly_flipped(triangles, seed):
    chance = np.random.default_rng(seed)
    chosen = chance.random(len(triangles)) < chance.choice([0.02, 0.5, 0.98, 1])
    return np.where(chosen[:, None, None], triangles[:, ::-1], triangles)


@pytest.mark.parametrize("seed", range(12))
def test_closed_shells_face_out_however_they_are_wound(load, seed):
    ring = trimesh.creation.torus(2, 0.5).triangles.round(3)
    shells = np.concatenate([ring, CUBE, CUBE + 7]).astype(np.float32)
    assert faces_of(load("a.stl", binary_stl(randomly_flipped(shells, seed)))) == triangles_of(
        shells
    )


def test_a_cube_that_is_inside_out_is_one_sided(load):
    assert faces_of(load("a.obj", obj(CUBE[:, ::-1])), double_sided=False) == triangles_of(CUBE)


def test_a_hollow_solid_can_still_be_seen_from_within(load):
    model = load("a.stl", binary_stl(np.concatenate([CUBE * 2, CUBE[:, ::-1]])))
    assert len(faces_of(model, double_sided=True)) == 24


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("sign", [1, -1], ids=["out", "in"])
@pytest.mark.parametrize("shape", [CUBE, SIDES], ids=["closed", "open"])
def test_normals_say_which_side_is_out(load, shape, sign, seed):
    wound = randomly_flipped(shape, seed)
    assert faces_of(load("a.obj", obj(wound, sign * wound))) == triangles_of(shape[:, ::sign])


@pytest.mark.parametrize(
    "beside", ["f 5 6 7", "f 2 1 5", "f 1 5 6"], ids=["apart", "edge", "corner"]
)
@pytest.mark.parametrize("back", ["f 4 3 2 1", "f 1 4 3 2"], ids=["other diagonal", "same"])
def test_faces_that_lie_back_to_back_keep_one_side_each(load, back, beside):
    corners = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 -1 1\nv 1 -1 1\nv 0 -2 0\n"
    model = load("a.obj", f"{corners}f 1 2 3 4\n{back}\n{beside}\n")
    assert len(faces_of(model, double_sided=True)) == 1
    twins = np.array(faces_of(model, double_sided=False))
    facing = np.cross(twins[:, 1] - twins[:, 0], twins[:, 2] - twins[:, 0])[:, 2]
    assert sorted(facing) == [-1, -1, 1, 1]
