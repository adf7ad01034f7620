"""Sweeps as a looping GIF or WebP."""

import io
from dataclasses import replace

import numpy as np
from PIL import Image

from es_lighting.analysis.measure.pair import Capture, ComparisonRun
from es_lighting.analysis.measure.results import Sweep, all_sweeps
from es_lighting.analysis.report.pictures.captures import sweep_captures
from es_lighting.analysis.report.pictures.contact_sheet import capture_row

_LARGEST_PANE = (560, 560)
_STEP_MS = {"motion": 100, "light": 70, "view": 250, "detail": 900}
_PALETTE_FRAMES = 6


def animation(run: ComparisonRun, file_format: str) -> bytes:
    """Each sweep in turn."""
    frames: list[Image.Image] = []
    times: list[int] = []
    for sweep in all_sweeps(run.result):
        sweep_frames = frames_of(run, sweep)
        sweep_frames = _in_one_palette(sweep_frames) if file_format == "GIF" else sweep_frames
        if sweep.kind == "light":  # there and back, so that it never jumps
            sweep_frames += sweep_frames[-2:0:-1]
        frames += sweep_frames
        times += [_STEP_MS[sweep.kind]] * len(sweep_frames)
    return encoded(frames, file_format, times)


def frames_of(run: ComparisonRun, sweep: Sweep) -> list[Image.Image]:
    return [capture_row(run.result, _shrunk(capture)) for capture in sweep_captures(run, sweep)]


def encoded(
    frames: list[Image.Image], file_format: str, step_ms: int | list[int], quality: int = 88
) -> bytes:
    first, *rest = frames
    data = io.BytesIO()
    # Whole frames: WebP's patches on earlier ones leave blocks in a smooth highlight.
    webp = {"quality": quality, "kmin": 0, "kmax": 1}
    first.save(
        data, file_format, save_all=True, append_images=rest, duration=step_ms, loop=0, **webp
    )
    return data.getvalue()


def _shrunk(capture: Capture) -> Capture:
    pictures = tuple(picture.copy() for picture in capture.pictures)
    for picture in pictures:
        picture.thumbnail(_LARGEST_PANE, Image.Resampling.HAMMING)
    return replace(capture, pictures=pictures)


def _in_one_palette(frames: list[Image.Image]) -> list[Image.Image]:
    """Dithered, or the palette's bands would be mistaken for those of per-vertex shading."""
    sample = frames[:: max(len(frames) // _PALETTE_FRAMES, 1)]
    pixels = np.concatenate([np.asarray(frame)[::2, ::2] for frame in sample])
    palette = Image.fromarray(pixels).quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=200)
    return [frame.quantize(palette=palette) for frame in frames]
