"""STL, binary and text. Its normals belong to facets, not vertices, so they are made anew."""

import re

import numpy as np

from es_lighting.formats.models.context import LoadContext, quoted
from es_lighting.formats.models.numbers import NotANumberError, blocks_of_lines, numbers
from es_lighting.formats.models.primitive import Primitive
from es_lighting.formats.models.signatures import is_whole_binary_stl
from es_lighting.formats.text import decode_text, wide_or_marked_encoding
from es_lighting.meshes.arrays import Array

_HEADER, _COUNT = 80, 4
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])
_VERTEX = re.compile(r"vertex\s+(\S+)\s+(\S+)\s+(\S+)")


def read(data: bytes, context: LoadContext) -> list[Primitive]:
    if _is_text(data):
        corners, colors = _read_text(decode_text(data, context.path), context), None
    else:
        corners, colors = _read_binary(data, context)
    if len(corners) == 0:
        return []
    triangles = np.arange(len(corners), dtype=np.int32).reshape(-1, 3)
    return [Primitive(corners, triangles, colors=colors)]


def _is_text(data: bytes) -> bool:
    """Many binary files begin with "solid" too."""
    if is_whole_binary_stl(data):
        return False
    start = data[:1024].decode(wide_or_marked_encoding(data) or "latin-1", errors="replace")
    return start.lstrip("\ufeff \t\r\n").lower().startswith("solid") and "\0" not in start[:134]


def _read_binary(data: bytes, context: LoadContext) -> tuple[Array, Array | None]:
    held, spare = divmod(len(data) - _HEADER - _COUNT, _FACET.itemsize)
    if held < 0 or b"\0" not in data[:1024]:
        raise context.error('this is not an STL file: it has no "solid" line or binary header')
    count = int.from_bytes(data[_HEADER : _HEADER + _COUNT], "little")
    if count > held:
        raise context.error(
            f"it is cut short, or not STL: its header promises {count:,} triangles and it "
            f"holds {held:,}"
        )
    if count == 0 and spare == 0:  # an exporter that streams never goes back to fill it in
        count = held
    elif held > count and data[_HEADER + _COUNT + count * _FACET.itemsize :].strip(b"\0"):
        context.warn(f"it goes on after the {count:,} triangles that its header counts.")
    context.check_triangle_count(count)
    if count == 0:
        return np.empty((0, 3)), None
    facets = np.frombuffer(data, _FACET, count, _HEADER + _COUNT)
    return facets["corners"].reshape(-1, 3), _corner_colors(facets["attributes"], data[:_HEADER])


def _corner_colors(attributes: Array, header: bytes) -> Array | None:
    """Five bits a channel, in Materialise's order if the header says so, else in VisCAM's."""
    _, materialise, default = header.partition(b"COLOR=")  # then the whole object's colour
    colored = (attributes >> 15 == 1) != bool(materialise)
    # Other exporters leave one filler value there, most often zero.
    if attributes.min() == attributes.max() and attributes[0] in (0, 0xFFFF):
        colored[:] = False
    if not (colored.any() or len(default) >= 3):
        return None
    shifts = np.array([0, 5, 10] if materialise else [10, 5, 0], np.uint16)
    colors = (attributes[:, None] >> shifts & 31) / np.float32(31)
    colors[~colored] = np.frombuffer(default[:3].ljust(3, b"\xff"), np.uint8) / 255
    return np.repeat(colors, 3, axis=0)


def _read_text(text: str, context: LoadContext) -> Array:
    blocks, facets = [np.empty(0)], 0
    for block, fraction in blocks_of_lines(text, context):
        block = re.sub(r"solid(?:(?!facet\s+normal).)*+", "", block.lower())
        try:
            blocks.append(numbers([word for xyz in _VERTEX.findall(block) for word in xyz]))
        except NotANumberError as error:
            raise context.error(f"a vertex has {quoted(error.word)} for a number") from error
        facets += len(re.findall(r"end\s*loop", block))
        context.check_triangle_count(facets)
        context.progress.read(fraction)
    corners = np.concatenate(blocks).reshape(-1, 3)
    ending = re.split(r"end\s*facet", text[-4096:].lower())[-1]
    if not re.search(r"end\s*solid", ending) or "vertex " in re.sub("solid.*", "", ending):
        raise context.error(f'it is cut short: there is no "endsolid" after {facets:,} facets')
    if len(corners) != 3 * facets:
        raise context.error(f"its {facets:,} facets have {len(corners):,} vertices, not 3 each")
    return corners
