"""Measures how often parts of a shader run, with a copy that writes the count as a colour.

That works for any loop, whether a constant, a uniform or a `break` ends it.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Literal

import numpy as np

from es_lighting.analysis.cost.fragments import flat_color_shader, frame_of_draws, is_es3
from es_lighting.analysis.cost.loops import GlslText, Span, source_of
from es_lighting.renderer.frame import BufferData, Draw, Frame, Pass, ProgramText, Vertices
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.source import Source, text_of

ShaderStage = Literal["vertex", "fragment"]
SHADER_STAGES: tuple[ShaderStage, ...] = ("vertex", "fragment")

_VERTEX_SAMPLES = 4096
# The count starts at 1, since 0 is the background.
_COUNTER = "\nuniform highp int uCountedSpan;\nhighp float executionCount = 1.0;\n"
_AS_COLOR = "vec4(mod(floor(executionCount / vec3(1.0, 256.0, 65536.0)), 256.0) / 255.0, 1.0)"
# Each vertex becomes a point somewhere in the picture, so that all weigh the same in the mean.
_SCATTER = """
vec3 mixed = gl_Position.xyz * vec3(127.1, 311.7, 74.7) + gl_Position.yzx * 269.5;
gl_Position = vec4(fract(sin(mod(mixed, 6.2832)) * 437.585) * 1.8 - 0.9, 1.0);
gl_PointSize = 1.0;
"""


def mean_iterations(
    scene_renderer: SceneRenderer,
    frame: Frame,
    render_pass: Pass,
    draws: Sequence[Draw],
    stage: ShaderStage,
    parts: Sequence[Span],
) -> list[float]:
    """How often each part of `GlslText`'s text runs for a vertex or fragment of these draws.

    They share one program. A part is a statement, or an empty span between two.
    """
    if not parts:
        return []
    program = _instrumented(draws[0].program, stage, parts)
    if stage == "vertex":
        draws = _as_points(draws)
    means = []
    for number in range(len(parts)):
        instrumented = [
            replace(
                draw,
                program=program,
                state=draw.state._replace(blend=False, write="rgba", depth_write=True),
                uniforms={**draw.uniforms, "uCountedSpan": number},
            )
            for draw in draws
        ]
        picture = scene_renderer.play(frame_of_draws(frame, render_pass, instrumented)).read()
        counts = np.ascontiguousarray(picture).view("<u4") & 0xFFFFFF
        means.append(float(counts[counts > 0].mean()) - 1 if counts.any() else 0.0)
    return means


def vertices_used(vertices: Vertices) -> np.ndarray:
    if vertices.indices is None:
        return np.arange(4)
    return np.flatnonzero(np.bincount(vertices.indices.array.ravel()))


def _as_points(draws: Sequence[Draw]) -> list[Draw]:
    """An even sample of their vertices."""
    used = cache(vertices_used)
    stride = 1 + sum(len(used(draw.vertices)) * draw.instances for draw in draws) // _VERTEX_SAMPLES

    @cache
    def points(vertices: Vertices) -> Vertices:
        indices = used(vertices)[::stride, np.newaxis].astype(np.uint32)
        return replace(vertices, indices=BufferData(indices))

    return [replace(draw, vertices=points(draw.vertices)) for draw in draws]


def _instrumented(program: ProgramText, stage: ShaderStage, parts: Sequence[Span]) -> ProgramText:
    source: Source = getattr(program, stage)
    code = GlslText(source)
    header_ends = [
        0,
        *(found.end() for found in re.finditer(r"#\s*(version|extension).*", code.text)),
    ]
    insertions = [(header_ends[-1], _COUNTER)]
    for number, (start, end) in enumerate(parts):
        insertions += [
            (end, " } "),
            (start, f" {{ if (uCountedSpan == {number}) executionCount += 1.0; "),
        ]
    text = re.sub(r"\bvoid\s+main\b", "void countedMain", text_of(code.with_inserted(insertions)))
    if stage == "fragment":
        output = re.search(r"\bout\s+(?:\w+p\s+)?vec4\s+(\w+)\s*;", text)
        color = output[1] if output else "gl_FragColor"
        text += f"void main() {{ countedMain(); {color} = {_AS_COLOR}; }}"
        return ProgramText(program.vertex, source_of(text, source[0].file))
    out_qualifier, in_qualifier = (
        ("flat out", "flat in") if is_es3(source) else ("varying", "varying")
    )
    text += f"{out_qualifier} highp vec4 vExecutionCount;\n"
    # Transform feedback leaves every vertex in one place.
    scatter = (
        "gl_Position.xy = vec2(gl_VertexID, gl_InstanceID);" * bool(program.captured) + _SCATTER
    )
    text += f"void main() {{ countedMain(); vExecutionCount = {_AS_COLOR}; {scatter} }}"
    fragment_source = flat_color_shader(
        "vExecutionCount", f"{in_qualifier} highp vec4 vExecutionCount;", source
    )
    return ProgramText(source_of(text, source[0].file), fragment_source)
