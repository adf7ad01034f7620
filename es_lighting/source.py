"""GLSL text that remembers where each line was written."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Line:
    text: str
    file: str
    number: int


Source = tuple[Line, ...]

# This line is added to a shader that was written for a desktop, and marks it as one.
DESKTOP_PRECISION = " ".join(
    f"precision highp {kind};"
    for kind in ("float", "int", "sampler2D", "sampler3D", "sampler2DShadow", "sampler2DArray")
)


def text_of(source: Source) -> str:
    return "".join(f"{line.text}\n" for line in source)
