"""The command line of a script that makes one table of the docs from built-in scenes."""

import argparse
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from es_lighting.files import write_atomically

DOCS = Path(__file__).resolve().parent.parent / "docs"
_TABLE = re.compile(r"(?<=<!-- measured -->\n).*?(?=<!-- /measured -->)", re.DOTALL)


def run(about: str, page: str, scenes: Iterable[str], table_of: Callable[[list[str]], str]) -> None:
    parser = argparse.ArgumentParser(description=about)
    parser.add_argument("scenes", nargs="*", default=list(scenes), metavar="SCENE")
    parser.add_argument("--write", action="store_true", help=f"put the table in {page}")
    args = parser.parse_args()
    text, path = table_of(args.scenes), DOCS / page
    print(text, end="")
    if args.write:
        write_atomically(path, _TABLE.sub(lambda _: text, path.read_text("utf-8")).encode())
