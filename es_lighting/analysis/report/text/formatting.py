"""Figures as people read them, alike in the terminal, on a sheet and on a page."""

import math
import re
import shutil
import textwrap
from collections.abc import Sequence
from itertools import groupby

from es_lighting.analysis.clips import idle_models
from es_lighting.analysis.measure.difference import GOOD_DB, HEAT_TICKS, Difference, plain_words
from es_lighting.analysis.measure.results import (
    DetailStep,
    DeviceInfo,
    LightSweep,
    MotionStep,
    ViewStep,
    WorstCaseStep,
    WorstCaseSweep,
)
from es_lighting.gles.textures import Size
from es_lighting.scene.pose import ScenePose

# What each kind of sweep looks for the worst of.
STEP_NOUNS = {"light": "place", "view": "view", "motion": "moment"}
_MAX_COLUMNS = 88


def decibels(psnr: float, threshold: float = GOOD_DB) -> str:
    if math.isinf(psnr):
        return "identical"
    # A miss must not be rounded up to the threshold.
    return f"{min(psnr, threshold - 0.1) if psnr < threshold else psnr:.1f} dB"


def decibels_and_words(psnr: float, threshold: float = GOOD_DB) -> str:
    figure = decibels(psnr, threshold)
    return figure if math.isinf(psnr) else f"{figure}, {plain_words(psnr)}"


def milliseconds(time: float, spread: float | None = None) -> str:
    digits = 2 if time < 10 else 1 if time < 100 else 0
    return f"{time:.{digits}f}" + ("" if spread is None else f" ± {spread:.{digits}f}") + " ms"


def times(ratio: float) -> str:
    return f"{ratio:.{2 if ratio < 2 else 1}f}×"


def roughly(count: int) -> str:
    for unit, name in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if count >= 0.9995 * unit:
            return (
                f"{count / unit:#.3g}".rstrip(".") + f" {name}" if count < 1e12 else f"{count:.2e}"
            )
    return str(count)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def error_of(difference: Difference) -> str:
    if not difference.max_error:
        return "identical" if difference.covered_pixels else "nothing in view"
    worst = counted(difference.max_error, "level")
    return f"{decibels_and_words(difference.psnr_db)}; worst pixel {worst}"


def step_label(sweep: WorstCaseSweep, step: WorstCaseStep) -> str:
    if isinstance(step, MotionStep):
        return f"{step.time:g} s" + (f" of {plain(step.clip)[:30]}" if step.clip else "")
    if isinstance(step, ViewStep):
        return f"{step.azimuth}° round, {step.elevation}° up, {step.pixels} px"
    assert isinstance(sweep, LightSweep)
    return f"{sweep.parameter} = {step.value:.10g}" + "°" * (sweep.parameter != "x")


def idle_clips_note(pose: ScenePose, done: str) -> list[str]:
    """A sentence, if a model has clips and plays none."""
    return [
        f"Only the saved pose of objects[{at}] was {done}, though it has clips "
        f"({listed([clip.name for clip in model.clips], 4)}): add --set objects.{at}.animation=0."
        for at, model in list(idle_models(pose).items())[:1]
    ]


def details_of(step: DetailStep) -> str:
    if len(step.detail) == 1:
        return str(*step.detail.values())
    return ", ".join(f"{plain(kind)} {detail}" for kind, detail in step.detail.items())


def device_of(device: DeviceInfo, size: Size) -> str:
    return f"{size[0]}×{size[1]} on {device.renderer}" + ", in software" * device.software


def ranges(numbers: Sequence[int], limit: int) -> str:
    """Rising numbers, as in "0–3, 7", cut short after `limit` ranges."""
    groups = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    spans = [[number for _, number in group] for _, group in groups]
    words = [f"{span[0]}" + f"–{span[-1]}" * (len(span) > 1) for span in spans[:limit]]
    rest = sum(map(len, spans[limit:]))
    return ", ".join(words) + f" and {rest:,} more" * bool(rest)


def listed(names: Sequence[str], limit: int) -> str:
    shown, rest = ", ".join(plain(name)[:30] for name in names[:limit]), len(names) - limit
    return f"{shown} and {rest:,} more" if rest > 0 else shown


def plain(text: str) -> str:
    """Users' text on one line, with no control characters for a terminal to obey."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def wrapped(text: str) -> str:
    """A paragraph for the terminal. Commands and figures with their units stay on one line."""
    width = min(shutil.get_terminal_size().columns, _MAX_COLUMNS)
    text = re.sub(r"`[^`]*`|\d (dB|ms|s)\b", lambda found: found[0].replace(" ", "\xa0"), text)
    return textwrap.fill(text, width, break_on_hyphens=False).replace("\xa0", " ")


def heat_labels() -> list[str]:
    return [f"{level}" + "+" * (level == HEAT_TICKS[-1]) for level in HEAT_TICKS]
