"""A model opened by itself: its clips, cameras, lights, exposure and framing."""

import numpy as np
import pytest
import trimesh
from PIL import Image

import es_lighting as es
from es_lighting.cli import main
from es_lighting.formats.scenes.motion_flags import MotionFlags
from es_lighting.formats.scenes.storage import SceneSource
from tests.formats.gltf.building import add_camera, add_light, add_node, png, set_mesh
from tests.formats.samples import Gltf, data_uri
from tests.pictures import REFERENCE, levels

MOVING, STAGE = REFERENCE / "Moving.glb", REFERENCE / "Stage.glb"
SIZE = (96, 64)
MATTE = {"metallicFactor": 0, "roughnessFactor": 0.5}
BALL = trimesh.creation.icosphere(2)


def opened(name, **flags):
    return SceneSource(name, motion=MotionFlags(**flags)).load()


def ball():
    gltf = Gltf()
    set_mesh(gltf, BALL.vertices, BALL.faces, BALL.vertices)
    gltf.material(MATTE)
    return gltf


def foreground(picture):
    return picture[(picture != picture[0, 0]).any(axis=2)]


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("Moving-1200", [REFERENCE / "Moving-1200.toml"]),
        (
            "Stage",
            [STAGE, "--camera=0", "--set=render.background=#404040"]
            + [f"--set=render.{e}" for e in ("exposure=1", "tone_mapping=none")]
            + ["--set=render.environment_light=0"],
        ),
    ],
)
def test_pictures_match_those_of_three_js(tmp_path, name, arguments):
    output = tmp_path / "a.png"
    assert main(["render", *map(str, arguments), "--size=480x360", "-o", str(output)]) == 0
    expected = levels(Image.open(REFERENCE / f"{name}.three.png").convert("RGB"))
    wrong = np.abs(levels(Image.open(output).convert("RGB")) - expected).max(axis=2) > 12
    assert wrong.sum() <= 0.03 * len(foreground(expected))


def test_it_keeps_its_saved_pose_until_a_flag_is_given():
    scenes = opened(MOVING), opened(MOVING, time=0.5), opened(MOVING, animation="0")
    found = [(scene.objects[0].animation, scene.time) for scene in scenes]
    assert found == [(None, 0), ("Move", 0.5), ("0", 0)]
    assert scenes[1].lights[0].position == scenes[2].lights[0].position


def test_the_flags_reach_the_models_in_a_scene_file(write):
    objects = (f"[[objects]]\nmodel = '{model}'\n" for model in (MOVING, STAGE))
    scene = opened(write("a.toml", "".join(objects)), animation="Move", time=2.0, camera="Eye")
    assert ([obj.animation for obj in scene.objects], scene.time) == (["Move", None], 2)
    assert scene.camera.parent == f"{scene.objects[1].name}/Eye"


@pytest.mark.parametrize(
    ("name", "flags", "words"),
    [
        (MOVING, {"animation": "Mvoe"}, '--animation: there is no clip "Mvoe".*Move'),
        (STAGE, {"camera": "1"}, '--camera: there is no camera "1".*Eye'),
        ("ball", {"camera": "0"}, "No model here has a camera"),
        ("ball", {"animation": "0"}, "No model here has a clip"),
    ],
)
def test_an_unknown_clip_or_camera_lists_the_known_ones(name, flags, words):
    with pytest.raises(es.Error, match=words):
        opened(name, **flags)


def test_past_the_limit_the_strongest_lights_are_kept(write, caplog):
    gltf = ball()
    for at in range(70):
        add_light(gltf, {"type": "point", "intensity": at + 1}, translation=[0, 0, 5], name=f"{at}")
    lights = opened(write("a.glb", gltf.binary())).lights
    assert [light.parent for light in lights] == [f"model/{at}" for at in range(6, 70)]
    assert "70 lights, and only the strongest 64" in caplog.text


@pytest.mark.parametrize("kind", ["point", "directional"])
@pytest.mark.parametrize("intensity", [0.001, 50_000])
def test_any_intensity_is_neither_dark_nor_burnt_out(draw, write, kind, intensity):
    gltf = ball()
    add_light(gltf, {"type": kind, "intensity": intensity}, translation=[2, 2, 4])
    shown = foreground(draw(opened(write("a.glb", gltf.binary())), size=SIZE))
    assert np.median(shown) > 140
    assert (shown.min(axis=1) >= 250).mean() <= 0.05


@pytest.mark.parametrize("name", ["plain.glb", "mapped.glb", "a.obj", "a.ply"])
def test_a_white_model_shows_its_shape(draw, write, name):
    gltf = ball()
    if name == "mapped.glb":
        gltf.attributes["TEXCOORD_0"] = gltf.accessor(BALL.vertices[:, :2])
        gltf.material(MATTE | {"baseColorTexture": gltf.texture((255, 255, 255))})
    write("a.mtl", "newmtl white\nKd 1 1 1\nKs 0.5 0.5 0.5\n")
    white = trimesh.Trimesh(BALL.vertices, BALL.faces, vertex_colors=[(255,) * 4] * 162)
    data = {
        "obj": "mtllib a.mtl\nusemtl white\n" + BALL.export(file_type="obj"),
        "ply": white.export(file_type="ply"),
        "glb": gltf.binary(),
    }
    shown = foreground(draw(opened(write(name, data[name[-3:]])), size=SIZE)).min(axis=1)
    assert (shown >= 250).mean() <= 0.05
    assert np.quantile(shown, 0.9) > max(190, np.median(shown) + 10)


@pytest.mark.parametrize("has_camera", [True, False])
def test_a_closed_room_is_seen_from_inside(draw, write, has_camera):
    gltf, box = Gltf(), trimesh.creation.box((6, 3, 5))
    set_mesh(gltf, box.vertices, box.faces)
    gltf.material(MATTE, doubleSided=True)
    add_light(gltf, {"type": "point", "intensity": 54_000}, translation=[1, 1, 0])
    if has_camera:
        add_camera(gltf, {"yfov": 1, "znear": 0.1}, translation=[0, 0, 2], name="Eye")
    scene = opened(write("a.glb", gltf.binary()))
    assert scene.camera.parent == ("model/Eye" if has_camera else None)
    picture = draw(scene, size=SIZE)
    assert np.quantile(picture, 0.05) > 60
    assert (picture >= 250).mean() <= 0.05


@pytest.mark.parametrize(("distance", "is_moving"), [(500, False), (5e7, False), (500, True)])
def test_a_far_speck_changes_nothing(draw, write, caplog, distance, is_moving):
    gltf = ball()
    gltf.node["translation"] = [distance, 0, distance]
    if is_moving:  # and so is not merged
        gltf.primitive["targets"] = [{"POSITION": gltf.accessor(BALL.vertices)}]
    clean = draw(opened(write("clean.glb", gltf.binary())), size=SIZE)
    add_node(gltf, mesh=0, scale=[0.01] * 3)
    found = draw(opened(write("speck.glb", gltf.binary())), size=SIZE)
    assert np.abs(found - clean).mean() < 1
    assert "specks" in caplog.text


def test_two_far_halves_are_both_framed(write, caplog):
    gltf = ball()
    add_node(gltf, mesh=0, translation=[500, 0, 0])
    opened(write("a.glb", gltf.binary()))
    assert not caplog.messages


@pytest.mark.parametrize("stray", [None, 0, 128])
def test_a_solid_model_marked_as_blended_hides_its_far_side(draw, write, stray):
    gltf, texels = Gltf(), np.full((32, 32, 4), (255, 0, 0, 255))
    texels[:, 16:, :2] = 0, 255
    if stray is not None:
        texels[0, 0, 3] = stray
    near = np.array([(0, 0, 1), (1, 0, 1), (0, 1, 1)])
    set_mesh(gltf, [*near, *(near * (1, 1, 0.9))], range(6))
    gltf.attributes["TEXCOORD_0"] = gltf.accessor([*near[:, :2] * 0.45, *[(0.75, 0.5)] * 3])
    texture = gltf.texture(uri=data_uri(png(texels)))
    pictures = []
    for mode in ("OPAQUE", "BLEND"):
        gltf.material(MATTE | {"baseColorTexture": texture}, alphaMode=mode)
        pictures.append(draw(opened(write(f"{mode}.glb", gltf.binary())), size=SIZE))
    assert (np.abs(pictures[0] - pictures[1]).max(axis=2) > 3).sum() < 20


def test_a_window_in_a_solid_map_stays_blended(load):
    gltf, texels = Gltf(), np.full((64, 64, 4), 255)
    texels[:2, :2, 3] = 100
    gltf.attributes["TEXCOORD_0"] = gltf.accessor([(0.01, 0.01), (0.01, 0.01), (0, 0.02), (1, 1)])
    gltf.material({"baseColorTexture": gltf.texture(uri=data_uri(png(texels)))}, alphaMode="BLEND")
    parts = load("a.glb", gltf.binary()).parts
    widths = {part.material.alpha: np.ptp(part.mesh.uvs[:, 0]) for part in parts}
    assert widths == pytest.approx({"mask": 1, "blend": 0.01})


@pytest.mark.parametrize("shading", ["per-vertex", "per-fragment"])
@pytest.mark.parametrize("f0", [(0.3, 0.3, 0.3), (0.9, 0.2, 0)])
def test_a_black_dielectric_with_a_high_index_is_a_metal(draw, write, shading, f0):
    """Both then have that F0, an F90 of 1 and no diffuse term."""
    (metal := ball()).material({"baseColorFactor": [*f0, 1], "roughnessFactor": 0.5})
    keys = {
        "KHR_materials_ior": {"ior": 1000},
        "KHR_materials_specular": {"specularColorFactor": f0},
    }
    (other := ball()).material(MATTE | {"baseColorFactor": [0, 0, 0, 1]}, extensions=keys)
    scenes = [opened(write(f"{id(each)}.glb", each.binary())) for each in (metal, other)]
    scenes[0].render = scenes[1].render
    expected, found = (draw(scene, shading, SIZE) for scene in scenes)
    assert np.abs(found - expected).max() <= 3
