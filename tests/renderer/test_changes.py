"""Any change shows in the next frame, and what has not changed costs nothing."""

import copy
import gc
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import es_lighting as es
from es_lighting.gles.api import gl
from es_lighting.renderer.builder import FrameBuilder, Options
from es_lighting.renderer.scene_renderer import SceneRenderer
from tests.making import lamp, live_gl_objects, middle, png, sun, wall

SIZE = (64, 48)
SLOW = (
    "glGet",
    "glCompile",
    "glLink",
    "glCreate",
    "glGen",
    "glBufferData",
    "glTexS",
    "glFinish",
    "glRead",
)


def cubes(count):
    places = np.random.default_rng(0).uniform(-2, 2, (count, 3))
    return es.Scene(
        camera=es.Camera(position=(0, 0, 9)),
        lights=[lamp((1, 2, 5), ambient=0.2)],
        materials={"a": es.Material(diffuse=(1, 0, 0)), "b": es.Material(diffuse=(0, 1, 0))},
        objects=[
            es.Object(shape="cube", material="a", position=p, rotation=es.Rotation())
            for p in places
        ],
    )


EDITS = [
    lambda s, x: setattr(s.objects[0], "position", (x, 0, 3)),
    lambda s, x: setattr(s.objects[-1].rotation, "degrees", 90 * x),
    lambda s, x: setattr(s.objects[-1], "rotation", es.Rotation(axis=(1, 0, 0), degrees=90 * x)),
    lambda s, x: setattr(s.objects[0], "rotation", s.objects[-1].rotation),
    lambda s, x: setattr(s.objects[0], "scale", (x - 1.1, 1, 1)),
    lambda s, x: setattr(s.objects[-1], "material", "b"),
    lambda s, x: setattr(s.objects[0], "shape", "sphere"),
    lambda s, x: s.objects.append(
        es.Object(shape="torus", position=(0, x, 0), rotation=es.Rotation())
    ),
    lambda s, x: s.objects.append(s.objects[0]),
    lambda s, x: s.objects.__setitem__(0, copy.deepcopy(s.objects[0])),
    lambda s, x: s.objects.reverse(),
    lambda s, x: len(s.objects) > 1 and s.objects.pop(0),
    lambda s, x: setattr(s, "objects", list(s.objects)),
    lambda s, x: setattr(s.materials["a"], "diffuse", (x / 2, 0, 1)),
    lambda s, x: s.materials.update(a=es.Material(diffuse=x / 2)),
    lambda s, x: setattr(s.lights[0], "position", (-x, 1, 4)),
    lambda s, x: setattr(s.lights[0], "shadows", x > 1),
    lambda s, x: setattr(s.camera, "position", (3 * x, 1, 7)),
    lambda s, x: setattr(s.camera, "position", None),
    lambda s, x: setattr(s.render, "ambient", x / 4),
    lambda s, x: setattr(s.render, "shading", "per-vertex"),
]


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(st.sampled_from(EDITS), st.sampled_from([0.3, 0.9, 1.7])), min_size=3, max_size=10
    )
)
def test_after_any_edits_the_picture_is_that_of_a_fresh_start(resources, edits):
    scene = cubes(3)
    with SceneRenderer(resources) as follower:
        follower.draw(scene, SIZE)
        for edit, amount in edits:
            edit(scene, amount)
            with SceneRenderer(resources) as fresh:
                expected = fresh.draw(copy.deepcopy(scene), SIZE).read()
            assert (follower.draw(scene, SIZE).read() == expected).all()


@pytest.mark.parametrize("shading", ["per-vertex", "per-fragment", "auto"])
@pytest.mark.parametrize("name", ["multiple-lights", "ball-combined", "shadows"])
def test_a_steady_frame_looks_nothing_up_and_makes_nothing(resources, gl_calls, name, shading):
    scene, scene_renderer = es.load_scene(name), SceneRenderer(resources)
    scene_renderer.draw(scene, (320, 180), Options(shading))
    gl_calls.clear()
    for step in range(8):
        for light in scene.lights:
            light.position, light.color = (step - 4, 1, 1), (1, step / 8, 0)
        scene_renderer.draw(scene, (320, 180), Options(shading))
    assert gl_calls["glDrawElementsInstanced"] >= 8
    assert [call for call in gl_calls if call.startswith(SLOW)] == []


def test_a_rotation_given_in_two_ways_is_refused_after_the_first_frame_too(resources):
    scene, scene_renderer = cubes(3), SceneRenderer(resources)
    scene_renderer.draw(scene, SIZE)
    scene.objects[1].rotation = es.Rotation(euler=(10, 0, 0), degrees=20)
    with pytest.raises(es.Error, match=r"objects\[1\].rotation: degrees and euler are both"):
        scene_renderer.draw(scene, SIZE)


def test_frames_with_a_moving_light_and_camera_leave_no_python_objects_behind():
    scene, builder, blocks = cubes(1), FrameBuilder(), []
    for _ in range(3):
        for step in range(200):
            scene.lights[0].position = scene.camera.position = (step / 100, 1.0, 9.0)
            builder.build(scene, SIZE)
        gc.collect()
        blocks.append(sys.getallocatedblocks())
    assert blocks[2] - blocks[1] < 200


def test_changing_a_colour_compiles_nothing(resources, gl_calls):
    scene, scene_renderer = cubes(3), SceneRenderer(resources)
    scene_renderer.draw(scene, SIZE)
    gl_calls.clear()
    material = scene.materials["a"]
    material.diffuse, material.specular, material.emission = 0.3, 0, 0.2
    scene.render.ambient = scene.lights[0].specular = 0.1
    scene_renderer.draw(scene, SIZE)
    assert gl_calls["glLinkProgram"] == 0 < gl_calls["glUniform3fv"]


@pytest.mark.parametrize("colors", [(1, (1, 0, 0), 1), ((1, 0, 0), 1, (1, 0, 0))])
def test_a_light_turns_from_white_to_red_and_back_without_a_compile(resources, gl_calls, colors):
    scene, scene_renderer = (
        wall([sun(diffuse=0.4), sun(diffuse=0.2)], specular=0),
        SceneRenderer(resources),
    )
    for step, color in enumerate(colors):
        scene.lights[0].color = color
        seen = middle(scene_renderer.draw(scene, SIZE).read())[:3]
        assert seen.tolist() == ([153] * 3 if color == 1 else [153, 51, 51])
        assert step == 0 or gl_calls["glLinkProgram"] == 0
        gl_calls.clear()


def test_a_lone_lights_colour_multiplies_the_materials_without_a_compile(resources, gl_calls):
    scene, scene_renderer = (
        wall([sun()], diffuse=(1, 0.4, 0.2), specular=0),
        SceneRenderer(resources),
    )
    for step, (color, expected) in enumerate([(1, [255, 102, 51]), ((0.2, 0.5, 0), [51, 51, 0])]):
        scene.lights[0].color = color
        assert middle(scene_renderer.draw(scene, SIZE).read())[:3].tolist() == expected
        assert step == 0 or gl_calls["glLinkProgram"] == 0
        gl_calls.clear()


def test_objects_that_share_mesh_material_and_winding_are_one_draw(resources, gl_calls):
    scene = cubes(300)
    scene.objects[0].material, scene.objects[1].scale = "b", -1
    SceneRenderer(resources).draw(scene, SIZE)
    assert gl_calls["glDrawElementsInstanced"] == 3


def test_still_objects_cost_no_python(resources):
    def python_steps(count):
        scene, scene_renderer, steps = cubes(count), SceneRenderer(resources), []
        for _ in range(2):
            scene_renderer.draw(scene, SIZE)
            scene.lights[0].position = scene.objects[0].position = (len(steps) % 3, 1, 1)
            steps.append(0)
        scene.objects[0].position = (0, 0, 0)

        def trace(*_):
            steps.append(0)
            return trace

        sys.settrace(trace)
        try:
            scene_renderer.draw(scene, SIZE)
        finally:
            sys.settrace(None)
        return len(steps)

    python_steps(10)  # the driver's wrappers set themselves up on first use
    assert python_steps(3000) < python_steps(10) + 100


def test_200_reloads_leak_no_gl_objects(resources, tmp_path):
    scene_renderer, counts = SceneRenderer(resources), []
    for number in range(201):
        picture = png(tmp_path / f"{number % 7}.png", [[(number, 0, 0)]])
        scene = wall([], render={"ambient": 1}, diffuse_map=picture)
        scene.objects[0].detail = 21 + number % 5  # meshes that no other renderer keeps alive
        scene_renderer.invalidate()
        assert scene_renderer.draw(scene, SIZE).read()[24, 32, 0] == number
        if number in (20, 200):  # by when as many are spare as will ever be
            counts.append(live_gl_objects())
    assert counts[0] == counts[1]


def test_a_new_picture_and_mesh_in_every_frame_reuse_their_storage(resources, gl_calls):
    scene, scene_renderer = wall([], render={"ambient": 1}), SceneRenderer(resources)
    for level in range(8):
        gl_calls.clear()
        pixels = np.zeros((4, 3, 3), np.uint8)
        pixels[:2] = 10 * level, 200, 7  # the top half
        scene.materials["wall"].diffuse_map, scene.materials["wall"].filter = pixels, "nearest"
        corners = np.array([(-9, -9, 0), (9, -9, 0), (0, 9, 0)]) * (1, 1 - 2 * (level % 2), 1)
        order = [(0, 2, 1)] if level % 2 else [(0, 1, 2)]
        mesh = es.Mesh(corners, order, uvs=[(0.5, 0.9)] * 3)
        scene.objects = [es.Object(model=mesh, material="wall")]
        pixels[:] = 0
        assert middle(scene_renderer.draw(scene, SIZE).read()).tolist() == [10 * level, 200, 7, 255]
    assert gl_calls["glTexSubImage2D"] == 1
    assert gl_calls["glTexStorage2D"] == gl_calls["glGenBuffers"] == 0


def test_a_size_past_the_devices_is_refused_by_its_limit(resources):
    with pytest.raises(es.Error, match=f"{resources.context.device.max_target_size} pixels a side"):
        es.Renderer((100_000, 10))


def program_of(resources, scene, stage):
    frame = FrameBuilder().build(scene, SIZE, Options(stage))
    return resources.program(frame.passes[-1].draws[0].program)


def used_vectors(program):
    rows = {"mat4": 4, "mat3": 3}
    plain = [u for u in program.uniforms.values() if not u.type.glsl.startswith("sampler")]
    return sum(rows.get(u.type.glsl, 1) * u.length for u in plain), len(program.uniforms) - len(
        plain
    )


@pytest.mark.parametrize("lights", [16, 64])
def test_everything_at_once_stays_within_the_minimum_limits_of_es_3_0(resources, tmp_path, lights):
    picture = png(tmp_path / "any.png", [[(128, 128, 255)]])
    (tmp_path / "a.obj").write_text(
        "v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nvt 0 0\nf 1/1 2/1 3/1"
    )
    maps = {
        f"{kind}_map": picture
        for kind in ("diffuse", "specular", "emission", "normal", "reflection")
    }
    cone = {"type": "spot", "direction": (0, 0, -1), "outer_angle": 70, "exponent": 2}
    scene = wall(
        [es.Light(position=(0, at, 2), shadows=at < 4, **cone) for at in range(lights)],
        render={"environment": picture, "color_space": "srgb", "samples": 4},
        checker=es.Checker(),
        double_sided=True,
        **maps,
    )
    scene.objects = [es.Object(model=tmp_path / "a.obj", material="wall")]
    scene_renderer = SceneRenderer(resources)
    scene_renderer.draw(scene, (8, 8), Options("per-vertex"))
    for stage in ("per-vertex", "per-fragment"):
        program = program_of(resources, scene, stage)
        vectors, samplers = used_vectors(program)
        assert vectors <= 224 and samplers <= 16  # both stages together fit the smaller limit
        assert len(program.attributes) <= 16
        assert sum(line.text.startswith("out ") for line in program.sources[0]) <= 15
        size = np.zeros(1, np.int32)
        if program.blocks:
            gl.glGetActiveUniformBlockiv(program.id, 0, gl.GL_UNIFORM_BLOCK_DATA_SIZE, size)
        assert program.blocks <= 12 and size[0] <= 16384
        assert 16 * vectors + size[0] >= lights * 21 * 4  # the lights were counted


def test_a_plain_scene_pays_for_no_feature(resources, gl_calls):
    scene_renderer = SceneRenderer(resources)
    scene_renderer.draw(cubes(2), SIZE)
    program = program_of(resources, cubes(2), "per-fragment")
    assert gl_calls["glClear"] == 1
    assert used_vectors(program)[1] == 0
    assert sum(line.text.startswith("out ") for line in program.sources[0]) == 2


def test_a_new_scene_reads_a_texture_that_has_been_saved_again(draw, tmp_path):
    for color in ((200, 0, 0), (0, 0, 200)):
        scene = wall(emission_map=png(tmp_path / "t.png", [[color]]))
        assert tuple(middle(draw(scene))) == color


def test_objects_behind_the_camera_give_a_notice(caplog):
    scene = wall()
    scene.camera.target = (0, 0, 9)
    es.render(scene, (8, 8))
    assert "No object is in view" in caplog.text


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("position", (0, float("nan"), 0)),
        ("position", (0, 1)),
        ("position", 3),
        ("position", (True, 0, 0)),
        ("scale", (1, 0, 1)),
        ("scale", "big"),
        ("rotation", es.Rotation(axis=(0, 0, 0))),
        ("rotation", es.Rotation(axis=(0, 1))),
        ("rotation", 45),
    ],
)
def test_a_bad_move_between_frames_is_refused_by_name(key, value):
    scene = es.Scene(objects=[es.Object(shape="cube"), es.Object(shape="cube")])
    with es.Renderer((8, 8)) as renderer:
        renderer.render(scene)
        setattr(scene.objects[1], key, value)
        with pytest.raises(es.Error, match=rf"objects\[1\]\.{key}"):
            renderer.render(scene)
