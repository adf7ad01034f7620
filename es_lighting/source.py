"""GLSL text that remembers where each line was written."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Line:
    text: str
    file: str
    number: int


Source = tuple[Line, ...]


def text_of(source: Source) -> str:
    return "".join(f"{line.text}\n" for line in source)
