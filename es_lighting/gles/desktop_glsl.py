"""Desktop shaders that ES 3.0 refuses, on drivers that can take them as typed."""

import re
from dataclasses import replace

from es_lighting.source import DESKTOP_PRECISION, Source

# The first allows pow(x, 32), and the second `out Block { ... }`. Both need ES 3.1.
EXTENSIONS = ("GL_EXT_shader_implicit_conversions", "GL_EXT_shader_io_blocks")
ES31 = "#version 310 es"


def for_es31(*pair: Source) -> tuple[Source, ...] | None:
    """None unless one of them was written for a desktop: an ES shader is held to its version."""
    if not any(DESKTOP_PRECISION in line.text for source in pair for line in source):
        return None
    if not all(re.match(r"#version 300 es\s*$", source[0].text) for source in pair):
        return None
    head = ES31, *(f"#extension {name} : require" for name in EXTENSIONS)
    return tuple((*(replace(first, text=text) for text in head), *rest) for first, *rest in pair)
