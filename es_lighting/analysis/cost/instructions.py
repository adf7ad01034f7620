"""What one GPU's compiler makes of a frame's shaders, and how many instructions the frame runs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from es_lighting.analysis.cost.drivers.process import DriverProcess
from es_lighting.analysis.cost.drivers.statistics import Kind, Shader
from es_lighting.analysis.cost.iterations import SHADER_STAGES, ShaderStage
from es_lighting.analysis.cost.loops import GlslText, Loop
from es_lighting.analysis.cost.results import Instructions
from es_lighting.analysis.cost.work import CountedFrame, ProgramDraws
from es_lighting.errors import Error, notice
from es_lighting.renderer.frame import ProgramText
from es_lighting.source import Source

_Shaders = dict[Kind, Shader]


class _LoopCost(NamedTuple):
    """A loop that the compiler did not unroll, without the loops inside it."""

    copies: int  # 0 if it was unrolled; more than 1 in a function that is called often
    instructions: int  # of all the copies


class InstructionCounter:
    def __init__(self, process: DriverProcess) -> None:
        self._process = process
        self._compiled: dict[tuple[Source, Source], _Shaders] = {}

    def instructions(self, frame: CountedFrame) -> Instructions:
        compiled = [self._shaders(frame, part, part.program) for part in frame.picture]
        deform = [s for p in frame.deforming for s in self._shaders(frame, p, p.program).values()]
        vertices, fragments = (self._in_all(frame, frame.picture, each) for each in SHADER_STAGES)
        deforming = self._in_all(frame, frame.deforming, "vertex")
        total, peak_rate = vertices + fragments + deforming, self._process.gpu.peak_rate

        def largest(*kinds: Kind) -> int:
            sizes = (sum(each[k].instructions for k in kinds if k in each) for each in compiled)
            return max(sizes, default=0)

        shaders = [shader for each in compiled for shader in each.values()]
        return Instructions(
            vertex_instructions=largest("vertex", "position"),
            binning_instructions=largest("binning"),
            fragment_instructions=largest("fragment"),
            deform_instructions=max((shader.instructions for shader in deform), default=0),
            threads=min((shader.threads for shader in shaders), default=0),
            spills=sum(shader.spills for shader in shaders + deform),
            frame_instructions=total,
            frame_fragment_instructions=fragments,
            frame_deform_instructions=deforming,
            best_case_ms=1000 * total / peak_rate if peak_rate else None,
        )

    def _in_all(
        self, frame: CountedFrame, parts: Sequence[ProgramDraws], stage: ShaderStage
    ) -> int:
        return round(
            sum(p.invocations[stage] * self._per_invocation(frame, p, stage) for p in parts)
        )

    def _per_invocation(self, frame: CountedFrame, part: ProgramDraws, stage: ShaderStage) -> float:
        """The instructions that one vertex or fragment runs, on average."""
        shaders = _of_stage(self._shaders(frame, part, part.program), stage)
        once = sum(shader.instructions for shader in shaders)
        if not (part.invocations[stage] and any(shader.loops for shader in shaders)):
            return once
        try:
            return once + self._in_extra_iterations(frame, part, stage, shaders)
        except Error:  # macros can hide a loop, or make a copy of one that does not compile
            _warn_loop_counted_once(getattr(part.program, stage))
            return once

    def _in_extra_iterations(
        self, frame: CountedFrame, part: ProgramDraws, stage: ShaderStage, shaders: list[Shader]
    ) -> float:
        """A driver counts a loop once. Duplicating it shows its size, and if it is unrolled."""
        code = GlslText(source := getattr(part.program, stage))
        loops = code.loops()
        iterations = frame.iterations(part, stage, tuple(loop.body for loop in loops))
        doubled = [
            self._shaders(
                frame, part, _with_source(part.program, stage, code.with_loop_duplicated(loop))
            )
            for loop in loops
        ]
        extra = 0.0
        for shader in shaders:
            loop_costs = _loop_costs(loops, shader, [each[shader.kind] for each in doubled])
            if shader.loops and not loop_costs:
                _warn_loop_counted_once(source)
            for at, (copies, instructions) in loop_costs.items():
                extra += instructions * (iterations[at] / copies - 1)
        return extra

    def _shaders(self, frame: CountedFrame, part: ProgramDraws, program: ProgramText) -> _Shaders:
        if (key := (program.vertex, program.fragment)) not in self._compiled:
            if feedback := part.feedback:
                feedback = replace(feedback, draw=replace(feedback.draw, program=program))
                shaders = [self._process.compile_feedback(frame.frame, feedback)]
            else:
                draw = replace(part.draws[0], program=program)
                shaders = self._process.compile(frame.frame, part.render_pass, draw)
            self._compiled[key] = {shader.kind: shader for shader in shaders}
        return self._compiled[key]


def _of_stage(shaders: _Shaders, stage: ShaderStage) -> list[Shader]:
    return [each for each in shaders.values() if (each.kind == "fragment") == (stage == "fragment")]


def _loop_costs(
    loops: Sequence[Loop], original: Shader, doubled: Sequence[Shader]
) -> dict[int, _LoopCost]:
    found: dict[int, _LoopCost] = {}
    for at in sorted(range(len(loops)), key=lambda at: len(loops[at].inner)):
        inner = [found[each] for each in loops[at].inner if each in found]
        copies = doubled[at].loops - original.loops - sum(each.copies for each in inner)
        size = doubled[at].instructions - original.instructions - sum(e.instructions for e in inner)
        if copies > 0 and size > 0:
            found[at] = _LoopCost(copies, size)
    return found


def _warn_loop_counted_once(source: Source) -> None:
    notice(f"{source[0].file}: a loop cannot be measured, so it counts once and the frame too low.")


def _with_source(program: ProgramText, stage: ShaderStage, source: Source) -> ProgramText:
    return (
        replace(program, vertex=source) if stage == "vertex" else replace(program, fragment=source)
    )
