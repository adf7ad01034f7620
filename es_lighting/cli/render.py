"""`render`: one picture."""

import argparse
from pathlib import Path

from es_lighting.analysis.report.pictures.saving import check_picture_path, save_picture
from es_lighting.api.drawing import render
from es_lighting.cli import flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scene(parser)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FILE", help=".png, .jpg or .webp"
    )
    flags.add_size(parser, "of the whole picture")
    flags.add_shading(parser, "overrides the scene's; both gives labelled panes", "both")


def run(args: argparse.Namespace) -> int:
    check_picture_path(args.output)
    scene = flags.source_of(args).load()
    save_picture(render(scene, args.size, shading=args.shading), args.output)
    print(args.output)
    return 0
