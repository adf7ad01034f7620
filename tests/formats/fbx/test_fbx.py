import sys

import numpy as np
import pytest

import es_lighting as es
from es_lighting.formats.fbx import process
from tests.formats.fbx.samples import (
    LIGHT_AND_CAMERA,
    SHOWN,
    animated,
    array,
    combined,
    element,
    fbx,
    layer,
    mesh,
    node,
    shapes,
    skin,
    textured,
)
from tests.formats.models.test_downloads import RED, color_of
from tests.formats.posing import corners_at, shows, uvs_by_position
from tests.formats.samples import SQUARE_TRIANGLES, is_square, triangles_of
from tools.benchmark_formats import binary_fbx, landscape

X, Y, Z = SQUARE_TRIANGLES.T


def moved(x, y, z):
    return np.transpose([x, y, z])


def test_a_binary_file_is_read(load):
    positions, _, _, faces = shape = landscape(8)
    assert triangles_of(load("a.fbx", binary_fbx([shape]))) == triangles_of(positions[faces])


def test_a_model_stands_upright_in_its_own_unit(load):
    text = fbx(mesh() + node(), UpAxis=2, FrontAxis=1, FrontAxisSign=-1, UnitScaleFactor=100)
    assert shows(load("a.fbx", text), moved(X, Z, -Y))


def test_a_geometric_transform_moves_no_child_and_a_pivot_does(load):
    parent = node(GeometricTranslation=(0, 0, 5), RotationPivot=(1, 0, 0), Lcl_Rotation=(0, 0, 90))
    model = load("a.fbx", fbx(mesh() + parent + node(3, "child"), *SHOWN, (1, 3), (3, 2)))
    assert shows(model, [*moved(1 - Y, X - 1, Z + 5), *moved(1 - Y, X - 1, Z)])


def test_a_hidden_node_hides_the_children_that_inherit_from_it(load):
    def at(z, **values):
        return node(z, f"n{z}", GeometricTranslation=(0, 0, z), **values)

    objects = mesh() + at(2) + at(3, Visibility=0) + at(4) + at(5, Show=0) + at(6)
    objects += (
        at(7, Visibility_Inheritance=0)
        + at(8)
        + element("CollectionExclusive", 9, "", "DisplayLayer", Show=0)
    )
    links = (2, 0), (3, 0), (4, 3), (5, 0), (6, 5), (7, 5), (8, 0), (8, 9)
    model = load("a.fbx", fbx(objects, *links, *((1, n) for n in range(2, 9))))
    assert set(corners_at(model)[..., 2].ravel()) == {2, 7}


def test_a_line_beside_the_faces_is_left_out(load, caplog):
    normals = layer("Normal", 0, "", "ByPolygonVertex", array("Normals", [(0, 0, 1)] * 4))
    assert is_square(load("a.fbx", fbx(mesh(normals, (0, 1, 2, -4, 0, -3)) + node())))
    assert [each.split(": ")[-1] for each in caplog.messages] == [
        "you see its triangles, without its lines."
    ]


def test_each_face_has_its_material(load):
    faces = mesh(
        layer("Material", 0, "", "ByPolygon", array("Materials", [1, 0])), (0, 1, -3, 0, 2, -4)
    )
    materials = element(
        "Material", 3, "dim", DiffuseColor=(1, 0.5, 0), DiffuseFactor=0.5, ShininessExponent=9
    )
    materials += element(
        "Material", 4, "glass", TransparentColor=(1, 1, 1), TransparencyFactor=0.75
    )
    model = load("a.fbx", fbx(faces + node() + materials, *SHOWN, (3, 2), (4, 2)))
    dim, glass = sorted(model.parts, key=lambda part: part.name)
    assert (dim.material.diffuse, dim.material.shininess) == ((0.5, 0.25, 0), 9)
    assert (dim.material.opacity, glass.material.opacity) == (1, 0.25)
    assert [0, 1, 0] in dim.mesh.positions.tolist()


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, [[0, 0], [0, 1], [1, 0], [1, 1]]),
        (
            {"Scaling": (2, 4, 1), "Translation": (0.25, 0, 0)},
            [[0.25, 0], [0.25, 4], [2.25, 0], [2.25, 4]],
        ),
        ({"Rotation": (0, 0, 90)}, [[0, 0], [-1, 0], [0, 1], [-1, 1]]),
        ({"UVSwap": 1}, [[0, 0], [1, 0], [0, 1], [1, 1]]),
        (
            {
                "Scaling": (0.5, 0.25, 1),
                "Translation": (0.25, 0, 0),
                "creator": "Blender (stable FBX IO) - 4.2.0 - 5.12.4",
            },
            [[0.25, 0], [0.25, 4], [2.25, 0], [2.25, 4]],
        ),
    ],
)
def test_a_texture_is_tiled_on_the_set_that_it_names(load, keys, expected):
    model = load("a.fbx", textured(RED, UVSet="paint", **keys))
    assert color_of(model) == [1, 0, 0]
    assert uvs_by_position(model.parts[0]) == expected


def test_a_texture_is_found_beside_the_model(load, write):
    write("wood.png", RED)
    model = load("a.fbx", textured(WrapModeV=1))
    assert color_of(model) == [1, 0, 0]
    assert model.parts[0].maps["diffuse_map"].info.wrap == ("repeat", "clamp")


def test_a_skin_is_drawn_in_its_saved_pose_after_its_shapes(load):
    assert shows(load("a.fbx", combined(skin(), shapes(25, 8))), moved(1 - Y, X - 1, Z + 2))


def test_a_vertex_with_no_weights_follows_its_mesh(load):
    model = load("a.fbx", combined(skin([1, 2]), GeometricTranslation=(0, 0, 3)))
    assert {(0, 0, 3), (0, 1, 3)} < set(map(tuple, corners_at(model).reshape(-1, 3).round(4)))


def test_a_clip_is_the_span_of_its_stack(load):
    model = load("a.fbx", combined(animated(2, "Lcl Rotation", "Z", [0, 360], stack=(1, 3))))
    assert [(clip.name, clip.duration) for clip in model.clips] == [("Take", 2)]
    assert shows(model, moved(-Y, X, Z), 0) and shows(model, moved(-X, -Y, Z), 1)


def test_a_channel_passes_through_the_shapes_between_its_ends(load):
    clip = animated(11, "DeformPercent", "DeformPercent", [0, 100])
    model = load("a.fbx", combined(shapes(0, 6, 8, full=(50, 100)), clip))
    assert [corners_at(model, time)[0, 0, 2] for time in (1, 2, 3)] == pytest.approx([3, 6, 7])


def test_other_animation_gets_a_notice(load, caplog):
    load("a.fbx", combined(animated(2, "Visibility", "Visibility", [1, 0])))
    assert "without its animation of anything but transforms and morphs" in caplog.text


def test_lights_and_cameras(load):
    model = load("a.fbx", combined(LIGHT_AND_CAMERA))
    [(at, light)], [(_, name, camera)] = model.lights, model.cameras
    assert (model.nodes.names[at], light.type, light.direction) == ("lamp", "spot", (0, -1, 0))
    assert (light.diffuse, light.inner_angle, light.outer_angle) == ((0.5,) * 3, 10, 30)
    assert light.attenuation == pytest.approx((0, 0, 1e-4))  # 1 at 100 cm
    assert (name, camera.target, camera.near, camera.far) == ("Side", (1, 0, 0), 2, 20)
    assert camera.fov == pytest.approx(30)


def test_lights_and_cameras_are_aimed_at_their_targets(load):
    links = [(40, 0), (40, 32, "LookAtProperty"), (40, 33, "LookAtProperty")]
    target = node(40, "target", Lcl_Translation=(0, 0, -1)), links
    model = load("a.fbx", combined(LIGHT_AND_CAMERA, target))
    assert model.lights[0].light.direction == model.cameras[0].camera.target == (0, 0, -1)


def test_without_the_extra_the_message_gives_its_command(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "ufbx", None)
    with pytest.raises(es.Error, match=r'pip install "es-lighting\[formats\]"'):
        load("a.fbx", combined())


@pytest.mark.parametrize(
    ("limit", "message"),
    [("_SECONDS", "never came to an end"), ("_MEGABYTES", "far too large|memory")],
)
def test_the_reader_is_held_to_its_time_and_memory(load, monkeypatch, limit, message):
    monkeypatch.setattr(process, limit, 0)
    monkeypatch.setattr(process, f"{limit}_A_MB", 0)
    with pytest.raises(es.Error, match=message):
        load("a.fbx", binary_fbx([landscape(20_000)]))


@pytest.mark.parametrize("script", ["raise SystemExit(139)", "print('nonsense')"])
def test_a_crash_of_the_reader_gets_a_message(load, write, monkeypatch, script):
    monkeypatch.setattr(process, "_SCRIPT", write("child.py", script))
    with pytest.raises(es.Error, match="its reader crashed"):
        load("a.fbx", combined())
