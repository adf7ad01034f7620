import numpy as np
import pytest

import es_lighting as es
from es_lighting.gles.buffers import Attribute, Buffer, IndexBuffer, UniformBuffer, VertexArray
from es_lighting.gles.framebuffers import Canvas
from es_lighting.gles.objects import Owned
from es_lighting.gles.passes import DrawState
from es_lighting.gles.programs import Program
from es_lighting.gles.textures import DepthLayers
from es_lighting.source import Line
from tests.making import live_gl_objects


def source(file, *lines):
    return tuple(Line(text, file, n) for n, text in enumerate(("#version 300 es", *lines), 1))


VERTEX = source(
    "a.vert",
    "layout(location = 0) in vec2 aCorner; layout(location = 1) in float aShift;",
    "void main() { gl_Position = vec4(aCorner.x + aShift, aCorner.y, 0.0, 1.0); }",
)
FRAGMENT = source(
    "a.frag",
    "precision mediump float; out vec4 color;",
    "layout(std140) uniform Block { vec4 uColor; };",
    "void main() { color = uColor; }",
)


def draw_stripes(owner, samples=1):
    """Two instances of a quad a quarter wide, in the first and third of four columns."""
    corners = Buffer(owner, np.float32([[0, -1], [0.5, -1], [0, 1], [0.5, 1]]))
    shifts, block = Buffer(owner), UniformBuffer(owner)
    shifts.write(np.float32([-1, 0]))
    block.write(np.float32([1, 0.2, 0, 1]))
    block.attach()
    attributes = {0: Attribute(corners, 2), 1: Attribute(shifts, 1, per_instance=True)}
    quad = VertexArray(owner, attributes, IndexBuffer(owner, np.uint32([[0, 1, 2], [1, 3, 2]])))
    canvas, program = Canvas(owner, (4, 1), samples), Program(owner, VERTEX, FRAGMENT)
    with canvas.render_pass(clear=(0, 0, 1)) as into:
        into.use(program, DrawState())
        quad.draw(instances=2)
    return canvas.read()[0, :, :3].tolist()


@pytest.mark.parametrize("samples", [1, 4])
def test_instances_and_a_uniform_block_reach_the_picture(resources, samples):
    assert draw_stripes(resources, samples) == [[255, 51, 0], [0, 0, 255]] * 2


def test_closing_an_owner_frees_everything_made_with_it(resources):
    before = live_gl_objects()
    with Owned(resources) as owner:
        draw_stripes(owner, samples=4)
        DepthLayers(owner, 4, 2)
        assert all(count > before[kind] for kind, count in live_gl_objects().items())
    assert live_gl_objects() == before


def test_a_shader_error_names_its_file_and_line_and_leaks_nothing(resources):
    before = live_gl_objects()
    broken = source("b.frag", "precision mediump float;", "void main() { nonsense = 1.0; }")
    with pytest.raises(es.Error, match=r"b\.frag:3: .*nonsense.*\n +void main"):
        Program(resources, VERTEX, broken)
    assert live_gl_objects() == before
