"""Sweeps as a looping GIF or WebP."""

import io
from dataclasses import replace

import numpy as np
from PIL import Image

from es_lighting.analysis.measure.pair import Shot, Study
from es_lighting.analysis.measure.results import Sweep
from es_lighting.analysis.report.pictures.contact_sheet import shot_row
from es_lighting.analysis.report.pictures.shots import sweep_shots

_LARGEST_PANE = (560, 560)
_STEP_MS = {"light": 70, "view": 250, "detail": 900}
_PALETTE_FRAMES = 6


def animation(study: Study, kind: str) -> bytes:
    """Each sweep in turn."""
    frames: list[Image.Image] = []
    times: list[int] = []
    for sweep in study.result.sweeps:
        own = frames_of(study, sweep)
        own = _in_one_palette(own) if kind == "GIF" else own
        own += own[-2:0:-1] * (sweep.kind == "light")  # there and back, so that it never jumps
        frames += own
        times += [_STEP_MS[sweep.kind]] * len(own)
    return encoded(frames, kind, times)


def frames_of(study: Study, sweep: Sweep) -> list[Image.Image]:
    return [shot_row(study.result, _shrunk(shot)) for shot in sweep_shots(study, sweep)]


def encoded(
    frames: list[Image.Image], kind: str, step_ms: int | list[int], quality: int = 88
) -> bytes:
    first, *rest = frames
    data = io.BytesIO()
    # Whole frames: WebP's patches on earlier ones leave blocks in a smooth highlight.
    webp = {"quality": quality, "kmin": 0, "kmax": 1}
    first.save(data, kind, save_all=True, append_images=rest, duration=step_ms, loop=0, **webp)
    return data.getvalue()


def _shrunk(shot: Shot) -> Shot:
    pictures = tuple(picture.copy() for picture in shot.pictures)
    for picture in pictures:
        picture.thumbnail(_LARGEST_PANE, Image.Resampling.HAMMING)
    return replace(shot, pictures=pictures)


def _in_one_palette(frames: list[Image.Image]) -> list[Image.Image]:
    """Dithered, or the palette's bands would pass for those of per-vertex shading."""
    some = frames[:: max(len(frames) // _PALETTE_FRAMES, 1)]
    pixels = np.concatenate([np.asarray(frame)[::2, ::2] for frame in some])
    palette = Image.fromarray(pixels).quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=200)
    return [frame.quantize(palette=palette) for frame in frames]
