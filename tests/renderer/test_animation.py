"""A mesh deformed on the GPU, held against a rigid twin that is posed here by glTF's rules."""

import numpy as np
import pytest
import trimesh
from pyglm import glm

import es_lighting as es
from es_lighting.renderer.scene_renderer import SceneRenderer
from tests.formats.gltf.building import add_skin, animate, set_mesh
from tests.formats.samples import Gltf

SIZE = (96, 72)
BALL = trimesh.creation.icosphere(2)
TIME = 0.75  # of a clip that lasts 1 s


def twins(folder, *, joint_count=4, has_normals=True, by_nodes=False):
    """The two objects. Each joint turns about its own axis and moves, as one target fades in."""
    rng, count = np.random.default_rng(joint_count), len(BALL.vertices)
    rest, gltf = BALL.vertices, Gltf()
    set_mesh(gltf, rest, BALL.faces, rest if has_normals else None)
    weights = np.exp(rest @ rng.normal(size=(3, joint_count)))
    binds = [np.array(glm.translate(glm.vec3(*rng.normal(size=3) / 5))) for _ in range(joint_count)]
    add_skin(gltf, [range(joint_count)] * count, weights, [{}] * joint_count, binds)
    matrices, nodes = [], {}
    for node, bind in enumerate(binds, 1):
        axis, angle, move = (
            glm.normalize(glm.vec3(*rng.normal(size=3))),
            1.2,
            rng.normal(size=3) / 2,
        )
        turn = [*axis * np.sin(angle / 2), np.cos(angle / 2)]
        animate(gltf, node, "rotation", [0, 1], [(0, 0, 0, 1), turn])
        animate(gltf, node, "translation", [0, 1], [(0, 0, 0), move])
        matrices.append(
            np.array(glm.rotate(glm.translate(glm.vec3(*move * TIME)), angle * TIME, axis)) @ bind
        )
        rotation = es.Rotation(axis=tuple(axis), degrees=np.degrees(angle * TIME))
        nodes[f"node{node}"] = es.Node(position=move * TIME, rotation=rotation)
    shifts = {"POSITION": rest * (0.6, 0, 0), "NORMAL": rest * (-0.4, 0, 0)}
    gltf.primitive["targets"] = [{key: gltf.accessor(rows) for key, rows in shifts.items()}]
    animate(gltf, 0, "weights", [0, 1], [0, 1])
    gltf.node |= {"translation": [9, 9, 9], "weights": [TIME * by_nodes]}
    (folder / "rigged.glb").write_bytes(gltf.binary())

    skin = np.einsum("vj,jab->vab", weights / weights.sum(axis=1, keepdims=True), matrices)
    positions, normals = (rest + TIME * rows for rows in shifts.values())
    positions = np.einsum("vab,vb->va", skin[:, :3, :3], positions) + skin[:, :3, 3]
    normals = np.einsum("vba,vb->va", np.linalg.inv(skin[:, :3, :3]), normals)
    set_mesh(gltf := Gltf(), positions, BALL.faces, normals if has_normals else None)
    (folder / "posed.glb").write_bytes(gltf.binary())
    keys = {"nodes": nodes} if by_nodes else {"animation": "Move"}
    return es.Object(model=folder / "rigged.glb", **keys), es.Object(model=folder / "posed.glb")


def scene_of(obj, *others):
    obj.material = "skin"
    return es.Scene(
        time=TIME,
        camera=es.Camera(position=(0, 2, 6), near=1, far=20),
        lights=[es.Light(type="directional", direction=(-1, -2, -1), ambient=0.1)],
        materials={"skin": es.Material(diffuse=(0.9, 0.3, 0.2))},
        objects=[obj, *others],
    )


def floor():
    return es.Object(shape="cube", position=(0, -2, 0), scale=(5, 0.1, 5))


def assert_alike(found, expected, levels=3):
    assert (expected != expected[0, 0]).any(axis=2).mean() > 0.05
    assert (np.abs(found - expected).max(axis=2) > levels).mean() < 0.003


@pytest.mark.parametrize("shading", ["per-vertex", "per-fragment"])
@pytest.mark.parametrize(
    "keys", [{}, {"joint_count": 8}, {"has_normals": False}, {"by_nodes": True}], ids=str
)
def test_skins_and_morph_targets_follow_the_rules(draw, tmp_path, shading, keys):
    assert_alike(*(draw(scene_of(obj), shading, SIZE) for obj in twins(tmp_path, **keys)))


def test_the_pose_follows_the_time_and_loops(draw, tmp_path):
    scene, posed = map(scene_of, twins(tmp_path))
    expected, scene.time = draw(posed, size=SIZE), 0.1
    assert np.abs(draw(scene, size=SIZE) - expected).mean() > 1
    scene.time = TIME + 2
    assert_alike(draw(scene, size=SIZE), expected)


def test_shadows_and_depth_see_the_pose(draw, tmp_path):
    scenes = [scene_of(obj, floor()) for obj in twins(tmp_path)]
    for scene in scenes:
        scene.lights[0].shadows = True
    assert_alike(*(draw(scene, size=SIZE) for scene in scenes), levels=40)  # texels fall apart
    with es.Renderer(SIZE) as renderer:
        assert np.isclose(*map(renderer.depth, scenes), atol=0.01).mean() > 0.997


def test_a_users_shader_sees_the_pose(draw, tmp_path):
    (vertex := tmp_path / "a.vert").write_text(
        "#version 300 es\nuniform mat4 uMVPMatrix; in vec3 aPosition, aNormal; out vec3 n;\n"
        "void main() { n = aNormal; gl_Position = uMVPMatrix * vec4(aPosition, 1.0); }"
    )
    (fragment := tmp_path / "a.frag").write_text(
        "#version 300 es\nprecision highp float; in vec3 n; out vec4 color;\n"
        "void main() { color = vec4(n * 0.5 + 0.5, 1.0); }"
    )
    scenes = [scene_of(obj) for obj in twins(tmp_path)]
    for scene in scenes:
        scene.materials["skin"].shaders = {"per-fragment": (str(vertex), str(fragment))}
    assert_alike(*(draw(scene, size=SIZE) for scene in scenes))


def test_bounced_light_sees_the_pose(draw, tmp_path):
    scene, posed = (scene_of(obj, floor()) for obj in twins(tmp_path))
    direct = draw(posed, size=SIZE)
    scene.render.bounces = posed.render.bounces = 1
    found, expected = draw(scene, size=SIZE), draw(posed, size=SIZE)
    assert np.abs(found - expected).sum() < 0.12 * np.abs(expected - direct).sum()


def test_nodes_take_a_part_out_of_a_merged_mesh(draw, tmp_path):
    set_mesh(gltf := Gltf(), BALL.vertices, BALL.faces, BALL.vertices)
    gltf.tree["nodes"] = [{"mesh": 0, "translation": [x, 0, 0]} for x in (-2, 0, 2)]
    gltf.tree["scenes"] = []
    (tmp_path / "three.glb").write_bytes(gltf.binary())
    gltf.tree["nodes"][1:] = [{"mesh": 0, "translation": [1, 1, 0]}]
    (tmp_path / "two.glb").write_bytes(gltf.binary())
    nodes = {"node1": es.Node(visible=False), "node2": es.Node(position=(1, 1, 0))}
    objects = (
        es.Object(model=tmp_path / "three.glb", nodes=nodes),
        es.Object(model=tmp_path / "two.glb"),
    )
    assert_alike(*(draw(scene_of(obj), size=SIZE) for obj in objects))


def test_many_copies_of_a_moving_model_change_programs_no_more_often_than_two(resources, gl_calls):
    def changes(count):
        koi = {"model": "builtin:models/koi.glb", "animation": 0}
        objects = [es.Object(**koi, position=(0, 0, -at), time=at / 7) for at in range(count)]
        scene, scene_renderer = es.Scene(objects=objects), SceneRenderer(resources)
        scene_renderer.draw(scene, SIZE)
        gl_calls.clear()
        scene_renderer.draw(scene, SIZE)
        return gl_calls["glUseProgram"], gl_calls["glDrawElementsInstanced"] / count

    assert changes(8) == changes(2)
