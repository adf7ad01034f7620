"""`shaders`: a scene's shaders as complete files, and a scene that draws with them."""

import argparse
import sys
from pathlib import Path

from es_lighting.cli import flags
from es_lighting.export.shaders.files import export_shaders
from es_lighting.export.shaders.scene import scene_text
from es_lighting.files import write_beside_edits
from es_lighting.renderer.materials.variant import STAGES

_TEXTURES = (
    "These shaders sample textures that are not among the files. `es-lighting export` writes "
    "those too, with the meshes and a program that draws them."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scene(parser)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR", help="where to")
    parser.add_argument("--shading", choices=STAGES, type=str.lower, help="just this one")


def run(args: argparse.Namespace) -> int:
    scene, stages = flags.source_of(args).load(), [args.shading] if args.shading else STAGES
    export = export_shaders(scene, stages)
    path = args.output / ".".join([Path(args.scene).stem, args.shading or "shaders", "toml"])
    files = export.files | {path.name: scene_text(scene, export, stages, path)}
    placed = {args.output / name: text.encode(errors="replace") for name, text in files.items()}
    write_beside_edits(placed)
    print(*placed, sep="\n")
    if export.has_textures:
        print(_TEXTURES, file=sys.stderr)  # standard output stays a list of files
    return 0
