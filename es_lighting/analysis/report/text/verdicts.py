"""What a comparison comes to, in plain words."""

import math
from collections.abc import Iterable, Iterator
from typing import get_args

from es_lighting.analysis.measure.advice import WORK_TIE_RATIO, Advice, worst_step
from es_lighting.analysis.measure.difference import plain_words
from es_lighting.analysis.measure.results import (
    Comparison,
    DetailSweep,
    Faster,
    LightSweep,
    MotionSweep,
    ViewSweep,
    all_sweeps,
)
from es_lighting.analysis.measure.sweeps.detail import MAX_FRAME_MS, MAX_TRIANGLES
from es_lighting.analysis.report.text import formatting
from es_lighting.analysis.report.text.formatting import counted, decibels, milliseconds, times
from es_lighting.scene import limits
from es_lighting.scene.values import Shading

NOTHING_IN_VIEW = "No object is in view, so there is nothing to compare. Check the camera."
NO_MEDIUMP = (
    "This device treats mediump as highp, so it cannot show what 16-bit floats do on a phone."
)
LOST_MAPS = {
    "normal_map": "Per-vertex shading cannot show a normal map, at any detail.",
    "metallic_roughness_map": "Per-vertex shading takes a roughness map by its average.",
}
DARK = "The picture is so dark that almost any shading passes."
SAME_SETTINGS = "Both sides have the same settings."

_BAKE = (
    "If nothing will move, `es-lighting bake SCENE -o FILE.glb` stores the light in the vertices, "
    "which needs no lighting at all, though highlights then cannot follow the eye."
)
_OUTLIER_LEVELS = 32  # a few pixels this far off can be seen, whatever the average


def verdict_on(result: Comparison, advice: Advice, caveats: list[str]) -> str:
    """A line for the scene as it is, one for each sweep, one for the caveats, and the reason."""
    if result.inconclusive:
        return result.inconclusive
    names = names_of(result)
    judged, reference = names[::-1] if advice.reference == "left" else names
    lines: list[Iterable[str]] = [(_quality(result, judged, reference), _speed(result))]
    for sweep in all_sweeps(result):
        if isinstance(sweep, MotionSweep):
            lines.append(_motion(sweep, result.threshold_db))
        elif isinstance(sweep, LightSweep):
            lines.append(_light(sweep, result.threshold_db))
        elif isinstance(sweep, ViewSweep):
            lines.append(_view(result, sweep, judged))
        else:
            lines.append(_detail(result, sweep, judged))
    lines += [[*caveats, *_untried(result)], [result.reason]]
    return "\n".join(
        " ".join(text[0].upper() + text[1:] for text in line) for line in lines if line
    )


def reason_for(result: Comparison, advice: Advice) -> str:
    names = dict(zip(("left", "right"), names_of(result), strict=True))
    use, other = names.pop(advice.side), names.popitem()[1]
    threshold, worst = _threshold(result), worst_step(result)
    if result.inconclusive:
        return f"Use {use}: nothing shows that {other} is as good."
    if advice.cheaper == advice.side:
        where = "throughout the motion" if result.motion else "here"
        where = "everywhere that was swept" if _swept(result) else where
        why = "is the finer" if advice.side == advice.reference else f"reaches {threshold} {where}"
        return f"Use {use}: it {why}, and {_saving(result, advice)}."
    if advice.passes:
        return f"Use {use}: {other} is good enough, but would save nothing."
    score = decibels(worst[1].psnr_db if worst else result.psnr_db, result.threshold_db)
    place = ""
    if worst:
        place = f" (at its worst {'moment' if worst[0] is result.motion else worst[0].kind})"
    reason = f"Use {use}: {other} scores {score}{place}, under the {threshold} that it needs."
    return " ".join([reason, *_finer_mesh(result), *[_BAKE] * advice.may_bake])


def paragraphs_of(result: Comparison) -> list[str]:
    """The verdict as a report opens with it: the advice first."""
    findings = result.verdict.removesuffix(result.reason).strip().split("\n")
    return [*findings, result.reason] if result.inconclusive else [result.reason, *findings]


def gate_failure(result: Comparison) -> str | None:
    """Why the comparison fails a gate, if it does. One that shows nothing cannot pass."""
    if result.inconclusive:
        return f"The error could not be measured. {result.inconclusive}"
    psnr, where = result.psnr_db, ""
    if worst := worst_step(result):
        psnr, where = worst[1].psnr_db, f" at {formatting.step_label(*worst)}"
    if psnr < result.threshold_db:
        return f"{math.floor(100 * psnr) / 100:.2f} dB{where} is under {_threshold(result)}."
    return None


def names_of(result: Comparison) -> tuple[str, str]:
    """Sides go by their shadings where those alone tell them apart."""
    left, right = (side.label.removeprefix("shading=") for side in (result.left, result.right))
    if left != right and {left, right} <= set(get_args(Shading)):
        return left, right
    return "the left side", "the right side"


def _threshold(result: Comparison) -> str:
    return f"{result.threshold_db:g} dB"


def _swept(result: Comparison) -> set[str]:
    return {sweep.kind for sweep in result.sweeps if sweep.kind != "detail"}


def _finer_mesh(result: Comparison) -> Iterator[str]:
    """If the detail sweep found one that is good enough, and no slower."""
    for sweep in result.sweeps:
        step = sweep.enough if isinstance(sweep, DetailSweep) else None
        if step and step is not sweep.steps[0] and step.faster != "right":
            yield f"With {step.triangles:,} triangles, it reaches that in the scene's own view."


def _untried(result: Comparison) -> Iterator[str]:
    if kinds := [kind for kind in ("view", "light") if kind not in _swept(result)]:
        flags = " ".join(f"--sweep {kind}" for kind in kinds)
        yield f"Only one {' and '.join(kinds)} {'were' if kinds[1:] else 'was'} tried: add {flags}."


def _saving(result: Comparison, advice: Advice) -> str:
    if advice.by_times:
        return "is faster on this GPU"
    less, more = sorted((result.left.work, result.right.work))
    if more < WORK_TIE_RATIO * less or not more:
        return "may cost less on some GPUs, though its shaders do as much work"
    return f"its shaders do {less / more:.0%} of the work"


def _quality(result: Comparison, judged: str, reference: str) -> str:
    if not result.max_error:
        return "The two pictures are identical."
    here = "in the scene's own pose" if result.motion else "here"
    score, words = decibels(result.psnr_db, result.threshold_db), plain_words(result.psnr_db)
    if result.psnr_db >= result.threshold_db:
        outliers = f", though its worst pixel is {result.max_error} levels off"
        outliers *= result.max_error >= _OUTLIER_LEVELS
        closeness = f"at {score} it and {reference} are {words}"
        return f"{judged} is good enough {here}: {closeness}{outliers}."
    return f"{judged} differs from {reference} {here}: at {score} they are {words}."


def _speed(result: Comparison) -> str:
    software = "; these times are a software driver's, and do not decide" * result.device.software
    if result.faster == "tie":
        return f"In speed they tie: the gap is inside the noise{software}."
    fast, slow = sorted((result.left.frame_ms, result.right.frame_ms))
    name = names_of(result)[result.faster == "right"]
    return f"{name} is {times(slow / fast)} as fast{software}."


def _view(result: Comparison, sweep: ViewSweep, judged: str) -> Iterator[str]:
    worst = sweep.worst
    if not worst.max_error:
        yield "They are identical in every view."
        return
    place = f"{formatting.step_label(sweep, worst)} ({formatting.error_of(worst)})"
    own = ", and the scene's own is worse" * (result.psnr_db < worst.psnr_db)
    yield f"The worst view from around it is {place}{own}."
    if sweep.enough_pixels is None:
        yield f"{judged} is not good enough even at {sweep.steps[-1].pixels} pixels across."
    elif sweep.enough_pixels == sweep.steps[0].pixels:
        yield f"{judged} is good enough at every size on screen."
    else:
        yield (
            f"Errors show less as they cover fewer pixels, so {judged} is good enough while the "
            f"model is at most {sweep.enough_pixels} pixels across on screen."
        )


def _light(sweep: LightSweep, threshold: float) -> Iterator[str]:
    worst = sweep.worst
    if not worst.max_error:
        yield "They are identical at every place of the light."
        return
    place = formatting.step_label(sweep, worst)
    yield f"As the light moves, the worst place is {place} ({formatting.error_of(worst)})."
    yield _share_that_passes(sweep, threshold)


def _motion(sweep: MotionSweep, threshold: float) -> Iterator[str]:
    worst = sweep.worst
    if not worst.max_error:
        yield "They are identical at every moment of the animation."
        return
    clips = len({step.clip for step in sweep.steps})
    where = f"Over the model's {clips} clips" if clips > 1 else "As the animation plays"
    moment = formatting.step_label(sweep, worst)
    yield f"{where}, the worst moment is at {moment} ({formatting.error_of(worst)})."
    yield _share_that_passes(sweep, threshold)


def _share_that_passes(sweep: LightSweep | MotionSweep, threshold: float) -> str:
    good, count = sum(step.psnr_db >= threshold for step in sweep.steps), len(sweep.steps)
    share = {0: "None", count: "Each"}.get(good, str(good))
    verb = "reach" if 1 < good < count else "reaches"
    return f"{share} of the {count} {formatting.STEP_NOUNS[sweep.kind]}s {verb} {threshold:g} dB."


def _detail(result: Comparison, sweep: DetailSweep, judged: str) -> Iterator[str]:
    left, right = names_of(result)
    step = sweep.enough
    if step is None:
        best = max(sweep.steps, key=lambda step: step.psnr_db)
        yield (
            f"No detail that was tried reaches {_threshold(result)}; the best is "
            f"{decibels(best.psnr_db)}, with {counted(best.triangles, 'triangle')}."
        )
        yield f"The sweep stopped {_why_stopped(sweep)}."
    elif step is sweep.steps[0]:
        yield f"The scene's own {counted(step.triangles, 'triangle')} are already enough."
    else:
        yield (
            f"{judged} is good enough from {counted(step.triangles, 'triangle')} "
            f"(detail {formatting.details_of(step)}: {decibels(step.psnr_db)})."
        )
        speed = _speed_phrase(step.faster, step.original_ms / step.left_ms)
        yield (
            f"There {left} {speed} {right} on the original mesh: "
            f"{milliseconds(step.left_ms)} against {milliseconds(step.original_ms)}."
        )


def _speed_phrase(faster: Faster, gain: float) -> str:
    return {
        "left": f"is still {times(gain)} as fast as",
        "right": f"takes {times(1 / gain)} as long as",
        "tie": "ties with",
    }[faster]


def _why_stopped(sweep: DetailSweep) -> str:
    last = sweep.steps[-1]
    if last.left_ms > MAX_FRAME_MS:
        return f"once a frame took over {MAX_FRAME_MS / 1000:g} s"
    if max(last.detail.values()) == limits.DETAIL:
        return "at the highest detail"
    return f"before passing {MAX_TRIANGLES:,} triangles"
