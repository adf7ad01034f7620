"""`web`: one HTML file that draws the scene in WebGL 2."""

import argparse
from contextlib import nullcontext
from pathlib import Path

from es_lighting.analysis.compare import checked_sides
from es_lighting.cli import flags
from es_lighting.errors import InputError
from es_lighting.export.web.page import page
from es_lighting.export.web.server import PageServer, address_from
from es_lighting.files import check_writable, write_atomically


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scene(parser)
    flags.add_sides(parser)
    flags.add_size(parser, "at which the page measures")
    flags.add_shading(parser, "of both sides, with --left or --right; auto alone is the left side")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="an .html file")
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
        scene = flags.source_of(args).load()
        scene.title = scene.title or Path(args.scene).name
        html = page(scene, checked_sides(args.left, args.right, args.shading), args.size)
        if args.output:
            write_atomically(args.output, html)
            print(args.output)
        if server:
            server.page = html
            server.announce()
            server.serve_forever()
    return 0
