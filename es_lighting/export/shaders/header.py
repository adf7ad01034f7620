"""The comment that heads an exported shader: its inputs, what they mean, and their values."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from es_lighting.renderer.frame import Draw, TextureData, Uniforms
from es_lighting.renderer.materials.inputs import INPUTS
from es_lighting.renderer.world.lights import LightSet
from es_lighting.scene.values import Stage

_INPUT = re.compile(
    r"^\s*(?:uniform |in )?(?:\w+p )?(\w+) ([ausU][A-Z]\w*)(\[.*\])?;", re.MULTILINE
)
_TERMS = ("ambient", "diffuse", "specular")
_COLORS = "uPackedLightColors"
_PEAK = (
    "peak is a light's brightest channel, or 1 if it is directional. It keeps colours within "
    "16-bit floats and cancels out, so for your own light take 1."
)
_TEXTURES = "`es-lighting export` writes the textures that these samplers need, and the meshes."
_WIDTH, _INDENT = 97, " " * 6


class Use(NamedTuple):
    """One material that a shader draws."""

    name: str
    draw: Draw


def with_header(
    text: str, stage: Stage, uses: Sequence[Use], shared: Uniforms, lights: LightSet, *, table: bool
) -> str:
    """With `table`, what belongs to a material is given for each, by its name."""
    version, body = text.split("\n", 1)
    draw, inputs = uses[0].draw, _INPUT.findall(body)
    lines = [f"{stage.capitalize()} lighting, in world space. Inputs, with the scene's values:"]
    for kind, name, length in inputs:
        value = (shared if table else {**shared, **draw.uniforms}).get(name)
        if name.startswith("uPackedLight") and length:
            rows = list(_of_lights(name, value, lights))
        else:
            rows = [f"= {_text_of(value)}"] if value is not None and np.ndim(value) < 2 else []
        lines += _wrapped(f"  {f'{kind} {name}{length}':<28} {INPUTS[name].meaning}")
        lines += [_INDENT + row for row in rows]
    names = [name for _, name, _ in inputs]
    if _COLORS in names:
        lines += ["", *_wrapped(_PEAK, "")]
    if any(kind.startswith("sampler") for kind, _, _ in inputs):
        lines += ["", *_wrapped(_TEXTURES, "")]
    if table:
        lines += _table(uses, names)
    header = "".join(f"// {line}".rstrip() + "\n" for line in lines)
    return re.sub(r"\n{3,}", "\n\n", f"{version}\n{header}\n{body}")


def _wrapped(line: str, indent: str = " " * 31) -> list[str]:
    return textwrap.wrap(line, _WIDTH, subsequent_indent=indent)


def _of_lights(name: str, values: Any, lights: LightSet) -> Iterator[str]:
    for at, (light, value) in enumerate(zip(lights.lights, values, strict=True)):
        if name == _COLORS:
            terms = (f"{term} {_text_of(each)}" for term, each in zip(_TERMS, value, strict=True))
            yield f"[{at}] the {light.type} light: {', '.join(terms)}"
        else:
            yield f"[{at}] the {light.type} light: {_text_of(value)}"


def _table(uses: Sequence[Use], names: Sequence[str]) -> Iterator[str]:
    def cells(use: Use) -> Iterator[tuple[str, str]]:
        for name in names:
            if isinstance(texture := use.draw.textures.get(name), TextureData) and texture.pictures:
                yield name, " + ".join(_plain(Path(each.name).name) for each in texture.pictures)
            elif name in use.draw.uniforms:
                yield name, _text_of(use.draw.uniforms[name])

    own = {use.name: dict(cells(use)) for use in uses}
    if head := list(own[uses[0].name]):
        rows = [["material", *head]]
        rows += [[_plain(name), *(values.get(k, "") for k in head)] for name, values in own.items()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        yield from ("", "Each material's values:")
        yield from ("  " + "  ".join(map(str.ljust, row, widths)) for row in rows)


def _plain(name: str) -> str:
    """Nothing in it can end the comment, or carry it on to the next line."""
    return "".join(c if c.isprintable() and c != "\\" else " " for c in name[:60])


def _text_of(value: Any) -> str:
    numbers: Iterable[float] = np.ravel(value)
    text = ", ".join(f"{number + 0.0:.6g}" for number in numbers)
    return text if np.size(value) == 1 else f"({text})"
