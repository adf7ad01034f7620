"""The lines of an OBJ file, sorted by keyword into arrays.

trimesh's reader is no base for this: it counts negative indices from the end of the file, fans
concave polygons, and skips indented or tabbed lines, all without a word.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from es_lighting.formats.models.context import LoadContext, quoted
from es_lighting.formats.models.numbers import NotANumberError, blocks_of_lines, numbers
from es_lighting.meshes.arrays import Array

_NOT_DRAWN = {"l": "lines", "p": "points", "curv": "curves", "surf": "free-form surfaces"}
_CONTINUED = re.compile(r"(?:\\[ \t]*\n(?:[^\\\n]|\\(?![ \t]*\n))*+)++")


@dataclass(frozen=True)
class Rows:
    """All the statements with one keyword."""

    values: Array  # one after another; for faces, a row of (v, vt, vn) per corner, 0 where absent
    sizes: Array  # how many values each statement has
    lines: Array  # and its line number


@dataclass
class Statements:
    rows: dict[str, Rows] = field(default_factory=dict)  # for v, vt, vn and f
    libraries: list[str] = field(default_factory=list)
    material_from_line: dict[int, str] = field(default_factory=dict)


def read_statements(text: str, context: LoadContext) -> Statements:
    statements = Statements()
    blocks: dict[str, list[Rows]] = {"v": [], "vt": [], "vn": [], "f": []}
    line, triangles = 1, 0
    for block, fraction in blocks_of_lines(text + "\n" * (not text), context):
        for keyword, rows in _read_block(block, line, statements, context).items():
            blocks[keyword].append(rows)
        line += block.count("\n")
        triangles += int(np.maximum(blocks["f"][-1].sizes - 2, 0).sum())
        context.check_triangle_count(triangles)
        context.progress.read(0.9 * fraction)
    for keyword, pieces in blocks.items():
        statements.rows[keyword] = Rows(
            np.concatenate([rows.values for rows in pieces]),
            np.concatenate([rows.sizes for rows in pieces]),
            np.concatenate([rows.lines for rows in pieces]),
        )
    return statements


def _read_block(
    block: str, first_line: int, statements: Statements, context: LoadContext
) -> dict[str, Rows]:
    found: dict[str, tuple[list[str], list[int], list[int]]] = {
        keyword: ([], [], []) for keyword in ("v", "vt", "vn", "f")
    }
    for line, text in enumerate(_lines(block), first_line):
        words = text.split()
        if not words:
            continue
        keyword = words.pop(0).lower()
        if lists := found.get(keyword):
            if "#" in text:
                words = re.sub(r"(?<!1\.)#.*", "", text).split()[1:]  # but keep 1.#QNAN
            lists[0].extend(words)
            lists[1].append(len(words))
            lists[2].append(line)
        elif keyword == "usemtl":
            statements.material_from_line[line] = " ".join(words)
        elif keyword == "mtllib" and words:
            statements.libraries.append(text.split(maxsplit=1)[1].strip())
        elif keyword in _NOT_DRAWN:
            context.skipped.add(_NOT_DRAWN[keyword])
    return {
        keyword: _rows(_corners if keyword == "f" else numbers, *lists, context)
        for keyword, lists in found.items()
    }


def _lines(block: str) -> list[str]:
    """A continued line is joined to its start, and blank lines keep the count right."""
    if "\\" in block:
        block = re.sub(r"(?m)^[ \t]*#.*", "", block)  # a comment may end in a Windows folder
        block = _CONTINUED.sub(
            lambda run: re.sub(r"\\[ \t]*\n", " ", run[0]) + "\n" * run[0].count("\n"), block
        )
    return block.split("\n")


def _rows(
    parse: Callable[[list[str]], Array],
    words: list[str],
    sizes: list[int],
    lines: list[int],
    context: LoadContext,
) -> Rows:
    try:
        return Rows(parse(words), np.array(sizes, np.int32), np.array(lines, np.int32))
    except NotANumberError as error:
        line = lines[np.searchsorted(np.cumsum(sizes), error.place, side="right")]
        expected = "a number" if parse is numbers else "a corner such as 1, 1/2, 1//3 or 1/2/3"
        raise context.error(
            f"line {line}: {quoted(error.word)} is not {expected}", "Mend it, or export it again."
        ) from error


def _corners(words: list[str]) -> Array:
    corners = np.zeros((len(words), 3), np.int32)
    # Nearly every file writes all its corners one way, and those can be read in one call.
    text = " ".join(words).replace("//", "/0/") + " "
    width = text.partition(" ")[0].count("/") + 1
    index = r"-?[0-9]{1,9}+"
    if width <= 3 and re.fullmatch(f"(?:{'/'.join([index] * width)} )++", text):
        indices = np.fromstring(text.replace("/", " "), np.int32, sep=" ")
        corners[:, :width] = indices.reshape(-1, width)
        return corners
    for place, word in enumerate(words):
        try:
            parts = [int(part or 0) for part in word.split("/")]
            if max(map(abs, parts)) >= 2**31:
                raise OverflowError
            corners[place, : len(parts)] = parts
        except (ValueError, OverflowError):
            raise NotANumberError(word, place) from None
    return corners
