"""Keeps the paths of the user's machine out of a page's text."""

import os
import re

_COMMENT = re.compile(r"//(?:\\\n|.)*|(?s:/\*.*?\*/)")
_FILE_IN_FOLDER = re.compile(r"""[/\\]([^/\\"']*\.[A-Za-z]\w*)\s*(?=["',\]}]|$)""")
_PATH_START = re.compile(r"(?:(?<=file://)|(?<![\w./\\]))(?=/[^/\s]|~/|[A-Za-z]:[/\\])")
_MAX_PATH = 4096


def without_comments(glsl: str) -> str:
    """Each line keeps its number, for a browser's messages."""
    return _COMMENT.sub(lambda found: "\n" * found[0].count("\n") or " ", glsl)


def setting_without_folders(setting: str) -> str:
    """KEY=VALUE, with only the names of any files in its value."""
    key, _, value = setting.partition("=")
    names = _FILE_IN_FOLDER.findall(value)
    return f"{key}={', '.join(names)}" if names else without_folders(setting)


def without_folders(text: str) -> str:
    """Cuts each absolute path down to what follows the deepest folder that this machine has."""
    for start in reversed([found.start() for found in _PATH_START.finditer(text)]):
        end, rest = 0, text[start : start + _MAX_PATH]
        for slash in re.finditer(r"[/\\]", rest[1:]):
            if not os.path.isdir(os.path.expanduser(rest[: slash.end() + 1])):  # noqa: PTH111, PTH112
                break
            end = slash.end() + 1
        text = text[:start] + text[start + end :]
    return text
