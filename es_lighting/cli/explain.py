"""`explain`: why one pixel has its colour."""

import argparse

from es_lighting.analysis.explain.explain import explain
from es_lighting.analysis.explain.text import explanation_text
from es_lighting.analysis.measure.results import as_json
from es_lighting.cli import flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scene(parser)
    parser.add_argument("x", type=int, metavar="X", help="the pixel's column, from 0 at the left")
    parser.add_argument("y", type=int, metavar="Y", help="its row, from 0 at the top")
    flags.add_size(parser, "of the picture")
    parser.add_argument("--json", action="store_true", help="print the numbers as JSON")


def run(args: argparse.Namespace) -> int:
    scene = flags.source_of(args).load()
    found = explain(scene, args.x, args.y, args.size)
    print(as_json(found) if args.json else explanation_text(found, scene, args.x, args.y))
    return 0
