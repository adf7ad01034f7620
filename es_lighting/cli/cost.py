"""`cost`: the work in a frame, for each shading."""

import argparse
from typing import get_args

from es_lighting.cli import flags
from es_lighting.lab.cost.counting import cost
from es_lighting.lab.measure.results import as_json
from es_lighting.lab.report.text.cost import cost_text
from es_lighting.scene.values import Shading


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scene(parser)
    flags.add_size(parser, "of the frame")
    flags.add_shading(parser, "count this one alone")
    parser.add_argument("--json", action="store_true", help="print the counts as JSON")


def run(args: argparse.Namespace) -> int:
    scene = flags.source_of(args).load()
    result = cost(scene, args.size, [args.shading] if args.shading else get_args(Shading))
    print(as_json(result) if args.json else cost_text(result))
    return 0
