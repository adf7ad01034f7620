"""`view`: the window."""

import argparse
from pathlib import Path

from es_lighting.analysis.report.pictures.saving import save_picture
from es_lighting.api.drawing import render
from es_lighting.cli import flags
from es_lighting.device.windows.window import NoDisplayError
from es_lighting.errors import notice
from es_lighting.formats.scenes.gallery import DEFAULT_SCENE
from es_lighting.viewer import app


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_scene(parser)
    flags.add_size(parser, "of the whole window")
    flags.add_shading(parser, "start with this shading alone; auto stands beside per-fragment")
    flags.add_sides(parser)
    parser.add_argument("--fullscreen", action="store_true", help="fill the screen")
    parser.add_argument(
        "--no-controls", action="store_true", help="show the scene alone, in one pane"
    )
    parser.add_argument("--frames", type=flags.count, metavar="N", help="draw N frames and exit")


def run(args: argparse.Namespace) -> int:
    patience = None if args.frames else app.LOAD_TIMEOUT
    source, controls = flags.source_of(args), not args.no_controls
    state = app.first_state(
        source, args.shading, args.left, args.right, patience, controls=controls
    )
    try:
        app.run(state, args.size, fullscreen=args.fullscreen, frames=args.frames)
    except NoDisplayError as error:
        asked_for_window = "view" in args.arguments or args.frames or args.left or args.right
        if asked_for_window or not controls or args.scene != DEFAULT_SCENE or not error.unset:
            raise
        path = Path(f"{DEFAULT_SCENE}.png")
        save_picture(render(state.session.original, args.size, shading="both"), path)
        notice(f"There is no display, so the two panes went to {path} instead of a window.")
        print(path)
    return 0
