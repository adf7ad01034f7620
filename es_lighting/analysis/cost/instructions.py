"""What one GPU's compiler makes of a frame's shaders, and how many instructions the frame runs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from es_lighting.analysis.cost.drivers.session import Session
from es_lighting.analysis.cost.drivers.statistics import Kind, Shader
from es_lighting.analysis.cost.loops import Code, Loop
from es_lighting.analysis.cost.results import Instructions
from es_lighting.analysis.cost.rounds import SHADER_STAGES, ShaderStage
from es_lighting.analysis.cost.work import CountedFrame, Shaded
from es_lighting.errors import Error, notice
from es_lighting.renderer.frame import ProgramText
from es_lighting.source import Source

_Shaders = dict[Kind, Shader]


class _Rolled(NamedTuple):
    """What is left of a loop in a compiled shader, without the loops inside it."""

    copies: int  # 0 if it was unrolled; more than 1 in a function that is called often
    instructions: int  # of all the copies


class Compiler:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._compiled: dict[tuple[Source, Source], _Shaders] = {}

    def instructions(self, frame: CountedFrame) -> Instructions:
        compiled = [self._shaders(frame, part, part.program) for part in frame.picture]
        in_frame = {
            stage: round(sum(p.runs[stage] * self._run(frame, p, stage) for p in frame.picture))
            for stage in SHADER_STAGES
        }

        def largest(*kinds: Kind) -> int:
            sizes = (sum(each[k].instructions for k in kinds if k in each) for each in compiled)
            return max(sizes, default=0)

        shaders = [shader for each in compiled for shader in each.values()]
        return Instructions(
            vertex_instructions=largest("vertex", "position"),
            binning_instructions=largest("binning"),
            fragment_instructions=largest("fragment"),
            threads=min((shader.threads for shader in shaders), default=0),
            spills=sum(shader.spills for shader in shaders),
            frame_instructions=sum(in_frame.values()),
            frame_fragment_instructions=in_frame["fragment"],
        )

    def _run(self, frame: CountedFrame, part: Shaded, stage: ShaderStage) -> float:
        """The instructions that one vertex or fragment runs, on average."""
        shaders = _of_stage(self._shaders(frame, part, part.program), stage)
        once = sum(shader.instructions for shader in shaders)
        if not (part.runs[stage] and any(shader.loops for shader in shaders)):
            return once
        try:
            return once + self._in_further_rounds(frame, part, stage, shaders)
        except Error:  # macros can hide a loop, or make a copy of one that does not compile
            _say_counted_once(getattr(part.program, stage))
            return once

    def _in_further_rounds(
        self, frame: CountedFrame, part: Shaded, stage: ShaderStage, shaders: list[Shader]
    ) -> float:
        """A driver counts a loop once. Written twice, it shows its size, and if it was unrolled."""
        code = Code(source := getattr(part.program, stage))
        loops = code.loops()
        rounds = frame.rounds(part, stage, tuple(loop.body for loop in loops))
        doubled = [
            self._shaders(frame, part, replace(part.program, **{stage: code.with_twice(loop)}))
            for loop in loops
        ]
        further = 0.0
        for shader in shaders:
            rolled = _rolled(loops, shader, [each[shader.kind] for each in doubled])
            if shader.loops and not rolled:
                _say_counted_once(source)
            for at, (copies, instructions) in rolled.items():
                further += instructions * (rounds[at] / copies - 1)
        return further

    def _shaders(self, frame: CountedFrame, part: Shaded, program: ProgramText) -> _Shaders:
        if (key := (program.vertex, program.fragment)) not in self._compiled:
            draw = replace(part.draws[0], program=program)
            shaders = self._session.compile(frame.frame, part.within, draw)
            self._compiled[key] = {shader.kind: shader for shader in shaders}
        return self._compiled[key]


def _of_stage(shaders: _Shaders, stage: ShaderStage) -> list[Shader]:
    return [each for each in shaders.values() if (each.kind == "fragment") == (stage == "fragment")]


def _rolled(loops: Sequence[Loop], plain: Shader, doubled: Sequence[Shader]) -> dict[int, _Rolled]:
    found: dict[int, _Rolled] = {}
    for at in sorted(range(len(loops)), key=lambda at: len(loops[at].inner)):
        inner = [found[each] for each in loops[at].inner if each in found]
        copies = doubled[at].loops - plain.loops - sum(each.copies for each in inner)
        size = doubled[at].instructions - plain.instructions - sum(e.instructions for e in inner)
        if copies > 0 and size > 0:
            found[at] = _Rolled(copies, size)
    return found


def _say_counted_once(source: Source) -> None:
    notice(f"{source[0].file}: a loop cannot be measured, so it counts once and the frame too low.")
