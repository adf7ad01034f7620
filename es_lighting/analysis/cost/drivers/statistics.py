"""Parses the shader-db statistics that Mesa's compilers report for each shader."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

# A tile-based GPU first runs only as much of the vertex shader as gives the position.
Kind = Literal["vertex", "binning", "position", "fragment"]

_KINDS: dict[str, Kind] = {
    **dict.fromkeys(("VERTEX", "VERT", "VARYING"), "vertex"),
    **dict.fromkeys(("VERTEX_BIN", "BVERT"), "binning"),  # V3D and Adreno run it as a copy
    "POSITION": "position",  # Mali cuts it out of the vertex shader
    **dict.fromkeys(("FRAGMENT", "FRAG"), "fragment"),
}
_REPORT = re.compile(rf"(?:MESA_SHADER_)?({'|'.join(_KINDS)}) shader: (\d+ inst(?:rs)?,.*)")


@dataclass(frozen=True)
class Shader:
    kind: Kind
    instructions: int  # with each loop once
    loops: int  # that were not unrolled
    threads: int  # on Adreno, waves
    spills: int


def shaders_in(messages: Iterable[str]) -> list[Shader]:
    return [_shader(*found.groups()) for text in messages if (found := _REPORT.match(text))]


def _shader(name: str, text: str) -> Shader:
    counts = {word: int(number) for number, word in re.findall(r"(\d+)(?::\d+)? ([\w-]+)", text)}
    return Shader(
        _KINDS[name],
        counts.get("inst", counts.get("instrs", 0)),
        counts.get("loops", 0),
        counts.get("threads", counts.get("waves", 0)),
        counts.get("spills", counts.get("stp", 0)),  # Adreno's stores to private memory
    )
