"""The drivers of real GPUs compile our shaders and build our frames. They draw no picture here."""

import json
import random
import re
from contextlib import ExitStack
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import es_lighting as es
from es_lighting.analysis.cost import counting
from es_lighting.analysis.cost.drivers import installation
from es_lighting.analysis.cost.drivers.gpus import GPUS
from es_lighting.analysis.cost.drivers.process import DriverProcess
from es_lighting.analysis.cost.loops import source_of
from es_lighting.analysis.report.text.cost import cost_text
from es_lighting.cli import main
from es_lighting.formats.scenes.gallery import GALLERY
from es_lighting.renderer.builder import FrameBuilder, Options
from es_lighting.renderer.frame import ProgramText, Vertices
from es_lighting.renderer.glsl import program_text
from es_lighting.scene.types import MAPS
from tests.making import lamp, png, random_scene, wall
from tests.pictures import REFERENCE

DRIVERS = GPUS | {"pi4-bookworm": replace(GPUS["pi4"], release="bookworm")}
SHADINGS = ("per-vertex", "per-fragment", "auto")
SIZE = (320, 180)


@pytest.fixture(scope="module")
def driver():
    with ExitStack() as stack:

        @cache
        def started(name, purpose="", **variables):
            installation.ensure_installed(DRIVERS[name], print)
            return stack.enter_context(DriverProcess(DRIVERS[name], variables=variables))

        yield started


def frame_of(scene, shading="per-fragment"):
    return FrameBuilder().build(scene, SIZE, Options(shading, single_frame=True))


def assert_all_is_built(process, name, scenes):
    compiled = 0
    for label, scene in scenes:
        for shading in SHADINGS:
            shaders = process.play(frame_of(scene, shading))  # raises if a draw is dropped
            compiled += len(shaders)
            if name.startswith("pi"):
                assert not any(shader.spills for shader in shaders), (label, shading, shaders)
    assert compiled


def demanding_scene(seed, picture):
    """Each number of lights at which the shaders change shape, with a mix of everything else."""
    rng, scene = random.Random(seed), random_scene(seed, objects=1 + seed % 2)
    count, shadows = [(1, 1), (4, 4), (6, 1), (6, 4), (7, 0), (16, 3), (17, 4), (64, 2)][seed % 8]
    pool = [light for other in range(40) for light in random_scene(100 * seed + other).lights]
    scene.lights = pool[:count]
    for light in scene.lights[:shadows]:
        light.shadows = True
    scene.render.specular_model = "ggx" if seed % 3 == 0 else "blinn-phong"
    scene.render.environment, scene.render.environment_light = picture, rng.choice([0, 1])
    scene.render.precision = rng.choice(["highp", "mediump"])
    maps = {key: picture for key in MAPS if rng.random() < 0.6}
    alpha = rng.choice([None, None, "mask", "blend"])
    scene.materials = {"a": es.Material(double_sided=True, alpha=alpha, **maps)}
    for obj in scene.objects:
        obj.material = "a"
    return scene


@pytest.mark.parametrize("name", DRIVERS)
def test_every_built_in_scene_is_built(driver, name):
    assert_all_is_built(driver(name), name, ((each, es.load_scene(each)) for each in GALLERY))


@pytest.mark.parametrize("name", DRIVERS)
def test_random_scenes_are_built(driver, name, tmp_path):
    picture = png(tmp_path / "any.png", [[(128, 128, 255)]])
    scenes = ((seed, demanding_scene(seed, picture)) for seed in range(16))
    assert_all_is_built(driver(name), name, scenes)


def test_a_double_sided_ball_with_a_shadow_is_drawn_per_vertex_on_bookworms_mesa(driver):
    lights = [lamp((x, 3, 2), color=(0.3, 0.2, 0.1), shadows=x == -3) for x in range(-3, 3)]
    scene = wall(lights, double_sided=True)
    scene.objects[0].shape = "sphere"
    assert_all_is_built(driver("pi4-bookworm"), "pi", [("ball", scene)])


def test_a_draw_that_the_driver_drops_is_an_error_each_time(driver):
    vertex = Path(__file__).with_name("too-much-for-a-pi.vert").read_text()
    fragment = """#version 300 es
        precision highp float; in vec3 vDiffuse, vSpecular, vBackDiffuse, vBackSpecular; out vec4 c;
        void main() { c.rgb = vDiffuse + vSpecular + vBackDiffuse * vBackSpecular; }
    """
    frame = frame_of(wall([lamp((0, 1, 2), shadows=True)]), "per-vertex")
    program = ProgramText(source_of(vertex, "a.vert"), source_of(fragment, "a.frag"))
    draws = (replace(frame.passes[-1].draws[0], program=program),)
    frame = replace(frame, passes=(replace(frame.passes[-1], draws=draws),))
    process = driver("pi4-bookworm")
    for _ in range(2):
        with pytest.raises(es.Error, match="failed to compile") as raised:
            process.play(frame)
        assert raised.value.exit_status == 3


def test_nothing_compiles_when_a_light_is_dragged_or_coloured(driver):
    scene, builder = es.load_scene("multiple-lights"), FrameBuilder()
    process = driver("pi4", "drag")
    assert process.play(builder.build(scene, SIZE, Options("auto")))
    scene.lights[1].color, scene.lights[2].position = (1, 0.5, 0), (0, 0, 1)
    assert process.play(builder.build(scene, SIZE, Options("auto"))) == []


def largest(process, name, **render):
    scene = es.load_scene(name)
    for key, value in render.items():
        setattr(scene.render, key, value)
    frame = frame_of(scene)
    picture, counts = frame.passes[-1], {}
    for draw in {draw.program: draw for draw in picture.draws}.values():
        for shader in process.compile(frame, picture, draw):
            counts[shader.kind] = max(counts.get(shader.kind, 0), shader.instructions)
    return counts


@pytest.mark.parametrize(
    ("name", "limit"),
    [
        ("ball", {"vertex": 65, "binning": 45, "fragment": 76}),
        ("multiple-lights", {"fragment": 268}),
        ("shadows", {"fragment": 294}),
    ],
)
def test_the_pis_instruction_counts_stay_within_their_limits(driver, name, limit):
    counts = largest(driver("pi4", "counts"), name)
    assert all(0 < counts[kind] <= limit[kind] for kind in limit), counts
    assert largest(driver("pi4", "counts"), name, precision="mediump") == counts


NO_GAIN = pytest.mark.xfail(
    strict=True, reason="its conversions cost more than its few vectors save"
)


@pytest.mark.parametrize(
    ("gpu", "name"),
    [
        ("mali-g57", "ball"),
        ("mali-g57", "multiple-lights"),
        pytest.param("adreno-630", "ball", marks=NO_GAIN),
        ("adreno-630", "multiple-lights"),
    ],
)
def test_mediump_gains_on_phones(driver, gpu, name):
    counts = [largest(driver(gpu, "counts"), name, precision=p) for p in ("mediump", "highp")]
    assert counts[0]["fragment"] < counts[1]["fragment"]


@pytest.mark.parametrize("samples", [1, 4])
def test_a_pi_loads_no_tile_and_stores_no_depth(driver, samples):
    scene, process = es.load_scene("ball"), driver("pi4", V3D_DEBUG="cl_nobin")
    scene.render.samples = samples
    process.play(frame_of(scene))
    before = len(process.log_text())
    process.play(frame_of(scene))
    commands = process.log_text()[before:]
    assert "Buffer to Load" not in commands
    assert set(re.findall(r"Buffer to Store: \d+ /\* (.*) \*/", commands)) - {"None"} == {
        "Render target 0"
    }


def test_cost_counts_a_loop_in_full(driver, capsys, tmp_path):
    driver("pi4")

    def counted(lights):
        es.save_scene(wall([lamp((at, 1, 3)) for at in range(lights)]), file := tmp_path / "a.toml")
        assert main(["cost", str(file), "--size=64x64", "--gpu=pi4", "--json"]) == 0
        return json.loads(capsys.readouterr().out)["gpus"]["pi4"]["per-fragment"]

    few, many = counted(20), counted(40)
    assert few["fragment_instructions"] == many["fragment_instructions"]
    assert 1.8 < many["frame_instructions"] / few["frame_instructions"] < 2


def test_with_no_terminal_nothing_is_downloaded_unasked(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert main(["cost", "--size=8x8", "--gpu=pi5"]) == 2
    assert "MB" in (message := capsys.readouterr().err) and "--yes" in message
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(["cost", "--size=8x8", "--gpu=pi5", "--yes"]) == 3
    assert "has no apt" in capsys.readouterr().err
    assert not (tmp_path / "es-lighting").exists()


def test_a_shim_without_the_pi_4s_registers_is_not_passed_off_as_a_pi_5s(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    libraries = installation.cache_folder() / GPUS["pi5"].release / "usr/lib/aarch64-linux-gnu"
    libraries.mkdir(parents=True)
    (libraries / "libv3d_noop_drm_shim.so").write_bytes(b"built in another way")
    installation.ensure_installed(GPUS["pi4"], pytest.fail)
    with pytest.raises(es.Error, match=r"Pi 5's shim .* found 0 times") as raised:
        installation.ensure_installed(GPUS["pi5"], pytest.fail)
    assert raised.value.exit_status == 3 and len(list(libraries.iterdir())) == 1


@pytest.mark.parametrize("name", DRIVERS)
def test_the_deforming_shaders_are_built_without_spills(driver, name):
    frame = frame_of(es.load_scene(REFERENCE / "Moving-1200.toml"))
    (feedback,) = frame.feedback
    fullest = {"SKIN": 1, "EIGHT_JOINTS": 1, "MORPHED_VECTORS": 3, "NORMALS": 1, "TANGENTS": 1}
    outputs = "vPosition", "vNormal", "vTangent"
    programs = [
        feedback.draw.program,
        program_text(
            "deform/deform.vert", "passes/empty.frag", fullest | {"SIDE_BITS": 11}, outputs
        ),
        program_text(
            "deform/face-normals.vert",
            "passes/empty.frag",
            {},
            ("vNormalA", "vNormalB", "vNormalC"),
        ),
    ]
    names = "aTangent", "aJoints2", "aWeights2", "aCornerA", "aCornerB", "aCornerC"
    attributes = feedback.draw.vertices.attributes
    vertices = Vertices(dict.fromkeys(names, attributes["aJoints"]) | attributes, None)
    draws = (replace(feedback.draw, program=each, vertices=vertices) for each in programs)
    usual, fullest, normals = (
        driver(name, "counts").compile_feedback(frame, replace(feedback, draw=each))
        for each in draws
    )
    assert normals.instructions < usual.instructions < fullest.instructions
    assert (normals.spills, usual.spills, fullest.spills) == (0, 0, 0)


def test_the_best_case_holds_the_deforming_and_decides_the_frame_rate(driver):
    driver("pi4")
    scene, stages = es.load_scene(REFERENCE / "Moving-1200.toml"), SHADINGS[:2]
    result = counting.cost(scene, SIZE, stages, ["pi4"], print)
    cheap, costly = result.gpus["pi4"].values()
    assert cheap.best_case_ms == pytest.approx(cheap.frame_instructions / (8 * 4 * 500e6) * 1000)
    # It has 325 vertices, and no loop runs more than once for each of four joints.
    assert 1 <= cheap.frame_deform_instructions / (325 * cheap.deform_instructions) < 4
    assert (
        cheap.frame_instructions
        > cheap.frame_fragment_instructions + cheap.frame_deform_instructions
    )

    result.gpus["mali-g57"] = {each: replace(cheap, best_case_ms=None) for each in stages}
    result.drivers["mali-g57"], result.break_even["mali-g57"] = "", None
    between, beyond = 2000 / (cheap.best_case_ms + costly.best_case_ms), 1001 / cheap.best_case_ms
    judged = counting.at_frame_rate(result, between).gpus
    assert [each.may_reach for gpu in judged.values() for each in gpu.values()] == [
        True,
        False,
        None,
        None,
    ]
    assert [counting.gpus_too_slow(result, fps) for fps in (between, beyond)] == [[], ["pi4"]]
    text = cost_text(result, between)
    assert re.match(r"On a Pi 4, per-vertex .* may reach .*\nPer-fragment .* cannot reach", text)
    assert "2.5 to 26 times" in text and "will" not in text


def test_a_frame_rate_out_of_reach_fails_and_still_reports(driver, capsys):
    driver("pi4")
    assert (
        main(["cost", "--size=64x64", "--shading=per-vertex", "--gpu=pi4", "--fps=1e6", "--json"])
        == 1
    )
    out, err = capsys.readouterr()
    assert json.loads(out)["gpus"]["pi4"]["per-vertex"]["may_reach"] is False
    assert "cannot reach" in err
