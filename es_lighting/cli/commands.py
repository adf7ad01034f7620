"""Picks the command, and turns whatever goes wrong into one message and an exit status."""

import argparse
import atexit
import gc
import io
import logging
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from es_lighting.errors import DeviceError, Error, InputError, log

PROGRAM = "es-lighting"
# Each is a module of this package, with add_arguments(parser) and run(args).
COMMANDS = {
    "view": "open the window (the default)",
    "render": "write one picture; needs no display",
    "compare": "measure two ways of drawing a scene",
    "explain": "say why one pixel has its colour in each shading",
    "bench": "time each shading on this device",
    "cost": "count the work in a frame, here or for another GPU",
    "web": "write a page that draws and measures the scene on any phone",
    "export": "write a program that draws the scene without es-lighting",
    "bake": "write the lit scene as an unlit glTF model",
    "scenes": "list the built-in scenes, or copy one out to edit",
    "shaders": "write a scene's shaders as complete files",
    "doctor": "check the driver and explain what is wrong",
}
_OVERVIEW = "\n".join(
    [
        "Per-vertex next to per-fragment lighting in OpenGL ES 3.0.\n\ncommands:",
        *(f"  {name:<10}{purpose}" for name, purpose in COMMANDS.items()),
        f"\n`{PROGRAM} COMMAND --help` gives a command's flags. Those below are view's.",
    ]
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


class _Terminated(KeyboardInterrupt):
    pass


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    # Otherwise a seventh of a short run goes on looking for garbage among the imports.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    handler = _notices_to_stderr()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    on_term = signal.signal(signal.SIGTERM, _terminate)
    try:
        status = _run(arguments)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt as stop:
        return 128 + (signal.SIGTERM if isinstance(stop, _Terminated) else signal.SIGINT)
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        if "--debug" in arguments:
            traceback.print_exc()
        known = _as_known(error)
        print(f"{PROGRAM}: {known}", file=sys.stderr)
        return known.exit_status
    finally:
        signal.signal(signal.SIGTERM, on_term)
        log.removeHandler(handler)


def _run(arguments: list[str]) -> int:
    command_name = _take_command(arguments)
    command = import_module(f"{__package__}.{command_name or 'view'}")
    parser = _Parser(
        prog=f"{PROGRAM} {command_name}" if command_name else PROGRAM,
        description=f"{COMMANDS[command_name].capitalize()}." if command_name else _OVERVIEW,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # or a later flag would break scripts that shortened an older one
    )
    command.add_arguments(parser)
    parser.add_argument(
        "--driver",
        choices=("auto", "native", "angle"),
        default="auto",
        type=str.lower,
        help="auto takes the system's ES driver, then ANGLE",
    )
    parser.add_argument("--angle-dir", type=Path, metavar="DIR", help="ANGLE's libraries")
    parser.add_argument("--debug", action="store_true", help="show tracebacks; check each GL call")
    parser.add_argument("--version", action="store_true", help="print the version")
    if "--version" in arguments:
        from importlib.metadata import version

        print(PROGRAM, version(PROGRAM))
        return 0
    args = parser.parse_intermixed_args(arguments)
    args.arguments = [command_name, *arguments] if command_name else arguments

    from es_lighting.device.driver import choose_driver

    choose_driver(args.driver, args.angle_dir, debug=args.debug)
    return int(command.run(args))


def _take_command(arguments: list[str]) -> str | None:
    """Remove and return the command, which flags such as --debug may precede."""
    for at, argument in enumerate(arguments):
        if argument in COMMANDS and (at == 0 or arguments[0].startswith("-")):
            return arguments.pop(at)
    if arguments and not arguments[0].startswith("-") and not os.path.lexists(arguments[0]):
        from difflib import get_close_matches

        if matches := get_close_matches(arguments[0].lower(), COMMANDS, n=1, cutoff=0.8):
            raise InputError(f'there is no command "{arguments[0]}". Did you mean "{matches[0]}"?')
    return None


def _as_known(error: Exception) -> Error:
    if isinstance(error, Error):
        return error
    if isinstance(error, MemoryError):
        return DeviceError("Out of memory. Use a smaller --size, less detail or smaller pictures.")
    return Error(
        f"internal error ({type(error).__name__}: {error}). Please report it, with the output "
        "of the same command under --debug."
    )


def _notices_to_stderr() -> logging.Handler:
    seen: set[str] = set()

    def is_new(record: logging.LogRecord) -> bool:
        message = record.getMessage()
        new = message not in seen
        seen.add(message)
        return new

    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter(f"{PROGRAM}: %(message)s"))
    handler.addFilter(is_new)
    log.addHandler(handler)
    return handler


def _terminate(*_: object) -> NoReturn:
    raise _Terminated
