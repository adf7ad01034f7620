"""`shaders -o` and `scenes -o`: files that draw as the originals do, and can be edited."""

import re
import shlex

import numpy as np
import pytest

import es_lighting as es
from es_lighting.cli import main
from es_lighting.files import ASSETS
from es_lighting.formats.scenes.storage import SceneSource
from tests.own_shaders import own_shaders

STAGES = ("per-vertex", "per-fragment")
TEAPOT = ASSETS / "models" / "teapot.obj"


def exported(name, folder):
    assert main(["shaders", str(name), "-o", str(folder)]) == 0
    (scene,) = folder.glob("*.toml")
    return scene


def paint_green(folder):
    for path in folder.glob("*.frag"):
        text = path.read_text().rstrip().removesuffix("}")
        path.write_text(text + "fragColor = vec4(0, 1, 0, 1); }")


def green_share(picture):
    return (picture == (0, 255, 0)).all(axis=2).mean()


@pytest.mark.parametrize("name", ["ball", "ball-combined", "shadows", "transparency", TEAPOT])
def test_the_scene_draws_with_the_files_as_the_original_does(name, draw, tmp_path, caplog):
    scene = exported(name, tmp_path)
    originals = [draw(es.load_scene(name), stage) for stage in STAGES]
    for stage, original in zip(STAGES, originals, strict=True):
        assert np.array_equal(draw(es.load_scene(scene), stage), original)
    assert not [message for message in caplog.messages if "software" not in message]
    paint_green(tmp_path)
    assert all(green_share(draw(es.load_scene(scene), stage)) > 0.1 for stage in STAGES)
    if command := re.search(r"#   (es-lighting .*)", scene.read_text()):
        undone = SceneSource(scene, tuple(shlex.split(command[1])[3::2])).load()
        assert np.array_equal(draw(undone, STAGES[1]), originals[1])


@pytest.mark.parametrize(("name", "has_textures"), [("lighting-maps", True), ("phong-cube", False)])
def test_shaders_that_need_textures_point_to_export(name, has_textures, tmp_path, capsys):
    exported(name, tmp_path)
    assert ("es-lighting export" in capsys.readouterr().err) == has_textures
    text = next(tmp_path.glob("*.per-fragment.frag")).read_text()
    assert ("es-lighting export" in text) == has_textures


def test_unedited_copies_do_the_same_work(tmp_path):
    result = es.compare(exported(TEAPOT, tmp_path), (64, 64), left=["model_materials={}"])
    assert result.left.work == pytest.approx(result.right.work, rel=0.01)


def test_a_models_materials_share_a_shader_and_a_table(tmp_path):
    colors = {f"paint{n}": (n / 8, 0.5, 0.25) for n in range(1, 8)}
    (tmp_path / "a.mtl").write_text(
        "".join("newmtl {}\nKd {} {} {}\n".format(name, *rgb) for name, rgb in colors.items())
    )
    faces = "".join(f"usemtl {name}\nf 1 2 3\n" for name in colors)
    (tmp_path / "a.obj").write_text(f"mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\n{faces}")
    exported(tmp_path / "a.obj", tmp_path / "out")
    assert len(list((tmp_path / "out").glob("*.per-*"))) == 4
    text = (tmp_path / "out" / "a.per-fragment.frag").read_text()
    for name, (red, _, _) in colors.items():
        assert re.search(rf"// +{name} .*\({red:g}, 0.5, 0.25\)", text)
    assert "[1] the point light: ambient" in text and "for your own light" in text


@pytest.mark.parametrize("name", ["ball", "ball-diffuse"])
def test_a_copied_ball_points_to_copies_of_the_books_shaders(name, draw, tmp_path):
    assert main(["scenes", name, "-o", str(tmp_path)]) == 0
    paint_green(tmp_path)
    scene = es.load_scene(tmp_path / f"{name}.toml")
    assert all(green_share(draw(scene, stage)) > 0.1 for stage in STAGES)


def test_the_copied_ball_is_an_ordinary_pair_that_follows_the_scene(draw, tmp_path, caplog):
    assert main(["scenes", "ball", "-o", str(tmp_path)]) == 0
    text = "".join(path.read_text() for path in tmp_path.glob("ball.per-*"))
    assert "uLightLocation" in text and "made this for" not in text
    copy, original = es.load_scene(tmp_path / "ball.toml"), es.load_scene("ball")
    for scene in (copy, original):
        scene.materials["ball"].diffuse, scene.lights[0].reach = (0.2, 0.3, 0.9), 13
        scene.objects[0].rotation, scene.objects[0].scale = es.Rotation(degrees=40), (1, 0.6, 0.8)
    for stage in STAGES:
        assert np.abs(draw(copy, stage) - draw(original, stage)).max() <= 1
    assert "materials.ball" not in caplog.text


CHANGES = [
    "render.specular_model=ggx",
    "render.bounces=1",
    "render.color_space=srgb",
    "lights.0.shadows=true",
    "lights.0.shadows=false",
    "lights.0.color=[1,0,0]",
]


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("command", [("scenes", "ball"), ("shaders", "shadows")])
def test_an_edit_always_draws(draw, tmp_path, command, change):
    assert main([*command, "-o", str(tmp_path)]) == 0
    paint_green(tmp_path)
    scene = SceneSource(next(tmp_path.glob("*.toml")), (change,)).load()
    assert all(green_share(draw(scene, stage)) > 0.1 for stage in STAGES)


def test_an_export_takes_the_lights_that_it_was_written_for(draw, tmp_path, caplog):
    copy, original = es.load_scene(exported("shadows", tmp_path)), es.load_scene("shadows")
    before = draw(original)
    for scene in (copy, original):
        scene.lights[0].shadows, scene.lights[-1].color = False, (1, 0.2, 0.2)
    assert np.abs(draw(original) - before).max() > 30
    assert np.abs(draw(copy) - draw(original)).max() <= 1
    assert "other lights" not in caplog.text
    copy.lights.append(es.Light(type="directional", direction=(1, 0, 0)))
    assert np.abs(draw(copy) - draw(original)).max() <= 1
    assert "written for other lights" in caplog.text


@pytest.mark.parametrize("name", ["ball", "multiple-lights"])
def test_an_export_may_declare_any_input(draw, tmp_path, name):
    scene = es.load_scene(exported(name, tmp_path))
    scene.lights[0] = es.Light(type=scene.lights[0].type, position=(0, 0, 3), direction=(0, 0, -1))
    for path in tmp_path.glob("*.frag"):
        text = path.read_text().replace("void main", "uniform vec3 uLightLocation;\nvoid main")
        edit = "fragColor = vec4(0, uLightLocation.z > 2.0, 0, 1); }"
        path.write_text(text.rstrip().removesuffix("}") + edit)
    assert all(green_share(draw(scene, stage)) > 0.1 for stage in STAGES)


def test_a_new_uniform_in_a_copy_needs_a_value(draw, tmp_path):
    assert main(["scenes", "ball", "-o", str(tmp_path)]) == 0
    path = tmp_path / "ball.per-fragment.frag"
    text = path.read_text().replace("void main", "uniform vec3 uMine;\nvoid main")
    path.write_text(text.replace("light(vPosition, vNormal)", "uMine"))
    with pytest.raises(es.Error, match="Nothing supplies uMine"):
        draw(es.load_scene(tmp_path / "ball.toml"))
    scene = es.load_scene(tmp_path / "ball.toml")
    scene.materials["ball"].uniforms = {"uMine": (0, 1, 0)}
    assert green_share(draw(scene)) > 0.1


def test_an_unfinished_pair_for_the_other_shading_stops_nothing(draw, tmp_path):
    material, empty = own_shaders(tmp_path, fragment="sum = 1.0;"), tmp_path / "empty"
    empty.write_text("")
    material.shaders = {**material.shaders, "per-vertex": [empty, empty]}
    scene = es.Scene(materials={"own": material}, objects=[es.Object(shape="cube", material="own")])
    assert draw(scene, "per-fragment")[32, 32].tolist() == [255, 255, 255]
