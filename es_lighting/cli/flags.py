"""Flags that several commands share."""

import argparse
import re
from contextlib import suppress
from typing import get_args

from es_lighting.formats.scenes.gallery import DEFAULT_SCENE
from es_lighting.formats.scenes.motion_flags import MotionFlags
from es_lighting.formats.scenes.storage import SceneSource, plain_name
from es_lighting.gles.textures import Size
from es_lighting.renderer.renderer import DEFAULT_SIZE
from es_lighting.scene import limits
from es_lighting.scene.values import Shading


def add_scene(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "scene",
        nargs="?",
        default=DEFAULT_SCENE,
        type=plain_name,
        metavar="SCENE",
        help="a built-in name, a scene file, or a model file such as builtin:models/teapot.obj "
        f"(default: {DEFAULT_SCENE})",
    )
    add_scene_changes(parser)


def add_scene_changes(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--light",
        nargs=3,
        type=float,
        metavar=("X", "Y", "Z"),
        help="move the first light that has a position",
    )
    parser.add_argument("--animation", metavar="NAME", help="a model's clip, by name or from 0")
    parser.add_argument(
        "--time",
        type=_seconds,
        metavar="SECONDS",
        help="the moment to show; a model by itself then plays its first clip",
    )
    parser.add_argument("--camera", metavar="N", help="a model's own camera, by name or from 0")
    _add_settings(parser, "--set", "change the scene, as in lights.0.reach=50; repeatable")


def add_size(parser: argparse.ArgumentParser, help_text: str) -> None:
    default = "x".join(map(str, DEFAULT_SIZE))
    parser.add_argument(
        "--size",
        type=_size,
        default=default,
        metavar="WxH",
        help=f"{help_text} (default: {default})",
    )


def add_shading(parser: argparse.ArgumentParser, help_text: str, *extra: str) -> None:
    choices = (*get_args(Shading), *extra)
    parser.add_argument("--shading", choices=choices, type=str.lower, help=help_text)


def add_sides(parser: argparse.ArgumentParser) -> None:
    for side in ("left", "right"):
        _add_settings(parser, f"--{side}", f"like --set, for the {side} side alone")


def add_outside_files(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--outside-files",
        action="store_true",
        help="include the files that a model names outside its own folder",
    )


def source_of(args: argparse.Namespace, name: str | None = None) -> SceneSource:
    motion = MotionFlags(args.animation, args.time, args.camera)
    return SceneSource(
        name or args.scene, tuple(args.set), args.light and tuple(args.light), motion
    )


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f'expected a whole number from 1, not "{text}"')
    return int(text)


def _add_settings(parser: argparse.ArgumentParser, flag: str, help_text: str) -> None:
    parser.add_argument(flag, action="append", default=[], metavar="KEY=VALUE", help=help_text)


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if abs(seconds := float(text)) <= limits.MAGNITUDE:
            return seconds
    raise argparse.ArgumentTypeError(f'expected seconds, as in 1.5, not "{text}"')


def _size(text: str) -> Size:
    found = re.fullmatch(r"\s*0*([1-9][0-9]{0,8})\s*[xX×]\s*0*([1-9][0-9]{0,8})\s*", text)
    if found is None:
        raise argparse.ArgumentTypeError(f'expected WIDTHxHEIGHT, as in 640x360, not "{text}"')
    return int(found[1]), int(found[2])
