"""Nodes, instances, skins, morph targets, clips, lights and cameras, as they are loaded."""

import numpy as np
import pytest

from es_lighting.errors import InputError
from es_lighting.meshes.refine import split
from es_lighting.scene import limits
from es_lighting.scene.nodes import ROOT
from es_lighting.scene.values import if_set
from tests.formats.gltf.building import add_camera, add_light, add_node, add_skin, animate
from tests.formats.samples import is_square, mesh_of

ONE_JOINT = [(0, 0, 0, 0)] * 4, [(1, 0, 0, 0)] * 4


def test_only_what_never_moves_is_merged_and_it_keeps_its_nodes(gltf, model):
    gltf.tree["meshes"] *= 5
    add_node(gltf, mesh=1, translation=[0, 0, 1], name="Arm")
    add_node(gltf, mesh=2, name="Arm", scale=[1, 1, 0])
    add_node(gltf, mesh=3, extensions={"KHR_node_visibility": {"visible": False}})
    add_node(gltf, children=[5])
    gltf.tree["nodes"].append({"mesh": 4})
    animate(gltf, 4, "scale", [0], [(1, 1, 1)])
    loaded = model()
    assert loaded.nodes.names[:3] == ("node0", "Arm", "Arm.001")
    assert [mesh.nodes.tolist() for mesh in loaded.meshes] == [[ROOT], [2], [3], [5]]
    merged = loaded.parts[0].mesh
    heights = merged.positions[merged.triangles[:, 0], 2]
    assert merged.triangle_nodes().tolist() == heights.tolist() == [0, 0, 1, 1]


def test_many_gpu_instances_share_one_mesh(gltf, model):
    moves = np.arange(3000).reshape(-1, 3)
    attributes = {"TRANSLATION": gltf.accessor(moves)}
    gltf.node["extensions"] = {"EXT_mesh_gpu_instancing": {"attributes": attributes}}
    assert is_square(model())
    np.testing.assert_array_equal(model().meshes[0].matrices[:, :3, 3], moves)


def test_a_chain_ten_thousand_deep_loads(gltf, model):
    step = {"translation": [0, 0, 2**-10]}
    gltf.tree["nodes"] = [*(step | {"children": [at + 1]} for at in range(10_240)), {"mesh": 0}]
    assert mesh_of(model()).box[0].tolist() == [0, 0, 10]


@pytest.mark.parametrize(("used", "width"), [(3, 4), (5, 8), (8, 8), (12, 8)])
def test_the_strongest_joints_are_kept_and_their_weights_add_up(gltf, model, caplog, used, width):
    weights = np.where(np.arange(12) < used, np.arange(1, 13), 0)
    add_skin(gltf, [range(12)] * 4, [weights] * 4, [{}] * 12)
    mesh = mesh_of(model())
    expected = np.where(np.arange(12) >= used - 8, weights, 0)
    found = np.bincount(mesh.joints[0].astype(int), mesh.weights[0], 12)
    np.testing.assert_allclose(found, expected / expected.sum(), atol=1e-6)
    assert (mesh.joints.shape[1], "strongest 8" in caplog.text) == (width, used > 8)


def test_a_vertex_with_no_weights_stays_with_its_node(gltf, model, caplog):
    add_skin(gltf, [(0, 9, 9, 9)] * 4, [(0, np.nan, -1, 0)] * 4, [{"translation": [5, 0, 0]}])
    [mesh] = model().meshes
    assert mesh.skin.joints[int(mesh.parts[0].mesh.joints[0, 0])] == 0
    assert "weights that sum to zero" in caplog.text


@pytest.mark.parametrize("parts", [2, 4])
def test_splitting_a_skin_interpolates_each_joints_weight(gltf, model, parts):
    gltf.attributes["NORMAL"] = gltf.accessor([(0, 0, 1)] * 4)
    joints = [(7, 0, 0, 0), (7, 2, 0, 0), (5, 2, 0, 0), (7, 5, 0, 0)]
    add_skin(gltf, joints, [(1, 0, 0, 0), *[(0.5, 0.5, 0, 0)] * 3], [{}] * 8)
    mesh = split(mesh_of(model()), parts)
    for joint, expected in ((2, mesh.positions[:, 0] / 2), (5, mesh.positions[:, 1] / 2)):
        found = (mesh.weights * (mesh.joints == joint)).sum(axis=1)
        np.testing.assert_allclose(found, expected, atol=1e-6)
    np.testing.assert_allclose(mesh.weights.sum(axis=1), 1, atol=1e-6)


def test_a_sparse_morph_target_takes_the_nodes_weights_before_the_meshs(gltf, model):
    sparse = {
        "count": 1,
        "indices": {"bufferView": gltf.view(bytes([2])), "componentType": 5121},
        "values": {"bufferView": gltf.view(np.array([0, 0, 3], "f4").tobytes())},
    }
    target = gltf.accessor(np.zeros((4, 3)), bufferView=None, sparse=sparse)
    gltf.primitive["targets"] = [{}, {"POSITION": target}]
    gltf.tree["meshes"][0]["weights"] = [0, 0.25]
    add_node(gltf, mesh=0, weights=[0, 1])
    mesh = mesh_of(loaded := model())
    assert {node: each[1] for node, each in loaded.nodes.weights.items()} == {0: 0.25, 1: 1}
    np.testing.assert_array_equal(mesh.morph_positions[:, 5], 3 * mesh.positions[:, :2].prod(1))


def test_flat_and_smooth_pieces_of_a_skin_stay_apart(gltf, model):
    add_skin(gltf, *ONE_JOINT, [{}])
    smooth = gltf.attributes | {"NORMAL": gltf.accessor([(0, 0, 1)] * 4)}
    gltf.tree["meshes"][0]["primitives"].append(gltf.primitive | {"attributes": smooth})
    assert [part.mesh.is_flat_shaded for part in model().parts] == [True, False]


@pytest.mark.parametrize(
    ("interpolation", "values", "expected"),
    [
        ("STEP", [2, 6], 2),
        ("LINEAR", [2, 6], 3),
        # The Hermite basis at a quarter, with tangents scaled by the 2 s between the keys.
        ("CUBICSPLINE", [9, 2, 1, 3, 6, 9], (54 * 2 + 9 * 2 * 1 + 10 * 6 - 3 * 2 * 3) / 64),
    ],
)
def test_clips_are_interpolated_as_they_say(gltf, model, interpolation, values, expected):
    animate(gltf, 0, "translation", [1, 3], [(x, 0, 0) for x in values], interpolation)
    [(_, _, sampled)] = model().clips[0].sample(np.array([1.5]))
    assert sampled[0, 0, 0] == pytest.approx(expected)


def test_whole_numbers_in_a_clip_are_fractions(gltf, model):
    animate(gltf, 0, "rotation", [0], [(0, -32768, 0, 32767)], dtype="i2")
    animate(gltf, 0, "weights", [0, 1], [51, 255, 0, 102], dtype="u1")
    turn, weights = model().clips[0].channels
    np.testing.assert_allclose(turn.values, [(0, -(0.5**0.5), 0, 0.5**0.5)])
    np.testing.assert_allclose(weights.values, [(0.2, 1), (0, 0.4)], atol=1e-6)


def test_lights_and_cameras_become_ours(gltf, model):
    cone = {"innerConeAngle": np.pi / 18, "outerConeAngle": np.pi / 6}
    add_light(gltf, {"type": "spot", "intensity": 2 * np.pi, "range": 7, "spot": cone})
    add_light(gltf, {"type": "point", "range": 0})
    add_camera(gltf, {"yfov": np.pi / 3, "znear": 0.5}, name="Eye")
    add_camera(gltf, {"xmag": 1, "ymag": 2, "znear": 0, "zfar": 9}, "orthographic", name="Eye")
    spot, point = (each.light for each in model().lights)
    assert (*spot.diffuse, *spot.specular) == pytest.approx([2] * 6)
    assert (spot.inner_angle, spot.outer_angle) == pytest.approx((10, 30))
    assert (spot.attenuation, spot.range, spot.squared_edge) == ((0, 0, 1), 7, True)
    assert point.range is None
    assert [each.name for each in model().cameras] == ["Eye", "Eye.001"]
    wide, flat = (each.camera for each in model().cameras)
    assert (wide.fov, wide.near, if_set(wide.far)) == (pytest.approx(60), 0.5, None)
    assert (flat.ortho_height, if_set(flat.near), flat.far) == (4, None, 9)


STILL = [(0, 0, 0)] * 2
MENDED = {
    "times run backwards": lambda g: animate(g, 0, "translation", [1, 0], STILL),
    "NaN or infinite": lambda g: animate(g, 0, "translation", [0, np.nan], STILL),
    "values do not match": lambda g: animate(g, 0, "translation", [0, 1, 2], STILL),
    "moves node 7": lambda g: animate(g, 7, "translation", [0, 1], STILL),
    "only nodes and morph": lambda g: animate(g, 0, "colour", [0, 1], STILL),
    'Move" has a zero quaternion': lambda g: animate(g, 0, "rotation", [0], [(0, 0, 0, 0)]),
    "node 0 has a zero quaternion": lambda g: g.node.update(rotation=[0, 0, 0, 0]),
    "its intensity is not valid": lambda g: add_light(g, {"type": "point", "intensity": -1}),
    "unknown type": lambda g: add_light(g, {"type": "area"}),
    "its fov is not valid": lambda g: add_camera(g, {"yfov": 4}),
    "camera 3 is missing": lambda g: add_node(g, camera=3),
    "morph targets are NaN": lambda g: g.primitive.update(
        targets=[{"POSITION": g.accessor(np.full((4, 3), np.nan))}]
    ),
}


@pytest.mark.parametrize("cause", MENDED)
def test_what_cannot_be_used_is_left_out_with_a_notice(gltf, model, caplog, cause):
    MENDED[cause](gltf)
    assert is_square(model())
    [message] = caplog.messages
    assert cause in message


def too_many_instances(gltf):
    moves = gltf.accessor([(0, 0, 0)], bufferView=None, count=limits.INSTANCES + 1)
    gltf.node["extensions"] = {"EXT_mesh_gpu_instancing": {"attributes": {"SCALE": moves}}}


def too_much_morphing(gltf):
    zeros = gltf.accessor([(0, 0, 0)], bufferView=None, count=300_000)
    gltf.primitive |= {"attributes": {"POSITION": zeros}, "indices": None}
    gltf.primitive["targets"] = [{"POSITION": zeros}] * limits.MORPH_TARGETS


REFUSED = {
    "joint 1, but its skin has only 1": lambda g: add_skin(g, [(1,) * 4] * 4, ONE_JOINT[1], [{}]),
    "4,097 joints": lambda g: add_skin(g, *ONE_JOINT, [{}] * (limits.JOINTS + 1)),
    "joint's matrix is NaN": lambda g: add_skin(g, *ONE_JOINT, [{}], np.full((1, 4, 4), np.nan)),
    "513 morph targets": lambda g: g.primitive.update(targets=[{}] * (limits.MORPH_TARGETS + 1)),
    "1,000,001 meshes": too_many_instances,
    "unpacks to at least": too_much_morphing,
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_broken_or_oversized_rig_is_refused(gltf, model, cause):
    REFUSED[cause](gltf)
    with pytest.raises(InputError, match=f"a.glb: .*{cause}"):
        model()
