"""`shaders`: a scene's shaders as complete files."""

import argparse
from pathlib import Path

from es_lighting.cli import flags
from es_lighting.files import write_beside_edits
from es_lighting.renderer.export import export_shaders
from es_lighting.renderer.materials.variant import STAGES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scene(parser)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR", help="where to")
    parser.add_argument("--shading", choices=STAGES, type=str.lower, help="just this one")


def run(args: argparse.Namespace) -> int:
    files = export_shaders(flags.source_of(args).load(), [args.shading] if args.shading else STAGES)
    placed = {args.output / name: text.encode() for name, text in files.items()}
    write_beside_edits(placed)
    print(*placed, sep="\n")
    return 0
