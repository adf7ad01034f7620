"""`cost`: the work in a frame, for each shading."""

import argparse
import sys
from typing import get_args

from es_lighting.analysis.cost.counting import cost
from es_lighting.analysis.cost.drivers.gpus import GPUS
from es_lighting.analysis.measure.results import as_json
from es_lighting.analysis.report.text.cost import cost_text
from es_lighting.cli import flags
from es_lighting.errors import InputError, notice
from es_lighting.scene.values import Shading


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scene(parser)
    flags.add_size(parser, "of the frame")
    flags.add_shading(parser, "count this one alone")
    parser.add_argument(
        "--gpu",
        action="append",
        default=[],
        choices=(*GPUS, "all"),
        type=str.lower,
        help="add what this GPU's compiler makes of the shaders; repeatable",
    )
    parser.add_argument("--yes", action="store_true", help="download its driver without asking")
    parser.add_argument("--json", action="store_true", help="print the counts as JSON")


def run(args: argparse.Namespace) -> int:
    scene = flags.source_of(args).load()
    shadings = [args.shading] if args.shading else get_args(Shading)
    gpus = list(GPUS if "all" in args.gpu else dict.fromkeys(args.gpu))
    result = cost(scene, args.size, shadings, gpus, notice if args.yes else _ask)
    print(as_json(result) if args.json else cost_text(result))
    return 0


def _ask(offer: str) -> None:
    if not (sys.stdin and sys.stdin.isatty()):
        raise InputError(f"{offer} Add --yes to allow it, or run this in a terminal.")
    print(f"{offer}\nDownload them now? [y/N] ", end="", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise InputError("nothing was downloaded. Without --gpu, `cost` needs no download.")
