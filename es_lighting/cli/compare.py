"""`compare`: what two ways of drawing a scene differ by, and what each costs."""

import argparse
import math
import shlex
import shutil
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import get_args

from es_lighting.cli import flags
from es_lighting.cli.commands import PROGRAM
from es_lighting.errors import Error, notice
from es_lighting.lab.compare import checked_sides, study
from es_lighting.lab.measure.results import Comparison, LightSweep, SweepKind, as_json
from es_lighting.lab.report.files import check_report_path, write_report
from es_lighting.lab.report.text import formatting, tables
from es_lighting.lab.report.text.verdicts import shortfall

_WIDEST = 88
_LIGHT_STEPS_APART = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scene(parser)
    flags.add_sides(parser)
    flags.add_size(parser, "of each side")
    flags.add_shading(parser, "of both sides, with --left or --right; auto alone is the left side")
    parser.add_argument(
        "--sweep",
        choices=get_args(SweepKind),
        type=str.lower,
        help="find the light's worst place, or the first detail that is good enough",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="a .png sheet, an .html page or .json; .gif or .webp animates a sweep",
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument(
        "--min-psnr",
        type=_decibels,
        metavar="DB",
        help="exit with 1 under this PSNR, in the scene as it is or anywhere in a light sweep",
    )


def run(args: argparse.Namespace) -> int:
    if args.output:
        check_report_path(args.output, args.sweep)
    scene = flags.source_of(args).load()
    scene.title = scene.title or Path(args.scene).name
    sides = checked_sides(args.left, args.right, args.shading)
    with study(scene, args.size, sides, args.sweep) as done:
        if args.output:
            write_report(done, args.output, shlex.join([PROGRAM, *args.words]))
    print(as_json(done.result) if args.json else "\n\n".join(_paragraphs(done.result)), flush=True)
    if args.output:
        notice(f"wrote {args.output}")
    if args.min_psnr is not None and (why := shortfall(done.result, args.min_psnr)):
        raise Error(f"--min-psnr: {why}")
    return 0


def _paragraphs(result: Comparison) -> Iterator[str]:
    yield f"{formatting.plain(result.title)}, {formatting.device_of(result.device, result.size)}"
    yield tables.as_text(tables.sides_table(result))
    yield "\n".join(f"{name:16}{value}" for name, value in tables.error_figures(result).items())
    yield from map(tables.as_text, tables.choices_tables(result))
    sweep = None if result.inconclusive else result.sweep
    if steps := tables.sweep_table(result, _LIGHT_STEPS_APART):
        yield tables.as_text(steps, "worst" if isinstance(sweep, LightSweep) else "enough")
    width = min(shutil.get_terminal_size().columns, _WIDEST)
    yield textwrap.fill(result.verdict, width, break_on_hyphens=False)
    if isinstance(sweep, LightSweep) and sweep.worst.max_error:
        words = (word for setting in sweep.worst.settings for word in ("--set", setting))
        yield f"To see the worst place: {shlex.join(words)}"


def _decibels(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not value >= 0:
        raise argparse.ArgumentTypeError(f'expected a number of decibels, as in 40, not "{text}"')
    return value
