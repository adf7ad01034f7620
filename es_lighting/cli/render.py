"""`render`: one picture."""

import argparse
from pathlib import Path

from es_lighting.cli import flags
from es_lighting.lab.report.pictures.saving import check_picture_path, save_picture
from es_lighting.renderer.renderer import render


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
    if args.shading == "both":
        from es_lighting.lab.report.pictures.labels import both_panes

        picture = both_panes(scene, args.size)
    else:
        picture = render(scene, args.size, shading=args.shading)
    save_picture(picture, args.output)
    print(args.output)
    return 0
