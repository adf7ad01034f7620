"""`web`: one HTML file that draws scenes in WebGL 2."""

import argparse
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from es_lighting.analysis.compare import checked_sides, names_a_model
from es_lighting.cli import flags
from es_lighting.errors import InputError
from es_lighting.export.web.page import page
from es_lighting.export.web.server import PageServer, address_from
from es_lighting.files import check_writable, write_atomically
from es_lighting.formats.models import outside_files
from es_lighting.formats.scenes.gallery import DEFAULT_SCENE
from es_lighting.formats.scenes.storage import plain_name
from es_lighting.scene.types import Scene


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "scenes",
        nargs="*",
        default=[DEFAULT_SCENE],
        type=plain_name,
        metavar="SCENE",
        help="built-in names, scene files or model files; several make one page, with next and "
        f"previous (default: {DEFAULT_SCENE})",
    )
    flags.add_scene_changes(parser)
    flags.add_sides(parser)
    flags.add_size(parser, "at which the page measures")
    flags.add_shading(parser, "of both sides, with --left or --right; auto alone is the left side")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="an .html file")
    flags.add_outside_files(parser)
    parser.add_argument(
        "--serve",
        metavar="[HOST:]PORT",
        help="serve the page, to this machine alone; with 0.0.0.0 as HOST, to the network",
    )


def run(args: argparse.Namespace) -> int:
    if args.output is None and args.serve is None:
        raise InputError("say where the page goes: -o page.html, or --serve 8000.")
    if args.output:
        if args.output.suffix.lower() not in (".html", ".htm"):
            raise InputError(f"{args.output}: end the name in .html.")
        check_writable(args.output)
    with nullcontext() if args.serve is None else PageServer(address_from(args.serve)) as server:
        with outside_files(args.outside_files):
            scenes = [_load(args, name) for name in args.scenes]
            html = page(scenes, checked_sides(args.left, args.right, args.shading), args.size)
        if args.output:
            write_atomically(args.output, html)
            print(args.output)
        if server:
            server.page = html
            server.announce()
            server.serve_forever()
    return 0


def _load(args: argparse.Namespace, name: str) -> Scene:
    source = flags.source_of(args, name)
    if args.time is None and names_a_model(name):
        source = replace(source, motion=replace(source.motion, time=0.0))  # so that a clip plays
    scene = source.load()
    scene.title = scene.title or Path(name).name
    return scene
