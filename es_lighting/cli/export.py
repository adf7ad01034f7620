"""`export`: a program that draws the scene without es-lighting."""

import argparse
from pathlib import Path

from es_lighting.cli import flags
from es_lighting.export.program.export import write_program
from es_lighting.formats.models import outside_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scene(parser)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR", help="where to")
    flags.add_size(parser, "of the program's picture and window")
    flags.add_shading(parser, "what the program starts with; overrides the scene's")
    flags.add_outside_files(parser)


def run(args: argparse.Namespace) -> int:
    with outside_files(args.outside_files):
        scene = flags.source_of(args).load()
        scene.title = scene.title or Path(args.scene).name
        print(write_program(scene, args.output, args.size, args.shading))
    return 0
