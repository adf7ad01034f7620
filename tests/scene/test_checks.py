import pytest

import es_lighting as es
from es_lighting.scene import limits

LAMP = '[[lights]]\ntype = "point"\nposition = [0, 0, 1]\n'
SPOT = '[[lights]]\ntype = "spot"\nfollow_camera = true\n'
CUBE = '[[objects]]\nshape = "cube"\n'


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            LAMP + "atenuation = [1, 0, 0]",
            'lights[0]: unknown key "atenuation". Did you mean "attenuation"?',
        ),
        (" \n", "the file is empty"),
        ("[camera]\nfov =\u00a030", "It has a no-break or wide space"),
        ("[camera]\nposition = (1, 2, 3)", "in square brackets"),
        ("[camra]", 'Did you mean "camera"?'),
        ('[render]\nshading = "per-fragmnet"', 'Did you mean "per-fragment"?'),
        (
            '[camera]\nfov = "wide"',
            'camera.fov: expected degrees above 0 and below 180, not "wide"',
        ),
        ("[camera]\nposition = [0, nan, 1]", "camera.position: expected three numbers"),
        ("[camera]\nposition = [0, 1]", "camera.position: expected three numbers"),
        ("[camera]\nposition = [0, 5, 0]", "camera.up: the camera looks along its up"),
        ("[camera]\nposition = [0, 0, 0]", "camera.position: the camera stands on its target"),
        (
            "[camera]\nposition = [0, 0, 1]\nnear = 200\nfar = 100",
            "camera.near: 200 is not less than far",
        ),
        ("camera = 5", "camera: expected a table"),
        ("[[lights]]\nposition = [0, 0, 1]", 'lights[0]: "type" is missing'),
        ('[[lights]]\ntype = "point"', 'lights[0]: a point light needs "position"'),
        ('[lights]\ntype = "point"', "Start each one with [[lights]]"),
        ('[[lights]]\ntype = "directional"\ndirection = [0, 0, 0]', "lights[0].direction: a zero"),
        (SPOT, 'needs "outer_angle"'),
        (
            SPOT + "outer_angle = 10\ninner_angle = 20",
            "lights[0].inner_angle: 20 is over outer_angle",
        ),
        (LAMP + "diffuse = inf", "lights[0].diffuse: expected a colour"),
        (LAMP + "diffuse = -1", "lights[0].diffuse: expected a colour"),
        (LAMP + "diffuse = true", "lights[0].diffuse: expected a colour"),
        (LAMP + 'color = "#ff00"', "lights[0].color: expected a colour"),
        (LAMP + "reach = 5\nattenuation = [1, 1, 1]", 'both "attenuation" and "reach"'),
        (LAMP + "attenuation = [0, 0, 0]", "lights[0].attenuation: all zero"),
        (LAMP + "Diffuse = 1\ndiffuse = 0", '"diffuse" is given twice'),
        (LAMP * 65, "lights: there are 65, and the limit is 64"),
        ((LAMP + "shadows = true\n") * 5, "lights[4].shadows: 5 lights have shadows"),
        ("[materials.a]\ndiffuse = [255, 128, 0]", "looks like a 0–255 colour"),
        (
            "[materials.a]\nchecker = { odd = [200, 0, 0] }",
            "materials.a.checker.odd: [200, 0, 0] looks",
        ),
        (
            '[materials.a]\ndiffuse_map = "gone.png"',
            'materials.a.diffuse_map: there is no file "gone.png"',
        ),
        ('[materials.a]\nshaders = "combind"', 'Did you mean "combined"?'),
        ('[materials.a]\nshaders = "diffuse"\nuniforms = { u = nan }', "materials.a.uniforms.u"),
        ("[materials.a]\nuniforms = { u = 1 }", 'only a material with "shaders"'),
        (
            "[materials.Gold]\n" + CUBE + 'material = "gold"',
            'no material "gold". Did you mean "Gold"?',
        ),
        ("[[objects]]\nscale = 2", 'objects[0]: give either "shape" or "model"'),
        (CUBE + "scale = [1, 0, 1]", "objects[0].scale: a scale of zero"),
        (CUBE + "scale = nan", "objects[0].scale: expected one number"),
        (CUBE + "rotation = [0, 90, 0]", "objects[0].rotation: expected a table { axis, degrees }"),
        (CUBE + "rotation = { axis = [0, 0, 0] }", "objects[0].rotation.axis: a zero"),
        (CUBE + "detail = 1025", "objects[0].detail: expected a whole number from 1 to 1,024"),
        (
            CUBE + "detail = 1024\n" + CUBE + "detail = 1000",
            "objects[1].detail: this makes 24,582,912",
        ),
        ('[[objects]]\nshape = "sphere"\ndetail = 1', "a sphere needs at least 2"),
        ("format = 2\nnew_key = 1", "format 2, and this es-lighting reads up to format 1"),
        ("\n\ntitle = Ball", "line 3: not valid TOML"),
        ("title = “Ball”", "Use straight quotes"),
        ("a = " + "[" * 5000, "too deeply nested"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_fault_is_named_with_its_file_and_key(tmp_path, text, said):
    path = tmp_path / "room.toml"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(es.Error) as caught:
        es.load_scene(path)
    assert str(caught.value).startswith(f"{path}: ")
    assert said in str(caught.value)
    assert caught.value.exit_status == 2


def test_a_scene_file_past_the_limit_is_refused_unread(tmp_path):
    with (path := tmp_path / "huge.toml").open("wb") as file:
        file.truncate(limits.SCENE_FILE_BYTES + 1)
    with pytest.raises(es.Error, match="32 MB"):
        es.load_scene(path)


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda s: setattr(s.lights[0], "position", (0, float("nan"), 0)), r"lights\[0\].position"),
        (lambda s: setattr(s.objects[0], "scale", 0), r"objects\[0\].scale"),
        (lambda s: setattr(s.objects[0], "position", object()), r"objects\[0\].position"),
        (lambda s: setattr(s.materials["ball"], "diffuse", (255, 0, 0)), "0–255"),
        (lambda s: setattr(s.materials["ball"], "diffuse_map", "gone.png"), "no file"),
        (lambda s: setattr(s.render, "shading", "flat"), "render.shading"),
        (lambda s: setattr(s, "camera", None), "camera"),
        (lambda s: setattr(s.lights[0], "parent", s.objects[0]), r"child.parent = parent.name"),
        (lambda s: setattr(s.objects[0], "parent", s.objects[0]), r"child.parent = parent.name"),
        (lambda s: setattr(s.objects[0], "material", s.camera), "not es_lighting.Camera"),
        (lambda s: s.materials.clear(), "no material"),
        (lambda s: s.objects.append("cube"), r"objects\[1\]"),
        (lambda s: s.lights.extend(s.lights * 64), "limit is 64"),
        (lambda s: s.objects.extend(s.objects * limits.OBJECTS), "limit is 100,000"),
    ],
)
def test_a_bad_value_from_python_is_refused_by_every_draw_after_it(draw, spoil, said):
    scene = es.load_scene("ball")
    good = draw(scene)
    assert good.any()
    spoil(scene)
    for _ in range(2):
        with pytest.raises(es.Error, match=said):
            draw(scene)
    assert (draw(es.load_scene("ball")) == good).all()
