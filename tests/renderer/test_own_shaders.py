"""Shaders as people really type them."""

import re
import tomllib
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import es_lighting as es
from es_lighting.formats.scenes.storage import files_of
from es_lighting.formats.shaders import read_pair
from es_lighting.gles.logs import compile_message
from es_lighting.source import Line, text_of
from tests.making import lamp, middle, png, sun, wall

VERTEX = """#version 330 core
layout (location = 0) in vec3 aPos;
layout (location = 1) in vec3 aNormal;
layout (location = 2) in vec2 aTexCoords;
uniform mat4 model, view, projection;
out vec3 P, N;
out vec2 uv;
void main() {
    P = (model * vec4(aPos, 1.0)).xyz;
    N = transpose(inverse(mat3(model))) * aNormal;
    uv = aTexCoords;
    gl_Position = projection * view * vec4(P, 1.0);
}
"""
HEAD = "#version 330 core\nin vec3 P, N; in vec2 uv; out vec4 color;\n"
EVERY_LIGHT = """
struct Surface { vec3 ambient; sampler2D diffuse; vec3 specular; float shininess; };
struct Source {
    vec3 position, direction, ambient, diffuse, specular;
    float constant, linear, quadratic, cutOff, outerCutOff;
};
#define LAMPS 4
uniform Surface material;
uniform Source dirLight, spotLight;
uniform Source pointLights[LAMPS];
uniform vec3 viewPos;
vec3 from(Source s, vec3 L) {
    vec3 n = normalize(N);
    float glint = pow(max(dot(reflect(-L, n), normalize(viewPos - P)), 0.0), material.shininess);
    return s.ambient * material.ambient + s.specular * material.specular * glint
        + s.diffuse * texture(material.diffuse, uv).rgb * max(dot(n, L), 0.0);
}
vec3 placed(Source s) {
    float d = distance(s.position, P);
    return from(s, (s.position - P) / d) / (s.constant + s.linear * d + s.quadratic * d * d);
}
void main() {
    vec3 sum = from(dirLight, -normalize(dirLight.direction));
    for (int i = 0; i < LAMPS; i++) sum += placed(pointLights[i]);
    float c = dot(normalize(P - spotLight.position), normalize(spotLight.direction));
    float inside = (c - spotLight.outerCutOff) / (spotLight.cutOff - spotLight.outerCutOff);
    color = vec4(sum + placed(spotLight) * clamp(inside, 0.0, 1.0), 1.0);
}
"""
SPOT = es.Light(
    type="spot", position=(0, 0, 2), direction=(0.1, 0, -1), inner_angle=10, outer_angle=25
)


@pytest.fixture
def shaded(tmp_path):
    def make(fragment, lights=(), vertex=VERTEX, **material):
        for name, text in (("a.vert", vertex), ("a.frag", fragment)):
            (tmp_path / name).write_text(text, encoding="utf-8")
        pair = [tmp_path / "a.vert", tmp_path / "a.frag"]
        return wall(lights, shaders={"per-fragment": pair}, **material)

    return make


def showing(color, declared=""):
    return f"{HEAD}{declared}\nvoid main() {{ color = vec4({color}, 1.0); }}"


@pytest.mark.parametrize(
    "lights",
    [
        [],
        [lamp((1, 1, 1), reach=13, ambient=0.1)],
        [SPOT, lamp((1, 0, 1), color=(0.5, 0, 0)), sun(diffuse=0.2), lamp((-1, 0, 1), reach=7)],
    ],
)
def test_a_tutorials_names_are_driven_by_the_scene(draw, shaded, lights):
    material = {"diffuse": (0.2, 0.4, 0.6), "ambient": 0.5, "specular": 0.3, "shininess": 20}
    own = draw(shaded(HEAD + EVERY_LIGHT, lights, **material))
    assert np.abs(own - draw(wall(lights, **material))).max() <= 2


def test_the_first_chapters_names_and_the_notice(shaded, caplog):
    declared = "uniform vec3 lightColor, objectColor, lightPos;"
    light = lamp((0, 0, 0.5), color=(1, 0.4, 1))
    scene = shaded(showing("lightColor * objectColor * lightPos.z", declared), [light], diffuse=0.8)
    assert es.render(scene, (1, 1)).getpixel((0, 0)) == (102, 41, 102)
    assert "330 is compiled as 300 es" in caplog.text and "cannot reach" not in caplog.text


def test_the_newer_names_are_supplied(draw, shaded):
    vertex = VERTEX.replace("uv = aTexCoords;", "uv = aTangent.xw;").replace(
        "out vec2", "in vec4 aTangent; out vec2"
    )
    declared = "uniform vec2 uResolution; uniform sampler2D sNormalMap;"
    color = "uv.x * uv.y, uResolution.x / 255.0, texture(sNormalMap, uv).b"
    scene = shaded(showing(color, declared), vertex=vertex, normal_map=np.full((1, 1), 0.2))
    assert middle(draw(scene)).tolist() == [255, 65, 51]


def test_all_unsupplied_names_come_at_once_as_lines_that_work_when_pasted(draw, shaded):
    vertex = VERTEX.replace("aPos", "in_vertex").replace("projection", "u_proj")
    declared = "uniform vec3 eyePosition; uniform float gain; struct M { vec3 kd; }; uniform M mat;"
    scene = shaded(showing("mat.kd + gain * eyePosition", declared), vertex=vertex, diffuse=0.2)
    with pytest.raises(es.Error) as raised:
        draw(scene)
    pasted = tomllib.loads("\n".join(re.findall(r"\w+ = \{.*", str(raised.value))))
    assert pasted == {
        "inputs": {
            "in_vertex": "aPosition",
            "u_proj": "uPMatrix",
            "eyePosition": "uCamera",
            "mat.kd": "material.diffuse",
        },
        "uniforms": {"gain": 0},
    }
    scene.materials["wall"].inputs, scene.materials["wall"].uniforms = pasted.values()
    assert middle(draw(scene)).tolist() == [51] * 3
    scene.materials["wall"].inputs["u_proj"] = "uPMatirx"
    with pytest.raises(es.Error, match=r'inputs\.u_proj: .* Did you mean "uPMatrix"'):
        draw(scene)


@pytest.mark.parametrize(
    ("declared", "cure"),
    [
        ("float f(float x) { return pow(x, 32); }", "write 32.0 for 32"),
        ("float f(float x) { return 2 * x; }", "write 32.0 for 32"),
        ("uniform float gain = 1.0;", "no first value"),
        ("in Block { vec3 a; } block;", "no in or out blocks"),
    ],
)
def test_what_only_a_desktop_allows_shows_the_line_and_the_cure(draw, shaded, declared, cure):
    with pytest.raises(es.Error, match=rf"a\.frag:3: .*\n +{re.escape(declared)}\n.*{cure}"):
        draw(shaded(showing("N", declared)))


def test_the_driver_gets_the_text_as_typed(draw, shaded, tmp_path):
    body = "precision highp float; // 光\n#define K /* a\n b */ vec4(0, 1, 0, 1)\nout vec4 c;\n"
    body += "void main() { c = K; }"
    vertex = "// a title\n\n" + VERTEX.replace("core", "core /* open\n*/")
    assert middle(draw(shaded(f"#version 300 es\n{body}", vertex=vertex))).tolist() == [0, 255, 0]
    _, fragment = read_pair(tmp_path / "a.vert", tmp_path / "a.frag")
    assert text_of(fragment) == f"#version 300 es\n{body}\n"


def test_includes_are_found_from_their_own_file_and_errors_point_into_them(draw, shaded, tmp_path):
    (folder := tmp_path / "lib").mkdir()
    (folder / "a.glsl").write_text('#pragma once\n#include "B.glsl"\n', encoding="utf-16")
    (folder / "b.glsl").write_text('#include "a.glsl"\nconst vec3 K = vec3(0.2);\n')
    text = showing("K", '#include "lib\\a.glsl" // twice\n#include "lib/a.glsl"')
    assert middle(draw(scene := shaded(text))).tolist() == [51] * 3
    assert folder / "b.glsl" in files_of(scene)
    (folder / "b.glsl").write_text("#line 70 3\n\nconst vec3 K = wrong;\n")
    with pytest.raises(es.Error, match=r"b\.glsl:3: .*\n +const vec3 K = wrong"):
        draw(shaded(text))
    (folder / "b.glsl").write_text('#include "b.glsl"')
    with pytest.raises(es.Error, match=r"b\.glsl:1: .* include itself"):
        draw(shaded(text))


def test_shadertoy_is_named(draw, shaded):
    with pytest.raises(es.Error, match=r"Shadertoy.*void main\(\)"):
        draw(shaded("void mainImage(out vec4 o, in vec2 p) { o = vec4(iTime); }"))


def test_on_a_model_each_part_has_its_own_map_with_its_alpha(draw, shaded, tmp_path):
    png(tmp_path / "t.png", [[(0, 200, 0, 51)]])
    (tmp_path / "m.mtl").write_text("newmtl a\nmap_Kd t.png\nnewmtl b\nKd 1 0 0\n")
    (tmp_path / "m.obj").write_text(
        "mtllib m.mtl\nv 0 -9 0\nv 0 9 0\nv -9 0 0\nv 9 0 0\nvt 0 0\n"
        "usemtl a\nf 1/1 2/1 3/1\nusemtl b\nf 2/1 1/1 4/1\n"
    )
    scene = shaded(showing("texture(sTexture, uv).agb", "uniform sampler2D sTexture;"))
    scene.objects = [es.Object(model=tmp_path / "m.obj", material="wall")]
    assert draw(scene)[32, [10, 54]].tolist() == [[51, 200, 0], [255, 255, 255]]


@pytest.mark.parametrize(
    "log",
    ["0:2(7): error: bad", "ERROR: 0:2: bad", "0(1) : warning C1: a\n0(2) : error C1008: bad"],
)
def test_each_makers_log_points_to_the_file(log):
    source = Line("a", "a.frag", 1), Line("b", "b.glsl", 9)
    assert compile_message(log, source) == "b.glsl:9: bad\n    b"


PIECES = [
    '#include "a.frag"',
    "#include",
    "#version 330",
    "#extension",
    "/*",
    "*/",
    "//",
    "\\",
    "é",
]


@given(st.lists(st.sampled_from([*PIECES, "\n", "\r", " ", "\0", "x"]), max_size=12))
def test_any_text_gives_lines_or_a_message(tmp_path, pieces):
    (file := tmp_path / "a.frag").write_text("".join(pieces), encoding="utf-8", newline="")
    with suppress(es.Error):
        assert all("\n" not in line.text for line in read_pair(file, file)[0])
