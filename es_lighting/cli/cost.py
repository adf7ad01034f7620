"""`cost`: the work in a frame, for each shading."""

import argparse
import math
import sys
from contextlib import suppress
from typing import get_args

from es_lighting.analysis.cost.counting import at_frame_rate, cost, gpus_too_slow
from es_lighting.analysis.cost.drivers.gpus import GPUS
from es_lighting.analysis.measure.results import as_json
from es_lighting.analysis.report.text.cost import cost_text
from es_lighting.analysis.report.text.formatting import idle_clips_note
from es_lighting.cli import flags
from es_lighting.errors import Error, InputError, notice
from es_lighting.formats.geometries import pose_scene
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
    parser.add_argument(
        "--fps",
        type=_frame_rate,
        metavar="N",
        help="say whether each shading may reach this frame rate; exit with 1 if on a GPU none may",
    )
    parser.add_argument("--yes", action="store_true", help="download its driver without asking")
    parser.add_argument("--json", action="store_true", help="print the counts as JSON")


def run(args: argparse.Namespace) -> int:
    if args.fps and not args.gpu:
        raise InputError("--fps: a frame rate needs a GPU. Add one, as in --gpu pi4.")
    scene = flags.source_of(args).load()
    shadings = [args.shading] if args.shading else get_args(Shading)
    gpus = list(GPUS if "all" in args.gpu else dict.fromkeys(args.gpu))
    result = cost(scene, args.size, shadings, gpus, notice if args.yes else _ask)
    if args.json:
        print(as_json(at_frame_rate(result, args.fps) if args.fps else result), flush=True)
    else:
        print(
            cost_text(result, args.fps, idle_clips_note(pose_scene(scene), "counted")), flush=True
        )
    if args.fps and (slow := gpus_too_slow(result, args.fps)):
        titles = " or ".join(GPUS[gpu].title for gpu in slow)
        raise Error(f"--fps: this frame cannot reach {args.fps:g} frames a second on {titles}.")
    return 0


def _frame_rate(text: str) -> float:
    with suppress(ValueError):
        if 0 < (rate := float(text)) < math.inf:
            return rate
    raise argparse.ArgumentTypeError(f'expected frames a second, as in 60, not "{text}"')


def _ask(offer: str) -> None:
    if not (sys.stdin and sys.stdin.isatty()):
        raise InputError(f"{offer} Add --yes to allow it, or run this in a terminal.")
    print(f"{offer}\nDownload them now? [y/N] ", end="", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise InputError("nothing was downloaded. Without --gpu, `cost` needs no download.")
