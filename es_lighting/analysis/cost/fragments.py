"""Counts the fragments that a pass shades, by drawing it again with a shader that only counts."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from es_lighting.analysis.cost.loops import GlslText, source_of
from es_lighting.errors import notice
from es_lighting.renderer.frame import Draw, Frame, Pass, ProgramText
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.source import Source, text_of

_CHANNELS = 3  # alpha is left out: blending adds only where the source's is 0
_MAX_OVERDRAW = 255


def count_fragments(
    scene_renderer: SceneRenderer, frame: Frame, render_pass: Pass, groups: Sequence[Sequence[Draw]]
) -> Iterator[int]:
    """Yields a count for each group of the pass's draws.

    A fragment counts unless something drawn before it hides it, as under a GPU's early depth test.
    """
    counting_program = cache(_counting_program)
    for first in range(0, len(groups), _CHANNELS):
        counted = groups[first : first + _CHANNELS]
        steps = {
            draw: np.eye(4)[channel] / _MAX_OVERDRAW
            for channel, draws in enumerate(counted)
            for draw in draws
        }
        draws: list[Draw] = []
        for draw in render_pass.draws:
            program, identifiers = counting_program(draw.program)
            decides_depth = draw.state.depth_write and bool(
                identifiers & {"discard", "gl_FragDepth"}
            )
            state = draw.state._replace(
                blend=True,
                write="rgb",
                depth_test=draw.state.depth_test and "gl_FragDepth" not in identifiers,
                depth_write=draw.state.depth_write and not decides_depth,
            )
            uniforms = {**draw.uniforms, "uCountStep": steps.get(draw, np.zeros(4))}
            draws.append(replace(draw, program=program, state=state, uniforms=uniforms))
            if decides_depth:
                draws.append(replace(draw, state=draw.state._replace(write="a")))
        picture = scene_renderer.play(frame_of_draws(frame, render_pass, draws)).read()
        overdraw = picture[..., : len(counted)]
        if overdraw.max() == _MAX_OVERDRAW:
            notice(f"Some pixels have more fragments than the {_MAX_OVERDRAW} that are counted.")
        yield from (int(overdraw[..., at].sum(dtype=np.int64)) for at in range(len(counted)))


def frame_of_draws(frame: Frame, render_pass: Pass, draws: Sequence[Draw]) -> Frame:
    """A frame whose picture is these draws, on black, as that pass would make them."""
    new_pass = replace(render_pass, draws=tuple(draws), target=None)
    if render_pass.target:
        return Frame((render_pass.target[0].side,) * 2, 1, (0, 0, 0), (new_pass,))
    return Frame(frame.size, 1, (0, 0, 0), (*frame.passes[:-1], new_pass), feedback=frame.feedback)


def is_es3(source: Source) -> bool:
    """A user's shader may be of GLSL ES 1.00, and links only with the same version."""
    return bool(re.search(r"#\s*version\s+3", text_of(source)))


def flat_color_shader(color: str, declaration: str, vertex_source: Source) -> Source:
    """A fragment shader that only writes `color`, in the vertex shader's GLSL version."""
    if is_es3(vertex_source):
        head, output = "#version 300 es\nout highp vec4 countColor;", "countColor"
    else:
        head, output = "", "gl_FragColor"
    return source_of(f"{head}\n{declaration}\nvoid main() {{ {output} = {color}; }}", "counter")


def _counting_program(program: ProgramText) -> tuple[ProgramText, set[str]]:
    """The program with a fragment shader that counts, and the identifiers of the original one."""
    counter = flat_color_shader("uCountStep", "uniform highp vec4 uCountStep;", program.vertex)
    identifiers = set(re.findall(r"\w+", GlslText(program.fragment).text))
    return ProgramText(program.vertex, counter), identifiers
