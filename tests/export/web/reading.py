"""Working a page and reading its picture."""

import base64
import io
import re
import zlib

import numpy as np
from PIL import Image

import es_lighting as es
from tests.pictures import levels

SIZE = (320, 180)
TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
TUTORIAL_PAIR = {
    "a.vert": """#version 330 core
        in vec3 aPos; in vec3 aNormal; out vec3 P; out vec3 N;
        uniform mat4 model; uniform mat4 view; uniform mat4 projection;
        void main() {
            P = vec3(model * vec4(aPos, 1.0)); N = mat3(model) * aNormal;
            gl_Position = projection * view * vec4(P, 1.0);
        }""",
    "a.frag": """#version 330 core
        struct Light { vec3 position; vec3 diffuse; }; uniform Light light; uniform vec3 viewPos;
        in vec3 P; in vec3 N; out vec4 color;
        void main() {
            float rim = 1.0 - dot(normalize(N), normalize(viewPos - P));
            color = vec4(light.diffuse * dot(normalize(N), normalize(light.position - P)), 1.0);
            color.b = rim;
        }""",
}


def picture_of(page):
    page.evaluate(TWO_FRAMES)
    url = page.evaluate("document.querySelector('canvas').toDataURL()")
    return levels(Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))).convert("RGB"))


def assert_matches(picture, scene, shading="per-fragment"):
    with es.Renderer(SIZE) as renderer:
        expected = levels(renderer.render(scene, shading=shading))
        covered = np.isfinite(renderer.depth(scene))
    is_off = np.abs(picture - expected).max(axis=2) > 6
    assert covered.any() and is_off.sum() <= 0.03 * covered.sum()


def single_side(side="right"):
    return "?side={}&size={}x{}".format(side, *SIZE)


def slide(page, name, value):
    page.get_by_role("slider", name=name).evaluate(
        f"(it) => {{ it.value = {value}; it.dispatchEvent(new Event('input')); }}"
    )


def all_bytes(path):
    """A page's own, and those that are packed in it."""
    html = path.read_bytes()
    packed = re.search(rb'octet-stream">([^<]*)<', html)[1]
    return html + zlib.decompress(base64.b64decode(packed))
