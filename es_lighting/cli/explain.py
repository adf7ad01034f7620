"""`explain`: why one pixel has its colour."""

import argparse

from es_lighting.analysis.explain.explain import explain
from es_lighting.analysis.explain.text import explanation_text
from es_lighting.analysis.measure.results import as_json
from es_lighting.cli import flags
from es_lighting.scene.tables import quote


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scene(parser)
    parser.add_argument(
        "x", type=_pixel, metavar="X", help="the pixel's column, from 0 at the left"
    )
    parser.add_argument("y", type=_pixel, metavar="Y", help="its row, from 0 at the top")
    flags.add_size(parser, "of the picture")
    parser.add_argument("--json", action="store_true", help="print the numbers as JSON")


def _pixel(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"expected a pixel's column and row, as in `explain ball 600 300`, not {quote(text)}"
        ) from None


def run(args: argparse.Namespace) -> int:
    scene = flags.source_of(args).load()
    found = explain(scene, args.x, args.y, args.size)
    print(as_json(found) if args.json else explanation_text(found, scene, args.x, args.y))
    return 0
