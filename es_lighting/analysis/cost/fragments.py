"""Counts the fragments that a pass shades, by drawing it again with a shader that only counts."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from es_lighting.analysis.cost.loops import Code, source_of
from es_lighting.errors import notice
from es_lighting.renderer.frame import Draw, Frame, Pass, ProgramText
from es_lighting.renderer.scene_renderer import SceneRenderer
from es_lighting.source import Source, text_of

_CHANNELS = 3  # alpha is left out: blending adds only where the source's is 0
_MOST_LAYERS = 255


def count_fragments(
    scene_renderer: SceneRenderer, frame: Frame, each: Pass, groups: Sequence[Sequence[Draw]]
) -> Iterator[int]:
    """For each group of the pass's draws.

    A fragment counts unless something drawn before it hides it, as under a GPU's early depth test.
    """
    tallying = cache(_tallying)
    for first in range(0, len(groups), _CHANNELS):
        counted = groups[first : first + _CHANNELS]
        steps = {
            draw: np.eye(4)[channel] / _MOST_LAYERS
            for channel, draws in enumerate(counted)
            for draw in draws
        }
        draws: list[Draw] = []
        for draw in each.draws:
            program, words = tallying(draw.program)
            decides_depth = draw.state.depth_write and bool(words & {"discard", "gl_FragDepth"})
            state = draw.state._replace(
                blend=True,
                write="rgb",
                depth_test=draw.state.depth_test and "gl_FragDepth" not in words,
                depth_write=draw.state.depth_write and not decides_depth,
            )
            uniforms = {**draw.uniforms, "uTallyStep": steps.get(draw, np.zeros(4))}
            draws.append(replace(draw, program=program, state=state, uniforms=uniforms))
            if decides_depth:
                draws.append(replace(draw, state=draw.state._replace(write="a")))
        layers = scene_renderer.play(alone(frame, each, draws)).read()[..., : len(counted)]
        if layers.max() == _MOST_LAYERS:
            notice(f"Some pixels have more fragments than the {_MOST_LAYERS} that are counted.")
        yield from (int(layers[..., at].sum(dtype=np.int64)) for at in range(len(counted)))


def alone(frame: Frame, each: Pass, draws: Sequence[Draw]) -> Frame:
    """A frame whose picture is these draws, on black, as that pass would make them."""
    instead = replace(each, draws=tuple(draws), target=None)
    if each.target:
        return Frame((each.target[0].side,) * 2, 1, (0, 0, 0), (instead,))
    return Frame(frame.size, 1, (0, 0, 0), (*frame.passes[:-1], instead))


def is_es3(source: Source) -> bool:
    """A user's shader may be of GLSL ES 1.00, and links only with its like."""
    return bool(re.search(r"#\s*version\s+3", text_of(source)))


def painting(color: str, declaration: str, twin: Source) -> Source:
    """A fragment shader that does nothing else."""
    if is_es3(twin):
        head, output = "#version 300 es\nout highp vec4 tallyColor;", "tallyColor"
    else:
        head, output = "", "gl_FragColor"
    return source_of(f"{head}\n{declaration}\nvoid main() {{ {output} = {color}; }}", "tally")


def _tallying(program: ProgramText) -> tuple[ProgramText, set[str]]:
    """Its vertex shader with a fragment shader that counts, and the words of its own one."""
    tally = painting("uTallyStep", "uniform highp vec4 uTallyStep;", program.vertex)
    return ProgramText(program.vertex, tally), set(re.findall(r"\w+", Code(program.fragment).text))
