"""Measures how often parts of a shader run, with a copy of it that paints the count.

That holds for any loop, whether a constant, a uniform or a `break` ends it.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Literal

import numpy as np

from es_lighting.analysis.cost.fragments import alone, is_es3, painting
from es_lighting.analysis.cost.loops import Code, Span, source_of
from es_lighting.renderer.frame import BufferData, Draw, Frame, Pass, ProgramText, Vertices
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.source import Source, text_of

ShaderStage = Literal["vertex", "fragment"]
SHADER_STAGES: tuple[ShaderStage, ...] = ("vertex", "fragment")

_VERTEX_SAMPLES = 4096
_COUNTER = "\nuniform highp int uTallied;\nhighp float tally = 1.0;\n"  # 0 is the background
_AS_COLOR = "vec4(mod(floor(tally / vec3(1.0, 256.0, 65536.0)), 256.0) / 255.0, 1.0)"
# Each vertex becomes a point somewhere in the picture, so that all have the same say.
_SCATTER = """
vec3 mixed = gl_Position.xyz * vec3(127.1, 311.7, 74.7) + gl_Position.yzx * 269.5;
gl_Position = vec4(fract(sin(mod(mixed, 6.2832)) * 437.585) * 1.8 - 0.9, 1.0);
gl_PointSize = 1.0;
"""


def mean_rounds(
    scene_renderer: SceneRenderer,
    frame: Frame,
    each: Pass,
    draws: Sequence[Draw],
    stage: ShaderStage,
    parts: Sequence[Span],
) -> list[float]:
    """How often each part of `Code`'s text runs for a vertex or fragment of these draws.

    They share one program. A part is a statement, or an empty span between two.
    """
    if not parts:
        return []
    program = _counting(draws[0].program, stage, parts)
    if stage == "vertex":
        draws = _as_points(draws)
    means = []
    for number in range(len(parts)):
        counting = [
            replace(
                draw,
                program=program,
                state=draw.state._replace(blend=False, write="rgba", depth_write=True),
                uniforms={**draw.uniforms, "uTallied": number},
            )
            for draw in draws
        ]
        picture = scene_renderer.play(alone(frame, each, counting)).read()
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
    every = 1 + sum(len(used(draw.vertices)) * draw.instances for draw in draws) // _VERTEX_SAMPLES

    @cache
    def points(vertices: Vertices) -> Vertices:
        indices = used(vertices)[::every, np.newaxis].astype(np.uint32)
        return replace(vertices, indices=BufferData(indices))

    return [replace(draw, vertices=points(draw.vertices)) for draw in draws]


def _counting(program: ProgramText, stage: ShaderStage, parts: Sequence[Span]) -> ProgramText:
    source: Source = getattr(program, stage)
    code = Code(source)
    heading = [0, *(found.end() for found in re.finditer(r"#\s*(version|extension).*", code.text))]
    insertions = [(heading[-1], _COUNTER)]
    for number, (start, end) in enumerate(parts):
        insertions += [(end, " } "), (start, f" {{ if (uTallied == {number}) tally += 1.0; ")]
    text = re.sub(r"\bvoid\s+main\b", "void tallied", text_of(code.with_inserted(insertions)))
    if stage == "fragment":
        output = re.search(r"\bout\s+(?:\w+p\s+)?vec4\s+(\w+)\s*;", text)
        text += (
            f"void main() {{ tallied(); {output[1] if output else 'gl_FragColor'} = {_AS_COLOR}; }}"
        )
        return ProgramText(program.vertex, source_of(text, source[0].file))
    sent, taken = ("flat out", "flat in") if is_es3(source) else ("varying", "varying")
    text += f"{sent} highp vec4 vTally;\n"
    text += f"void main() {{ tallied(); vTally = {_AS_COLOR}; {_SCATTER} }}"
    twin = painting("vTally", f"{taken} highp vec4 vTally;", source)
    return ProgramText(source_of(text, source[0].file), twin)
