"""`bench`: each shading's frame time on this device."""

import argparse

from es_lighting.analysis.bench import Benchmark, SceneTimes, bench
from es_lighting.analysis.measure.results import as_json
from es_lighting.analysis.measure.timing import LEAST_GAP
from es_lighting.analysis.report.text import formatting
from es_lighting.analysis.report.text.tables import Table, as_text
from es_lighting.cli import flags
from es_lighting.formats.scenes.gallery import DEFAULT_SCENE
from es_lighting.scene.values import Shading

_SHADINGS: tuple[Shading, ...] = ("per-fragment", "per-vertex", "auto")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "scenes",
        nargs="*",
        metavar="SCENE",
        help=f"built-in names, scene files or model files (default: {DEFAULT_SCENE})",
    )
    flags.add_scene_changes(parser)
    flags.add_size(parser, "of each frame")
    flags.add_shading(parser, "time this one alone")
    parser.add_argument("--json", action="store_true", help="print the times as JSON")


def run(args: argparse.Namespace) -> int:
    scenes = {name: flags.source_of(args, name).load() for name in args.scenes or [DEFAULT_SCENE]}
    result = bench(scenes, args.size, [args.shading] if args.shading else _SHADINGS)
    print(as_json(result) if args.json else _text(result))
    return 0


def _text(result: Benchmark) -> str:
    shadings = list(result.scenes[0].shadings)
    head = "Scene", "Triangles", *(shading.capitalize() for shading in shadings)
    rows = [
        (
            formatting.plain(times.scene),
            f"{times.triangles:,}",
            *(_cell(times, s) for s in shadings),
        )
        for times in result.scenes
    ]
    key = " In brackets, the speed against per-fragment." * (len(shadings) > 1)
    heading = formatting.device_of(result.device, result.size)
    verdict = "\n".join(map(_verdict, result.scenes))
    footnote = f"Median frames, with the light moving and any clips playing.{key}"
    return "\n\n".join((verdict, heading, as_text(Table(head, rows)), formatting.wrapped(footnote)))


def _verdict(times: SceneTimes) -> str:
    (shading, best), *others = sorted(times.shadings.items(), key=lambda each: each[1].frame_ms)
    close = [
        other
        for other, time in others
        if time.frame_ms - best.frame_ms
        <= max(time.frame_spread_ms + best.frame_spread_ms, LEAST_GAP * best.frame_ms)
    ]
    how = f"ties with {' and '.join(close)}, at" if close else "is the fastest, at"
    frame = formatting.milliseconds(best.frame_ms)
    return (
        f"{formatting.plain(times.scene)}: {shading} {how if others else 'takes'} {frame} a frame."
    )


def _cell(times: SceneTimes, shading: Shading) -> str:
    measured, reference = times.shadings[shading], times.shadings.get("per-fragment")
    text = formatting.milliseconds(measured.frame_ms, measured.frame_spread_ms)
    if reference is None or reference is measured:
        return text
    return f"{text} ({formatting.times(reference.frame_ms / measured.frame_ms)})"
