"""`bake`: the lit scene as an unlit glTF model."""

import argparse
import math
from pathlib import Path

from es_lighting.analysis.measure.difference import GOOD_DB, plain_words
from es_lighting.analysis.measure.results import as_json
from es_lighting.cli import flags
from es_lighting.export.baking.bake import MAX_TRIANGLES, Baked, bake, check_request
from es_lighting.formats.models import outside_files
from es_lighting.renderer.renderer import DEFAULT_SIZE

_NEARLY_FULL = 0.98  # the last split that fits may leave a few triangles unused


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scene(parser)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FILE", help="a .glb file"
    )
    flags.add_size(parser, "of the picture in which the error is measured")
    parser.add_argument(
        "--min-psnr",
        type=float,
        default=GOOD_DB,
        metavar="DB",
        help=f"split triangles until the picture is this close (default: {GOOD_DB:g})",
    )
    parser.add_argument(
        "--max-triangles",
        type=flags.count,
        default=MAX_TRIANGLES,
        metavar="N",
        help=f"never split past this many (default: {MAX_TRIANGLES})",
    )
    parser.add_argument(
        "--highlights", action="store_true", help="add those seen from the scene's camera"
    )
    flags.add_outside_files(parser)
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")


def run(args: argparse.Namespace) -> int:
    check_request(args.output, args.min_psnr, args.max_triangles)
    with outside_files(args.outside_files):
        baked = bake(
            flags.source_of(args).load(),
            args.output,
            args.size,
            min_psnr=args.min_psnr,
            max_triangles=args.max_triangles,
            highlights=args.highlights,
            outside_files=args.outside_files,
        )
    print(as_json(baked) if args.json else _report(baked, args))
    return int(not baked.reached)


def _report(baked: Baked, args: argparse.Namespace) -> str:
    scene = "the scene" if args.highlights else "the scene without highlights"
    figure = f" ({math.floor(baked.psnr_db * 10) / 10} dB)" if baked.psnr_db < math.inf else ""
    lines = [
        f"{'Reached' if baked.reached else 'Did not reach'} {args.min_psnr:g} dB with "
        f"{baked.triangles:,} triangles: the model and {scene} are "
        f"{plain_words(baked.psnr_db)}{figure}."
    ]
    if not baked.reached:
        lines.append(_cure(baked, args))
    return "\n".join([*lines, str(args.output)])


def _cure(baked: Baked, args: argparse.Namespace) -> str:
    if baked.triangles >= _NEARLY_FULL * args.max_triangles:
        return "Raise --max-triangles."
    is_small = math.prod(args.size) < math.prod(DEFAULT_SIZE)
    larger = " In a small picture, edges and textures count for more: try a larger --size."
    return "More triangles would not reach it." + larger * is_small
