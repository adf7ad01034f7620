"""Stand-alone shaders: the book's and users' own."""

import numpy as np
import pytest

import es_lighting as es
from es_lighting.files import SHADERS
from es_lighting.renderer.scene_renderer import SceneRenderer
from tests.making import lamp, middle, png, sun, wall

VERTEX = """#version 300 es
uniform mat4 uMVPMatrix; // 总变换矩阵
in vec3 aPosition;
void main() { gl_Position = uMVPMatrix * vec4(aPosition, 1); }
"""


@pytest.fixture
def shaded(tmp_path):
    """A wall whose fragments are `color`, which stands on line 5."""

    def shaded(color, declared="", vertex=VERTEX, encoding="utf-8", **material):
        head = "#version 300 es\nprecision highp float;\nout vec4 fragColor;\n"
        fragment = f"{head}{declared}\nvoid main() {{ fragColor = vec4({color}, 0.0); }}"
        (tmp_path / "a.vert").write_bytes(vertex.encode(encoding))
        (tmp_path / "a.frag").write_bytes(fragment.encode(encoding))
        pair = [tmp_path / "a.vert", tmp_path / "a.frag"]
        return wall([lamp((0, 3, 4))], shaders={"per-fragment": pair}, **material)

    return shaded


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_a_pair_as_people_save_it_draws_opaque_though_it_writes_alpha_0(
    resources, shaded, encoding
):
    scene = shaded(
        "1, 0.2, 0", vertex=f"// 注释\n\n{VERTEX}".replace("\n", "\r\n"), encoding=encoding
    )
    assert middle(SceneRenderer(resources).draw(scene, (9, 9)).read()).tolist() == [255, 51, 0, 255]


@pytest.mark.parametrize(
    ("declared", "color", "expected"),
    [
        ("vec3 uCamera", "uCamera / 5.0", (0, 0, 0.6)),
        ("vec3 uLightLocation", "uLightLocation / 5.0", (0, 0.6, 0.8)),
        ("vec3 uLightDirection", "uLightDirection", (0, 0.6, 0.8)),
        ("float uR, uTime", "uR, uTime, 0", (0.5, 0, 0)),
        ("mat4 uMMatrix", "(uMMatrix * vec4(0.1, 0, 0, 1)).xyz", (0.8, 0, 0)),
        ("mat4 uMVMatrix", "-(uMVMatrix * vec4(-0.1, 0, 0, 1)).xyz / 4.0", (0.2, 0, 0.75)),
        ("int uLightCount", "float(uLightCount) / 5.0, 0, 0", (0.2, 0, 0)),
        ("vec4 uLightDiffuse, uSpecular", "uLightDiffuse.r, uSpecular.ga", (1, 0.5, 1)),
        ("vec3 uLightAttenuation", "uLightAttenuation", (1, 0, 0)),
        ("float uShininess, uMetallic", "uShininess / 160.0, uMetallic, 0", (0.2, 0, 0)),
        ("float uRoughness", "uRoughness, 0, 0", ((2 / 34) ** 0.25, 0, 0)),
        ("sampler2D sOcclusionMap", "texture(sOcclusionMap, vec2(0)).rgb", (1, 1, 1)),
        ("mat4 uNormalMatrix", "normalize(mat3(uNormalMatrix) * vec3(0, 3, 4))", (0, 0.6, 0.8)),
        ("mat3 uNormalMatrix", "normalize(uNormalMatrix * vec3(0, 3, 4))", (0, 0.6, 0.8)),
    ],
)
def test_a_shader_gets_the_inputs_it_declares(draw, shaded, declared, color, expected):
    seen = middle(draw(shaded(color, f"uniform {declared};")))
    assert seen == pytest.approx(255 * np.array(expected), abs=1)


def test_a_shader_gets_its_own_uniforms_and_the_diffuse_map(draw, shaded, tmp_path):
    scene = shaded(
        "texture(sTexture, vec2(0)).r * uGain, uPair.y, uOn ? float(uCount) / 5.0 : 0.0",
        "uniform sampler2D sTexture; uniform float uGain; uniform vec2 uPair;"
        "uniform int uCount; uniform bool uOn;",
        diffuse_map=png(tmp_path / "t.png", [[(200, 0, 0)]]),
        uniforms={"uGain": 0.5, "uPair": [0, 0.2], "uCount": 2, "uOn": True},
    )
    assert middle(draw(scene)).tolist() == [100, 51, 102]
    scene.materials["wall"].uniforms["uGain"] = 1
    assert middle(draw(scene, "per-vertex")).tolist() == [200, 51, 102]


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"color": "missing"}, r"a\.frag:5: .*missing.*\n +void main"),
        (
            {"color": "uTint", "declared": "uniform vec3 uTint;"},
            r"a\.frag:4: .*\n +Nothing supplies uTint",
        ),
        (
            {"color": "vTint", "declared": "in vec3 vTint;"},
            r"(?s)do not link.*a\.frag:4: in vec3 vTint",
        ),
        ({"color": "uR", "declared": "uniform vec3 uR;"}, "Declare uR as float"),
        (
            {"color": "u", "declared": "uniform vec3 u;", "uniforms": {"u": 1}},
            "vec3. Give 3 numbers",
        ),
        (
            {"color": "texture(sTexture, vec2(0)).rgb", "declared": "uniform sampler2D sTexture;"},
            "Nothing supplies sTexture",
        ),
        (
            {"color": "1, 1, 1", "vertex": VERTEX.replace("aPosition", "inPos")},
            'inputs = { inPos = "aPosition" }',
        ),
        (
            {"color": "1, 1, 1", "vertex": VERTEX.replace("300 es", "150")},
            r"a\.vert:1: .*300 es.*precision",
        ),
        ({"color": "1, 1, 1", "vertex": "\n"}, "empty"),
    ],
)
def test_a_faulty_shader_is_explained_by_file_and_line(draw, shaded, keys, said):
    with pytest.raises(es.Error, match=said):
        draw(shaded(**keys))


@pytest.mark.parametrize("kind", ["vec3", "vec4"])
def test_an_array_gives_the_scenes_lights_in_order_and_the_rest_are_dark(draw, shaded, kind):
    declared = f"uniform {kind} uLightDiffuse[3]; uniform vec3 uLightLocation[3];"
    color = "uLightDiffuse[0].r + uLightDiffuse[2].r, uLightDiffuse[1].g, uLightLocation[1].z"
    scene = shaded(color, declared)
    scene.lights = [sun(diffuse=0.4, color=0.5), lamp((0, 0, 0.6), diffuse=0.8, shadows=True)]
    assert middle(draw(scene)).tolist() == [51, 204, 153]


def test_a_shader_that_wants_a_light_needs_one(draw):
    with pytest.raises(es.Error, match="Nothing supplies uLightLocation"):
        draw(wall([], shaders="diffuse"))


def test_a_setting_that_cannot_reach_a_shader_gives_a_notice(caplog):
    es.render(
        wall([sun()], render={"specular_model": "none"}, shaders="ambient", shininess=5), (8, 8)
    )
    assert "cannot reach its own shaders: render.specular_model, shininess" in caplog.text


@pytest.mark.parametrize("shading", ["per-vertex", "per-fragment"])
@pytest.mark.parametrize(
    ("pair", "terms"),
    [("ambient", (0.15, 0, 0)), ("specular", (0, 0, 0.7)), ("directional", (0.15, 0.8, 0.7))],
)
def test_the_books_pairs_agree_with_the_general_shaders(draw, shading, pair, terms):
    colors = dict(zip(("ambient", "diffuse", "specular"), terms, strict=True))
    light = sun((1, -1, -2), **colors) if pair == "directional" else lamp((1, 2, 3), **colors)
    checker = es.Checker(cell=0.25, odd=(0.678, 0.231, 0.129))
    scene = wall([light], render={"specular_model": "blinn-phong"}, shaders=pair)
    scene.objects = [es.Object(shape="sphere", material="wall", scale=(1, 0.7, 0.5))]
    book = draw(scene, shading)
    scene.materials["wall"] = es.Material(
        specular=1, shininess=50, tint_specular=True, checker=checker
    )
    assert book.max() > 30
    assert (np.abs(book - draw(scene, shading)).max(axis=2) > 2).sum() <= 2


def test_the_default_light_gives_no_notice(caplog):
    scene = wall(shaders="diffuse")
    scene.lights = es.Scene().lights
    es.render(scene, (8, 8))
    assert "cannot reach" not in caplog.text


def test_own_uniforms_and_supplied_ones_share_a_world_far_from_the_origin(draw):
    def picture(x):
        scene = wall(eye=(x, 0, 3), shaders="diffuse", uniforms={"uLightLocation": (x, 0, 2)})
        scene.camera.target = scene.objects[0].position = (x, 0, 0)
        return draw(scene)

    assert np.abs(picture(5000) - picture(0)).mean() < 1


def test_a_pair_in_the_wrong_order_is_named_as_such(draw):
    pair = [SHADERS / "book" / f"diffuse.per-vertex.{kind}" for kind in ("frag", "vert")]
    with pytest.raises(es.Error, match="this is a vertex shader"):
        draw(wall([sun()], shaders={"per-vertex": pair}))
