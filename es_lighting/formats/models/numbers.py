"""Numbers in text files, as C runtimes and local settings spell them."""

import math
import re
from collections.abc import Iterator

import numpy as np

from es_lighting.formats.models.context import LoadContext
from es_lighting.meshes.mesh import Doubles

_BLOCK = 2**20
_LONGEST_LINE = 16 * 2**20
_NOT_FINITE = re.compile(r"[-+]?(1[.,]#\w+|nan\(\w*\))", re.IGNORECASE)  # from Microsoft's printf


class NotANumberError(ValueError):
    def __init__(self, word: str, place: int) -> None:
        super().__init__(word)
        self.word, self.place = word, place


def number(word: str) -> float | None:
    """Also reads a decimal comma: no model format groups thousands."""
    try:
        return float(word.rstrip(",").replace(",", "."))
    except ValueError:
        return math.nan if _NOT_FINITE.fullmatch(word) else None


def numbers(words: list[str]) -> Doubles:
    try:
        return np.array(words, np.float64)
    except ValueError:
        values = [number(word) for word in words]
        if None in values:
            place = values.index(None)
            raise NotANumberError(words[place], place) from None
        return np.array(values, np.float64)


def blocks_of_lines(text: str, context: LoadContext) -> Iterator[tuple[str, float]]:
    """Whole lines, a megabyte at a time, each with how far through the text it ends.

    As Python strings, all the words of a large file would take twenty times its size.
    """
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        while end < len(text) and text[max(end - 80, 0) : end - 1].rstrip(" \t").endswith("\\"):
            end = text.find("\n", end) + 1 or len(text)
        if end - start > _BLOCK + _LONGEST_LINE:
            raise context.error(f"it has a line of over {_LONGEST_LINE // 2**20} MB")
        yield text[start:end], end / len(text)
        start = end
