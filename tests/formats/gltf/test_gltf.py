import numpy as np
import pytest

from es_lighting.errors import InputError
from es_lighting.formats.pictures import read_picture
from tests.formats.samples import (
    SQUARE,
    SQUARE_TRIANGLES,
    Gltf,
    area_vectors,
    data_uri,
    is_square,
    mesh_of,
    picture,
    triangles_of,
)

QUARTER_TURN_ABOUT_Z = [0, 0, 0.5**0.5, 0.5**0.5]


@pytest.fixture
def gltf():
    return Gltf()


@pytest.fixture
def model(gltf, load):
    return lambda: load("a.glb", gltf.binary())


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
    assert model().origin.tolist() == [4e9 + 0.5, 0.5, 0]


def test_a_skin_is_placed_by_its_joints_and_morphs_by_their_weights(gltf, model):
    gltf.primitive["targets"] = [{"POSITION": gltf.accessor([(4, 0, 0)] * 4)}]
    gltf.attributes["JOINTS_0"] = gltf.accessor([(0, 0, 0, 0)] * 4, "u1")
    gltf.attributes["WEIGHTS_0"] = gltf.accessor([(1, 0, 0, 0)] * 4)
    gltf.node |= {"skin": 0, "weights": [0.5], "translation": [50, 50, 50]}
    gltf.tree["nodes"].append({"translation": [0, 3, 0]})
    inverse = gltf.accessor([np.diag([1, 2, 1, 1])])
    gltf.tree["skins"] = [{"joints": [1], "inverseBindMatrices": inverse}]
    np.testing.assert_allclose(mesh_of(model()).box, [(2, 3, 0), (3, 5, 0)])


def test_plastic_has_a_faint_white_highlight_and_metal_a_coloured_one(gltf, model):
    def material(metallic):
        pbr = {"baseColorFactor": [1, 0.5, 0, 1], "roughnessFactor": 0.5}
        gltf.material(pbr | {"metallicFactor": metallic}, doubleSided=True)
        return model().parts[0].material

    plastic, metal = material(0), material(1)
    assert (plastic.diffuse, plastic.shininess, plastic.double_sided) == ((1, 0.5, 0), 7.5, True)
    assert plastic.specular == pytest.approx((0.16, 0.16, 0.16))
    assert (metal.diffuse, metal.specular) == ((0.5, 0.25, 0), (1, 0.5, 0))


def test_a_metal_roughness_map_counts_by_its_average(gltf, model):
    gltf.material({"metallicRoughnessTexture": gltf.texture((0, 102, 0))})
    material = model().parts[0].material
    assert material.diffuse == (1, 1, 1)
    assert material.shininess == pytest.approx((0.4**-4 - 1) / 2)


def test_pictures_may_be_inside_embedded_or_beside(gltf, model, write):
    write("glow map.png", picture((3, 3, 3)))
    gltf.material(
        {"baseColorTexture": gltf.texture((1, 1, 1))},
        normalTexture=gltf.texture(uri=data_uri(picture((2, 2, 2)))),
        emissiveTexture=gltf.texture(uri="glow%20map.png"),
        emissiveFactor=[1, 1, 0],
    )
    [part] = model().parts
    levels = {slot: read_picture(p, largest_side=9)[0, 0, 0] for slot, p in part.maps.items()}
    assert levels == {"diffuse_map": 1, "normal_map": 2, "emission_map": 3}
    assert part.material.emission == (1, 1, 0)
    assert part.mesh.uvs.tolist() == [[0, 1], [1, 1], [1, 0], [0, 0]]


def test_a_textures_own_coordinate_set_and_transform_are_used(gltf, model):
    transform = {"offset": [0.1, 0.2], "scale": [2, 3], "rotation": np.pi / 2}
    use = gltf.texture() | {"texCoord": 1, "extensions": {"KHR_texture_transform": transform}}
    gltf.attributes["TEXCOORD_1"] = gltf.accessor([(1, 0.5)] * 4)
    gltf.material({"baseColorTexture": use})
    np.testing.assert_allclose(mesh_of(model()).uvs[0], (0.1 + 1.5, 1 - (0.2 - 2)), rtol=1e-6)


@pytest.mark.parametrize("uri", ["gone.png", "https://example.invalid/gone.png", data_uri(b"?")])
def test_a_model_shows_without_its_bad_picture(gltf, model, uri, caplog):
    gltf.material({"baseColorTexture": gltf.texture(uri=uri)})
    assert model().parts[0].maps == {}
    assert ("image 0" if uri.startswith("data") else "gone.png") in caplog.text


def test_what_is_not_drawn_is_named_in_one_notice(gltf, model, caplog):
    gltf.material(alphaMode="BLEND")
    gltf.tree["animations"] = [{}]
    gltf.tree["meshes"][0]["primitives"] += [gltf.primitive | {"mode": mode} for mode in (0, 1)]
    assert is_square(model())
    [message] = caplog.messages
    assert message.endswith("not drawn: animation, lines, points, transparency.")


def test_a_draco_mesh_is_refused_by_name(gltf, model):
    gltf.primitive["extensions"] = {"KHR_draco_mesh_compression": {}}
    del gltf.tree["accessors"][0]["bufferView"]
    with pytest.raises(InputError, match=r"only compressed meshes \(Draco\)"):
        model()


def test_copies_count_against_the_triangle_limit_before_they_are_made(gltf, model):
    gltf.primitive["indices"] = gltf.accessor([0, 1, 2] * 30_000, "u1")
    gltf.tree |= {"nodes": [{"mesh": 0}] * 1000, "scenes": []}
    with pytest.raises(InputError, match="30,000,000 triangles, over the limit"):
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
    "meshopt": lambda g: g.tree.update(extensionsRequired=["EXT_meshopt_compression"]),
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
