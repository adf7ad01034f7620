"""`scenes`: the built-in scenes."""

import argparse
import shutil
import textwrap
from pathlib import Path

from es_lighting.errors import InputError
from es_lighting.formats.scenes.document import parse_scene
from es_lighting.formats.scenes.gallery import GALLERY, copy_out, gallery_file
from es_lighting.formats.scenes.storage import files_of, load_scene, plain_name
from es_lighting.scene.tables import quote, suggest


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", type=_name, metavar="NAME", help="just this scene")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="DIR", help="copy it here, with the files it needs"
    )


def run(args: argparse.Namespace) -> int:
    if args.name is not None and args.name not in GALLERY:
        raise InputError(f"there is no scene {quote(args.name)}. {suggest(args.name, GALLERY)}")
    if args.output is None:
        _list([args.name] if args.name else GALLERY)
    elif args.name is None:
        raise InputError(f"name the scene to copy, as in `scenes ball -o {args.output}`.")
    else:
        print(*copy_out(args.name, files_of(load_scene(args.name)), args.output), sep="\n")
    return 0


def _name(text: str) -> str:
    return str(plain_name(text.lower()))


def _list(names: list[str] | tuple[str, ...]) -> None:
    column = max(map(len, names)) + 2
    width = shutil.get_terminal_size((1000, 0)).columns  # a pipe gets one line a scene
    for name in names:
        description = parse_scene(gallery_file(name).read_text(encoding="utf-8")).description
        print(
            textwrap.fill(
                description,
                width,
                initial_indent=name.ljust(column),
                subsequent_indent=" " * column,
            )
        )
