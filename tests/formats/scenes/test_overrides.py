from operator import attrgetter

import pytest

import es_lighting as es
from es_lighting.formats.scenes.overrides import with_settings
from es_lighting.formats.scenes.storage import SceneSource
from tests.pictures import REFERENCE

SIX_LIGHTS = REFERENCE / "multiple-lights.toml"


@pytest.mark.parametrize(
    ("setting", "read", "value"),
    [
        ("render.precision=mediump", attrgetter("render.precision"), "mediump"),
        ("Render.Lamps=True", attrgetter("render.lamps"), True),
        ("render.background=#ff0000", attrgetter("render.background"), (1, 0, 0)),
        ("render.ambient=.5", attrgetter("render.ambient"), (0.5, 0.5, 0.5)),
        ("title=42", attrgetter("title"), "42"),
        ("lights=[]", attrgetter("lights"), []),
        ("camera.position=1,2,3", attrgetter("camera.position"), (1, 2, 3)),
        ("camera.position.1=-2", attrgetter("camera.position"), (0.9, -2, 3)),
        (
            "lights.1.reach=13",
            lambda s: (s.lights[1].reach, s.lights[1].attenuation),
            (13, (1, 0, 0)),
        ),
        ("camera.position=.5,0,5.", attrgetter("camera.position"), (0.5, 0, 5)),
        ("lights[1].reach=13", lambda s: s.lights[1].reach, 13),
        ("materials.crate.ambient.0=0.1", lambda s: s.materials["crate"].ambient, (0.1, 1, 1)),
        ("materials.crate.checker.cell=2", lambda s: s.materials["crate"].checker.cell, 2),
        ("objects.3.rotation.degrees=5", lambda s: s.objects[3].rotation.axis, (1, 0.3, 0.5)),
    ],
)
def test_a_setting_reaches_its_key(setting, read, value):
    assert read(SceneSource(SIX_LIGHTS, (setting,)).load()) == value


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("render.precision", "expected KEY=VALUE"),
        ("render.precison=mediump", 'Did you mean "precision"?'),
        ("lights.6.reach=1", "from 0 to 5"),
        ("lights.reach=1", "from 0 to 5"),
        ("materials.crat.shininess=1", 'Did you mean "crate"?'),
        ("camera.fov=wide", "expected degrees"),
        ("lights.0.position.1=3", "position is not set"),
        ("objects.0.detail=4.0", "a whole number from 1 to 1,024, not 4.0"),
        ("materials.crate.diffuse_map=", "expected a file name"),
        ("materials.crate.diffuse_map=builtin:crate.png", '"builtin:textures/crate.png"?'),
        ("materials.crate.uniforms.uTint=red", "uniforms.uTint: expected a number"),
        ("title.x=1", "no keys of its own"),
        ("lights.5.inner_angle=80", "over outer_angle"),
    ],
)
def test_a_bad_setting_is_explained(setting, message):
    with pytest.raises(es.Error) as caught:
        SceneSource(SIX_LIGHTS, (setting,)).load()
    assert message in str(caught.value)


def test_settings_leave_the_scene_they_start_from_alone():
    scene = es.load_scene(SIX_LIGHTS)
    changed = with_settings(
        scene, ["lights.1.reach=7", "objects.0.rotation.degrees=9", "camera.fov=9"]
    )
    assert changed != scene == es.load_scene(SIX_LIGHTS)


def test_light_moves_the_first_light_that_has_a_position():
    scene = SceneSource(SIX_LIGHTS, light=(1, 2, 3)).load()
    assert [light.position for light in scene.lights[:3]] == [None, (1, 2, 3), (2.3, -3.3, -4)]
    with pytest.raises(es.Error, match="no light here has a position"):
        SceneSource(REFERENCE / "spot-hard.toml", light=(1, 2, 3)).load()


def test_one_part_of_a_key_changes_from_the_value_in_effect():
    scene = es.Scene(
        lights=[es.Light(type="point", position=(0, 0, 1), reach=50)],
        objects=[es.Object(shape="cube")],
    )
    changed = with_settings(scene, ["lights.0.attenuation.1=0.5", "objects.0.rotation.axis.0=1"])
    assert changed.lights[0].attenuation == pytest.approx((1, 0.5, 0.032))
    assert changed.objects[0].rotation.axis == (1, 1, 0)
    with pytest.raises(es.Error, match="Give it whole"):
        with_settings(es.Scene(), ["lights.0.position.1=3"])


@pytest.mark.parametrize(
    ("name", "setting", "message"),
    [
        ("ball", "lights.0.outer_angle=9", "a point light has no use for outer_angle"),
        ("directional", "lights.0.reach=9", "a directional light has no use for reach"),
        ("ball", "materials.ball.reflectivity=1", "nothing to reflect"),
        ("ball-diffuse", "render.specular_model=phong", "specular_model cannot reach"),
    ],
)
def test_a_key_that_does_nothing_gives_a_notice(caplog, name, setting, message):
    SceneSource(name, (setting,)).load()
    assert message in caplog.text


def test_the_name_of_a_node_keeps_its_dots_and_that_of_an_input_its_case():
    scene = es.Scene(materials={"own": es.Material()}, objects=[es.Object(model="robot.glb")])
    settings = [
        "objects.0.nodes.Arm.001.rotation.degrees=5",
        'objects.0.nodes."Arm.001".visible=false',
        "objects.0.nodes.Leg.002={scale=2}",
        "materials.own.inputs.uMVP=uMVPMatrix",
    ]
    changed = with_settings(scene, settings)
    assert changed.objects[0].nodes == {
        "Arm.001": es.Node(rotation=es.Rotation(degrees=5), visible=False),
        "Leg.002": es.Node(scale=2),
    }
    assert changed.materials["own"].inputs == {"uMVP": "uMVPMatrix"}
    with pytest.raises(es.Error, match='Did you mean "visible"'):
        with_settings(scene, ["objects.0.nodes.Arm.001.visble=false"])
