"""Objects, lights and cameras that hang from others."""

import copy

import numpy as np
import pytest
from pyglm import glm

import es_lighting as es
from es_lighting.meshes.shapes import make_shape
from tests.making import lamp, middle, sun, wall

SIZE = (120, 90)
STAGES = ("per-vertex", "per-fragment")


def matrix_of(obj):
    """By pyglm, which shares nothing with the scene's own arithmetic."""
    matrix, turn = glm.translate(glm.dvec3(*obj.position)), obj.rotation
    if turn and turn.euler:
        for degrees, axis in zip(turn.euler, np.eye(3), strict=True):
            matrix = glm.rotate(matrix, np.radians(degrees), glm.dvec3(*axis))
    elif turn and turn.quaternion:
        x, y, z, w = turn.quaternion
        matrix = matrix * glm.mat4_cast(glm.normalize(glm.dquat(w, x, y, z)))
    elif turn:
        matrix = glm.rotate(matrix, np.radians(turn.degrees), glm.dvec3(*turn.axis))
    return np.array(glm.scale(matrix, glm.dvec3(*obj.scale)))


def random_tree(seed):
    rng, objects = np.random.default_rng(seed), []
    for at in range(6):
        rotations = [
            es.Rotation(euler=rng.uniform(-180, 180, 3)),
            es.Rotation(quaternion=rng.normal(size=4)),
            es.Rotation(axis=rng.normal(size=3), degrees=rng.uniform(0, 360)),
        ]
        objects.append(
            es.Object(
                name=f"n{at}",
                parent=f"n{rng.integers(at)}" if at else None,
                shape=["sphere", "cylinder", None, "torus", "cube", "sphere"][(at + seed) % 6],
                detail=6,
                position=rng.uniform(-1.2, 1.2, 3),
                rotation=rotations[rng.integers(3)],
                scale=rng.uniform(0.5, 1.3, 3) * rng.choice([1, 1, 1, -1], 3),
            )
        )
    lights = [lamp((3, 4, 6), ambient=0.1), sun((1, 0, -1), diffuse=0.3)]
    order = rng.permutation(len(objects))
    return es.Scene(
        camera=es.Camera(position=(0, 0, 8)), lights=lights, objects=[objects[at] for at in order]
    )


def multiplied_out(scene):
    by_name, flat = {obj.name: obj for obj in scene.objects}, copy.copy(scene)
    flat.objects = []
    for obj in (each for each in scene.objects if each.shape):
        world, above = matrix_of(obj), obj
        while above.parent:
            above = by_name[above.parent]
            world = matrix_of(above) @ world
        mesh, linear = make_shape(obj.shape, obj.detail), world[:3, :3]
        triangles = mesh.triangles[:, :: int(np.sign(np.linalg.det(linear)))]
        positions = mesh.positions @ linear.T + world[:3, 3]
        flat.objects.append(
            es.Object(model=es.Mesh(positions, triangles, mesh.normals @ np.linalg.inv(linear)))
        )
    return flat


def assert_alike(picture, expected):
    assert (expected.max(axis=2) > 0).mean() > 0.02
    assert (np.abs(picture - expected).max(axis=2) > 2).mean() < 0.002


@pytest.mark.parametrize("seed", range(8))
def test_a_random_tree_draws_as_its_multiplied_out_matrices_do(draw, seed):
    scene = random_tree(seed)
    assert_alike(
        draw(scene, STAGES[seed % 2], SIZE), draw(multiplied_out(scene), STAGES[seed % 2], SIZE)
    )


def test_children_follow_a_parent_that_comes_to_shear_and_mirror_them(draw):
    root = es.Object(name="root")
    scene = wall([lamp((1, 2, 4))], eye=(0, 0, 7))
    scene.objects = [root] + [
        es.Object(
            name=f"{y}",
            shape="sphere",
            detail=8,
            parent="root",
            position=(0, y, 0),
            rotation=es.Rotation(euler=(0, 0, 45)),
        )
        for y in (-1, 1)
    ]
    with es.Renderer(SIZE) as renderer:
        for scale in (1, (3, 1, 1), (-1, 0.5, 1)):
            root.scale = scale
            picture = np.asarray(renderer.render(scene)).astype(int)
            assert_alike(picture, draw(multiplied_out(scene), size=SIZE))


def test_hiding_takes_descendants_their_shadows_and_their_lights(draw):
    scene = wall(
        [sun((1, 0, -1), diffuse=0.5, shadows=True), lamp((0, 0, 1), parent="group")], specular=0
    )
    scene.objects += [
        group := es.Object(name="group", visible=False),
        es.Object(shape="cube", parent="group", position=(-1, 0, 1)),
    ]
    assert middle(draw(scene))[0] == round(255 * 0.5 * 0.5**0.5)
    group.visible, scene.lights[1].diffuse = True, 0.2
    assert middle(draw(scene))[0] == 51


def test_a_light_and_a_camera_are_in_their_parents_coordinates(draw):
    spot = {"type": "spot", "outer_angle": 20}
    scene = wall([es.Light(position=(0, 1, 2), direction=(0, -0.5, -1), **spot)], eye=(0, 1, 4))
    expected = draw(scene)
    scene.objects.append(
        es.Object(name="rig", position=(0, 1, 0), rotation=es.Rotation(degrees=90))
    )
    scene.lights = [es.Light(parent="rig", position=(-2, 0, 0), direction=(1, -0.5, 0), **spot)]
    scene.camera = es.Camera(parent="rig", position=(-4, 0, 0), target=(0, -1, 0))
    assert_alike(draw(scene), expected)


def test_a_chain_10_000_deep_adds_up(draw):
    scene = wall([], render={"ambient": 1})
    scene.objects = [
        es.Object(name=f"{at}", parent=f"{at - 1}" if at else None, position=(0.001, 0, 0))
        for at in range(10_000)
    ]
    scene.objects.append(es.Object(shape="cube", parent="9999", position=(-10, 0, 0), scale=0.1))
    assert middle(picture := draw(scene))[0] == 255 and picture.mean() < 5


def test_an_object_may_hold_its_material_and_it_can_be_changed_and_saved(draw, tmp_path):
    scene = wall([], render={"ambient": 1})
    scene.objects[0].material = material = es.Material(diffuse="#ff8000")
    assert middle(draw(scene)).tolist() == [255, 128, 0]
    material.diffuse = 0.2
    assert middle(draw(scene)).tolist() == [51] * 3
    scene.objects[0].material = equal = es.Material(diffuse=0.2)
    draw(scene)
    equal.diffuse = 0.4
    assert middle(draw(scene)).tolist() == [102] * 3
    es.save_scene(scene, tmp_path / "a.toml")
    assert middle(draw(es.load_scene(tmp_path / "a.toml"))).tolist() == [102] * 3


@pytest.mark.parametrize(
    ("objects", "message"),
    [
        ([{"name": "a", "parent": "b"}, {"name": "b", "parent": "a"}], 'circle: "a" → "b" → "a"'),
        ([{"name": "a", "parent": "a"}], 'circle: "a" → "a"'),
        ([{"name": "arm"}, {"name": "b", "parent": "leg"}], 'no object "leg".*"arm", "b"'),
        ([{"name": "a"}, {"name": "b", "parent": "a/Hand"}], "no model, and so no nodes"),
        ([{"name": "a"}, {"name": "a"}], r"objects\[1\].name: objects\[0\] is called"),
        ([{"name": "a/b"}], "is for naming a node"),
        ([{}], "For a group"),
        ([{"shape": "cube", "animation": 0}], 'only an object with a "model"'),
        ([{"name": "a", "rotation": es.Rotation(quaternion=(0, 0, 0, 0))}], "all zero"),
        ([{"name": "a", "rotation": es.Rotation(euler=(0, 0, 9), degrees=9)}], "Keep one"),
        ([{"name": "a", "scale": 1e9}, {"shape": "cube", "parent": "a", "scale": 1e9}], "limit"),
    ],
)
def test_a_broken_tree_is_explained(draw, objects, message):
    with pytest.raises(es.Error, match=message):
        draw(es.Scene(objects=[es.Object(**keys) for keys in objects]))
