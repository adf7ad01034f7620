"""`export`: a program that draws what `render` draws, with nothing of ours."""

import ast
import inspect
import json
import os
import re
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, PngImagePlugin

import es_lighting as es
from es_lighting.cli import main
from es_lighting.export.program.resources import ResourceWriter
from es_lighting.export.program.uniforms import numbers
from es_lighting.formats.scenes.storage import SceneSource
from es_lighting.renderer.frame import ProgramText
from es_lighting.source import Line
from tests.desktop import run_headless, script, x11_desktop
from tests.own_shaders import own_shaders
from tests.pictures import REFERENCE, psnr

SIZE = (96, 64)
GOOD_DB = 45
WITHOUT_US = """
    import runpy, sys
    sys.modules["es_lighting"] = None
    del sys.argv[0]
    runpy.run_path(sys.argv[0], run_name="__main__")
"""
CORNER = """
camera = { position = [0, 2, 3] }
lights = [{ type = "point", position = [0, 1, 1] }]
objects = [
    { shape = "plane", shading = "per-vertex" },
    { shape = "plane", position = [0, 1, -1], rotation = { euler = [90, 0, 0] } },
]
"""


def loaded(name, *settings):
    return SceneSource(name, settings).load()


def drawn(program, shading=None):
    output = program.parent.parent / "drawn.png"
    flags = ("--shading", shading) if shading else ()
    done = run_headless(*script(WITHOUT_US), program, "-o", output, *flags)
    assert (done.returncode, done.stderr) == (0, "")
    return Image.open(output)


def frame_of(program):
    return json.loads((program.parent / "frame.json").read_text())


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def far_off(scene):
    camera = scene.camera
    for each in (*scene.objects, *scene.lights, camera):
        if each.position is not None:
            each.position = tuple(np.add(each.position, 1e7))
    camera.target = tuple(np.add(camera.target, 1e7))
    return scene


def many_lights(_):
    scene = loaded("phong-cube")
    for x in np.linspace(-2, 2, 17):
        scene.lights.append(es.Light(type="point", position=(x, 1, 2), color=(0.02, 0.03, 0.01)))
    scene.lights.append(es.Light(type="directional", direction=(-1, -1, 0), color=0.2))
    return scene


def users_shader(folder):
    material = own_shaders(folder, uGain=0.7)
    (folder / "own.frag").write_text(
        """#version 300 es
        precision highp float;
        struct Light { vec3 position; }; uniform Light pointLights[2];
        uniform vec3 uLightDirection[3], viewPos; uniform float uGain, uTime;
        uniform vec2 uResolution; uniform int uLightCount;
        in float vSum; out vec4 color;
        void main() {
            vec3 sum = pointLights[0].position - viewPos + uLightDirection[1] + uLightDirection[2];
            sum += uGain * vSum + uTime + float(uLightCount) + gl_FragCoord.x / uResolution.x;
            color = vec4(0.5 + 0.5 * sin(sum), 0.0);
        }"""
    )
    lights = [
        es.Light(type="point", position=(1, 1, 1)),
        es.Light(type="directional", direction=(0, -1, -1)),
    ]
    objects = [es.Object(shape="cube", material=material, position=(x, 0, 0)) for x in (-2, 2)]
    camera = es.Camera(position=(1, 2, 6))
    return far_off(es.Scene(objects=objects, lights=lights, camera=camera, time=1.5))


def shaders_for_other_lights(folder):
    assert main(["shaders", "shadows", "-o", str(folder)]) == 0
    scene = es.load_scene(folder / "shadows.shaders.toml")
    scene.lights[0].shadows = False  # which puts it second among the scene's
    return scene


def spot_shadow(_):
    scene = loaded("shadows", "camera.ortho_height=6", "render.samples=1")
    aim = {"position": (2, 6, 2), "direction": (-1, -3, -1)}
    scene.lights = [es.Light(type="spot", outer_angle=30, shadows=True, **aim)]
    return scene


@pytest.mark.parametrize(
    ("make", "shading"),
    [
        pytest.param(lambda _: loaded("ball"), "per-vertex", id="the book's shaders"),
        pytest.param(lambda _: loaded("lighting-maps"), "per-vertex", id="textures"),
        pytest.param(lambda _: loaded("transparency"), "per-fragment", id="blending"),
        pytest.param(lambda _: loaded("metal-roughness"), "per-fragment", id="lookup tables"),
        pytest.param(lambda _: far_off(loaded("shadows")), "per-fragment", id="far-off shadows"),
        (spot_shadow, "per-fragment"),
        (many_lights, "per-fragment"),
        (users_shader, "per-fragment"),
        (shaders_for_other_lights, "per-fragment"),
    ],
)
def test_it_draws_as_render_does_after_its_lights_have_moved(make, shading, draw, tmp_path):
    scene = make(tmp_path)
    program = es.export(scene, tmp_path / "out", SIZE)
    before, frame = draw(scene, shading, SIZE), frame_of(program)
    for light, entry in zip(scene.lights, frame["lights"], strict=True):
        if light.type == "directional":
            light.direction = entry["direction"] = (0.6, -0.64, -0.48)
        else:
            light.position = tuple(np.add(light.position, (-1.5, 0.5, 0.5)))
            entry["position"] = np.subtract(light.position, frame["origin"]).tolist()
    (program.parent / "frame.json").write_text(json.dumps(frame))
    after = draw(scene, shading, SIZE)
    assert psnr(before, after) < 40
    assert psnr(drawn(program, shading), after) >= GOOD_DB


@pytest.mark.parametrize(
    ("name", "settings", "said"),
    [
        ("materials", ["render.shading=auto"], "Auto's choices are frozen"),
        ("corner.toml", ["render.bounces=1"], "Bounced light is frozen"),
        (REFERENCE / "Moving.glb", ["objects.0.animation=0", "time=0.4"], "frozen at 0.4 s"),
    ],
    ids=["auto", "bounced light", "pose"],
)
def test_what_is_frozen_is_drawn_and_named(name, settings, said, draw, tmp_path, caplog):
    (tmp_path / "corner.toml").write_text(CORNER)
    scene = loaded(tmp_path / name if name == "corner.toml" else name, *settings)
    program = es.export(scene, tmp_path / "out", SIZE)
    assert said in caplog.text and said in (program.parent / "README.md").read_text()
    assert psnr(drawn(program), draw(scene, None, SIZE)) >= GOOD_DB


def test_the_arrow_keys_move_the_light_and_its_shadows(draw, tmp_path):
    scene = loaded("shadows", "camera.position=[0,4,8]", "camera.target=[0,0,0]")
    program = es.export(scene, tmp_path / "out", SIZE, shading="per-vertex")
    with x11_desktop((320, 200)) as desktop:
        app = desktop.start(sys.executable, program)
        box = desktop.window_box(desktop.wait_for_window(app))

        def wait_for(shading):
            expected = draw(scene, shading, SIZE)
            desktop.wait_for_picture(lambda picture: psnr(picture, expected) >= GOOD_DB, box)
            return expected

        before = wait_for("per-vertex")
        desktop.press(*["Right"] * 4, "Up", "Left", "Down")
        lamp = scene.lights[0]
        lamp.position = tuple(np.add(lamp.position, (3 * frame_of(program)["step"], 0, 0)))
        assert psnr(before, wait_for("per-vertex")) < 35
        desktop.press("space")
        wait_for("per-fragment")
        desktop.press("Escape")
        assert app.wait(20) == 0


def test_with_no_display_it_says_how_to_get_a_picture(tmp_path):
    done = run_headless(es.export("ball", tmp_path, SIZE))
    assert done.returncode == 1 and "-o FILE" in done.stderr and "Traceback" not in done.stderr


def test_it_imports_only_what_its_readme_installs(tmp_path):
    nodes = list(ast.walk(ast.parse(es.export("ball", tmp_path, SIZE).read_text())))
    names = {each.name for node in nodes if isinstance(node, ast.Import) for each in node.names}
    names |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    packages = {name.partition(".")[0] for name in names} - sys.stdlib_module_names
    assert packages == {"OpenGL", "glfw", "numpy", "pyglm", "PIL"}


def test_it_never_replaces_a_file_that_differs(tmp_path, capsys):
    command = ["export", "lighting-maps", "-o", str(tmp_path)]
    assert main(command) == 0 and main(command) == 0
    (tmp_path / "draw.py").write_text("mine")
    shutil.rmtree(tmp_path / "meshes")
    before = contents(tmp_path)
    assert main(command) == 2
    assert "draw.py" in capsys.readouterr().err and contents(tmp_path) == before


def test_an_interrupted_export_has_only_whole_files_and_can_be_finished(tmp_path, monkeypatch):
    calls = iter(range(3))

    def interrupting(_):
        if next(calls, None) is None:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", interrupting)
        assert main(["export", "ball", "-o", str(tmp_path)]) == 130
    partial = contents(tmp_path)
    assert len(partial) == 3 and tmp_path / "draw.py" not in partial
    assert main(["export", "ball", "-o", str(tmp_path)]) == 0
    assert partial.items() < contents(tmp_path).items()


@pytest.fixture
def model(tmp_path):
    """Its material has an awkward name, and a red picture with metadata outside its folder."""
    name, folder = '../"""</b>`$(x)`{inputs}é', tmp_path / "private-folder" / "model"
    folder.mkdir(parents=True)
    info = PngImagePlugin.PngInfo()
    info.add_text("Author", "private-author")
    Image.new("RGB", (3, 2), "red").save(tmp_path / "skin.png", pnginfo=info)
    (folder / "a.mtl").write_text(f"newmtl {name}\nmap_Kd {tmp_path}/skin.png\n", "utf-8")
    corners = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\n"
    (folder / "a.obj").write_text(f"mtllib a.mtl\n{corners}usemtl {name}\nf 1/1 2/1 3/1\n", "utf-8")
    return folder / "a.obj", name


def test_names_stay_text_and_nothing_private_is_written(model, tmp_path):
    path, name = model
    assert main(["export", str(path), "-o", str(tmp_path / "out"), "--outside-files"]) == 0
    files = contents(tmp_path / "out")
    (picture,) = (tmp_path / "out").rglob("*.png")
    assert Image.open(picture).getpixel((0, 0))[:3] == (255, 0, 0)
    assert name in [each["name"] for each in frame_of(picture.parent)["draws"]["per-vertex"]]
    for file, data in files.items():
        assert b"private" not in data and os.fsencode(tmp_path) not in data
        assert file.name == "frame.json" or b"$(x)" not in data


def test_an_outside_file_is_left_out_even_if_it_was_drawn_before(model, draw, tmp_path, caplog):
    scene = es.load_scene(model[0])
    draw(scene)
    caplog.clear()
    es.export(scene, tmp_path / "out", SIZE)
    assert "--outside-files" in caplog.text and not list((tmp_path / "out").rglob("*.png"))


@given(
    st.lists(
        st.text("aZ9 ./\\:*\0\n'é\u202e") | st.sampled_from(["aux", "A", "a", "..", "é" * 300]),
        max_size=6,
    )
)
def test_any_names_give_plain_files_of_their_own(names):
    writer = ResourceWriter()
    for at, name in enumerate(names):
        vertex, fragment = ((Line(f"{stage} {at}", "", 1),) for stage in "vf")
        writer.program(ProgramText(vertex, fragment), name, "flat")
    assert len(writer.files) == 2 * len(names)
    for file in writer.files:
        assert re.fullmatch(r"shaders/\d[a-z0-9-]{0,50}\.flat\.(vert|frag)", file)


@given(st.lists(st.floats(width=32, allow_nan=False, allow_infinity=False)))
def test_numbers_keep_all_their_bits(values):
    assert np.array(json.loads(json.dumps(numbers(values))), np.float32).tolist() == values


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"size": (0, 1)}, "size"),
        ({"size": (10**6, 1)}, "limit"),
        ({"shading": "both"}, "shading"),
        ({"folder": None}, "folder"),
        ({"folder": Path(__file__)}, "is a file"),
    ],
)
def test_bad_arguments_are_named(arguments, cause, tmp_path):
    with pytest.raises(es.Error, match=cause):
        es.export("ball", **{"folder": tmp_path / "out"} | arguments)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("first", ["es.export", "import es_lighting.export.shaders"])
def test_the_function_and_the_subpackage_share_their_name(first):
    done = run_headless(
        *script(f"""
            import es_lighting as es
            {first}
            import es_lighting.export.web
            from es_lighting import export
            from es_lighting.export.web import packing
            assert export is es.export and es.export.web.packing is packing
            try:
                export("ball", None)
            except es.Error as error:
                print(error)
        """)
    )
    assert done.stdout.startswith("folder: expected"), done.stderr


def test_the_function_shows_its_signature():
    assert list(inspect.signature(es.export).parameters)[:3] == ["scene", "folder", "size"]
