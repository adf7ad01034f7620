import copy
import io
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, PngImagePlugin

import es_lighting as es
from es_lighting.cli import main
from es_lighting.errors import InputError
from es_lighting.export.baking.checker import cut_into_cells
from es_lighting.formats.models import load_model
from es_lighting.formats.scenes.motion_flags import MotionFlags
from es_lighting.formats.scenes.storage import SceneSource
from es_lighting.meshes.shapes import make_shape
from tests.formats.samples import MAPPED_OBJ
from tests.making import lamp, sun, wall
from tests.meshes.test_adaptive import unpaired_edges
from tests.pictures import REFERENCE, psnr

SIZE = (96, 72)
SRGB = {"color_space": "srgb"}


def decoded(value):
    return np.where(value <= 0.04045, value / 12.92, ((value + 0.055) / 1.055) ** 2.4)


def spot(position=(0, 0, 2), direction=(0, 0, -1), angle=20):
    return es.Light(type="spot", position=position, direction=direction, outer_angle=angle)


@pytest.fixture
def closeness(draw):
    """Of a baked file to its scene, over the pixels that show an object, by the public calls."""

    def closeness(scene, glb, camera=None, size=SIZE):
        scene = copy.deepcopy(scene)
        scene.camera, scene.render.lamps = camera or scene.camera, False
        scene.render.background = (1, 0, 1)
        for material in scene.materials.values():
            material.specular = 0
        settings = es.RenderSettings(background=(1, 0, 1), samples=scene.render.samples, **SRGB)
        objects = [es.Object(model=str(glb.path))]
        baked = draw(es.Scene(render=settings, camera=scene.camera, objects=objects), size=size)
        expected = draw(scene, "per-fragment", size)
        shown = (expected != (255, 0, 255)).any(axis=2) | (baked != (255, 0, 255)).any(axis=2)
        assert shown.mean() > 0.03
        return psnr(baked, expected, shown)

    return closeness


@pytest.mark.parametrize("name", ["shadows", "room", "flashlight"])
def test_a_gallery_scene_reaches_40_db_and_35_from_another_view(
    name, bake, draw, closeness, validate
):
    scene, size = es.load_scene(name), (320, 180)
    draw(scene, size=size)  # this renderer then keeps the bounced light, for all that follows
    glb, camera = bake(scene, size), scene.camera
    assert glb.result.reached
    assert glb.result.triangles == len(glb.corners("POSITION"))
    assert 40 <= closeness(scene, glb, size=size) == pytest.approx(glb.result.psnr_db, abs=0.5)
    if (light := scene.lights[0]).follow_camera:
        light.follow_camera, light.position = False, camera.position
        light.direction = np.subtract(camera.target, camera.position)
    x, y, z = camera.position
    aside = es.Camera(position=(x + 0.6 * z, y, 0.8 * z), target=camera.target, fov=camera.fov)
    assert closeness(scene, glb, aside, size) >= 35
    assert validate(glb.path) == []


@pytest.mark.parametrize("color_space", ["plain", "srgb"])
def test_vertex_colours_are_the_lighting_rules_in_linear_light(color_space, bake):
    render = {"color_space": color_space, "ambient": 0.1, "exposure": 0.8}
    light = lamp((1, 0, 2), attenuation=(1, 0, 0.1))
    glb = bake(wall([light], render=render, diffuse=(0.9, 0.5, 0.2), emission=0.05))
    to_light = np.array([1, 0, 2]) - glb.corners("POSITION")
    d = np.linalg.norm(to_light, axis=2, keepdims=True)
    color = 0.8 * (0.05 + np.array([0.9, 0.5, 0.2]) * (0.1 + 2 / d / (1 + 0.1 * d * d)))
    expected = color if color_space == "srgb" else decoded(color)
    assert np.abs(glb.corners("COLOR_0") - expected).max() < 1e-4
    assert all("KHR_materials_unlit" in each["extensions"] for each in glb.json["materials"])


@pytest.mark.parametrize(
    "camera",
    [
        es.Camera(position=(3, 2, 4), target=(0.5, 0, 0), up=(0.3, 1, 0), fov=30),
        es.Camera(position=(-3, 2, 4), ortho_height=3),
        es.Camera(),  # which frames the scene, and is widened in a tall picture
    ],
)
def test_the_file_holds_the_camera_that_it_was_baked_with(camera, bake, draw, validate):
    scene, size = wall([], render=SRGB, unlit=True, diffuse=(1, 0, 0)), (48, 72)
    scene.camera, scene.objects = camera, [es.Object(shape="cube", material="wall")]
    glb = bake(scene, size)
    opened = SceneSource(glb.path, motion=MotionFlags(camera="0")).load()
    opened.render.background = scene.render.background
    assert (draw(opened, size=size) != draw(scene, size=size)).any(axis=2).sum() <= 2
    assert validate(glb.path) == []


def test_even_light_splits_nothing(bake):
    assert bake(wall([sun()])).result.triangles == 8


def test_a_hard_spot_is_split_along_its_edge_alone(bake):
    glb = bake(wall([spot()], render={"ambient": 0.1}), (320, 240))
    radii = np.linalg.norm(glb.corners("POSITION").mean(axis=1), axis=1)
    assert glb.result.reached
    assert np.mean(np.abs(radii - 2 * np.tan(np.radians(20))) < 0.1) > 0.8


def test_a_small_spot_behind_the_camera_is_baked_too(bake, closeness):
    scene = wall([spot((2.5, 1.5, 1), angle=25)], eye=(-2, 0, 1.5), render={"ambient": 0.1})
    scene.camera.target = (-3, 0, 0)
    glb = bake(scene, (240, 180))
    above = es.Camera(position=(2.5, 1.5, 5), target=(2.5, 1.5, 0))  # as far off as before
    assert closeness(scene, glb, above, (240, 180)) >= 35


def test_highlights_are_added_only_when_asked_for(bake):
    scene = wall([lamp((0, 0, 3))], render=SRGB, diffuse=0.2, specular=0.5)
    assert bake(scene).corners("COLOR_0").max() == pytest.approx(0.2, abs=1e-4)
    glb = bake(scene, highlights=True)
    assert glb.corners("COLOR_0").max() == pytest.approx(0.7, abs=1e-4)
    assert glb.result.reached


@pytest.mark.parametrize("seed", [1, 2, 5])  # which between them have every kind
def test_any_mix_of_materials_and_placements_looks_the_same(seed, bake, closeness, validate):
    chance = np.random.default_rng(seed)
    far = np.array([3e6, 0, -5e6]) * (seed % 2)
    texture = chance.integers(120, 256, (4, 4, 4), np.uint8)
    colors = chance.uniform(0.3, 1, (4, 4))
    square = [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]
    models = [{"model": es.Mesh(square, [(0, 1, 2), (0, 2, 3)], colors=colors)}]
    models += [{"shape": shape, "detail": 6} for shape in ("sphere", "cube", "cube", "plane")]
    kinds = [
        {"diffuse_map": texture, "filter": "nearest", "alpha": "mask", "alpha_cutoff": 0.7},
        {"opacity": 0.6},
        {"checker": es.Checker(cell=0.4, odd=(0.6, 0.4, 0.8))},
        {"unlit": True, "diffuse": (0.3, 0.6, 0.1)},
        {"diffuse_map": texture, "occlusion_map": texture[:1, :1]},
        {"metallic": 0.5},
    ]
    scene = es.Scene(
        render=es.RenderSettings(
            ambient=0.1,
            specular_model=["phong", "ggx"][seed // 3],
            tone_mapping="neutral" if seed == 1 else "none",  # which has no texture
            **SRGB,
        ),
        camera=es.Camera(position=np.add(far, (0, 0.5, 5)), target=far),
        lights=[lamp(np.add(far, (1, 2, 3)), diffuse=0.6), sun((1, 0, 1), diffuse=(0.3, 0, 0))],
        materials={
            str(at): es.Material(double_sided=True, **kinds[(at + seed) % 6]) for at in range(3)
        },
        objects=[
            es.Object(
                material=str(at % 3),
                position=np.add(far, (1.5 * (at % 3 - 1), 1.6 * (at // 3) - 0.8, 0)),
                rotation=es.Rotation(euler=chance.uniform(0, 360, 3)),
                scale=chance.uniform(0.5, 0.7, 3) * chance.choice([-1, 1], 3),
                **models[at % 5],
            )
            for at in range(6)
        ],
    )
    glb = bake(scene, (160, 120))
    behind = es.Camera(position=np.add(far, (1, -1, -5)), target=far)
    assert closeness(scene, glb, size=(160, 120)) >= 40
    assert closeness(scene, glb, behind, (160, 120)) >= 35
    assert validate(glb.path) == []


def test_each_side_of_a_double_sided_surface_has_its_own_light(bake):
    lights = [sun(diffuse=(1, 0, 0)), sun((0, 0, 1), diffuse=(0, 0, 1))]
    glb = bake(wall(lights, double_sided=True))
    a, b, c = glb.corners("POSITION").swapaxes(0, 1)
    faces_up = np.cross(b - a, c - a)[:, 2] > 0
    assert faces_up.sum() == (~faces_up).sum() == 8
    assert np.allclose(glb.corners("COLOR_0")[faces_up], (1, 0, 0))
    assert np.allclose(glb.corners("COLOR_0")[~faces_up], (0, 0, 1))
    assert "doubleSided" not in glb.json["materials"][0]


def test_objects_with_ambient_cubes_keep_their_bounced_light(bake, closeness, monkeypatch):
    monkeypatch.setattr("es_lighting.renderer.bounce.geometry.proxy.MAX_TESSELLATED", 1)
    scene = wall([sun()], render={"bounces": 1, **SRGB}, diffuse=(0.9, 0.1, 0.1))
    scene.materials["small"] = es.Material(double_sided=True)
    scene.objects += [
        es.Object(shape="plane", material="small", position=(0, y, 1), scale=0.9)
        for y in (-0.5, 0.5)
    ]
    scene.camera = es.Camera(position=(0, 0, 0.1), target=(0, 0, 1), fov=90)
    glb = bake(scene)
    assert closeness(scene, glb) >= 40
    is_back = glb.corners("NORMAL")[:, 0, 2] < 0
    assert glb.corners("COLOR_0")[is_back][..., 0].min() > 0.5  # the sun gives them none


def test_a_solid_has_no_crack_along_its_hard_edges_or_checker(bake):
    scene = wall([spot((1, 1.2, 1.5), (-1, -1.2, -1.5), 12)], checker=es.Checker(cell=0.3))
    scene.objects = [es.Object(shape="cube", material="wall", rotation=es.Rotation(degrees=10))]
    corners = bake(scene).corners("POSITION").astype(float)
    assert len(corners) > 500
    assert not unpaired_edges(corners.reshape(-1, 3), np.arange(corners.size // 3).reshape(-1, 3))


@pytest.mark.parametrize("seed", range(4))
def test_each_piece_of_a_checker_lies_in_its_cell_and_none_is_lost(seed):
    mesh = make_shape(["sphere", "cube"][seed % 2], 4)
    points = mesh.positions * np.random.default_rng(seed).choice([2, 4, 3.3], 3)
    pieces = cut_into_cells(points, mesh.triangles, 10**5)
    placed = pieces.interpolate(points)
    assert np.abs(placed - pieces.cells - 0.5).max() < 0.501
    assert not unpaired_edges(placed, pieces.triangles)
    before, after = (
        np.linalg.det(each).sum() for each in (points[mesh.triangles], placed[pieces.triangles])
    )
    assert after == pytest.approx(before)
    assert cut_into_cells(points, mesh.triangles, len(pieces.triangles) - 1) is None


@pytest.mark.parametrize("limit", [12, 17, 300])
def test_the_triangle_limit_holds_for_every_kind_of_splitting(limit, bake, caplog):
    render = {"bounces": int(limit == 300)}
    scene = wall([spot()], render=render, double_sided=True, checker=es.Checker(cell=0.01))
    result = bake(scene, max_triangles=limit).result
    assert result.triangles <= limit
    assert not result.reached
    assert "too many cells" in caplog.text
    assert ("fronts' light" in caplog.text) == (limit < 16)


def test_a_scene_over_the_limit_is_baked_unsplit_with_a_notice(bake, caplog):
    assert bake(wall([spot()]), max_triangles=5).result.triangles == 8
    assert "8 triangles, more than the 5" in caplog.text


def test_a_moving_model_keeps_its_pose_and_its_names(bake, closeness, caplog, validate):
    model = load_model(path := REFERENCE / "Moving.glb")
    robot = es.Object(name="robot", model=str(path), animation=0)
    scene = es.Scene(objects=[robot], lights=[sun((-1, -1, -2), specular=0)], time=0.4)
    scene.render.color_space, scene.camera = "srgb", es.Camera(position=(1, 2, 7))
    glb = bake(scene)
    shown = {model.nodes.names[at] for mesh in model.meshes for at in mesh.nodes if at >= 0}
    assert {each["name"] for each in glb.json["nodes"]} >= {"robot", *shown}
    assert closeness(scene, glb) >= 40
    assert "keeps its pose at 0.4 s" in caplog.text
    assert validate(glb.path) == []


def test_a_textured_gltf_opened_by_itself_reaches_40_db_under_tone_mapping(bake, tmp_path):
    atlas = np.repeat(np.repeat([[(230, 120, 0), (200, 200, 200)]], 32, 0), 16, 1).astype("u1")
    scene = wall([], render={"ambient": 0.7, **SRGB}, diffuse_map=atlas)
    scene.objects = [es.Object(shape="sphere", material="wall", detail=12)]
    data = bake(scene).path.read_bytes().replace(b"KHR_materials_unlit", b"XYZ_materials_unlit")
    (lit := tmp_path / "lit.glb").write_bytes(data)
    scene = es.load_scene(lit)
    assert scene.render.tone_mapping == "neutral"
    assert bake(scene, (160, 120)).result.reached


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"normal_map": np.full((2, 2, 3), (255, 128, 160), "u1")}, "normal map"),
        ({"reflectivity": 0.5}, "reflection"),
        ({"diffuse_map": np.full((2, 2, 3), 80, "u1"), "diffuse": 4}, "light above 1"),
        ({"emission_map": np.indices((64, 64, 3)).sum(axis=0).astype("u1") % 2 * 255}, "emission"),
        ({"shaders": "combined"}, "own shaders"),
    ],
)
def test_what_cannot_be_baked_is_named_and_shows_in_the_error(keys, words, bake, caplog):
    render = {"environment": np.full((2, 4, 3), 200, "u1"), **SRGB}
    scene = wall([lamp((0, 0, 3), diffuse=0.6)], render=render, **keys)
    assert not bake(scene, max_triangles=200).result.reached
    assert any(each.startswith('material "wall"') and words in each for each in caplog.messages)


def test_the_file_holds_no_path_no_metadata_and_no_outside_picture(bake, tmp_path, caplog):
    (folder := tmp_path / "shop" / "chair").mkdir(parents=True)
    (note := PngImagePlugin.PngInfo()).add_text("Author", "private words")
    Image.new("RGB", (2, 2), (10, 200, 30)).save(tmp_path / "photo.png", pnginfo=note)
    (folder / "a.mtl").write_text("newmtl wood\nmap_Kd ../../photo.png\n")
    (folder / "a.obj").write_text(MAPPED_OBJ)
    scene = es.Scene(objects=[es.Object(model=str(folder / "a.obj"))])
    assert "images" not in bake(scene).json
    assert "--outside-files" in caplog.text
    glb = bake(scene, outside_files=True)
    picture = Image.open(io.BytesIO(glb.view(glb.json["images"][0]["bufferView"])))
    assert picture.getpixel((0, 0)) == (10, 200, 30)
    for private in (b"private words", b"photo", tmp_path.name.encode()):
        assert private not in glb.path.read_bytes()


def test_the_command_writes_the_file_even_where_it_falls_short(tmp_path, capsys):
    command = ["bake", "spot-hard", "-o", str(tmp_path / "a.glb"), "--size", "96x72"]
    assert main([*command, "--max-triangles", "130", "--min-psnr", "50", "--json"]) == 1
    figures = json.loads(capsys.readouterr().out)
    assert (list(figures), figures["reached"]) == (["triangles", "psnr_db", "reached"], False)
    assert (tmp_path / "a.glb").read_bytes().startswith(b"glTF")
    assert main([*command, "--min-psnr", "30"]) == 0
    assert capsys.readouterr().out.startswith("Reached 30 dB with ")


@pytest.mark.parametrize(
    ("name", "keys", "words"),
    [
        ("a.gltf", {}, "end the name in .glb"),
        ("none/a.glb", {}, "no folder"),
        ("a.glb", {"min_psnr": float("nan")}, "min-psnr"),
        ("a.glb", {"max_triangles": 0}, "max-triangles"),
        ("a.glb", {}, "nothing to bake"),
    ],
)
def test_a_bad_request_is_refused(name, keys, words, tmp_path):
    with pytest.raises(InputError, match=words):
        es.bake(es.Scene(), tmp_path / name, SIZE, **keys)
    assert list(tmp_path.iterdir()) == []


def test_a_model_is_never_replaced_by_its_own_bake(bake):
    before = (path := bake(wall([sun()])).path).read_bytes()
    with pytest.raises(InputError, match="the model being baked"):
        es.bake(path, path, SIZE)
    assert path.read_bytes() == before


def test_an_interrupted_bake_leaves_the_old_file(tmp_path, monkeypatch):
    def interrupt(self, target, replace=Path.replace):
        if target.parent == tmp_path:
            raise KeyboardInterrupt
        return replace(self, target)

    (path := tmp_path / "a.glb").write_bytes(b"old")
    monkeypatch.setattr(Path, "replace", interrupt)
    with pytest.raises(KeyboardInterrupt):
        es.bake(wall([sun()]), path, SIZE)
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]
