"""What a comparison comes to, in plain words."""

import math
from collections.abc import Iterator
from typing import get_args

from es_lighting.lab.measure.difference import GOOD_DB
from es_lighting.lab.measure.results import Comparison, DetailSweep, Faster, LightSweep
from es_lighting.lab.measure.sweeps.detail import MOST_TRIANGLES, SLOWEST_MS
from es_lighting.lab.report.text import formatting
from es_lighting.lab.report.text.formatting import counted, decibels, milliseconds, times
from es_lighting.scene import limits
from es_lighting.scene.values import Shading

NOTHING_IN_VIEW = "No object is in view, so there is nothing to compare. Check the camera."
NO_MEDIUMP = (
    "This device treats mediump as highp, so it cannot show what 16-bit floats do on a phone."
)
NO_NORMAL_MAP = "Per-vertex shading cannot show a normal map, at any detail."
SAME_SETTINGS = "Both sides have the same settings."

_PLAINLY_DB = 30.0
_STRAY_LEVELS = 32  # a few pixels this far off can be seen, whatever the average
_GOOD = f"{GOOD_DB:g} dB"


def verdict_on(result: Comparison, caveats: list[str]) -> str:
    if result.inconclusive:
        return result.inconclusive
    sentences = [_quality(result), _speed(result)]
    if isinstance(result.sweep, LightSweep):
        sentences += _light(result.sweep)
    elif result.sweep:
        sentences += _detail(result, result.sweep)
    return " ".join(text[0].upper() + text[1:] for text in (*sentences, *caveats))


def shortfall(result: Comparison, least_db: float) -> str | None:
    """Why the comparison fails a gate, if it does. One that shows nothing cannot pass."""
    if result.inconclusive:
        return f"The error could not be measured. {result.inconclusive}"
    psnr, where = result.psnr_db, ""
    if isinstance(sweep := result.sweep, LightSweep) and sweep.worst.psnr_db < psnr:
        psnr, where = sweep.worst.psnr_db, f" at {formatting.place_of(sweep, sweep.worst)}"
    if psnr < least_db:
        return f"{math.floor(100 * psnr) / 100:.2f} dB{where} is under {least_db:g} dB."
    return None


def names_of(result: Comparison) -> tuple[str, str]:
    """Sides go by their shadings where those alone tell them apart."""
    left, right = (side.label.removeprefix("shading=") for side in (result.left, result.right))
    if left != right and {left, right} <= set(get_args(Shading)):
        return left, right
    return "the left side", "the right side"


def _quality(result: Comparison) -> str:
    left, right = names_of(result)
    if not result.max_error:
        return "The two pictures are identical."
    score = decibels(result.psnr_db)
    if result.psnr_db >= GOOD_DB:
        strays = f", though its worst pixel is {result.max_error} levels off"
        strays *= result.max_error >= _STRAY_LEVELS
        return f"{left} is good enough here: at {score} it is hard to tell from {right}{strays}."
    how = "plainly" if result.psnr_db < _PLAINLY_DB else "visibly"
    return (
        f"{left} differs {how} from {right}: {score} is short of the {_GOOD} at which they look "
        "alike."
    )


def _speed(result: Comparison) -> str:
    if result.faster == "tie":
        return "In speed they tie: the gap is inside the noise."
    fast, slow = sorted((result.left.frame_ms, result.right.frame_ms))
    return f"{names_of(result)[result.faster == 'right']} is {times(slow / fast)} as fast."


def _light(sweep: LightSweep) -> Iterator[str]:
    worst = sweep.worst
    if not worst.max_error:
        yield "They are identical at every place of the light."
        return
    place = formatting.place_of(sweep, worst)
    yield f"As the light moves, the worst place is {place} ({formatting.error_of(worst)})."
    good, count = sum(step.psnr_db >= GOOD_DB for step in sweep.steps), len(sweep.steps)
    share = {0: "None", count: "Each"}.get(good, str(good))
    yield f"{share} of the {count} places {'reach' if 1 < good < count else 'reaches'} {_GOOD}."


def _detail(result: Comparison, sweep: DetailSweep) -> Iterator[str]:
    left, right = names_of(result)
    step = sweep.enough
    if step is None:
        best = max(sweep.steps, key=lambda step: step.psnr_db)
        yield (
            f"No detail that was tried reaches {_GOOD}; the best is {decibels(best.psnr_db)}, "
            f"with {counted(best.triangles, 'triangle')}."
        )
        yield f"The sweep stopped {_why_stopped(sweep)}."
    elif step is sweep.steps[0]:
        yield f"The scene's own {counted(step.triangles, 'triangle')} are already enough."
    else:
        yield (
            f"{left} is good enough from {counted(step.triangles, 'triangle')} "
            f"(detail {formatting.details_of(step)}: {decibels(step.psnr_db)})."
        )
        yield (
            f"There it {_pace(step.faster, step.original_ms / step.left_ms)} {right} on the "
            f"original mesh: {milliseconds(step.left_ms)} against {milliseconds(step.original_ms)}."
        )


def _pace(faster: Faster, gain: float) -> str:
    return {
        "left": f"is still {times(gain)} as fast as",
        "right": f"takes {times(1 / gain)} as long as",
        "tie": "ties with",
    }[faster]


def _why_stopped(sweep: DetailSweep) -> str:
    last = sweep.steps[-1]
    if last.left_ms > SLOWEST_MS:
        return f"once a frame took over {SLOWEST_MS / 1000:g} s"
    if max(last.detail.values()) == limits.DETAIL:
        return "at the highest detail"
    return f"before passing {MOST_TRIANGLES:,} triangles"
