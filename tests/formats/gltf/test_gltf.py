import numpy as np
import pytest

from es_lighting.errors import InputError
from es_lighting.scene.geometry import Geometry
from es_lighting.scene.pose import ScenePose
from es_lighting.scene.types import Object
from tests.formats.samples import (
    SQUARE,
    SQUARE_TRIANGLES,
    area_vectors,
    is_square,
    mesh_of,
    triangles_of,
)

QUARTER_TURN_ABOUT_Z = [0, 0, 0.5**0.5, 0.5**0.5]


def test_data_may_be_inside_embedded_or_beside(gltf, load, write):
    write("My Data.bin", gltf.data)
    assert is_square(load("a.glb", gltf.binary()))
    assert is_square(load("binary.gltf", gltf.binary()))
    assert is_square(load("a.gltf", gltf.text().encode("utf-8-sig")))
    assert is_square(load("b.gltf", gltf.text("my%20data.bin")))


@pytest.mark.parametrize(
    ("mode", "order"), [(4, [0, 1, 2, 0, 2, 3]), (5, [1, 2, 0, 3]), (6, [0, 1, 2, 3])]
)
def test_lists_strips_and_fans_need_no_indices(gltf, model, mode, order):
    gltf.attributes["POSITION"] = gltf.accessor(np.array(SQUARE)[order])
    gltf.primitive |= {"mode": mode, "indices": None}
    assert is_square(model())


def test_interleaved_and_quantised_data_is_read(gltf, model):
    rows = np.array([(*np.multiply(xyz, 32767), 32767, 0, 0) for xyz in SQUARE], "i2")
    shared = {"bufferView": gltf.view(rows.tobytes(), byteStride=12), "normalized": True}
    gltf.attributes["POSITION"] = gltf.accessor(SQUARE, "i2", **shared)
    gltf.attributes["NORMAL"] = gltf.accessor(SQUARE, "i2", byteOffset=6, **shared)
    gltf.attributes["COLOR_0"] = gltf.accessor([(255, 51, 0, 9)] * 4, "u1", normalized=True)
    assert is_square(model())
    np.testing.assert_allclose(mesh_of(model()).normals, [(1, 0, 0)] * 4)
    np.testing.assert_allclose(mesh_of(model()).colors, [(1, 0.2, 0)] * 4)


def test_a_sparse_accessor_replaces_its_rows(gltf, model):
    sparse = {
        "count": 4,
        "indices": {"bufferView": gltf.view(bytes([1, 2, 3, 4])), "componentType": 5121},
        "values": {"bufferView": gltf.view(np.array([*SQUARE[1:], (9, 9, 9)], "f4").tobytes())},
    }
    gltf.tree["accessors"][0] |= {"bufferView": None, "count": 5, "sparse": sparse}
    assert is_square(model())


def test_transforms_apply_from_child_to_parent(gltf, model):
    gltf.node |= {"scale": [2, 1, 1], "rotation": QUARTER_TURN_ABOUT_Z, "translation": [0, 0, 3]}
    columns = [1, 0, 0, 0, 0, 5, 0, 0, 0, 0, 1, 0, 7, 0, 0, 1]
    gltf.tree["nodes"] += [{"children": [0], "matrix": columns}, {"mesh": 0}]
    gltf.tree["scenes"] = [{"nodes": [1]}]
    np.testing.assert_allclose(mesh_of(model()).box, [(6, 0, 3), (7, 10, 3)], atol=1e-6)


def test_normals_follow_a_stretch_and_a_mirror_keeps_the_outside(gltf, model):
    gltf.attributes["NORMAL"] = gltf.accessor([(0.6, 0, 0.8)] * 4)
    gltf.node["scale"] = [-9 / 16, 1, 1]
    mesh = mesh_of(model())
    np.testing.assert_allclose(mesh.normals[0], (-0.8, 0, 0.6), atol=1e-6)
    assert (area_vectors(mesh)[:, 2] > 0).all()


def test_normals_stay_square_to_their_faces_under_any_matrix(gltf, model):
    gltf.attributes["NORMAL"] = gltf.accessor([(0, 0, 1)] * 4)
    gltf.node["matrix"] = [1, 2, 3, 0, -2, 1, 5, 0, 4, 1, -7, 0, 0, 0, 0, 1]
    mesh = mesh_of(model())
    facing = area_vectors(mesh)[0]
    np.testing.assert_allclose(mesh.normals[0], facing / np.linalg.norm(facing), rtol=1e-6)


def test_copies_of_a_mesh_become_one_part(gltf, model):
    moves = {"attributes": {"TRANSLATION": gltf.accessor([(0, 0, 1), (0, 0, 2)])}}
    gltf.tree["nodes"].append({"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing": moves}})
    del gltf.tree["scenes"]
    expected = np.concatenate([SQUARE_TRIANGLES + np.array([0, 0, z]) for z in range(3)])
    assert len(model().parts) == 1
    assert triangles_of(model()) == triangles_of(expected)


def test_a_node_far_away_keeps_its_shape(gltf, model):
    gltf.node["translation"] = [4e9, 0, 0]
    assert triangles_of(model()) == triangles_of(SQUARE_TRIANGLES - (0.5, 0.5, 0))
    assert model().meshes[0].origin.tolist() == [4e9 + 0.5, 0.5, 0]


def test_a_skin_is_placed_by_its_joints_and_morphs_by_their_weights(gltf, model):
    gltf.primitive["targets"] = [{"POSITION": gltf.accessor([(4, 0, 0)] * 4)}]
    gltf.attributes["JOINTS_0"] = gltf.accessor([(0, 0, 0, 0)] * 4, "u1")
    gltf.attributes["WEIGHTS_0"] = gltf.accessor([(1, 0, 0, 0)] * 4)
    gltf.node |= {"skin": 0, "weights": [0.5], "translation": [50, 50, 50]}
    gltf.tree["nodes"].append({"translation": [0, 3, 0]})
    inverse = gltf.accessor([np.diag([1, 2, 1, 1])])
    gltf.tree["skins"] = [{"joints": [1], "inverseBindMatrices": inverse}]
    bounds = ScenePose([Object(model="a.glb")], [Geometry(model(), 1)]).bounds
    np.testing.assert_allclose([bounds.centre, bounds.half_size], [(2.5, 4, 0), (0.5, 1, 0)])


def test_every_fallback_is_told_in_one_notice(gltf, model, caplog):
    gltf.material({"baseColorTexture": gltf.texture(uri="a.ktx2")})
    gltf.tree |= {"extensionsUsed": ["KHR_materials_unlit", "ACME_fur"]}
    gltf.tree["meshes"][0]["primitives"] += [gltf.primitive | {"mode": mode} for mode in (0, 1)]
    assert is_square(model())
    [message] = caplog.messages
    for words in ("KTX2", "plain colours", 'no "ACME_fur"', "lines, points"):
        assert words in message
    assert "unlit" not in message


def test_a_hidden_node_hides_its_children(gltf, model):
    hidden = {"KHR_node_visibility": {"visible": False}}
    gltf.node["extensions"] = {"KHR_node_visibility": {}}
    gltf.tree["nodes"] += [{"mesh": 0, "children": [2], "extensions": hidden}, {"mesh": 0}]
    gltf.tree["scenes"] = [{"nodes": [0, 1]}]
    assert is_square(model())


@pytest.mark.parametrize("scenes", [[{}, {"nodes": [0]}], [{"nodes": [1]}, {"nodes": [0]}], [{}]])
def test_an_empty_default_scene_gives_way(gltf, model, scenes):
    gltf.tree["nodes"].append({"name": "camera"})
    gltf.tree |= {"scene": 0, "scenes": scenes}
    assert is_square(model())


@pytest.mark.parametrize("word", ["NaN", "-Infinity", "Infinity", "-nan", "inf"])
def test_bounds_that_are_no_numbers_do_no_harm(gltf, load, word):
    gltf.tree["accessors"][0]["min"] = [12345, 12345, 12345]
    gltf.material(name='a "NaN", NaN')
    model = load("a.gltf", gltf.text().replace("12345", word))
    assert is_square(model)
    assert model.parts[0].name == 'a "NaN", NaN'


def test_a_mesh_without_normals_is_flat_unless_the_scene_says(gltf, load):
    gltf.attributes["POSITION"] = gltf.accessor([(0, 0, 0), (1, 0, 0.2), (1, 1, 0), (0, 1, 0.2)])
    flat, smooth = (mesh_of(load("a.glb", gltf.binary(), smooth_angle=a)) for a in (None, 40))
    facing = area_vectors(flat) / np.linalg.norm(area_vectors(flat), axis=1, keepdims=True)
    np.testing.assert_allclose(flat.normals[flat.triangles], facing[:, None].repeat(3, 1), 1e-5)
    np.testing.assert_allclose(smooth.normals[0], (0, 0, 1), atol=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_small_meshes_are_placed_as_copies_of_one_mesh_are(gltf, model, seed):
    random = np.random.default_rng(seed)
    gltf.attributes["NORMAL"] = gltf.accessor(random.normal(size=(4, 3)))
    gltf.attributes["TANGENT"] = gltf.accessor(random.normal(size=(4, 4)))
    gltf.material(normalTexture=gltf.texture())
    sizes = {"translation": 3, "rotation": 4, "scale": 3}
    nodes = [{key: random.normal(size=n).tolist() for key, n in sizes.items()} for _ in range(9)]
    gltf.tree |= {"scenes": [], "meshes": gltf.tree["meshes"] * 9}
    meshes = []
    for step in (0, 1):
        gltf.tree["nodes"] = [node | {"mesh": at * step} for at, node in enumerate(nodes)]
        meshes.append(mesh_of(model()))
    for name in ("positions", "normals", "tangents", "uvs", "triangles"):
        np.testing.assert_allclose(*(getattr(mesh, name) for mesh in meshes), atol=1e-5)


def test_copies_of_a_large_mesh_are_stored_once_and_have_a_limit(gltf, model):
    gltf.primitive["indices"] = gltf.accessor([0, 1, 2] * 60_000, "u1")
    gltf.tree |= {"nodes": [{"mesh": 0}] * 1000, "scenes": []}
    [mesh] = model().meshes
    assert (len(mesh.nodes), len(mesh.parts[0].mesh.triangles)) == (1000, 60_000)
    gltf.tree["nodes"] *= 20
    with pytest.raises(InputError, match="1,200,000,000 triangles, over the limit"):
        model()


BROKEN = {
    "index 9 is out of range": lambda g: g.primitive.update(indices=g.accessor([0, 1, 9], "u1")),
    "whole triangles": lambda g: g.tree["accessors"][1].update(count=5),
    "promises 4,000,000,000 rows,": lambda g: g.tree["accessors"][0].update(count=4 * 10**9),
    "has no data": lambda g: g.tree["accessors"][0].update(count=10**9, bufferView=None),
    "buffer 0 is cut short": lambda g: g.tree["bufferViews"][0].update(byteLength=999),
    "fewer than its mesh": lambda g: g.attributes.update(NORMAL=g.accessor(SQUARE[:3])),
    "SCALAR does not suit": lambda g: g.attributes.update(NORMAL=1),
    "NaN": lambda g: g.attributes.update(POSITION=g.accessor(np.full((4, 3), np.nan))),
    "names mesh 3": lambda g: g.node.update(mesh=3),
    "names material 0": lambda g: g.primitive.update(material=0),
    "loop": lambda g: g.node.update(children=[0]),
    r"at \"nodes\[0\].scale\"": lambda g: g.node.update(scale=2),
    "this is glTF 1.0": lambda g: g.tree.update(asset={"version": "1.0"}, meshes={}),
}


@pytest.mark.parametrize("cause", BROKEN)
def test_a_broken_file_is_refused(gltf, model, cause):
    BROKEN[cause](gltf)
    with pytest.raises(InputError, match=f"a.glb: .*{cause}"):
        model()


@pytest.mark.parametrize(
    ("uri", "cause"), [("gone.bin", "missing"), ("https://example.invalid/a.bin", "on the web")]
)
def test_absent_data_is_refused_by_name(gltf, load, uri, cause):
    with pytest.raises(InputError, match=f'"{uri}" is {cause}'):
        load("a.gltf", gltf.text(uri))
