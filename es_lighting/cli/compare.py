"""`compare`: what two ways of drawing a scene differ by, and what each costs."""

import argparse
import math
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import get_args

from es_lighting.analysis.compare import checked_sides, names_a_model, run_comparison
from es_lighting.analysis.measure.difference import GOOD_DB
from es_lighting.analysis.measure.results import (
    Comparison,
    DetailSweep,
    SweepKind,
    all_sweeps,
    as_json,
)
from es_lighting.analysis.measure.sweeps.motion import playbacks_of
from es_lighting.analysis.report.files import check_report_path, write_report
from es_lighting.analysis.report.text import formatting, tables
from es_lighting.analysis.report.text.verdicts import gate_failure, paragraphs_of
from es_lighting.cli import flags
from es_lighting.cli.commands import PROGRAM
from es_lighting.errors import Error, notice


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scene(parser)
    flags.add_sides(parser)
    flags.add_size(parser, "of each side")
    flags.add_shading(parser, "of both sides, with --left or --right; auto alone is the left side")
    parser.add_argument(
        "--sweep",
        choices=get_args(SweepKind),
        type=str.lower,
        action="append",
        default=[],
        help="find the light's worst place, the worst view, or enough detail; repeatable",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        action="append",
        default=[],
        help="a .png sheet, .html page or .json; .gif or .webp plays sweeps and clips; repeatable",
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument(
        "--min-psnr",
        type=_decibels,
        metavar="DB",
        help=f"what is good enough (default: {GOOD_DB:g}); if given, exit with 1 under it",
    )


def run(args: argparse.Namespace) -> int:
    outputs = list(dict.fromkeys(args.output))
    for path in outputs:
        check_report_path(path, has_sweep=True)
    is_lone_model, is_animated = names_a_model(args.scene), False
    try:
        scene = flags.source_of(args).load()
        is_animated = bool(playbacks_of([scene], is_lone_model=is_lone_model))
    finally:  # a bad flag is named before any fault of the scene's
        for path in outputs:
            check_report_path(path, has_sweep=bool(args.sweep) or is_animated)
    scene.title = scene.title or Path(args.scene).name
    sides = checked_sides(args.left, args.right, args.shading)
    threshold = GOOD_DB if args.min_psnr is None else args.min_psnr
    with run_comparison(
        scene, args.size, sides, args.sweep, threshold, is_lone_model=is_lone_model
    ) as comparison:
        for path in outputs:
            write_report(comparison, path, shlex.join([PROGRAM, *args.arguments]))
            notice(f"wrote {path}")
    print(
        as_json(comparison.result) if args.json else "\n\n".join(_paragraphs(comparison.result)),
        flush=True,
    )
    if args.min_psnr is not None and (why := gate_failure(comparison.result)):
        raise Error(f"--min-psnr: {why}")
    return 0


def _paragraphs(result: Comparison) -> Iterator[str]:
    yield from map(formatting.wrapped, paragraphs_of(result))
    yield f"{formatting.plain(result.title)}, {formatting.device_of(result.device, result.size)}"
    yield tables.as_text(tables.sides_table(result))
    yield "\n".join(f"{name:16}{value}" for name, value in tables.error_figures(result).items())
    yield from map(tables.as_text, tables.choices_tables(result))
    for sweep in () if result.inconclusive else all_sweeps(result):
        table = tables.sweep_table(result, sweep, brief=True)
        yield tables.as_text(table, "enough" if isinstance(sweep, DetailSweep) else "worst")
        if not isinstance(sweep, DetailSweep) and sweep.worst.max_error:
            arguments = (word for setting in sweep.worst.settings for word in ("--set", setting))
            yield f"To see the worst {formatting.STEP_NOUNS[sweep.kind]}: {shlex.join(arguments)}"
    yield formatting.wrapped(tables.WORK_NOTE)


def _decibels(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not value >= 0:
        raise argparse.ArgumentTypeError(f'expected a number of decibels, as in 40, not "{text}"')
    return value
